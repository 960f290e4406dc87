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
    /// The main file; empty if there is none.
    pub solution: String,
    pub status: Status,
    pub expected: Vec<Verdict>,
    pub as_expected: bool,
    /// Rows with identical sources share this number.
    pub identical_set: Option<usize>,
    /// Notes for the teacher only, because they may name other students.
    pub notes: Vec<String>,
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
            student: None,
            solution: files::shown(&result.source),
            status: if result.has_judge_error() { Status::Error } else { Status::Graded },
            expected: result.expect.verdicts.clone(),
            as_expected: result.is_as_expected(),
            identical_set: None,
            notes: Vec::new(),
            record: Record::new(result),
            provenance: None,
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
    pub fn for_students(&self) -> Self {
        let record = self.record.for_students();
        Self { identical_set: None, notes: Vec::new(), record, ..self.clone() }
    }

    /// The score, or `None` if an error means that it must not be used as a mark.
    pub fn mark(&self) -> Option<f64> {
        (self.status != Status::Error).then_some(self.record.score)
    }
}
