//! Gradescope's `results.json`. Students read it, so hidden tests show their verdict alone.

use std::fmt::Write;

use anyhow::Result;
use serde::Serialize;
use serde_json::Number;

use super::{json, wording};
use crate::base::text;
use crate::base::units::show_size;
use crate::base::verdict::Verdict;
use crate::results::{ResultRow, ResultTable, Status, TestRecord};

/// The default formats would read a program's output as HTML.
const PLAIN: &str = "text";
const NOT_YOUR_FAULT: &str =
    "This is not your fault, and the score is not final. Tell your teacher.\n";

#[derive(Serialize)]
struct Results {
    score: Number,
    output: String,
    output_format: &'static str,
    test_output_format: &'static str,
    test_name_format: &'static str,
    stdout_visibility: &'static str,
    tests: Vec<Item>,
}

/// One entry of Gradescope's `tests` list.
#[derive(Serialize)]
struct Item {
    name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    score: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_score: Option<Number>,
    status: &'static str,
    output: String,
    /// Always `visible`, because a `hidden` item would hide the total score too.
    visibility: &'static str,
}

pub fn to_bytes(table: &ResultTable) -> Result<Vec<u8>> {
    let (mut output, mut tests) = (String::new(), Vec::new());
    let has_one_author = table.rows.len() == 1 || table.by_student().len() == 1;
    for row in table.rows.iter().map(ResultRow::for_students) {
        let mut title = text::escape(&row.problem);
        if !has_one_author {
            let _ = write!(title, " ({})", wording::author(&row));
        }
        let _ = writeln!(output, "{title}: {}, {}", wording::headline(&row), wording::score(&row));
        if let Some(correction) = &row.correction {
            let _ = writeln!(output, "The score was {correction}");
        } else if row.status == Status::Error {
            output += NOT_YOUR_FAULT;
        } else if row.record.is_cut_short || row.is_partial {
            output += "The score is not final, because some tests were not run.\n";
        }
        tests.extend(items(&row, &title));
    }
    for fault in table.faults.iter().filter(|fault| !fault.is_warning) {
        let _ = writeln!(output, "{}: the problem has a fault", text::escape(&fault.problem));
    }
    // Gradescope takes one score, which must not exceed the maximum.
    let by_problem = table.by_problem();
    if by_problem.values().any(|rows| rows.len() > 1) {
        output += "Several solutions of one problem were judged, and the lowest score counts.\n";
    }
    let lowest = |rows: &Vec<&ResultRow>| {
        rows.iter().map(|row| row.record.score).fold(f64::INFINITY, f64::min)
    };
    results(by_problem.values().map(lowest).sum(), output, tests)
}

/// The report for a run that ended with no results. It gives no cause, which could show a hidden test.
pub fn unfinished() -> Result<Vec<u8>> {
    results(0.0, format!("The autograder could not judge your work.\n{NOT_YOUR_FAULT}"), Vec::new())
}

fn results(score: f64, output: String, tests: Vec<Item>) -> Result<Vec<u8>> {
    json::to_bytes(&Results {
        score: json::points(score),
        output,
        output_format: PLAIN,
        test_output_format: PLAIN,
        test_name_format: PLAIN,
        stdout_visibility: "hidden",
        tests,
    })
}

/// An item with points for each group, or for the whole problem; then one for each test.
fn items(row: &ResultRow, title: &str) -> Vec<Item> {
    let record = &row.record;
    let item = |name, points: Option<(f64, f64)>, passed, output| Item {
        name,
        score: points.map(|(score, _)| json::points(score)),
        max_score: points.map(|(_, most)| json::points(most)),
        status: if passed { "passed" } else { "failed" },
        output,
        visibility: "visible",
    };
    let scored = |name, score: f64, most: f64, output| {
        item(name, Some((score, most)), score >= most, output)
    };
    let whole = || scored(title.into(), record.score, record.max_score, record.message.clone());
    if !record.message.is_empty() {
        return vec![whole()];
    }
    let name = |own: &str| format!("{title}: {}", text::escape(own));
    let groups = record.groups.iter().filter(|group| group.max_score > 0.0);
    let mut items = Vec::from_iter(
        groups.map(|group| scored(name(&group.name), group.score, group.max_score, String::new())),
    );
    if items.is_empty() {
        items.push(whole());
    }
    items.extend(record.tests.iter().map(|test| {
        item(name(&test.name), None, test.verdict == Verdict::Accepted, test_output(test))
    }));
    items
}

fn test_output(test: &TestRecord) -> String {
    let mut output = format!("{} ({})", test.verdict, wording::meaning(test.verdict));
    if let Some(usage) = test.usage {
        let _ = write!(output, ", {}, {}", wording::cpu_time(usage), show_size(usage.memory));
    }
    if test.verdict.is_failure() {
        let _ = write!(output, "\n{}", wording::failure(test));
    }
    output
}
