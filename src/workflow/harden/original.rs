//! Chooses the solutions to mutate, and checks that the tests accept them.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Result, bail, ensure};

use crate::base::verdict::Verdict;
use crate::base::{files, text};
use crate::engine::{self, BuiltSolution, Engine, PreparedProblem, PreparedTest, RunnableSolution};
use crate::mutate::{self, Mutant, Syntax};
use crate::problem::{Expectation, Problem, Solution};
use crate::toolchain::Editable;
use crate::workflow::select;

/// Of more mutants than this, an evenly spread choice is tried.
const MOST_MUTANTS: usize = 600;

/// A solution that can be mutated.
pub struct Target<'a> {
    pub source: PathBuf,
    pub runnable: &'a RunnableSolution<'a>,
    pub file: Editable,
    pub syntax: Syntax,
    pub mutants: Vec<Mutant>,
}

/// A target that passes every test.
pub struct Original<'a> {
    pub target: &'a Target<'a>,
    /// Its CPU time on each test.
    pub times: Vec<Duration>,
}

/// The reference, and the problem's own solutions that are expected to get AC.
pub fn accepted_solutions(problem: &Problem) -> Result<Vec<Solution>> {
    let mut solutions = select::own_solutions(problem)?;
    if let Some(source) = &problem.reference
        && solutions.iter().all(|own| own.source != *source)
    {
        solutions.push(Solution { source: source.clone(), expect: Expectation::default() });
    }
    solutions.retain(|own| !own.expect.allows_failure() && own.expect.score.is_none());
    ensure!(
        !solutions.is_empty(),
        "{} has no solution that is expected to get AC; name one, as in `judge harden . sol.cpp`",
        problem.name
    );
    Ok(solutions)
}

/// With `are_named`, a solution that cannot be mutated is an error. Otherwise, it is left out.
pub fn targets<'a>(
    engine: &Engine,
    built: &'a [BuiltSolution<'a>],
    are_named: bool,
) -> Result<Vec<Target<'a>>> {
    let mut targets: Vec<Target> = Vec::new();
    for BuiltSolution { solution: Solution { source, .. }, runnable } in built {
        let runnable = match runnable {
            Ok(_) if targets.iter().any(|known| known.source == *source) => continue,
            Ok(runnable) => runnable,
            Err(message) => {
                let said = text::first_lines(message.as_bytes(), 8);
                leave_out(engine, source, &format!("it does not compile:\n{said}"), are_named)?;
                continue;
            }
        };
        let Some(syntax) = Syntax::of(runnable.program.language.family()) else {
            leave_out(engine, source, "only C, C++, Python, Java and Rust can be", are_named)?;
            continue;
        };
        let file = Editable::new(&engine.toolchain, source, &runnable.request, &runnable.program)?;
        let mut mutants = mutate::mutants(&file.text, syntax, &file.macros());
        if mutants.len() > MOST_MUTANTS {
            let (name, all) = (files::shown(source), mutants.len());
            engine.warn(&format!("{name} has {all} mutants, of which {MOST_MUTANTS} are tried"));
            mutants = (0..MOST_MUTANTS)
                .map(|place| mutants[place * all / MOST_MUTANTS].clone())
                .collect();
        }
        targets.push(Target { source: source.clone(), runnable, file, syntax, mutants });
    }
    Ok(targets)
}

pub fn accepted<'a>(
    tests: &PreparedProblem<'a>,
    targets: &'a [Target<'a>],
    are_named: bool,
) -> Result<Vec<Original<'a>>> {
    let mut originals = Vec::new();
    for target in targets {
        match times(tests, target.runnable)? {
            Ok(times) => originals.push(Original { target, times }),
            Err(failure) => leave_out(tests.programs.engine, &target.source, &failure, are_named)?,
        }
    }
    ensure!(
        !originals.is_empty(),
        "there is no accepted solution to mutate; name one, as in `judge harden . sol.cpp`"
    );
    Ok(originals)
}

fn leave_out(engine: &Engine, source: &std::path::Path, cause: &str, is_error: bool) -> Result<()> {
    let message = format!("{} cannot be mutated: {cause}", files::shown(source));
    if is_error {
        bail!(message);
    }
    engine.warn(&message);
    Ok(())
}

pub fn each_test<'t>(tests: &'t PreparedProblem) -> impl Iterator<Item = &'t PreparedTest> {
    tests.tests.iter().flatten()
}

/// The CPU time on each test, or else a sentence about a test that the program fails.
pub fn times<'a>(
    tests: &PreparedProblem<'a>,
    runnable: &RunnableSolution<'a>,
) -> Result<Result<Vec<Duration>, String>> {
    let (programs, has_failed) = (&tests.programs, AtomicBool::new(false));
    let named = Vec::from_iter(programs.problem.tests.iter().zip(each_test(tests)));
    let results = programs.engine.in_order("running the tests", &named, |(test, prepared)| {
        if has_failed.load(Ordering::Relaxed) {
            return Ok(Ok(Duration::ZERO));
        }
        let result = engine::run_test(runnable, programs, prepared)?;
        ensure!(result.verdict != Verdict::JudgeError, "on {}, {}", test.name, result.message);
        if result.verdict == Verdict::Accepted {
            return Ok(Ok(result.cpu));
        }
        has_failed.store(true, Ordering::Relaxed);
        Ok(Err(format!("it must pass every test, but gets {} on {}", result.verdict, test.name)))
    })?;
    Ok(results.into_iter().collect())
}
