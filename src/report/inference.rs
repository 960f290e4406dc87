//! Says what a format was inferred from.

use super::failure;
use super::style::{self, paint};
use crate::base::{files, text};
use crate::workflow::infer::{Basis, Inference};

/// The format, as `judge stress` shows it before it searches.
pub fn announcement(inference: &Inference) -> String {
    let format = failure::indent(&text::escape_lines(&inference.format.text), 2);
    let advice =
        "If it is wrong, give a corrected one with --format. `judge infer --save` keeps it.\n";
    let notes = remark(&inference.guess.basis).unwrap_or_default() + advice;
    let notes = String::from_iter(notes.lines().map(|line| paint(style::FAINT, line) + "\n"));
    format!("Inferred this input format from {}:\n{format}{notes}", origin(&inference.guess.basis))
}

pub fn origin(basis: &Basis) -> String {
    let statement = basis.statement.as_ref().map(|path| text::escape(files::shown(path)));
    match statement {
        Some(statement) if basis.are_from_statement => {
            format!("{statement} and its {}", text::count(basis.samples, "sample"))
        }
        Some(statement) if basis.uses_statement => {
            format!("{} and {statement}", text::count(basis.samples, "test"))
        }
        _ => text::count(basis.samples, "test"),
    }
}

/// A line that explains the bounds, if they come from the samples alone.
pub fn remark(basis: &Basis) -> Option<String> {
    let cause = match &basis.statement {
        _ if basis.uses_statement => return None,
        Some(path) => format!("No constraints were found in {}", text::escape(files::shown(path))),
        None => "There is no statement.md or --statement".into(),
    };
    Some(format!("{cause}, so the bounds stay near the values in the tests.\n"))
}
