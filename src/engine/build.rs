//! Builds the problems' own programs and the solutions, in one parallel batch.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, bail};
use indexmap::IndexSet;

use super::build_solution::{BuildOptions, SolutionBuild};
use super::programs::helper::Helper;
use super::{Engine, ProblemPrograms, RunnableSolution, untrusted};
use crate::base::{files, text};
use crate::problem::{Answer, Expectation, HelperRole, Problem, Solution, is_checktestdata};
use crate::results::Event;
use crate::toolchain::{
    self, AllowedSources, BuildSettings, Built, Language, Reach, Request, Role,
};

/// What to build for one problem.
pub struct BuildTask<'a> {
    pub problem: &'a Problem,
    pub solutions: Vec<Solution>,
    /// Whether to build the reference even if every test already has its answer.
    pub with_reference: bool,
    pub with_answer_validators: bool,
    pub options: BuildOptions,
    /// Whether the compiler must be confined, because the solutions' authors may be hostile.
    pub is_untrusted: bool,
}

/// A problem's own programs and its solutions, ready to run.
pub struct BuiltTask<'a> {
    pub programs: ProblemPrograms<'a>,
    pub solutions: Vec<BuiltSolution<'a>>,
}

/// A solution after its compiler has run.
pub struct BuiltSolution<'a> {
    pub solution: Solution,
    /// The `Err` holds the compiler's message.
    pub runnable: Result<RunnableSolution<'a>, String>,
}

impl<'a> BuildTask<'a> {
    /// A task with no solutions. It builds only the programs that make and check the tests.
    pub fn for_tests(problem: &'a Problem) -> Self {
        Self {
            problem,
            solutions: Vec::new(),
            with_reference: false,
            with_answer_validators: false,
            options: BuildOptions::default(),
            is_untrusted: false,
        }
    }

    fn build_of<'s>(&'s self, engine: &'a Engine, source: &'s Path) -> SolutionBuild<'s, 'a> {
        SolutionBuild { engine, problem: self.problem, source, options: &self.options }
    }

    fn helpers(&self) -> Vec<(HelperRole, &PathBuf)> {
        let problem = self.problem;
        let needs_answers = problem.tests.iter().any(|test| test.answer == Answer::Reference);
        let mut helpers = problem.helpers();
        if self.with_reference || needs_answers {
            helpers.extend(problem.reference.iter().map(|source| (HelperRole::Reference, source)));
        }
        let answered = problem.tests.iter().filter(|test| test.answer == Answer::Reference);
        let solvers =
            IndexSet::<_>::from_iter(answered.filter_map(|test| test.settings.solver.as_ref()));
        helpers.extend(solvers.into_iter().map(|source| (HelperRole::Reference, source)));
        let is_needed =
            |source: &&PathBuf| self.with_answer_validators && !is_checktestdata(source);
        helpers.extend(
            problem
                .rules
                .answer_validators
                .iter()
                .filter(is_needed)
                .map(|source| (HelperRole::Validator, source)),
        );
        helpers
    }
}

/// Builds every task. A task fails if one of its problem's own programs does not compile. A
/// solution that does not compile only gets CE.
pub fn build_all<'a>(
    engine: &'a Engine,
    tasks: &[BuildTask<'a>],
) -> Result<Vec<Result<BuiltTask<'a>>>> {
    let per_task: Vec<_> = tasks.iter().map(|task| requests(engine, task)).collect();
    let requests: Vec<_> = per_task.iter().flatten().flatten().cloned().collect();
    engine.emit(Event::Stage { doing: "building", steps: Some(requests.len()) });
    let on_built = &|| engine.emit(Event::Step);
    let built = engine
        .threads
        .pool
        .install(|| toolchain::build_all(&engine.toolchain, &requests, on_built));
    engine.check_cancel()?;
    let mut built = built.into_iter();
    let finished = tasks.iter().zip(per_task).map(|(task, requests)| {
        finish(engine, task, requests?.into_iter().zip(built.by_ref()).collect())
    });
    Ok(finished.collect())
}

pub fn build_one<'a>(engine: &'a Engine, task: BuildTask<'a>) -> Result<BuiltTask<'a>> {
    build_all(engine, &[task])?.remove(0)
}

