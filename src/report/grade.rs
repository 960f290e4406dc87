//! What `judge grade` shows while it works and when it is done.

use std::fmt::Write;
use std::io::Write as _;
use std::time::{Duration, Instant};

use indexmap::IndexMap;
use indicatif::HumanDuration;
use parking_lot::Mutex;

use super::style::{self, paint};
use super::terminal::Terminal;
use super::wording;
use crate::base::text;
use crate::base::verdict::Verdict;
use crate::results::{Event, Listener, ResultRow, ResultTable, Status};
use crate::workflow::grade::{GRADING, Marks};

/// Only this many reasons are printed for each problem. The grade book has the rest.
const MOST_LISTED: usize = 20;

/// Passes events on to the terminal. If there is no progress bar, it also prints the remaining time
/// now and then.
pub struct Progress<'a> {
    terminal: &'a Terminal,
    pace: Mutex<Option<Pace>>,
}

struct Pace {
    started: Instant,
    next_report: Duration,
    done: usize,
    steps: usize,
}

impl<'a> Progress<'a> {
    pub fn new(terminal: &'a Terminal) -> Self {
        Self { terminal, pace: Mutex::default() }
    }
}

impl Listener for Progress<'_> {
    fn on_event(&self, event: Event) {
        let pace = &mut *self.pace.lock();
        match (&event, &mut *pace) {
            (&Event::Stage { doing, steps: Some(steps) }, _)
                if doing == GRADING && !self.terminal.console.is_live() =>
            {
                let next_report = Duration::from_secs(2);
                *pace = Some(Pace { started: Instant::now(), next_report, done: 0, steps });
            }
            (Event::Step, Some(pace)) => pace.step(),
            _ => {}
        }
        self.terminal.on_event(event);
    }
}

impl Pace {
    fn step(&mut self) {
        self.done += 1;
        let (elapsed, done, steps) = (self.started.elapsed(), self.done, self.steps);
        if elapsed >= self.next_report && done < steps {
            self.next_report = elapsed + elapsed.min(Duration::from_secs(30));
            let left = HumanDuration(elapsed.mul_f64((steps - done) as f64 / done as f64));
            let _ = writeln!(std::io::stderr(), "{GRADING}: {done}/{steps}, {left} left");
        }
    }
}

pub fn summary(table: &ResultTable, marks: &Marks, out: &str) -> String {
    let mut lines = String::new();
    for (problem, rows) in table.by_problem() {
        let scores = Vec::from_iter(rows.iter().filter_map(|row| row.mark()));
        let _ = writeln!(
            lines,
            "{}: {} of {} accepted, mean score {}/{}",
            paint(style::STRONG, text::escape(problem)),
            rows.iter().filter(|row| row.record.verdict == Verdict::Accepted).count(),
            rows.len(),
            wording::points(scores.iter().sum::<f64>() / scores.len().max(1) as f64),
            wording::points(rows.first().map_or(0.0, |row| row.record.max_score)),
        );
        let mut ungraded = IndexMap::<_, Vec<_>>::new();
        for row in rows.into_iter().filter(|row| row.status != Status::Graded) {
            ungraded.entry((wording::outcome(row), wording::reason(row))).or_default().push(row);
        }
        ungraded.sort_by_key(|_, alike| alike[0].status != Status::Error);
        lines.extend(ungraded.values().take(MOST_LISTED).map(|alike| ungraded_line(alike)));
        let unlisted: usize = ungraded.values().skip(MOST_LISTED).map(Vec::len).sum();
        if unlisted > 0 {
            let _ = writeln!(lines, "  and {unlisted} more");
        }
    }
    for (student, why) in marks.unmatched() {
        let _ = writeln!(lines, "  {} {student}: {why}", paint(style::CAUTION.bold(), "unmatched"));
    }
    let identical = table.rows.iter().filter(|row| row.identical_set.is_some()).count();
    let _ = writeln!(
        lines,
        "{}: {} judged, {} already saved, {identical} identical to another.\nThe results are in {}.",
        text::count(table.by_student().len(), "student"),
        text::count(marks.judged, "submission"),
        marks.reused,
        text::escape(out),
    );
    if table
        .rows
        .iter()
        .any(|row| row.is_partial || row.record.is_cut_short && row.mark().is_some())
    {
        let _ = writeln!(
            lines,
            "{}",
            paint(style::CAUTION, "These marks are not final, because some tests were not run.")
        );
    }
    let failed = table.rows.iter().filter(|row| row.mark().is_none()).count();
    if failed > 0 {
        let failed = text::count(failed, "submission");
        let advice = format!("{failed} could not be graded; fix the cause and run this again.");
        let _ = writeln!(lines, "{}", paint(style::BAD, advice));
    }
    lines
}

/// One line for all the rows that were not graded for the same reason.
fn ungraded_line(alike: &[&ResultRow]) -> String {
    let (row, who) =
        (alike[0], text::first_few(alike.len(), alike.iter().map(|row| wording::author(row))));
    let style = if row.status == Status::Error { style::BAD } else { style::CAUTION };
    let label = paint(style.bold(), format!("{:9}", wording::outcome(row)));
    format!("  {label} {who}: {}\n", wording::reason(row).unwrap_or_default())
}
