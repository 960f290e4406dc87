//! Decides whether an output is right, by comparing it with the answer or by reading a
//! checker's result.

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

/// How whitespace is treated when an output is compared with the answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    /// Only the tokens are compared. The kind and amount of whitespace do not matter.
    #[default]
    Tokens,
    /// Only trailing spaces and trailing blank lines are ignored.
    Lines,
    Exact,
}

/// The rules for comparing an output with the answer.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Comparison {
    pub mode: Mode,
    /// Applies to ASCII letters only.
    pub ignore_case: bool,
    pub tolerance: Option<Tolerance>,
}

impl Comparison {
    /// How `output` differs from `answer`, or `None` if the output is right.
    pub fn mismatch(&self, output: &Data, answer: &Data) -> Result<Option<Mismatch>> {
        let compare = |rules: &Self| compare::first_difference(rules, output, answer);
        let Some(difference) = compare(self)? else { return Ok(None) };
        let only_whitespace =
            self.mode != Mode::Tokens && compare(&Self { mode: Mode::Tokens, ..*self })?.is_none();
        explain::explain(self, difference, only_whitespace, output, answer).map(Some)
    }
}

/// Whether `byte` is whitespace, as C's `isspace` defines it.
fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}
