//! The figures at the top of a teacher's report.

use std::cmp::Reverse;

use indexmap::IndexMap;
use serde::Serialize;

use super::view::Bar;
use crate::base::text;
use crate::report::wording;
use crate::results::{ResultRow, ResultTable, Status};

const HARDEST_SHOWN: usize = 7;

/// The values that `overview.html` shows.
#[derive(Serialize)]
pub struct Overview<'a> {
    /// The rows that the teacher should check: the id of each, whose it is, its outcome, and why.
    doubts: Vec<(String, String, &'static str, String)>,
    /// Each figure with its caption.
    figures: Vec<(String, &'static str)>,
    /// The number of students in each tenth of the score range, then the number with full marks.
    distribution: Vec<(String, Bar)>,
    hardest: Vec<(String, Bar)>,
    problems: Vec<String>,
    /// With several problems: each student's total, then the marks that make it up.
    totals: Vec<(&'a str, Vec<Option<Bar>>)>,
}

impl<'a> Overview<'a> {
    pub fn new(table: &'a ResultTable) -> Self {
        let (students, problems) = (table.by_student(), table.by_problem());
        let most: f64 = problems.values().map(|rows| rows[0].record.max_score).sum();
        let total = |rows: &[&ResultRow]| rows.iter().map(|row| row.mark()).sum::<Option<f64>>();
        let mut marks = Vec::from_iter(students.values().filter_map(|rows| total(rows)));
        marks.sort_by(f64::total_cmp);
        let rows_where =
            |holds: fn(&ResultRow) -> bool| table.rows.iter().filter(|row| holds(row)).count();
        let mut figures = vec![(students.len().to_string(), "students")];
        if let Some(last) = marks.len().checked_sub(1) {
            let mean = marks.iter().sum::<f64>() / marks.len() as f64;
            let median = (marks[last / 2] + marks[marks.len() / 2]) / 2.0;
            let of_most = |score| {
                format!("{}/{}", crate::base::units::trimmed(score, 1), wording::points(most))
            };
            figures.extend([(of_most(mean), "mean"), (of_most(median), "median")]);
        }
        let counts = [
            (rows_where(|row| row.as_expected), "accepted"),
            (
                rows_where(|row| ![Status::Graded, Status::Error].contains(&row.status)),
                "missing or unusable",
            ),
            (rows_where(|row| row.identical_set.is_some()), "identical to another"),
            (rows_where(|row| row.status == Status::Error), "not graded"),
        ];
        for (count, caption) in counts.into_iter().filter(|(count, _)| *count > 0) {
            figures.push((count.to_string(), caption));
        }
        let totals = students.iter().filter(|_| problems.len() > 1).map(|(&student, rows)| {
            let each = rows.iter().map(|row| Bar::of_mark(row));
            let total = total(rows).map(|total| Bar::of_score(total, most));
            (student, [total].into_iter().chain(each).collect())
        });
        Self {
            doubts: doubts(table),
            figures,
            distribution: distribution(&marks, most),
            hardest: hardest(table, problems.len() > 1),
            problems: problems.keys().map(text::escape).collect(),
            totals: totals.collect(),
        }
    }
}

fn doubts(table: &ResultTable) -> Vec<(String, String, &'static str, String)> {
    let (problems, mut doubts) = (table.by_problem(), Vec::new());
    for (number, (problem, rows)) in problems.iter().enumerate() {
        for (index, row) in rows.iter().enumerate().filter(|(_, row)| row.needs_a_look()) {
            let who = wording::author(row)
                + &if problems.len() > 1 {
                    format!(", {}", text::escape(problem))
                } else {
                    String::new()
                };
            let error =
                row.record.message.lines().find(|line| line.to_lowercase().contains("error"));
            let unmatched = row.notes.first().filter(|_| row.is_unmatched).map(String::as_str);
            let why = Vec::from_iter(unmatched.into_iter().chain(wording::reason(row).or(error)))
                .join("; ");
            let urgency =
                (row.status == Status::Graded && !row.is_unmatched, row.status == Status::Missing);
            doubts.push((
                urgency,
                (format!("r{number}-{index}"), who, wording::outcome(row), text::cut(&why, 200)),
            ));
        }
    }
    doubts.sort_by_key(|(urgency, _)| *urgency);
    doubts.into_iter().map(|(_, doubt)| doubt).collect()
}

fn distribution(marks: &[f64], most: f64) -> Vec<(String, Bar)> {
    let mut counts = [0usize; 11];
    for mark in marks {
        // Add a tiny margin, so that rounding does not put a score of exactly 30% in the 20% bar.
        counts[((mark / most * 10.0 + 1e-9) as usize).min(10)] += 1;
    }
    let tallest = counts.into_iter().max().unwrap_or(0) as f64;
    let column = |(tenth, count): (usize, usize)| {
        let bar = Bar::new(count as f64, tallest, count.to_string(), String::new());
        (format!("{}%", tenth * 10), bar)
    };
    counts.into_iter().enumerate().map(column).collect()
}

/// The tests that most students failed, among those whose programs ran on them.
fn hardest(table: &ResultTable, name_the_problem: bool) -> Vec<(String, Bar)> {
    let mut counts = IndexMap::<_, (usize, usize)>::new();
    for row in table.rows.iter().filter(|row| row.status == Status::Graded) {
        for test in row.record.tests.iter().filter(|test| test.usage.is_some()) {
            let (failed, ran) = counts.entry((&row.problem, &test.name)).or_default();
            *failed += usize::from(test.verdict.is_failure());
            *ran += 1;
        }
    }
    counts.retain(|_, (failed, _)| *failed > 0);
    counts.sort_by_cached_key(|_, (failed, _)| Reverse(*failed));
    let line = |((problem, test), (failed, ran)): ((&String, &String), (usize, usize))| {
        let name = if name_the_problem { format!("{problem}: {test}") } else { test.clone() };
        let bar =
            Bar::new(failed as f64, ran as f64, format!("{failed} of {ran}"), ran.to_string());
        (text::escape(name), bar)
    };
    counts.into_iter().take(HARDEST_SHOWN).map(line).collect()
}
