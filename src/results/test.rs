//! The result of one solution on one test.

use std::time::Duration;

use super::{FailureDetails, Preview, Streams};
use crate::base::verdict::Verdict;

/// The verdict, the points and the usage of one solution on one test.
#[derive(Clone)]
pub struct TestResult {
    pub verdict: Verdict,
    /// The share of the test's points that was earned.
    pub credit: f64,
    /// The points that the checker gave, if it named any.
    pub points: Option<f64>,
    pub cpu: Duration,
    pub wall: Duration,
    pub memory: u64,
    /// Whether the run was killed for its CPU time, so that `cpu` is less than the run needed.
    pub was_stopped: bool,
    pub message: String,
    pub details: Option<Box<FailureDetails>>,
    pub streams: Option<Box<Streams>>,
    /// The start of an output that there was no answer to compare with.
    pub unchecked_output: Option<Box<Preview>>,
    /// Whether the times and the memory are known. They are not for a skipped or a hidden test.
    pub has_usage: bool,
}

impl TestResult {
    pub const SKIPPED: Self = Self {
        verdict: Verdict::Skipped,
        credit: 0.0,
        points: None,
        cpu: Duration::ZERO,
        wall: Duration::ZERO,
        memory: 0,
        was_stopped: false,
        has_usage: false,
        message: String::new(),
        details: None,
        streams: None,
        unchecked_output: None,
    };

    /// A copy that keeps only the fields that the score depends on.
    pub fn score_only(&self) -> Self {
        Self { verdict: self.verdict, credit: self.credit, points: self.points, ..Self::SKIPPED }
    }
}
