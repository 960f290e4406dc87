//! Grades a class: finds everyone's submissions, and judges those that have no saved result.
//!
//! Each worker takes one job from its build to its saved result, so a kill loses little and
//! memory holds no more than one submission per worker.

mod folder;
mod handin;
mod job;
mod journal;
mod marks;
mod names;
#[cfg(feature = "nats")]
pub mod remote;
mod roster;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use blake3::Hash;

pub use folder::OutFolder;
pub use marks::Marks;
pub use names::is_named;

use self::handin::{Handed, Handin, Lack};
use self::job::{Judged, Submission};
use self::roster::{Roster, Student};
use crate::base::text;
use crate::base::verdict::Verdict;
use crate::cache::Key;
use crate::engine::{Engine, Match, Record, Spacing, Status, Task};
use crate::problem::Problem;
use crate::toolchain::Inadmissible;

/// The stage whose steps are submissions.
pub const GRADING: &str = "grading";

/// What one student handed in for one problem.
struct Slot {
    student: usize,
    problem: usize,
    /// The main file, as the teacher knows it.
    shown: String,
    job: Result<Job, Lack>,
}

pub struct Job {
    source: Handed,
    /// What the main file is called in messages.
    alias: PathBuf,
    content: Hash,
    /// Covers everything that decides the result.
    key: Hash,
}

/// What judges the jobs that have no saved result, if not this machine's own cores.
pub trait Elsewhere {
    /// Saves a result for each of `pending` in `out`.
    fn judge(&self, grader: &Grader, pending: &[(usize, &Job)], out: &OutFolder) -> Result<()>;
}

pub struct Grader<'g, 'a> {
    engine: &'a Engine<'a>,
    matches: Vec<Match<'g, 'a>>,
    fingerprints: Vec<Hash>,
    fail_fast: bool,
    is_remote: bool,
}

/// An `Err` is a fault of a problem or of `out`. What goes wrong with a submission is on its row.
pub fn grade<'a>(
    engine: &'a Engine,
    problems: &'a [Problem],
    submissions: &Path,
    out: &'a OutFolder,
    fail_fast: bool,
    elsewhere: Option<&dyn Elsewhere>,
) -> Result<Marks<'a>> {
    let names: Vec<_> = problems.iter().map(|problem| &*problem.name).collect();
    let mut foreign = vec![out.path.clone()];
    foreign.extend(problems.iter().map(|problem| problem.folder.clone()));
    let roster = Roster::read(engine, submissions, &out.work(), &names, &foreign)?;

    let casts = engine.cast(&Vec::from_iter(problems.iter().map(Task::for_tests)))?;
    let casts = casts.into_iter().collect::<Result<Vec<_>>>()?;
    let cases =
        engine.prepare(&Vec::from_iter(casts.iter().map(|cast| &cast.jury)), Spacing::Forgiven)?;
    let cases = cases.into_iter().map(|own| own.into_iter().map(|case| case.map(Some)).collect());
    let cases = cases.collect::<Result<Vec<Vec<_>>>>()?;
    let matches =
        Vec::from_iter(casts.iter().zip(&cases).map(|(cast, cases)| Match { cast, cases }));
    let fingerprints = engine.in_order("reading tests", &matches, Match::fingerprint)?;
    let grader =
        Grader { engine, matches, fingerprints, fail_fast, is_remote: elsewhere.is_some() };

    let students = Vec::from_iter(roster.students.iter().enumerate());
    let slots = engine.in_order("reading submissions", &students, |&(index, student)| {
        Ok(grader.slots(&roster, (index, student), &out.work().join(index.to_string())))
    })?;
    let slots = Vec::from_iter(slots.into_iter().flatten());

    let mut keys = HashSet::new();
    let jobs = slots.iter().filter_map(|slot| Some((slot.problem, slot.job.as_ref().ok()?)));
    let is_saved = |key| out.journal.get(key).is_some_and(|saved| saved.status != Status::Error);
    let pending =
        Vec::from_iter(jobs.filter(|(_, job)| keys.insert(job.key) && !is_saved(&job.key)));
    match elsewhere {
        Some(elsewhere) => elsewhere.judge(&grader, &pending, out)?,
        None => drop(engine.in_order(GRADING, &pending, |&(problem, job)| {
            out.journal.save(job.key, &grader.judge(problem, job)?)
        })?),
    }
    let (judged, reused) = (pending.len(), keys.len() - pending.len());
    Ok(Marks { problems, students: roster.students, slots, journal: &out.journal, judged, reused })
}

impl Grader<'_, '_> {
    fn slots(
        &self,
        roster: &Roster,
        (index, student): (usize, &Student),
        work: &Path,
    ) -> Vec<Slot> {
        let handin = Handin::gather(roster, self.engine.languages(), student, work);
        let slot = |(problem, one): (usize, &Match)| {
            let chosen = handin.as_ref().map_err(lack).and_then(|handin| {
                handin.choose(&one.cast.jury.problem.name, self.matches.len() == 1)
            });
            let shown = chosen.as_ref().map(|source| source.shown.clone()).unwrap_or_default();
            let job =
                chosen.and_then(|source| self.job(problem, source).map_err(|error| lack(&error)));
            Slot { student: index, problem, shown, job }
        };
        self.matches.iter().enumerate().map(slot).collect()
    }

    fn read(&self, source: &Handed) -> Result<Submission> {
        Submission::read(self.engine.languages(), &source.fence(), &source.path)
    }

    fn job(&self, problem: usize, source: Handed) -> Result<Job> {
        let submission = self.read(&source)?;
        let language = submission.language(self.engine.languages())?;
        let key = Key::new("grades")
            .with(submission.digest())
            .with(self.fingerprints[problem])
            .with(self.engine.conditions(
                self.matches[problem].cast.jury.problem,
                language,
                self.is_remote,
            )?)
            .bytes([u8::from(self.fail_fast)]);
        Ok(Job {
            source,
            alias: submission.main().into(),
            content: submission.digest(),
            key: key.digest(),
        })
    }

    fn read_again(&self, job: &Job) -> Result<Submission> {
        let submission = self.read(&job.source)?;
        ensure!(submission.digest() == job.content, "it changed during grading; grade again");
        Ok(submission)
    }

    /// Only an interruption is an `Err`.
    fn judge(&self, problem: usize, job: &Job) -> Result<Judged> {
        let one = &self.matches[problem];
        let judged = self.read_again(job).and_then(|submission| {
            submission.judge(
                self.engine,
                one,
                submission.language(self.engine.languages())?,
                self.fail_fast,
            )
        });
        self.engine.check_cancel()?;
        Ok(judged.unwrap_or_else(|error| unjudged(one.cast.jury.problem, lack(&error))))
    }
}

fn lack(error: &anyhow::Error) -> Lack {
    let status = if error.is::<Inadmissible>() { Status::Refused } else { Status::Error };
    (status, text::escape_lines(format!("{error:#}")))
}

fn unjudged(problem: &Problem, (status, reason): Lack) -> Judged {
    let verdict = if status == Status::Error { Verdict::JudgeError } else { Verdict::Skipped };
    let record = Record::unjudged(problem, verdict, reason);
    Judged { status, record, provenance: None, notes: Vec::new() }
}
