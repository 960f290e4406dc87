//! Prints text for people: with live progress on a terminal, and as plain lines in a pipe.

use std::borrow::Cow;
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::github;
use super::style::{self, paint};
use crate::base::text;

/// Prints lines and warnings without disturbing the progress bar.
pub struct Console {
    /// Set when a report is written to stdout. Text for people then goes to stderr.
    use_stderr: bool,
    progress: Option<ProgressBar>,
}

impl Console {
    pub fn new(use_stderr: bool) -> Self {
        let is_live = io::stderr().is_terminal() && (use_stderr || io::stdout().is_terminal());
        Self { use_stderr, progress: is_live.then(ProgressBar::hidden) }
    }

    /// A console for logs, which never shows progress.
    pub fn plain() -> Self {
        Self { use_stderr: false, progress: None }
    }

    /// Prints whole lines. A closed pipe, as after `head` exits, is not an error.
    pub fn print(&self, lines: &str) {
        self.print_commands(&defused(lines));
    }

    /// Prints lines that a CI runner is meant to obey.
    pub fn print_commands(&self, lines: &str) {
        self.above_progress(|| match self.use_stderr {
            true => anstream::stderr().write_all(lines.as_bytes()),
            false => anstream::stdout().write_all(lines.as_bytes()),
        });
    }

    pub fn warn(&self, warning: &str) {
        let label = paint(style::CAUTION.bold(), "warning:");
        self.above_progress(|| {
            writeln!(anstream::stderr(), "{label} {}", defused(&text::escape_lines(warning)))
        });
    }

    /// Starts showing progress. If the number of steps is unknown, a rate is shown, not a bar.
    pub fn begin(&self, doing: &str, steps: Option<usize>) {
        let template = match steps {
            Some(_) => "{spinner} {msg} [{bar:24}] {pos}/{len}, {eta} left",
            None => "{spinner} {msg}: {human_pos} in {elapsed}, {per_sec:0}",
        };
        let (Some(progress), Ok(style)) = (&self.progress, ProgressStyle::with_template(template))
        else {
            return;
        };
        progress.set_style(style.progress_chars("=> "));
        progress.update(|state| {
            state.set_pos(0);
            state.set_len(steps.map_or(u64::MAX, |steps| steps as u64));
        });
        progress.reset();
        progress.set_message(doing.to_owned());
        // The bar stays hidden until now. Otherwise an empty bar would be drawn under every line.
        if progress.is_hidden() {
            progress.set_draw_target(ProgressDrawTarget::stderr());
        }
        progress.enable_steady_tick(Duration::from_millis(100));
    }

    pub fn is_live(&self) -> bool {
        self.progress.is_some()
    }

    pub fn step(&self) {
        if let Some(progress) = &self.progress {
            progress.inc(1);
        }
    }

    pub fn end_progress(&self) {
        if let Some(progress) = &self.progress {
            progress.finish_and_clear();
        }
    }

    fn above_progress(&self, write: impl FnOnce() -> io::Result<()>) {
        let _ = match &self.progress {
            Some(progress) => progress.suspend(write),
            None => write(),
        };
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        self.end_progress();
    }
}

pub fn print_error(error: &anyhow::Error) {
    let label = paint(style::BAD.bold(), "error:");
    let message = text::escape_lines(format!("{error:#}"));
    let _ = writeln!(anstream::stderr(), "{label} {}", defused(&message));
}

/// Under GitHub Actions, escapes any text that the runner would take as a command.
fn defused(lines: &str) -> Cow<'_, str> {
    if github::is_in_actions() { github::without_commands(lines).into() } else { lines.into() }
}
