//! The table of `judge list`.

use anyhow::Result;

use super::style::{self, paint};
use crate::base::text;
use crate::base::units::{show_size, show_time};
use crate::problem::Problem;

/// A row for each problem. If a problem failed to load, its row shows the error.
pub fn table(problems: &[(String, Result<Problem>)]) -> String {
    let widths = problems.iter().map(|(name, _)| style::width(&text::escape(name)));
    let name_width = widths.max().unwrap_or(0).max(7);
    let row = |name: &str, cells: [&str; 5]| {
        let [tests, solutions, time, memory, title] = cells;
        let name = style::pad(name, name_width);
        let row = format!("{name}  {tests:>5}  {solutions:>9}  {time:>6}  {memory:>7}  {title}");
        row.trim_end().to_owned()
    };
    let heading = row("problem", ["tests", "solutions", "time", "memory", "title"]);
    let mut lines = vec![paint(style::STRONG, heading)];
    for (name, problem) in problems {
        let name = text::escape(name);
        lines.push(match problem {
            Ok(problem) => {
                let solutions =
                    problem.solutions.as_ref().map_or("?".into(), |all| all.len().to_string());
                let title =
                    text::cut(&text::escape(problem.title.as_deref().unwrap_or_default()), 60);
                let limits = &problem.limits;
                let time = limits.derivation.map_or(show_time(limits.time), |_| "auto".into());
                let memory = show_size(limits.memory);
                row(&name, [&problem.tests.len().to_string(), &solutions, &time, &memory, &title])
            }
            Err(error) => {
                let reason = text::escape(format!("{error:#}").lines().next().unwrap_or_default());
                format!("{}  {}", style::pad(&name, name_width), paint(style::BAD, reason))
            }
        });
    }
    lines.join("\n") + "\n"
}
