//! Turns each student's files into jobs, and judges one job.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, ensure};
use blake3::Hash;

use super::choose::{Choice, choose};
use super::fingerprint;
use super::student_files::{NotJudged, StudentFiles, SubmittedFile};
use super::students::{ClassFolder, Item, Student};
use super::submission::{Judged, RivalFiles, Submission};
use crate::base::text;
use crate::base::verdict::Verdict;
use crate::cache::Key;
use crate::engine::{Engine, PreparedProblem};
use crate::problem::Problem;
use crate::results::{Record, Status};
use crate::toolchain::{Language, SourceRefused};

/// What one student handed in for one problem.
pub struct GradeEntry {
    pub student: usize,
    pub problem: usize,
    /// The path of the main file among the submissions.
    pub shown: String,
    pub notes: Vec<String>,
    pub job: Result<GradingJob, NotJudged>,
}

/// One submission to judge on one problem.
pub struct GradingJob {
    pub source: SubmittedFile,
    pub language: Arc<Language>,
    /// What the main file is called in messages.
    pub alias: PathBuf,
    pub content: Hash,
    /// The size of its files in bytes.
    #[cfg_attr(not(feature = "nats"), allow(dead_code))]
    pub size: u64,
    /// A digest of the sources without their names, to find identical programs.
    pub text: Hash,
    /// A digest of everything that decides the result, except the compiler.
    pub key: Hash,
}

/// Makes and judges the jobs for a set of prepared problems.
pub struct Grader<'a> {
    pub engine: &'a Engine<'a>,
    pub prepared: Vec<PreparedProblem<'a>>,
    pub fingerprints: Vec<Hash>,
    pub fail_fast: bool,
}

