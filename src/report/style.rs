//! Colours. Reports always write them, and the console removes them where they are unwanted.

use std::fmt::Display;

use anstyle::{AnsiColor, Style};

use crate::base::verdict::Verdict;

pub const STRONG: Style = Style::new().bold();
pub const FAINT: Style = Style::new().dimmed();
pub const GOOD: Style = AnsiColor::Green.on_default();
pub const BAD: Style = AnsiColor::Red.on_default();
pub const CAUTION: Style = AnsiColor::Yellow.on_default();

pub fn paint(style: Style, text: impl Display) -> String {
    format!("{style}{text}{style:#}")
}

pub fn of(verdict: Verdict) -> Style {
    match verdict {
        Verdict::Accepted => GOOD.bold(),
        Verdict::Skipped => FAINT,
        Verdict::TimeLimit | Verdict::MemoryLimit | Verdict::OutputLimit => CAUTION.bold(),
        Verdict::JudgeError => AnsiColor::Magenta.on_default().bold(),
        Verdict::WrongAnswer | Verdict::RuntimeError | Verdict::CompileError => BAD.bold(),
    }
}

/// Pads `text` on the right to `columns`, counting wide characters as two.
pub fn pad(text: &str, columns: usize) -> String {
    format!("{text}{}", " ".repeat(columns.saturating_sub(width(text))))
}

pub fn width(text: &str) -> usize {
    unicode_width::UnicodeWidthStr::width(text)
}
