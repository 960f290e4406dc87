//! What `judge bench` shows, as text, JSON and CSV. The HTML page is in `html/plot.rs`.

use std::fmt::Write;
use std::time::Duration;

use anyhow::Result;
use indicatif::{HumanCount, HumanDuration};
use serde_json::{Value, json};

use super::style::{self, paint};
use super::{csv, failure, terminal};
use crate::base::text;
use crate::base::units::{KIB, show_size, show_time, trimmed};
use crate::problem::Problem;
use crate::workflow::bench::{BenchResult, Curve};

const FEWEST_SIZES_SHOWN: usize = 5;
const CURVES_PER_TABLE: usize = 2;

/// The result of `judge bench`, with what is needed to print it.
pub struct Bench<'a> {
    pub problem: &'a Problem,
    /// The generator command that makes the largest input.
    pub origin: &'a str,
    pub timings: &'a BenchResult,
}

pub fn size(size: u64) -> String {
    HumanCount(size).to_string()
}

fn times(ratio: Option<f64>) -> String {
    match ratio {
        Some(ratio) if ratio < 100.0 => format!("{ratio:.1}×"),
        Some(ratio) => format!("{}×", HumanCount(ratio as u64)),
        None => String::new(),
    }
}

fn projected(time: Duration) -> String {
    match time.as_secs() {
        ..120 => format!("~{} s", trimmed(time.as_secs_f64(), 1)),
        _ => format!("~{}", HumanDuration(time)),
    }
}

