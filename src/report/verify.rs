//! What `judge verify` shows, as text and as JSON.

use std::fmt::Write;

use serde::Serialize;

use super::style::{self, paint};
use super::terminal::{self, Rerun};
use super::{failure, json};
use crate::base::units::show_time;
use crate::base::verdict::Verdict;
use crate::base::{files, text};
use crate::problem::{Problem, Test};
use crate::results::{ResultTable, SolutionResult};
use crate::workflow::verify::Review;

/// Only this many warnings are printed, so that the table stays easy to find.
const MOST_WARNINGS: usize = 20;

pub fn review(review: &Review, rerun: Rerun) -> String {
    let mut text = terminal::heading(review.problem);
    text.extend(review.broken.iter().map(broken));
    for fault in &review.faults {
        text += &labelled(style::BAD, "fault:", &text::escape_lines(fault));
    }
    for result in review.unexpected() {
        let explanation = terminal::explanation(result, rerun).replace("\n  ", "\n");
        text += &labelled(style::BAD, "fault:", &explanation);
    }
    for warning in review.warnings.iter().take(MOST_WARNINGS) {
        text += &labelled(style::CAUTION, "warning:", &text::escape_lines(warning));
    }
    if review.warnings.len() > MOST_WARNINGS {
        let more = review.warnings.len() - MOST_WARNINGS;
        let _ = writeln!(text, "  and {more} more, which --json lists");
    }
    if !review.results.is_empty() {
        text += &table(review.problem, &review.results);
    }
    if let Some(time) = review.suggested_time {
        let _ = writeln!(text, "  suggested time limit: {}", show_time(time));
    }
    text + "\n"
}

/// The report for a problem that failed to load.
pub fn unloaded(name: &str, error: &anyhow::Error) -> String {
    format!("{}:\n{}\n", paint(style::STRONG, text::escape(name)), broken(error))
}

fn broken(error: &anyhow::Error) -> String {
    labelled(style::BAD, "error:", &text::escape_lines(format!("{error:#}")))
}

fn labelled(style: anstyle::Style, label: &str, lines: &str) -> String {
    let (first, rest) = lines.split_once('\n').unwrap_or((lines, ""));
    format!("  {} {first}\n{}", paint(style.bold(), label), failure::indent(rest, 4))
}

pub fn summary(reviews: &[Review], unloaded: usize) -> String {
    let faults: usize = reviews.iter().map(Review::fault_count).sum();
    let warnings = reviews.iter().map(|review| review.warnings.len()).sum();
    let unchecked = unloaded + reviews.iter().filter(|review| review.is_inconclusive()).count();
    let mut line = format!(
        "{}: {}, {}",
        text::count(reviews.len() + unloaded, "problem"),
        text::count(faults, "fault"),
        text::count(warnings, "warning")
    );
    if unchecked > 0 {
        let _ = write!(line, "; {unchecked} could not be checked");
    }
    paint(if faults + unchecked == 0 { style::GOOD } else { style::BAD }, line) + "\n"
}

fn column_of<'a>(problem: &'a Problem, test: &Test) -> &'a str {
    match test.group {
        Some(group) => &problem.groups[group].name,
        None if test.is_sample => "samples",
        None => "tests",
    }
}

/// A row per solution and a column per group. A cell shows the first failure and longest time.
fn table(problem: &Problem, results: &[SolutionResult]) -> String {
    let columns: indexmap::IndexSet<_> =
        problem.tests.iter().map(|test| column_of(problem, test)).collect();
    let plain = anstyle::Style::new();
    let names =
        ["solution"].into_iter().chain(columns.iter().copied()).chain(["score", "expected"]);
    let mut rows: Vec<Vec<_>> =
        vec![names.map(|name| (style::FAINT, text::escape(name))).collect()];
    for result in results {
        let mut row = vec![(plain, text::escape(files::name_of(&result.source)))];
        row.extend(columns.iter().map(|column| cell(result, column)));
        row.push((plain, terminal::score(result)));
        let style = if result.is_as_expected() { plain } else { style::BAD };
        row.push((style, terminal::expected_verdicts(result)));
        rows.push(row);
    }
    let widths: Vec<_> = (0..rows[0].len())
        .map(|column| rows.iter().map(|row| style::width(&row[column].1)).max().unwrap_or(0))
        .collect();
    let line = |row: &Vec<(anstyle::Style, String)>| {
        let cells = row.iter().zip(&widths).map(|((style, text), width)| {
            paint(*style, text) + &" ".repeat(width + 2 - style::width(text))
        });
        format!("  {}\n", cells.collect::<String>().trim_end())
    };
    rows.iter().map(line).collect()
}

fn cell(result: &SolutionResult, column: &str) -> (anstyle::Style, String) {
    let in_column = result.tests().filter(|(test, _)| column_of(result.problem, test) == column);
    let ran: Vec<_> =
        in_column.map(|(_, own)| own).filter(|own| own.verdict != Verdict::Skipped).collect();
    let first_failure = ran.iter().map(|own| own.verdict).find(|verdict| verdict.is_failure());
    let verdict = first_failure.unwrap_or(Verdict::Accepted);
    match ran.iter().max_by_key(|own| own.cpu) {
        Some(slowest) => {
            (style::of(verdict), format!("{verdict:3} {}", terminal::cpu_time(slowest)))
        }
        None if result.verdict == Verdict::CompileError => {
            (style::of(result.verdict), result.verdict.to_string())
        }
        None => (style::FAINT, "-".into()),
    }
}

#[derive(Serialize)]
struct JsonReport<'a> {
    #[serde(flatten)]
    results: json::Report<'a>,
    problems: Vec<JsonProblem<'a>>,
}

#[derive(Default, Serialize)]
struct JsonProblem<'a> {
    problem: &'a str,
    error: Option<String>,
    faults: Vec<String>,
    warnings: &'a [String],
    suggested_time_ms: Option<u128>,
}

pub fn json<'a>(
    table: &'a ResultTable,
    reviews: &'a [Review],
    unloaded: &'a [(String, anyhow::Error)],
) -> impl Serialize {
    let loaded = reviews.iter().map(|review| {
        let unexpected = review.unexpected().map(|result| {
            let (source, expected) = (files::shown(&result.source), terminal::expectation(result));
            format!("{source} got {}, but {expected} was expected", result.verdict)
        });
        JsonProblem {
            problem: &review.problem.name,
            error: review.broken.as_ref().map(|error| format!("{error:#}")),
            faults: review.faults.iter().cloned().chain(unexpected).collect(),
            warnings: &review.warnings,
            suggested_time_ms: review.suggested_time.map(|time| time.as_millis()),
        }
    });
    let unloaded = unloaded.iter().map(|(name, error)| JsonProblem {
        problem: name,
        error: Some(format!("{error:#}")),
        ..JsonProblem::default()
    });
    JsonReport { results: json::Report::new(table), problems: loaded.chain(unloaded).collect() }
}