/// Builds an untrusted solution on the calling thread. `folder` holds only that submission. With
/// `is_project`, the solution is known to need files that it does not import.
pub fn build_submission<'a>(
    engine: &'a Engine,
    problem: &'a Problem,
    (folder, source): (&Path, &Path),
    language: &Arc<Language>,
    is_project: bool,
) -> Result<BuiltSolution<'a>> {
    let options = &BuildOptions { language: Some(Arc::clone(language)), ..BuildOptions::default() };
    let allowed = AllowedSources {
        folder: folder.into(),
        closed: untrusted::closed_folders(engine, problem),
    };
    let build = SolutionBuild { engine, problem, source, options };
    let request = build.first_request(Role::Untrusted(allowed), is_project)?;
    // Compiling can slow other runs. Hold the run lock, so that a run that times out meanwhile
    // is repeated alone.
    let (runnable, _) = engine.run_lock.shared(|| {
        let built = toolchain::build(&engine.toolchain, &request)?;
        build.finish(request, built)
    });
    let solution = Solution { source: source.into(), expect: Expectation::default() };
    Ok(BuiltSolution { solution, runnable: runnable? })
}

/// The requests for the helpers come first, then those for the solutions.
fn requests<'a>(engine: &'a Engine, task: &BuildTask<'a>) -> Result<Vec<Request>> {
    let (problem, mut requests) = (task.problem, Vec::new());
    for (helper, source) in task.helpers() {
        let runs_in_folder = problem.helpers_work_in_its_folder();
        let role = Role::Helper { folder: problem.folder.clone(), runs_in_folder };
        // A problem's `[build]` table is for solutions, and the reference is one.
        let is_for_it = problem.rules.is_package
            || helper == HelperRole::Reference
            || problem.rules.setups.contains_key(source);
        let setup = if is_for_it { problem.setup(source) } else { &BuildSettings::default() };
        let is_complete = setup.provided.is_empty() || problem.stands_alone(source);
        let reach = if is_complete { Reach::Imports } else { Reach::Whole };
        let mut request =
            toolchain::request(&engine.toolchain, source, setup, None, (role, reach))?;
        // Contestants write these two from the same template as their solutions.
        if matches!(helper, HelperRole::Reference | HelperRole::Generator)
            && !problem.rules.is_package
            && !task.is_untrusted
        {
            request.extras.own_flags =
                engine.toolchain.config.own_flags(source, &request.language)?;
        }
        requests.push(request);
    }
    for Solution { source, .. } in &task.solutions {
        let forbidden = problem.reference.iter().flat_map(|path| path.canonicalize()).collect();
        let role = match task.is_untrusted {
            true => Role::Untrusted(untrusted::allowed(engine, problem, &task.solutions, source)),
            false => Role::Solution { forbidden },
        };
        requests.push(task.build_of(engine, source).first_request(role, false)?);
    }
    Ok(requests)
}

fn finish<'a>(
    engine: &'a Engine,
    task: &BuildTask<'a>,
    builds: Vec<(Request, Result<Built>)>,
) -> Result<BuiltTask<'a>> {
    let (mut builds, mut helpers, mut solutions) = (builds.into_iter(), Vec::new(), Vec::new());
    for ((role, source), (_, built)) in task.helpers().into_iter().zip(builds.by_ref()) {
        match built? {
            Built::Ready(program) => {
                helpers.push(Helper::new(task.problem, source.clone(), program))
            }
            Built::Rejected(message) => {
                let message = text::first_lines(message.as_bytes(), 30);
                bail!("the {role} {} does not compile:\n{message}", files::shown(source))
            }
        }
    }
    for (solution, (request, built)) in task.solutions.iter().zip(builds) {
        let runnable = task.build_of(engine, &solution.source).finish(request, built?)?;
        let built = BuiltSolution { solution: solution.clone(), runnable };
        if let Some(note) = built.runnable.iter().find_map(|ready| ready.program.fallback_note()) {
            engine.warn(&format!("{} {note}", files::shown(&solution.source)));
        }
        solutions.push(built);
    }
    let programs = ProblemPrograms { engine, problem: task.problem, helpers };
    Ok(BuiltTask { programs, solutions })
}
