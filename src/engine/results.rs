//! What judging finds.

use std::path::PathBuf;
use std::time::Duration;

use super::evidence::Evidence;
use crate::base::verdict::Verdict;
use crate::problem::{Expectation, Problem, Test};

#[derive(Clone)]
pub struct TestResult {
    pub verdict: Verdict,
    /// The share of the test's points that was earned.
    pub credit: f64,
    pub cpu: Duration,
    pub wall: Duration,
    pub memory: u64,
    /// Whether it was killed for its CPU time, so that `cpu` is less than it needed.
    pub was_stopped: bool,
    pub message: String,
    pub evidence: Option<Box<Evidence>>,
}

impl TestResult {
    pub(super) const SKIPPED: Self = Self {
        verdict: Verdict::Skipped,
        credit: 0.0,
        cpu: Duration::ZERO,
        wall: Duration::ZERO,
        memory: 0,
        was_stopped: false,
        message: String::new(),
        evidence: None,
    };
}

#[derive(Clone)]
pub struct SolutionResult<'a> {
    pub problem: &'a Problem,
    pub source: PathBuf,
    pub expect: Expectation,
    pub verdict: Verdict,
    pub score: f64,
    pub max_score: f64,
    /// With its language's factor.
    pub time_limit: Duration,
    pub compile_error: Option<String>,
    /// One for each of the problem's tests.
    pub results: Vec<TestResult>,
}

impl SolutionResult<'_> {
    pub fn tests(&self) -> impl Iterator<Item = (&Test, &TestResult)> {
        self.problem.tests.iter().zip(&self.results)
    }

    pub fn slowest(&self) -> Option<&TestResult> {
        self.results
            .iter()
            .filter(|result| result.verdict != Verdict::Skipped)
            .max_by_key(|result| result.cpu)
    }

    pub fn has_judge_error(&self) -> bool {
        self.results.iter().any(|result| result.verdict == Verdict::JudgeError)
    }

    pub fn is_as_expected(&self) -> bool {
        self.expect.verdicts.contains(&self.verdict)
            && self.failure_where_it_must_pass().is_none()
            && !self.has_judge_error()
    }

    /// The failing test that says most: the first, unless that one was expected.
    pub fn telling_failure(&self) -> Option<usize> {
        let first = |wanted: &dyn Fn(Verdict) -> bool| {
            self.results.iter().position(|result| wanted(result.verdict))
        };
        let unexpected = self
            .failure_where_it_must_pass()
            .filter(|_| self.expect.verdicts.contains(&self.verdict));
        first(&|verdict| verdict == Verdict::JudgeError)
            .or(unexpected)
            .or(first(&Verdict::is_failure))
    }

    pub fn failure_where_it_must_pass(&self) -> Option<usize> {
        self.tests()
            .position(|(test, result)| result.verdict.is_failure() && self.expect.must_pass(test))
    }
}
