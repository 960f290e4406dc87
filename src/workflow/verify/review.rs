//! What `judge verify` has found about one problem.

use std::time::Duration;

use crate::base::text;
use crate::problem::Problem;
use crate::results::{Fault, ResultTable, SolutionResult};

/// The faults, warnings and results of one problem.
pub struct Review<'a> {
    pub problem: &'a Problem,
    /// The error that stopped the problem from being checked, if any.
    pub broken: Option<anyhow::Error>,
    /// The faults of the problem itself. The faults of solutions are in `results`.
    pub faults: Vec<String>,
    pub warnings: Vec<String>,
    pub results: Vec<SolutionResult<'a>>,
    pub suggested_time: Option<Duration>,
}

impl<'a> Review<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let has_solutions = problem.solutions.as_ref().is_ok_and(|solutions| !solutions.is_empty());
        let mut warnings = [&problem.warnings[..], &problem.notices[..]].concat();
        if problem.statement.is_none() {
            warnings.push("there is no statement; write statement.md".into());
        }
        if !problem.tests.iter().any(|test| test.is_sample) {
            warnings.push("there are no samples; put one in samples/".into());
        }
        if !has_solutions {
            warnings
                .push("there are no solutions, so nothing shows that the answers are right".into());
        }
        let (faults, results) = (Vec::new(), Vec::new());
        Self { problem, broken: None, faults, warnings, results, suggested_time: None }
    }

    pub fn unexpected(&self) -> impl Iterator<Item = &SolutionResult<'a>> {
        self.results.iter().filter(|result| !result.is_as_expected())
    }

    pub fn fault_count(&self) -> usize {
        self.faults.len() + self.unexpected().count()
    }

    /// Whether the problem could not be checked, or has a JE that no fault explains.
    pub fn is_inconclusive(&self) -> bool {
        self.broken.is_some()
            || self.faults.is_empty() && self.results.iter().any(SolutionResult::has_judge_error)
    }
}

/// The solutions' results, and what is wrong with the problems themselves.
pub fn result_table(reviews: &[Review], unloaded: &[(String, anyhow::Error)]) -> ResultTable {
    let mut table = ResultTable::new(reviews.iter().flat_map(|review| &review.results));
    let mut add = |problem: &str, message: &str, is_warning| {
        let message = text::escape_lines(message);
        table.faults.push(Fault { problem: problem.into(), message, is_warning });
    };
    for review in reviews {
        let name = &review.problem.name;
        review.broken.iter().for_each(|error| add(name, &format!("{error:#}"), false));
        review.faults.iter().for_each(|fault| add(name, fault, false));
        review.warnings.iter().for_each(|warning| add(name, warning, true));
    }
    unloaded.iter().for_each(|(name, error)| add(name, &format!("{error:#}"), false));
    table
}