impl Bench<'_> {
    pub fn subtitle(&self) -> String {
        let limit = show_time(self.problem.limits.time);
        format!("least CPU time, up to {limit}, on {}", text::escape(self.origin))
    }

    /// A heading, then each solution's exponent, and its time and ratio at the full size.
    pub fn summary(&self) -> Vec<[String; 5]> {
        let (timings, full) = (self.timings, self.timings.full_size());
        let heading =
            ["solution", "exponent", &format!("at {}", size(full)), "ratio", ""].map(String::from);
        let row = |curve: &Curve| {
            let (measured, projection) =
                (curve.at(full).map(|point| point.cpu), timings.projection(curve));
            let exponent = curve.fit.exponent.filter(|_| !curve.is_faulty());
            let mut notes = Vec::new();
            if let Some((at, result)) = &curve.failure {
                notes.push(format!("{} at {}", result.verdict, size(*at)));
            }
            notes.extend(curve.compile_error.as_ref().map(|_| "CE".into()));
            notes.extend(projection.map(|_| "projected".into()));
            if exponent.is_none() && !curve.is_faulty() {
                notes.push("too short to tell".into());
            }
            [
                text::escape(&curve.name),
                exponent.map_or("?".into(), |exponent| format!("{exponent:.2}")),
                measured.map(show_time).or(projection.map(projected)).unwrap_or_default(),
                times(measured.or(projection).and_then(|time| timings.ratio(full, time))),
                notes.join(", "),
            ]
        };
        [heading].into_iter().chain(timings.curves.iter().map(row)).collect()
    }

    /// Time, memory and the ratio to the fastest.
    pub fn cells(&self, curve: &Curve, size: u64) -> [String; 3] {
        match (curve.at(size), &curve.failure) {
            (Some(point), _) => [
                show_time(point.cpu),
                show_size(point.memory),
                times(self.timings.ratio(size, point.cpu)),
            ],
            (_, Some((at, result))) if *at == size => {
                [result.verdict.to_string(), String::new(), String::new()]
            }
            _ => Default::default(),
        }
    }

    /// The sizes to show. They begin at the last size where start-up still takes at least half of
    /// every solution's time, or earlier if that would leave too few.
    pub fn shown_sizes(&self) -> &[u64] {
        let sizes = &self.timings.sizes;
        let works = |curve: &Curve, size| {
            curve.at(size).is_none_or(|point| point.cpu > curve.fit.start_up * 2)
        };
        let any_works = |&size: &u64| self.timings.curves.iter().any(|curve| works(curve, size));
        let first = sizes.iter().position(any_works).unwrap_or(sizes.len());
        &sizes[first.saturating_sub(1).min(sizes.len().saturating_sub(FEWEST_SIZES_SHOWN))..]
    }

    pub fn text(&self) -> String {
        let name = paint(style::STRONG, text::escape(&self.problem.name));
        let mut text = format!("{name}: {}\n", self.subtitle());
        let curves = &self.timings.curves;
        let ran = Vec::from_iter(curves.iter().filter(|curve| curve.compile_error.is_none()));
        for curves in ran.chunks(CURVES_PER_TABLE) {
            text += &self.table(curves);
        }
        let rows = self.summary();
        let widths = [0, 1, 2, 3]
            .map(|column| rows.iter().map(|row| style::width(&row[column])).max().unwrap_or(0));
        let [name_width, exponent_width, time_width, ratio_width] = widths;
        for (index, [name, exponent, time, ratio, note]) in rows.iter().enumerate() {
            let line = format!(
                "{}  {exponent:>exponent_width$}  {time:>time_width$}  {ratio:>ratio_width$}  {note}",
                style::pad(name, name_width)
            );
            let _ = match index {
                0 => writeln!(text, "\n{}", paint(style::STRONG, line.trim_end())),
                _ => writeln!(text, "{}", line.trim_end()),
            };
        }
        text.extend(curves.iter().filter(|curve| curve.is_faulty()).map(fault));
        text
    }

    fn table(&self, curves: &[&Curve]) -> String {
        let width = size(self.timings.full_size()).len().max(4);
        let names =
            curves.iter().map(|curve| style::pad(&text::cut(&text::escape(&curve.name), 27), 27));
        let heading = format!("{:>width$}    {}", "size", Vec::from_iter(names).join("   "));
        let mut text = format!("\n{}\n", paint(style::STRONG, heading.trim_end()));
        for &at in self.shown_sizes() {
            let cells = curves.iter().map(|curve| self.cells(curve, at));
            let cells: String = cells
                .map(|[time, memory, ratio]| format!("   {time:>8} {memory:>10} {ratio:>7}"))
                .collect();
            if !cells.trim().is_empty() {
                let _ = writeln!(text, "{:>width$}{}", size(at), cells.trim_end());
            }
        }
        text
    }

    pub fn json(&self) -> Value {
        let milliseconds = super::json::milliseconds;
        let result = |curve: &Curve| {
            let points = curve.points.iter().map(|point| json!({"size": point.size, "cpu_ms": milliseconds(point.cpu), "memory_kib": point.memory / KIB}));
            json!({
                "problem": self.problem.name,
                "solution": curve.source,
                "verdict": curve.verdict(),
                "message": curve.failure.as_ref().map(|(_, result)| &*result.message).or(curve.compile_error.as_deref()).unwrap_or_default(),
                "exponent": curve.fit.exponent.map(|exponent| trimmed(exponent, 3)),
                "startup_ms": milliseconds(curve.fit.start_up),
                "dropped_at": curve.failure.as_ref().map(|(size, _)| size),
                "projected_ms": self.timings.projection(curve).map(milliseconds),
                "points": Vec::from_iter(points),
            })
        };
        json!({"version": super::json::VERSION, "results": Vec::from_iter(self.timings.curves.iter().map(result))})
    }

    pub fn csv(&self) -> Result<Vec<u8>> {
        let mut writer = csv::writer();
        writer.write_record(csv::BENCH_HEADING.split(','))?;
        for curve in &self.timings.curves {
            for point in &curve.points {
                let shown = |number: Option<f64>| {
                    number.map(|number| trimmed(number, 3).to_string()).unwrap_or_default()
                };
                writer.write_record([
                    csv::as_text(&text::escape(&curve.source)),
                    point.size.to_string(),
                    super::json::milliseconds(point.cpu).to_string(),
                    (point.memory / KIB).to_string(),
                    shown(self.timings.ratio(point.size, point.cpu)),
                    shown(curve.fit.exponent),
                ])?;
            }
        }
        Ok(writer.into_inner()?)
    }
}

fn fault(curve: &Curve) -> String {
    let Some((at, result)) = &curve.failure else {
        let message = curve.compile_error.as_deref().unwrap_or_default();
        return format!("\n{}", terminal::compile_error(curve.source.as_ref(), message, false));
    };
    let source = paint(style::STRONG, text::escape(&curve.source));
    let verdict = paint(style::of(result.verdict), result.verdict);
    let message = failure::indent(&text::escape_lines(&result.message), 2);
    format!("\n{source}: {verdict} at size {}\n{message}{}", size(*at), failure::details(result))
}
