//! Grades a class: finds everyone's submissions, and judges those that have no saved result.
//!
//! Each thread takes one job from its build to its saved result. So little work is lost if the
//! judge is killed, and memory holds at most one submission per thread.

mod fingerprint;
mod folder;
mod grader;
mod journal;
mod marks;
mod names;
#[cfg(feature = "nats")]
pub mod remote;
mod student_files;
mod students;
mod submission;

use std::collections::HashSet;
use std::path::Path;

use anyhow::Result;

pub use folder::OutFolder;
pub use marks::Marks;
pub use names::is_named;

use self::grader::{Grader, GradingJob};
use self::students::ClassFolder;
use crate::engine::{self, BuildTask, Engine};
use crate::problem::Problem;
use crate::results::Status;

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
}

/// Grades the class. An `Err` means a fault of a problem or of `out`. A fault of a submission is
/// recorded in that submission's row.
pub fn grade<'a>(
    engine: &'a Engine,
    problems: &'a [Problem],
    submissions: &Path,
    out: &'a OutFolder,
    fail_fast: bool,
    remote: Option<&dyn RemoteJudge>,
) -> Result<Marks<'a>> {
    let names: Vec<_> = problems.iter().map(|problem| &*problem.name).collect();
    let mut foreign = vec![out.path.clone()];
    foreign.extend(problems.iter().map(|problem| problem.folder.clone()));
    let class = ClassFolder::read(engine, submissions, &out.work(), &names, &foreign)?;

    let tasks = Vec::from_iter(problems.iter().map(BuildTask::for_tests));
    let built = engine::build_all(engine, &tasks)?;
    let built = built.into_iter().map(|task| Ok(task?.programs)).collect::<Result<_>>()?;
    let prepared = engine::prepare_all(engine, built)?;
    let fingerprints = engine.in_order("reading tests", &prepared, fingerprint::of_problem)?;
    let grader = Grader { engine, prepared, fingerprints, fail_fast, is_remote: remote.is_some() };

    let students = Vec::from_iter(class.students.iter().enumerate());
    let entries = engine.in_order("reading submissions", &students, |&(index, student)| {
        Ok(grader.entries(&class, (index, student), &out.work().join(index.to_string())))
    })?;
    let entries = Vec::from_iter(entries.into_iter().flatten());

    let mut keys = HashSet::new();
    let jobs = entries.iter().filter_map(|entry| Some((entry.problem, entry.job.as_ref().ok()?)));
    let is_saved = |key| out.journal.get(key).is_some_and(|saved| saved.status != Status::Error);
    let pending =
        Vec::from_iter(jobs.filter(|(_, job)| keys.insert(job.key) && !is_saved(&job.key)));
    match remote {
        Some(remote) => remote.judge(&grader, &pending, out)?,
        None => drop(engine.in_order(GRADING, &pending, |&(problem, job)| {
            out.journal.save(job.key, &grader.judge(problem, job)?)
        })?),
    }
    let (judged, reused) = (pending.len(), keys.len() - pending.len());
    let journal = &out.journal;
    Ok(Marks { problems, students: class.students, entries, journal, judged, reused })
}
