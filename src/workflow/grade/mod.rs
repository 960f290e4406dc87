//! Grades a class: finds everyone's submissions, and judges those that have no saved result.
//!
//! Each thread takes one job from its build to its saved result. So little work is lost if the
//! judge is killed, and memory holds at most one submission per thread.

mod choose;
mod downloads;
mod fingerprint;
mod folder;
mod gradebook;
mod grader;
mod journal;
mod marks;
mod matching;
mod names;
mod overrides;
mod platforms;
#[cfg(feature = "nats")]
pub mod remote;
mod roster;
mod sheet;
mod student_files;
mod students;
mod submission;
mod unpack;
mod written;

use std::collections::HashSet;
use std::path::Path;

use anyhow::Result;

pub use folder::OutFolder;
pub use marks::Marks;
pub use names::is_named;

use self::grader::{Grader, GradingJob};
use self::sheet::Sheet;
use self::students::ClassFolder;
use self::submission::Judged;
use crate::engine::{self, BuildTask, Engine};
use crate::problem::Problem;
use crate::results::Status;
use crate::toolchain::{self, Language};

/// The name of the progress stage that has one step for each submission.
pub const GRADING: &str = "grading";

/// Judges jobs on other machines.
pub trait RemoteJudge {
    /// Saves a result for each of `pending` in `out`.
    fn judge(
        &self,
        grader: &Grader,
        pending: &[(usize, &GradingJob)],
        out: &OutFolder,
    ) -> Result<()>;

    /// The versions of the compiler for `language` on the machines that are running.
    fn compilers(&self, language: &Language) -> Vec<String>;
}

/// What the teacher gives, besides the problems.
pub struct ClassOptions<'a> {
    pub submissions: &'a Path,
    pub roster: Option<&'a Path>,
    /// The heading of the roster's column for the marks.
    pub column: Option<&'a str>,
    pub overrides: Option<&'a Path>,
    pub fail_fast: bool,
}

/// Grades the class. An `Err` means a fault of a problem, of `out` or of the teacher's files. A fault
/// of a submission is recorded in that submission's row.
pub fn grade<'a>(
    engine: &'a Engine,
    problems: &'a [Problem],
    options: &ClassOptions,
    out: &'a OutFolder,
    remote: Option<&dyn RemoteJudge>,
) -> Result<Marks<'a>> {
    let names: Vec<_> = problems.iter().map(|problem| &*problem.name).collect();
    let mut foreign = vec![out.path.clone()];
    foreign.extend(problems.iter().map(|problem| problem.folder.clone()));
    foreign
        .extend(options.roster.into_iter().chain(options.overrides).flat_map(Path::canonicalize));
    let mut class = ClassFolder::read(engine, options.submissions, &out.work(), &names, &foreign)?;
    let roster = options
        .roster
        .map(|path| matching::join_roster(&Sheet::read(path)?, &mut class.students))
        .transpose()?;
    let column = roster
        .as_ref()
        .map(|roster| gradebook::choose_column(roster, options.column, &names))
        .transpose()?
        .flatten();
    let overrides =
        options.overrides.map(|path| overrides::read(path, problems, engine)).transpose()?;
    let overrides =
        overrides::assign(overrides.unwrap_or_default(), &class.students, roster.as_ref(), engine)?;

    let tasks = Vec::from_iter(problems.iter().map(BuildTask::for_tests));
    let built = engine::build_all(engine, &tasks)?;
    let built = built.into_iter().map(|task| Ok(task?.programs)).collect::<Result<_>>()?;
    let prepared = engine::prepare_all(engine, built)?;
    let fingerprints = engine.in_order("reading tests", &prepared, fingerprint::of_problem)?;
    let grader = Grader { engine, prepared, fingerprints, fail_fast: options.fail_fast };

    let students = Vec::from_iter(class.students.iter().enumerate());
    let entries = engine.in_order("reading submissions", &students, |&(index, student)| {
        Ok(grader.entries(&class, (index, student), &out.work().join(index.to_string())))
    })?;
    let entries = Vec::from_iter(entries.into_iter().flatten());

    let mut keys = HashSet::new();
    let jobs = entries.iter().filter_map(|entry| Some((entry.problem, entry.job.as_ref().ok()?)));
    let is_saved = |job: &GradingJob| {
        out.journal.get(&job.key).is_some_and(|saved| still_holds(&saved, job, engine, remote))
    };
    let pending = Vec::from_iter(jobs.filter(|(_, job)| keys.insert(job.key) && !is_saved(job)));
    match remote {
        Some(remote) => remote.judge(&grader, &pending, out)?,
        None => drop(engine.in_order(GRADING, &pending, |&(problem, job)| {
            out.journal.save(job.key, &grader.judge(problem, job)?)
        })?),
    }
    let (judged, reused) = (pending.len(), keys.len() - pending.len());
    let (journal, students) = (&out.journal, class.students);
    Ok(Marks {
        engine,
        problems,
        students,
        entries,
        journal,
        overrides,
        roster,
        column,
        judged,
        reused,
    })
}

/// Whether a saved result is from the compiler that would judge the job now. If no such compiler can
/// be seen, the result is kept.
fn still_holds(
    saved: &Judged,
    job: &GradingJob,
    engine: &Engine,
    remote: Option<&dyn RemoteJudge>,
) -> bool {
    let is_current = match (&saved.provenance, remote) {
        (None, _) => fingerprint::of_compiler(engine, &job.language)
            .ok()
            .is_none_or(|own| saved.compiler == Some(own)),
        (Some(worker), None) => toolchain::version(&engine.toolchain, &job.language)
            .ok()
            .is_none_or(|own| own == worker.toolchain),
        (Some(worker), Some(remote)) => {
            let versions = remote.compilers(&job.language);
            versions.is_empty() || versions.contains(&worker.toolchain)
        }
    };
    saved.status != Status::Error && is_current
}
