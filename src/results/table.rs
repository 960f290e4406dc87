//! The table of all the results of a command, from which the report files are written.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::{Record, SolutionResult};
use crate::base::files;
use crate::base::verdict::Verdict;

/// One row for each solution, and the faults that were found in the problems.
#[derive(Default, Serialize, Deserialize)]
pub struct ResultTable {
    pub rows: Vec<ResultRow>,
    pub faults: Vec<Fault>,
}

/// One solution of one problem.
#[derive(Clone, Serialize, Deserialize)]
pub struct ResultRow {
    pub problem: String,
    /// The student's name, escaped. No two students have the same name here.
    pub student: Option<String>,
    /// What the platform or the roster knows the student by, escaped.
    pub student_id: Option<String>,
    /// The main file; empty if there is none.
    pub solution: String,
    pub status: Status,
    pub expected: Vec<Verdict>,
    pub as_expected: bool,
    /// Rows with identical sources share this number.
    pub identical_set: Option<usize>,
    /// Notes for the teacher only, because they may name other students.
    pub notes: Vec<String>,
    /// Whether the student handed in something, but was not found on the roster.
    pub is_unmatched: bool,
    /// Whether the author handed in anything at all.
    pub has_files: bool,
    /// Whether `--test` left some of the problem's tests out.
    pub is_partial: bool,
    /// Set if the teacher has replaced the score. Says how and why, escaped.
    pub correction: Option<String>,
    /// The names and texts of the judged files, escaped. Empty where they are not shown.
    pub sources: Vec<(String, String)>,
    pub record: Record,
    /// `None` if the solution was judged on this machine.
    pub provenance: Option<Provenance>,
}

/// The remote worker that judged a submission.
#[derive(Clone, Serialize, Deserialize)]
pub struct Provenance {
    pub worker: String,
    /// The compiler's version.
    pub toolchain: String,
}

/// Whether a submission was graded, and if not, why.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Graded,
    Missing,
    Ambiguous,
    /// The submission exists but cannot be used: it is too large, or a link that leads outside.
    Refused,
    /// The problem or the machine failed, so the score must not be used as a mark.
    Error,
}

/// Something wrong with a problem itself.
#[derive(Clone, Serialize, Deserialize)]
pub struct Fault {
    pub problem: String,
    /// The message, already escaped.
    pub message: String,
    pub is_warning: bool,
}

impl ResultTable {
    pub fn new<'a>(results: impl IntoIterator<Item = &'a SolutionResult<'a>>) -> Self {
        let row = |result: &SolutionResult| ResultRow {
            problem: result.problem.name.clone(),
            solution: files::shown(&result.source),
            status: if result.has_judge_error() { Status::Error } else { Status::Graded },
            expected: result.expect.verdicts.clone(),
            as_expected: result.is_as_expected(),
            is_partial: result.problem.rules.is_partial,
            ..ResultRow::of(Record::new(result))
        };
        Self { rows: results.into_iter().map(row).collect(), faults: Vec::new() }
    }

    pub fn by_problem(&self) -> IndexMap<&str, Vec<&ResultRow>> {
        self.grouped(|row| Some(&row.problem))
    }

    /// Empty unless a class was graded.
    pub fn by_student(&self) -> IndexMap<&str, Vec<&ResultRow>> {
        self.grouped(|row| row.student.as_ref())
    }

    fn grouped(
        &self,
        name: impl Fn(&ResultRow) -> Option<&String>,
    ) -> IndexMap<&str, Vec<&ResultRow>> {
        let mut groups = IndexMap::<_, Vec<_>>::new();
        for (name, row) in self.rows.iter().filter_map(|row| Some((name(row)?, row))) {
            groups.entry(name.as_str()).or_default().push(row);
        }
        groups
    }
}

impl ResultRow {
    /// A graded row with no names and no remarks.
    pub fn of(record: Record) -> Self {
        Self {
            problem: String::new(),
            student: None,
            student_id: None,
            solution: String::new(),
            status: Status::Graded,
            expected: vec![Verdict::Accepted],
            as_expected: record.verdict == Verdict::Accepted,
            identical_set: None,
            notes: Vec::new(),
            is_unmatched: false,
            has_files: true,
            is_partial: false,
            correction: None,
            sources: Vec::new(),
            record,
            provenance: None,
        }
    }

    /// Whether the mark may be wrong through no fault of the student's, so that a teacher should check.
    pub fn needs_a_look(&self) -> bool {
        let is_doubtful = match self.status {
            Status::Graded => self.record.verdict == Verdict::CompileError,
            Status::Missing => self.has_files,
            Status::Ambiguous | Status::Refused | Status::Error => true,
        };
        is_doubtful && self.correction.is_none() || self.is_unmatched
    }

    pub fn for_students(&self) -> Self {
        let record = self.record.for_students();
        Self { identical_set: None, notes: Vec::new(), record, ..self.clone() }
    }

    /// The score, or `None` if an error means that it must not be used as a mark.
    pub fn mark(&self) -> Option<f64> {
        (self.status != Status::Error || self.correction.is_some()).then_some(self.record.score)
    }
}
