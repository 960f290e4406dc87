//! Converts results into the values that the HTML templates show.

use serde::Serialize;

use crate::base::text;
use crate::base::units::{show_size, show_time, trimmed};
use crate::report::wording;
use crate::results::{Details, Record, ResultRow, Status, Usage};

/// The heading and the columns of one problem's table.
#[derive(Serialize)]
pub struct ProblemView {
    name: String,
    facts: String,
    /// For each series of tests in one group: the name, whether it is hidden, and the test count.
    groups: Vec<(String, bool, usize)>,
    tests: Vec<String>,
}

impl ProblemView {
    pub fn new(name: &str, rows: &[&ResultRow]) -> Self {
        let record = rows.first().map(|row| &row.record);
        let tests = record.map_or(&[][..], |record| &record.tests);
        let groups = tests.chunk_by(|a, b| a.group == b.group).map(|run| {
            (text::escape(run[0].group.as_deref().unwrap_or_default()), run[0].hidden, run.len())
        });
        let mut facts = vec![text::count(tests.len(), "test")];
        facts.extend(rows.iter().map(|row| row.record.time_limit).min().map(show_time));
        facts.extend(record.map(|record| show_size(record.memory_limit)));
        Self {
            name: text::escape(name),
            facts: facts.join(" · "),
            groups: groups.collect(),
            tests: tests.iter().map(|test| text::escape(&test.name)).collect(),
        }
    }
}

/// A bar that shows a quantity as a share of its limit.
#[derive(Serialize)]
pub struct Bar {
    value: f64,
    percent: f64,
    label: String,
    limit: String,
}

impl Bar {
    pub fn new(value: f64, most: f64, label: String, limit: String) -> Self {
        let share = if most > 0.0 { (value / most).min(1.0) } else { 0.0 };
        Self { value: trimmed(value, 4), percent: trimmed(100.0 * share, 1), label, limit }
    }

    pub fn of_score(score: f64, most: f64) -> Self {
        let label = format!("{}/{}", wording::points(score), wording::points(most));
        Self::new(score, most, label, wording::points(most))
    }

    pub fn of_mark(row: &ResultRow) -> Option<Self> {
        Some(Self {
            label: wording::score(row),
            ..Self::of_score(row.mark()?, row.record.max_score)
        })
    }

    /// The bars for time and for memory, in that order.
    fn of_usage(usage: Usage, record: &Record) -> [Self; 2] {
        let (time, memory) = (record.time_limit, record.memory_limit);
        let (cpu_label, memory_label) = (wording::cpu_time(usage), show_size(usage.memory));
        [
            Self::new(usage.cpu.as_secs_f64(), time.as_secs_f64(), cpu_label, show_time(time)),
            Self::new(usage.memory as f64, memory as f64, memory_label, show_size(memory)),
        ]
    }
}

/// One solution's result: its row in the table, and its details.
#[derive(Serialize)]
pub struct RowView<'a> {
    id: String,
    name: String,
    file: String,
    link: Option<String>,
    judged_by: Option<String>,
    outcome: &'static str,
    headline: Option<String>,
    score: Option<Bar>,
    usage: Option<[Bar; 2]>,
    notes: Vec<String>,
    message: &'a str,
    /// The remarks on the mark that its owner may see.
    caveats: Vec<&'a str>,
    warnings: &'a [String],
    /// Each file's name, the numbers of its lines, and its text.
    sources: Vec<(&'a str, String, &'a str)>,
    groups: Vec<(String, bool, Bar)>,
    tests: Vec<TestView<'a>>,
}

#[derive(Serialize)]
struct TestView<'a> {
    name: String,
    verdict: &'static str,
    meaning: &'static str,
    has_failed: bool,
    is_open: bool,
    is_hidden: bool,
    usage: Option<[Bar; 2]>,
    message: &'a str,
    details: Option<&'a Details>,
}

impl<'a> RowView<'a> {
    pub fn new(row: &'a ResultRow, id: String, link: Option<String>, is_class: bool) -> Self {
        let record = &row.record;
        let tests = record.tests.iter().enumerate().map(|(index, test)| TestView {
            name: text::escape(&test.name),
            verdict: test.verdict.code(),
            meaning: wording::meaning(test.verdict),
            has_failed: test.verdict.is_failure(),
            is_open: record.main_failure == Some(index) && !row.as_expected,
            is_hidden: test.hidden,
            usage: test.usage.filter(|_| !is_class).map(|usage| Bar::of_usage(usage, record)),
            message: &test.message,
            details: test.details.as_deref(),
        });
        let groups = record.groups.iter().filter(|group| group.max_score > 0.0).map(|group| {
            (text::escape(&group.name), group.hidden, Bar::of_score(group.score, group.max_score))
        });
        let mut notes = Vec::from_iter(wording::caveats(row).map(String::from));
        notes.extend(row.notes.iter().cloned());
        if row.expected.iter().any(|verdict| verdict.is_failure()) {
            notes.push(if row.as_expected { "as expected" } else { "not as expected" }.into());
        }
        let file = text::escape(&row.solution);
        let judged_by = row
            .provenance
            .as_ref()
            .map(|own| text::escape(format!("{}, {}", own.worker, own.toolchain)));
        let own_name = text::escape(row.solution.rsplit('/').next().unwrap_or_default());
        Self {
            id,
            name: match row.student {
                Some(_) if !is_class && !file.is_empty() => own_name,
                _ => wording::author(row),
            },
            file,
            link,
            judged_by,
            outcome: wording::outcome(row),
            headline: Some(wording::headline(row)).filter(|line| line != wording::outcome(row)),
            score: Bar::of_mark(row),
            usage: record.peak().map(|peak| Bar::of_usage(peak, record)),
            notes,
            message: &record.message,
            caveats: wording::caveats(row).filter(|own| !record.message.starts_with(own)).collect(),
            warnings: &record.warnings,
            sources: row
                .sources
                .iter()
                .map(|(name, text)| (&**name, line_numbers(text), &**text))
                .collect(),
            groups: if row.status == Status::Graded { groups.collect() } else { Vec::new() },
            tests: tests.collect(),
        }
    }
}

fn line_numbers(text: &str) -> String {
    (1..=text.lines().count()).map(|number| format!("{number}\n")).collect()
}
