//! Puts saved results and students together into rows.

use std::collections::HashMap;
use std::path::PathBuf;

use anyhow::Result;
use indexmap::IndexMap;

use super::gradebook::{self, Gradebook};
use super::grader::{GradeEntry, GradingJob, unjudged};
use super::journal::Journal;
use super::overrides::Override;
use super::roster::Roster;
use super::student_files::NotJudged;
use super::students::Student;
use crate::base::units::trimmed;
use crate::base::{files, text};
use crate::engine::Engine;
use crate::problem::Problem;
use crate::results::{ResultRow, ResultTable, Status};
use crate::toolchain::{self, SourceFile};

/// How many bytes the failure details of the whole class may take, in memory and in the report.
const ALL_DETAILS: usize = 12 << 20;
/// How many bytes of source a student's own page shows for one problem.
const ONE_PAGE: usize = 256 << 10;

/// The results of a class.
pub struct Marks<'a> {
    pub(super) engine: &'a Engine<'a>,
    pub(super) problems: &'a [Problem],
    pub(super) students: Vec<Student>,
    /// One entry for each student and problem, ordered by student.
    pub(super) entries: Vec<GradeEntry>,
    pub(super) journal: &'a Journal,
    /// By the indices of the student and the problem.
    pub(super) overrides: HashMap<(usize, usize), Override>,
    pub(super) roster: Option<Roster>,
    /// The roster's column for the marks. With `None`, one is added.
    pub(super) column: Option<usize>,
    /// How many distinct submissions were judged now, and how many had a saved result.
    pub judged: usize,
    pub reused: usize,
}

