//! Shows one failed run: its input, what went wrong, and the end of stderr.

use std::fmt::Write;

use super::style::{self, paint};
use crate::base::units::show_size;
use crate::base::verdict::Verdict;
use crate::check::{DiffLine, Side};
use crate::engine::{Preview, TestResult};

pub fn evidence(result: &TestResult) -> String {
    let Some(evidence) = &result.evidence else { return String::new() };
    let mut text = preview("input", &evidence.input, 8);
    if !evidence.diff.is_empty() {
        text += &diff(&evidence.diff);
    } else if matches!(result.verdict, Verdict::WrongAnswer | Verdict::JudgeError) {
        text.extend(evidence.answer.iter().map(|answer| preview("answer", answer, 5)));
        text.extend(evidence.output.iter().map(|output| preview("output", output, 5)));
    } else if result.verdict == Verdict::OutputLimit {
        text.extend(evidence.output.iter().map(|output| preview("output", output, 3)));
    }
    text + &messages(result)
}

/// The end of the dialogue and of stderr, and what the sanitizers found.
pub fn messages(result: &TestResult) -> String {
    let Some(evidence) = &result.evidence else { return String::new() };
    section("dialogue", &dialogue(&evidence.dialogue))
        + &section("stderr", &evidence.stderr)
        + &section("sanitizer", evidence.diagnosis.as_deref().unwrap_or_default())
}

pub fn dialogue(turns: &[(bool, String)]) -> String {
    let speaker = |is_solution| {
        paint(style::FAINT, if is_solution { "solution   |" } else { "interactor |" })
    };
    turns.iter().map(|(is_solution, line)| format!("{} {line}\n", speaker(*is_solution))).collect()
}

/// A heading with indented lines, or nothing if there are none.
pub fn section(heading: &str, lines: &str) -> String {
    if lines.is_empty() {
        return String::new();
    }
    format!("  {}\n{}", paint(style::STRONG, heading), indent(lines, 4))
}

pub fn indent(lines: &str, columns: usize) -> String {
    lines
        .lines()
        .map(|line| format!("{:columns$}{line}", "").trim_end().to_owned() + "\n")
        .collect()
}

pub fn preview(heading: &str, preview: &Preview, most_lines: usize) -> String {
    let mut lines = preview.lines[..preview.lines.len().min(most_lines)].join("\n");
    if preview.has_more_lines || preview.lines.len() > most_lines || lines.contains('…') {
        lines +=
            &format!("\n{}", paint(style::FAINT, format!("… {} in all", show_size(preview.size))));
    } else if lines.trim().is_empty() {
        lines = paint(style::FAINT, "(empty)");
    }
    section(heading, &lines)
}

fn diff(lines: &[DiffLine]) -> String {
    let digits = lines.iter().map(|line| line.number.to_string().len()).max().unwrap_or(1);
    let (expected, received) = (paint(style::GOOD, "- expected"), paint(style::BAD, "+ received"));
    let mut text = format!("  {} {expected} {received}\n", paint(style::STRONG, "diff"));
    for line in lines {
        let (style, sign) = match line.side {
            Side::Both => (style::FAINT, ' '),
            Side::Expected => (style::GOOD, '-'),
            Side::Received => (style::BAD, '+'),
        };
        let _ = writeln!(
            text,
            "    {}",
            paint(style, format!("{:digits$} {sign} {}", line.number, line.text))
        );
    }
    text
}
