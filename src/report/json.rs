//! The JSON report. Fields may be added; none is ever removed or changed in meaning.

use std::time::Duration;

use serde::Serialize;

use crate::base::units::{KIB, trimmed};
use crate::base::verdict::Verdict;
use crate::results::{Provenance, ResultRow, ResultTable, Status};

pub const VERSION: u32 = 1;

/// The top-level object of the JSON report.
#[derive(Serialize)]
pub struct Report<'a> {
    version: u32,
    results: Vec<Solution<'a>>,
}

#[derive(Serialize)]
struct Solution<'a> {
    problem: &'a str,
    #[serde(flatten)]
    graded: Option<Graded<'a>>,
    solution: &'a str,
    verdict: Verdict,
    score: serde_json::Number,
    max_score: serde_json::Number,
    cut_short: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    partial: bool,
    expected: &'a [Verdict],
    as_expected: bool,
    message: &'a str,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    compiler_warnings: &'a [String],
    tests: Vec<Test<'a>>,
}

#[derive(Serialize)]
struct Graded<'a> {
    student: &'a str,
    student_id: Option<&'a str>,
    status: Status,
    #[serde(rename = "override", skip_serializing_if = "Option::is_none")]
    correction: Option<&'a str>,
    identical_set: Option<usize>,
    notes: &'a [String],
    #[serde(flatten)]
    provenance: Option<&'a Provenance>,
}

#[derive(Serialize)]
struct Test<'a> {
    name: &'a str,
    group: Option<&'a str>,
    verdict: Verdict,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    unchecked: bool,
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
    pub fn new(table: &'a ResultTable) -> Self {
        Self { version: VERSION, results: table.rows.iter().map(solution).collect() }
    }
}

pub fn to_bytes(report: &impl Serialize) -> anyhow::Result<Vec<u8>> {
    let mut json = serde_json::to_string(report)?;
    // Escape `##[`, which would start a command in a GitHub Actions log.
    if json.contains("##[") {
        json = json.replace("##[", "#\\u0023[");
    }
    json.push('\n');
    Ok(json.into_bytes())
}

fn solution(row: &ResultRow) -> Solution<'_> {
    let record = &row.record;
    let tests = record.tests.iter().map(|test| {
        let usage = test.usage.unwrap_or_default();
        Test {
            name: &test.name,
            group: test.group.as_deref(),
            verdict: test.verdict,
            unchecked: test.is_unchecked,
            cpu_ms: milliseconds(usage.cpu),
            wall_ms: milliseconds(usage.wall),
            memory_kib: usage.memory / KIB,
            message: &test.message,
            stderr: test.details.as_ref().map(|details| &*details.stderr),
            sanitizer: test.details.as_ref().and_then(|details| details.sanitizer.as_deref()),
        }
    });
    Solution {
        problem: &row.problem,
        graded: row.student.as_deref().map(|student| Graded {
            student,
            student_id: row.student_id.as_deref(),
            status: row.status,
            correction: row.correction.as_deref(),
            identical_set: row.identical_set,
            notes: &row.notes,
            provenance: row.provenance.as_ref(),
        }),
        solution: &row.solution,
        verdict: record.verdict,
        score: points(record.score),
        max_score: points(record.max_score),
        cut_short: record.is_cut_short,
        partial: row.is_partial,
        expected: &row.expected,
        as_expected: row.as_expected,
        message: record.main_failed_test().map_or(&record.message, |test| &test.message),
        compiler_warnings: &record.warnings,
        tests: tests.collect(),
    }
}

pub(super) fn milliseconds(time: Duration) -> f64 {
    trimmed(time.as_secs_f64() * 1000.0, 3)
}

/// Whole points are written without a fraction.
pub fn points(points: f64) -> serde_json::Number {
    let points = trimmed(points, 6);
    serde_json::Number::from_f64(points)
        .filter(|_| points.fract() != 0.0)
        .unwrap_or((points as u64).into())
}
