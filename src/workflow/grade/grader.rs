//! Turns each student's files into jobs, and judges one job.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use blake3::Hash;

use super::fingerprint;
use super::student_files::{NotJudged, StudentFiles, SubmittedFile};
use super::students::{ClassFolder, Student};
use super::submission::{Judged, Submission};
use crate::base::text;
use crate::base::verdict::Verdict;
use crate::cache::Key;
use crate::engine::{Engine, PreparedProblem};
use crate::problem::Problem;
use crate::results::{Record, Status};
use crate::toolchain::SourceRefused;

/// What one student handed in for one problem.
pub struct GradeEntry {
    pub student: usize,
    pub problem: usize,
    /// The path of the main file among the submissions.
    pub shown: String,
    pub job: Result<GradingJob, NotJudged>,
}

/// One submission to judge on one problem.
pub struct GradingJob {
    pub source: SubmittedFile,
    /// What the main file is called in messages.
    pub alias: PathBuf,
    pub content: Hash,
    /// A digest of everything that decides the result.
    pub key: Hash,
}

/// Makes and judges the jobs for a set of prepared problems.
pub struct Grader<'a> {
    pub engine: &'a Engine<'a>,
    pub prepared: Vec<PreparedProblem<'a>>,
    pub fingerprints: Vec<Hash>,
    pub fail_fast: bool,
    pub is_remote: bool,
}

impl Grader<'_> {
    pub fn entries(
        &self,
        class: &ClassFolder,
        (index, student): (usize, &Student),
        work: &Path,
    ) -> Vec<GradeEntry> {
        let own_files = StudentFiles::gather(class, self.engine.languages(), student, work);
        let entry = |(problem, prepared): (usize, &PreparedProblem)| {
            let chosen = own_files.as_ref().map_err(not_judged).and_then(|own_files| {
                own_files.choose(&prepared.programs.problem.name, self.prepared.len() == 1)
            });
            let shown = chosen.as_ref().map(|source| source.shown.clone()).unwrap_or_default();
            let job = chosen
                .and_then(|source| self.job(problem, source).map_err(|error| not_judged(&error)));
            GradeEntry { student: index, problem, shown, job }
        };
        self.prepared.iter().enumerate().map(entry).collect()
    }

    pub fn read(&self, source: &SubmittedFile) -> Result<Submission> {
        Submission::read(self.engine.languages(), &source.allowed(), &source.path)
    }

    pub fn job(&self, problem: usize, source: SubmittedFile) -> Result<GradingJob> {
        let submission = self.read(&source)?;
        let language = submission.language(self.engine.languages())?;
        let own = self.prepared[problem].programs.problem;
        let key = Key::new("grades")
            .with(submission.digest())
            .with(self.fingerprints[problem])
            .with(fingerprint::of_conditions(self.engine, own, language, self.is_remote)?)
            .bytes([u8::from(self.fail_fast)]);
        let content = submission.digest();
        Ok(GradingJob { source, alias: submission.main().into(), content, key: key.digest() })
    }

    pub fn read_again(&self, job: &GradingJob) -> Result<Submission> {
        let submission = self.read(&job.source)?;
        ensure!(submission.digest() == job.content, "it changed during grading; grade again");
        Ok(submission)
    }

    /// Judges one job. Only Ctrl-C gives an `Err`; any other error is recorded in the result.
    pub fn judge(&self, problem: usize, job: &GradingJob) -> Result<Judged> {
        let prepared = &self.prepared[problem];
        let judged = self.read_again(job).and_then(|submission| {
            let language = submission.language(self.engine.languages())?;
            submission.judge(self.engine, prepared, language, self.fail_fast)
        });
        self.engine.check_cancel()?;
        Ok(judged.unwrap_or_else(|error| unjudged(prepared.programs.problem, not_judged(&error))))
    }
}

pub fn not_judged(error: &anyhow::Error) -> NotJudged {
    let status = if error.is::<SourceRefused>() { Status::Refused } else { Status::Error };
    NotJudged { status, reason: text::escape_lines(format!("{error:#}")) }
}

pub fn unjudged(problem: &Problem, NotJudged { status, reason }: NotJudged) -> Judged {
    let verdict = if status == Status::Error { Verdict::JudgeError } else { Verdict::Skipped };
    let record = Record::unjudged(problem, verdict, reason);
    Judged { status, record, provenance: None, notes: Vec::new() }
}
