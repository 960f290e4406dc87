//! A benchmark's page, with plots on log-log axes.

use anyhow::Result;
use minijinja::context;
use minijinja::value::Serde;
use serde::Serialize;

use super::Pages;
use crate::base::text;
use crate::base::units::{MIB, trimmed};
use crate::report::bench::{self, Bench};
use crate::workflow::bench::{BenchResult, Curve, Point};

/// The edges of the plotted area. The legend lies to its right.
const ACROSS: [f64; 2] = [64.0, 600.0];
const UP: [f64; 2] = [360.0, 36.0];

/// Colours that are easy to tell apart on both light and dark backgrounds.
const COLOURS: [&str; 8] =
    ["#3b7de0", "#e8590c", "#2f9e44", "#c2459c", "#c99700", "#12a0b0", "#8a63d2", "#868e96"];

#[derive(Serialize)]
struct Plot {
    title: &'static str,
    /// The position and label of each tick on the horizontal axis. `up` is the vertical axis.
    across: Vec<(f64, String)>,
    up: Vec<(f64, String)>,
    lines: Vec<Line>,
}

#[derive(Serialize)]
struct Line {
    label: String,
    colour: &'static str,
    points: Vec<(f64, f64)>,
    projected: Option<(f64, f64)>,
}

/// Maps the logarithms from `least` to `most` onto `edges`.
struct Axis {
    least: f64,
    most: f64,
    edges: [f64; 2],
}

impl Axis {
    fn around(values: impl Iterator<Item = f64> + Clone, edges: [f64; 2]) -> Self {
        let logs = values.map(f64::log10);
        let least = logs.clone().reduce(f64::min).unwrap_or(0.0).floor();
        let most = logs.reduce(f64::max).unwrap_or(0.0).ceil().max(least + 1.0);
        Self { least, most, edges }
    }

    fn place(&self, value: f64) -> f64 {
        let [from, to] = self.edges;
        trimmed(from + (to - from) * (value.log10() - self.least) / (self.most - self.least), 1)
    }

    fn marks(&self, unit: &str) -> Vec<(f64, String)> {
        let step = ((self.most - self.least) / 8.0).ceil() as usize;
        let mark = |power: i32| {
            let value = 10f64.powi(power);
            let number = match power {
                0..=6 => bench::size(value as u64),
                -4..0 => format!("{value:.*}", -power as usize),
                _ => format!("1e{power}"),
            };
            (self.place(value), format!("{number}{unit}"))
        };
        (self.least as i32..=self.most as i32).step_by(step).map(mark).collect()
    }
}

impl Plot {
    fn new(
        title: &'static str,
        unit: &str,
        (timings, smallest): (&BenchResult, u64),
        value: impl Fn(&Point) -> f64,
        of_time: bool,
    ) -> Self {
        let series = |curve: &Curve| {
            let points =
                curve.points.iter().filter(|point| point.size >= smallest && value(point) > 0.0);
            let projected = timings
                .projection(curve)
                .filter(|_| of_time)
                .map(|time| (timings.full_size() as f64, time.as_secs_f64()));
            (Vec::from_iter(points.map(|point| (point.size as f64, value(point)))), projected)
        };
        let series = Vec::from_iter(timings.curves.iter().map(series));
        let all = series.iter().flat_map(|(points, projected)| points.iter().chain(projected));
        let across = Axis::around(all.clone().map(|point| point.0), ACROSS);
        let up = Axis::around(all.map(|point| point.1), UP);
        let place = |(x, y)| (across.place(x), up.place(y));
        let mut lines = Vec::new();
        for (curve, (points, projected)) in timings.curves.iter().zip(series) {
            let mut label = text::cut(&text::escape(&curve.name), 24);
            if of_time && let Some(exponent) = curve.fit.exponent {
                label += &format!(": n^{exponent:.2}");
            }
            let colour = COLOURS[lines.len() % COLOURS.len()];
            let points = points.into_iter().map(place).collect();
            lines.push(Line { label, colour, points, projected: projected.map(place) });
        }
        Self { title, across: across.marks(""), up: up.marks(unit), lines }
    }
}

impl Pages {
    pub fn of_bench(&self, bench: &Bench) -> Result<Vec<u8>> {
        let (timings, sizes) = (bench.timings, bench.shown_sizes());
        let data = (timings, sizes.first().copied().unwrap_or(1));
        let seconds = |point: &Point| point.cpu.as_secs_f64();
        let mebibytes = |point: &Point| point.memory as f64 / MIB as f64;
        let plots = Serde([
            Plot::new(
                "CPU time against size; dashed lines are estimates",
                " s",
                data,
                seconds,
                true,
            ),
            Plot::new("Peak memory against size", " MiB", data, mebibytes, false),
        ]);
        let row = |&size: &u64| {
            let cells = timings.curves.iter().map(|curve| bench.cells(curve, size));
            (bench::size(size), Vec::from_iter(cells))
        };
        let page = self.render(
            "bench",
            context! {
                title => text::escape(&bench.problem.name),
                subtitle => bench.subtitle(),
                is_class => false,
                faults => false,
                summary => Serde(bench.summary()),
                rows => Serde(Vec::from_iter(timings.sizes.iter().map(row))),
                plots,
            },
        )?;
        Ok(super::finished(page))
    }
}
