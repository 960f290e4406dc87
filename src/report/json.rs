//! The JSON report. Fields may be added; none is ever removed or changed in meaning.

use std::time::Duration;

use serde::Serialize;

use crate::base::files;
use crate::base::units::{KIB, trimmed};
use crate::base::verdict::Verdict;
use crate::engine::SolutionResult;

pub const VERSION: u32 = 1;

#[derive(Serialize)]
pub struct Report<'a> {
    version: u32,
    results: Vec<Solution<'a>>,
}

#[derive(Serialize)]
struct Solution<'a> {
    problem: &'a str,
    solution: String,
    verdict: Verdict,
    score: serde_json::Number,
    max_score: serde_json::Number,
    expected: &'a [Verdict],
    as_expected: bool,
    message: &'a str,
    tests: Vec<Test<'a>>,
}

#[derive(Serialize)]
struct Test<'a> {
    name: &'a str,
    group: Option<&'a str>,
    verdict: Verdict,
    cpu_ms: f64,
    wall_ms: f64,
    memory_kib: u64,
    message: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    stderr: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sanitizer: Option<&'a str>,
}

impl<'a> Report<'a> {
    pub fn new(results: impl IntoIterator<Item = &'a SolutionResult<'a>>) -> Self {
        Self { version: VERSION, results: results.into_iter().map(solution).collect() }
    }
}

pub fn to_bytes(report: &impl Serialize) -> anyhow::Result<Vec<u8>> {
    let mut bytes = serde_json::to_vec(report)?;
    bytes.push(b'\n');
    Ok(bytes)
}

fn solution<'a>(result: &'a SolutionResult) -> Solution<'a> {
    let tests = result.tests().map(|(test, own)| Test {
        name: &test.name,
        group: test.group.map(|group| &*result.problem.groups[group].name),
        verdict: own.verdict,
        cpu_ms: milliseconds(own.cpu),
        wall_ms: milliseconds(own.wall),
        memory_kib: own.memory / KIB,
        message: &own.message,
        stderr: own.evidence.as_ref().map(|evidence| &*evidence.stderr),
        sanitizer: own.evidence.as_ref().and_then(|evidence| evidence.diagnosis.as_deref()),
    });
    let failure = result.telling_failure().map(|index| &*result.results[index].message);
    Solution {
        problem: &result.problem.name,
        solution: files::shown(&result.source),
        verdict: result.verdict,
        score: points(result.score),
        max_score: points(result.max_score),
        expected: &result.expect.verdicts,
        as_expected: result.is_as_expected(),
        message: result.compile_error.as_deref().or(failure).unwrap_or_default(),
        tests: tests.collect(),
    }
}

fn milliseconds(time: Duration) -> f64 {
    trimmed(time.as_secs_f64() * 1000.0, 3)
}

/// Whole points are written without a fraction.
fn points(points: f64) -> serde_json::Number {
    let points = trimmed(points, 6);
    serde_json::Number::from_f64(points)
        .filter(|_| points.fract() != 0.0)
        .unwrap_or((points as u64).into())
}
