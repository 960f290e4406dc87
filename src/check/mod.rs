//! Decides whether an output is right: by comparing it with the answer, or by reading
//! what a checker program said about it.

mod compare;
mod explain;
mod number;
mod protocol;
mod window;

use anyhow::Result;
use serde::{Deserialize, Serialize};

pub use explain::{DiffLine, Mismatch, Side};
pub use number::Tolerance;
pub use protocol::{Protocol, Ruling, testlib_points};

use crate::base::data::Data;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    /// Any whitespace is as good as any other.
    #[default]
    Tokens,
    /// Only trailing spaces and trailing blank lines are ignored.
    Lines,
    Exact,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Comparison {
    pub mode: Mode,
    /// For ASCII letters.
    pub ignore_case: bool,
    pub tolerance: Option<Tolerance>,
}

impl Comparison {
    /// How `output` differs from `answer`, or `None` if it is right.
    pub fn mismatch(&self, output: &Data, answer: &Data) -> Result<Option<Mismatch>> {
        let compare = |rules: &Self| compare::first_difference(rules, output, answer);
        let Some(difference) = compare(self)? else { return Ok(None) };
        let only_whitespace =
            self.mode != Mode::Tokens && compare(&Self { mode: Mode::Tokens, ..*self })?.is_none();
        explain::explain(self, difference, only_whitespace, output, answer).map(Some)
    }
}

/// Space, and tab to carriage return: what C's `isspace` accepts.
fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}