impl Grader<'_> {
    /// One entry for each problem, from the latest attempt that has anything for that problem.
    pub fn entries(
        &self,
        class: &ClassFolder,
        (index, student): (usize, &Student),
        work: &Path,
    ) -> Vec<GradeEntry> {
        let mut attempts = BTreeMap::<_, Vec<&Item>>::new();
        // Attempts that cannot be put in order count as one.
        let is_ordered = student.items.iter().all(|item| item.label.attempt > 0);
        for item in &student.items {
            attempts.entry(if is_ordered { item.label.attempt } else { 0 }).or_default().push(item);
        }
        attempts.entry(attempts.keys().next().copied().unwrap_or(0)).or_default();
        let gather = |(when, items): (&u64, &Vec<&Item>)| {
            StudentFiles::gather(class, items, &work.join(when.to_string()))
        };
        let attempts = Vec::from_iter(attempts.iter().rev().map(gather));
        let is_late = student.items.iter().any(|item| item.label.is_late);
        let entry = |problem: usize| {
            let mut notes = Vec::from_iter(is_late.then(|| "late".into()));
            let chosen = self.choose_among(&attempts, problem, &mut notes);
            let shown = chosen.as_ref().map(|(source, _)| source.shown.clone()).unwrap_or_default();
            let job = chosen.and_then(|(source, own)| self.job(problem, source, own));
            GradeEntry { student: index, problem, shown, notes, job }
        };
        (0..self.prepared.len()).map(entry).collect()
    }

    /// `attempts` has the latest first.
    fn choose_among<'f>(
        &self,
        attempts: &'f [Result<StudentFiles<'f>>],
        problem: usize,
        notes: &mut Vec<String>,
    ) -> Result<(SubmittedFile, &'f StudentFiles<'f>), NotJudged> {
        let choices = Vec::from_iter(attempts.iter().map(|own| {
            let own = own.as_ref().map_err(not_judged)?;
            Ok((
                choose(
                    own,
                    self.problem(problem),
                    self.prepared.len() == 1,
                    self.engine.languages(),
                )?,
                own,
            ))
        }));
        let has_something = |choice: &Result<_, NotJudged>| {
            !choice.as_ref().is_err_and(|why| why.status == Status::Missing)
        };
        let latest = choices.iter().position(has_something).unwrap_or(0);
        let has_earlier_program =
            choices[latest + 1..].iter().flatten().any(|(choice, _)| choice.is_program);
        if attempts.len() > 1 && has_something(&choices[latest]) && self.prepared.len() == 1 {
            notes.push(format!("attempt {} of {}", attempts.len() - latest, attempts.len()));
        }
        let (Choice { file, is_program }, own) = choices[latest].as_ref().map_err(Clone::clone)?;
        if !is_program && has_earlier_program {
            let reason = format!(
                "the latest attempt has {} and no program, but an earlier attempt has one; put the files that count into one folder",
                text::escape(&file.shown)
            );
            return Err(NotJudged { status: Status::Ambiguous, reason });
        }
        Ok((file.clone(), own))
    }

    pub fn problem(&self, index: usize) -> &Problem {
        self.prepared[index].programs.problem
    }

    fn job(
        &self,
        problem: usize,
        source: SubmittedFile,
        own: &StudentFiles,
    ) -> Result<GradingJob, NotJudged> {
        let (index, problem, languages) = (problem, self.problem(problem), self.engine.languages());
        let read = Submission::read(problem, languages, source.allowed(), &source.path);
        let (submission, origins) = read.map_err(|error| not_judged(&error))?;
        // An empty file stands in for one that could not be unpacked.
        let mut unusable = own
            .files
            .iter()
            .filter_map(|file| file.refusal().filter(|_| origins.contains(&file.path)));
        unusable.next().map_or(Ok(()), Err)?;
        let language = problem.rules.default_setup.language(languages, submission.main());
        let language = Arc::clone(language.map_err(|error| not_judged(&error))?);
        let (content, alias) = (submission.digest(), submission.main().into());
        let key = Key::new("grades").with(content).with(self.fingerprints[index]);
        let key = key
            .with(fingerprint::of_conditions(problem, &language))
            .bytes([u8::from(self.fail_fast)]);
        Ok(GradingJob {
            source,
            language,
            alias,
            content,
            size: submission.size(),
            text: submission.text_digest(),
            key: key.digest(),
        })
    }

    /// Judges one job. Only Ctrl-C gives an `Err`; any other error is recorded in the result.
    pub fn judge(&self, problem: usize, job: &GradingJob) -> Result<Judged> {
        let prepared = &self.prepared[problem];
        let judged = fingerprint::of_compiler(self.engine, &job.language).and_then(|compiler| {
            let submission = job.read_again(self.problem(problem), self.engine)?;
            let judged = submission.judge(self.engine, prepared, &job.language, self.fail_fast)?;
            Ok(Judged { compiler: Some(compiler), ..judged })
        });
        self.engine.check_cancel()?;
        Ok(judged.unwrap_or_else(|error| unjudged(prepared.programs.problem, not_judged(&error))))
    }
}

impl GradingJob {
    pub fn read_again(&self, problem: &Problem, engine: &Engine) -> Result<Submission> {
        let (submission, _) = Submission::read(
            problem,
            engine.languages(),
            self.source.allowed(),
            &self.source.path,
        )?;
        ensure!(submission.digest() == self.content, "it changed during grading; grade again");
        Ok(submission)
    }
}

pub fn not_judged(error: &anyhow::Error) -> NotJudged {
    let status = match error {
        _ if error.is::<SourceRefused>() => Status::Refused,
        _ if error.is::<RivalFiles>() => Status::Ambiguous,
        _ => Status::Error,
    };
    NotJudged { status, reason: text::escape_lines(format!("{error:#}")) }
}

pub fn unjudged(problem: &Problem, NotJudged { status, reason }: NotJudged) -> Judged {
    let verdict = if status == Status::Error { Verdict::JudgeError } else { Verdict::Skipped };
    let record = Record::unjudged(problem, verdict, reason);
    Judged { status, record, provenance: None, notes: Vec::new(), compiler: None }
}