impl Marks<'_> {
    /// Returns everyone's rows. In a large class, only each row's first failures keep their
    /// details.
    pub fn table(&self) -> Result<ResultTable> {
        let abridged = |entry: &GradeEntry| {
            let mut row = self.row(entry);
            let share = ALL_DETAILS / self.entries.len();
            row.record.shorten(share);
            if !row.as_expected {
                row.sources = shown(&self.sources(entry), share);
            }
            Ok(row)
        };
        let mut rows = self.engine.in_order("reading results", &self.entries, abridged)?;
        let mut identical = IndexMap::<_, Vec<usize>>::new();
        for (index, entry) in self.entries.iter().enumerate() {
            if let Ok(job) = &entry.job {
                identical.entry((entry.problem, job.text)).or_default().push(index);
            }
        }
        for (number, set) in identical.values().filter(|set| set.len() > 1).enumerate() {
            for &index in set {
                let others = set.iter().filter(|&&other| other != index);
                let names =
                    others.map(|&other| self.students[self.entries[other].student].name.clone());
                let names = text::first_few(set.len() - 1, names);
                rows[index].notes.push(format!("identical to {names}"));
                rows[index].identical_set = Some(number + 1);
            }
        }
        Ok(ResultTable { rows, faults: Vec::new() })
    }

    /// Calls `work` for each student, on every worker thread. It gets the student's index, a table
    /// with full details, and the files that were judged for each row.
    pub fn each_student<T: Send + Sync>(
        &self,
        work: impl Fn(usize, &ResultTable, &[Vec<SourceFile>]) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let students = Vec::from_iter(self.entries.chunks(self.problems.len()).enumerate());
        self.engine.in_order("writing feedback", &students, |&(index, own)| {
            let sources = Vec::from_iter(own.iter().map(|entry| self.sources(entry)));
            let row = |(entry, sources): (_, &Vec<_>)| ResultRow {
                sources: shown(sources, ONE_PAGE),
                ..self.row(entry)
            };
            let rows = own.iter().zip(&sources).map(row).collect();
            work(index, &ResultTable { rows, faults: Vec::new() }, &sources)
        })
    }

    /// The roster with the marks of `table` filled in, if there is a roster.
    pub fn gradebook(&self, table: &ResultTable) -> Result<Option<Gradebook>> {
        self.roster
            .as_ref()
            .map(|roster| gradebook::fill(roster, self.column, &self.students, table))
            .transpose()
    }

    /// The students who are not on the roster, each with the reason.
    pub fn unmatched(&self) -> impl Iterator<Item = (&str, &str)> {
        self.students
            .iter()
            .filter_map(|student| Some((&*student.name, student.roster_note.as_deref()?)))
    }

    /// The judged sources, under the names that the student gave them.
    fn sources(&self, entry: &GradeEntry) -> Vec<SourceFile> {
        let Ok(job) = &entry.job else { return Vec::new() };
        let Ok(submission) = job.read_again(&self.problems[entry.problem], self.engine) else {
            return Vec::new();
        };
        let file = |(name, content): (&std::path::Path, &[u8])| {
            let mut path: PathBuf =
                if name == job.alias { name.with_file_name(own_name(job)) } else { name.into() };
            if toolchain::is_notebook(&path) {
                path.set_extension("ipynb.py");
            }
            SourceFile { path, content: content.into() }
        };
        submission.sources().map(file).collect()
    }

    fn row(&self, entry: &GradeEntry) -> ResultRow {
        let (problem, student) = (&self.problems[entry.problem], &self.students[entry.student]);
        let saved = entry.job.as_ref().map_err(Clone::clone).and_then(|job| {
            let reason = "its saved result cannot be read; grade again";
            let lost = || NotJudged { status: Status::Error, reason: reason.into() };
            let mut saved = self.journal.get(&job.key).ok_or_else(lost)?;
            let [alias, own] = [files::name_of(&job.alias), own_name(job)].map(text::escape);
            saved.record.rename_files(|message| renamed(message, &alias, &own));
            Ok(saved)
        });
        let mut judged = saved.unwrap_or_else(|not_judged| unjudged(problem, not_judged));
        let correction = self.overrides.get(&(entry.student, entry.problem)).map(|own| {
            let earned =
                std::mem::replace(&mut judged.record.score, own.score.min(judged.record.max_score));
            let note = if own.note.is_empty() { String::new() } else { format!(": {}", own.note) };
            format!("overridden from {} to {}{note}", trimmed(earned, 2), trimmed(own.score, 2))
        });
        ResultRow {
            problem: problem.name.clone(),
            student: Some(student.name.clone()),
            student_id: student.id.clone(),
            solution: entry.shown.clone(),
            status: judged.status,
            notes: student
                .roster_note
                .iter()
                .chain(&entry.notes)
                .cloned()
                .chain(judged.notes)
                .collect(),
            is_unmatched: student.roster_note.is_some(),
            has_files: !student.items.is_empty(),
            is_partial: problem.rules.is_partial,
            correction,
            provenance: judged.provenance,
            ..ResultRow::of(judged.record)
        }
    }
}

fn own_name(job: &GradingJob) -> String {
    files::name_of(&job.source.inside)
}

/// Replaces `alias` where a compiler or a runtime names it as the place of an error. The same word in
/// what the program itself printed stays.
fn renamed(message: &str, alias: &str, own: &str) -> String {
    let mut pieces = message.split(alias);
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| {
        let is_whole = !text.ends_with(|c: char| c.is_alphanumeric() || "_-".contains(c));
        let is_place = piece.starts_with(':') || piece.starts_with("\", line");
        text + if is_whole && is_place { own } else { alias } + piece
    })
}

/// The names and texts of `sources`, escaped, and cut to about `bytes` in all.
fn shown(sources: &[SourceFile], mut bytes: usize) -> Vec<(String, String)> {
    let show = |file: &SourceFile| {
        let content = file.as_utf8();
        let kept = &content[..content.len().min(bytes)];
        bytes -= kept.len();
        (
            text::escape(file.path.as_os_str().as_encoded_bytes()),
            text::escape_lines(kept) + if kept.len() < content.len() { "\n…" } else { "" },
        )
    };
    sources.iter().map(show).collect()
}
