//! Shows one failed run: its input, what went wrong, and the end of stderr.

use std::fmt::Write;

use super::style::{self, paint};
use crate::base::verdict::Verdict;
use crate::check::{DiffLine, Side};
use crate::results::{Preview, TestResult};

pub fn details(result: &TestResult) -> String {
    let Some(details) = &result.details else { return String::new() };
    let mut text = String::new();
    for (heading, own) in details.previews(result.verdict) {
        let others = if result.verdict == Verdict::OutputLimit { 3 } else { 5 };
        text += &preview(heading, own, if heading == "input" { 8 } else { others });
    }
    if !details.diff.is_empty() {
        text += &diff(&details.diff);
    }
    text + &messages(result)
}

/// The end of the dialogue and of stderr, and what the sanitizers found.
pub fn messages(result: &TestResult) -> String {
    let Some(details) = &result.details else { return String::new() };
    section("dialogue", &dialogue(&details.dialogue))
        + &section("stderr", &details.stderr)
        + &section("sanitizer", details.diagnosis.as_deref().unwrap_or_default())
}

/// The first few of the compiler's warnings.
pub fn warnings(lines: &[String]) -> String {
    section("the compiler warned", &lines[..lines.len().min(3)].join("\n"))
}

pub fn dialogue(lines: &[String]) -> String {
    let parts = lines.iter().filter_map(|line| line.split_once('|'));
    parts.map(|(speaker, said)| paint(style::FAINT, format!("{speaker}|")) + said + "\n").collect()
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
    section(heading, &preview.excerpt(most_lines, |note| paint(style::FAINT, note)))
}

fn diff(lines: &[DiffLine]) -> String {
    let digits = lines.iter().map(|line| line.number.to_string().len()).max().unwrap_or(1);
    let (expected, received) = (paint(style::GOOD, "- expected"), paint(style::BAD, "+ received"));
    let mut text = format!("  {} {expected} {received}\n", paint(style::STRONG, "diff"));
    for line in lines {
        let style = match line.side {
            Side::Both => style::FAINT,
            Side::Expected => style::GOOD,
            Side::Received => style::BAD,
        };
        let marked = format!("{:digits$} {} {}", line.number, line.side.sign(), line.text);
        let _ = writeln!(text, "    {}", paint(style, marked));
    }
    text
}
