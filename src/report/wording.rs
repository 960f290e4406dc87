//! Wording that several reports share. Users' text in the results is already escaped.

use std::fmt::Write;

use crate::base::text;
use crate::base::units::{show_time, trimmed};
use crate::base::verdict::Verdict;
use crate::results::{Details, ResultRow, Status, TestRecord, Usage};

pub const NOT_FINAL: &str = "the score is not final, because some tests were not run";
pub const HIDDEN: &str = "The test is hidden.";

/// The student's name, or else the solution's path.
pub fn author(row: &ResultRow) -> String {
    row.student.clone().unwrap_or_else(|| text::escape(&row.solution))
}

pub fn points(points: f64) -> String {
    trimmed(points, 2).to_string()
}

pub fn score(row: &ResultRow) -> String {
    match row.mark() {
        Some(mark) => {
            out_of(mark, row.record.max_score, row.record.is_cut_short && row.correction.is_none())
        }
        None => format!("?/{}", points(row.record.max_score)),
    }
}

/// `30/100`, or `≥30/100` if the score is not final.
pub fn out_of(score: f64, most: f64, is_cut_short: bool) -> String {
    format!("{}{}/{}", if is_cut_short { "≥" } else { "" }, points(score), points(most))
}

/// The remarks to show beside the row's mark: that the teacher set it, why it was not graded, or that
/// it is not final.
pub fn caveats(row: &ResultRow) -> impl Iterator<Item = &str> {
    let has_mark = row.status != Status::Error;
    let cut_short = (row.record.is_cut_short && has_mark || row.is_partial).then_some(NOT_FINAL);
    row.correction.as_deref().into_iter().chain(reason(row)).chain(cut_short)
}

pub fn cpu_time(usage: Usage) -> String {
    format!("{}{}", if usage.was_stopped { ">" } else { "" }, show_time(usage.cpu))
}

/// The verdict, or why there is none.
pub fn outcome(row: &ResultRow) -> &'static str {
    match row.status {
        Status::Graded => row.record.verdict.code(),
        Status::Missing => "missing",
        Status::Ambiguous => "ambiguous",
        Status::Refused => "refused",
        Status::Error => Verdict::JudgeError.code(),
    }
}

pub fn meaning(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Accepted => "accepted",
        Verdict::WrongAnswer => "wrong answer",
        Verdict::TimeLimit => "time limit exceeded",
        Verdict::MemoryLimit => "memory limit exceeded",
        Verdict::OutputLimit => "output limit exceeded",
        Verdict::RuntimeError => "runtime error",
        Verdict::CompileError => "compile error",
        Verdict::JudgeError => "the judge or the problem failed",
        Verdict::Skipped => "not run",
    }
}

/// `WA on tests/3`, with what was expected if that is not AC.
pub fn headline(row: &ResultRow) -> String {
    let mut line = match row.record.main_failed_test() {
        Some(test) => format!("{} on {}", test.verdict, text::escape(&test.name)),
        None => outcome(row).into(),
    };
    if row.expected != [Verdict::Accepted] {
        let codes: Vec<_> = row.expected.iter().map(|verdict| verdict.code()).collect();
        let _ = write!(line, ", expected {}", codes.join(" or "));
    }
    line
}

/// Why a row was not graded, in one line. `None` for a graded row.
pub fn reason(row: &ResultRow) -> Option<&str> {
    let message = row.record.main_failed_test().map_or(&row.record.message, |test| &test.message);
    message.lines().next().filter(|_| row.status != Status::Graded)
}

/// A description of the main failed test, or else the row's message, such as a compile error.
pub fn explanation(row: &ResultRow) -> String {
    let text = row.record.main_failed_test().map_or_else(|| row.record.message.clone(), failure);
    match &row.record.warnings[..] {
        [] => text,
        lines => format!(
            "{text}\nthe compiler warned\n{}",
            super::failure::indent(&lines.join("\n"), 2).trim_end()
        ),
    }
}

pub fn failure(test: &TestRecord) -> String {
    match &test.details {
        Some(details) => format!("{}\n{}", test.message, sections(details)).trim().into(),
        None if test.hidden && test.message.is_empty() => HIDDEN.into(),
        None => test.message.clone(),
    }
}

fn sections(details: &Details) -> String {
    let diff = details.diff.iter().map(|(number, sign, line)| format!("{number} {sign} {line}\n"));
    let diff: String = diff.collect();
    let excerpts = details.excerpts.iter().map(|(heading, lines)| (&**heading, &**lines));
    let rest = [
        ("diff (- expected, + received)", &*diff),
        ("stderr", &details.stderr),
        ("sanitizer", details.sanitizer.as_deref().unwrap_or_default()),
    ];
    let filled = excerpts.chain(rest).filter(|(_, lines)| !lines.is_empty());
    filled
        .map(|(heading, lines)| format!("{heading}\n{}", super::failure::indent(lines, 2)))
        .collect()
}
