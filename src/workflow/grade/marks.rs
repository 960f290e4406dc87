//! Puts saved results and students together into rows.

use indexmap::IndexMap;

use super::grader::{GradeEntry, unjudged};
use super::journal::Journal;
use super::student_files::NotJudged;
use super::students::Student;
use crate::base::verdict::Verdict;
use crate::base::{files, text};
use crate::problem::Problem;
use crate::results::{ResultRow, ResultTable, Status};

/// How many bytes the failure details of the whole class may take, in memory and in the report.
const ALL_DETAILS: usize = 12 << 20;

/// The results of a class.
pub struct Marks<'a> {
    pub(super) problems: &'a [Problem],
    pub(super) students: Vec<Student>,
    /// One entry for each student and problem, ordered by student.
    pub(super) entries: Vec<GradeEntry>,
    pub(super) journal: &'a Journal,
    /// How many distinct submissions were judged now, and how many had a saved result.
    pub judged: usize,
    pub reused: usize,
}

impl Marks<'_> {
    /// Returns everyone's rows. In a large class, only each row's first failures keep their
    /// details.
    pub fn table(&self) -> ResultTable {
        let abridged = |entry| {
            let mut row = self.row(entry);
            row.record.shorten(ALL_DETAILS / self.entries.len());
            row
        };
        let mut rows: Vec<_> = self.entries.iter().map(abridged).collect();
        let mut identical = IndexMap::<_, Vec<usize>>::new();
        for (index, entry) in self.entries.iter().enumerate() {
            if let Ok(job) = &entry.job {
                identical.entry((entry.problem, job.content)).or_default().push(index);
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
        ResultTable { rows, faults: Vec::new() }
    }

    /// Returns a table for each student, with full details. Each table is read only when needed.
    pub fn each_student(&self) -> impl Iterator<Item = ResultTable> {
        let count = self.problems.len();
        (0..self.students.len()).map(move |student| {
            let own = &self.entries[student * count..(student + 1) * count];
            ResultTable {
                rows: own.iter().map(|entry| self.row(entry)).collect(),
                faults: Vec::new(),
            }
        })
    }

    fn row(&self, entry: &GradeEntry) -> ResultRow {
        let (problem, student) = (&self.problems[entry.problem], &self.students[entry.student]);
        let saved = entry.job.as_ref().map_err(Clone::clone).and_then(|job| {
            let reason = "its saved result cannot be read; grade again";
            let lost = || NotJudged { status: Status::Error, reason: reason.into() };
            let mut saved = self.journal.get(&job.key).ok_or_else(lost)?;
            let [alias, own] =
                [&job.alias, &job.source.path].map(|path| text::escape(files::name_of(path)));
            saved.record.rename_files(|message| message.replace(&alias, &own));
            Ok(saved)
        });
        let judged = saved.unwrap_or_else(|not_judged| unjudged(problem, not_judged));
        ResultRow {
            problem: problem.name.clone(),
            student: Some(student.name.clone()),
            solution: entry.shown.clone(),
            status: judged.status,
            expected: vec![Verdict::Accepted],
            as_expected: judged.record.verdict == Verdict::Accepted,
            identical_set: None,
            notes: student.is_late.then(|| "late".into()).into_iter().chain(judged.notes).collect(),
            record: judged.record,
            provenance: judged.provenance,
        }
    }
}
