//! The rules by which an output is compared with an answer.

use serde::{Deserialize, Serialize};

use super::number::Tolerance;

/// Which parts of an output are compared with the answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    /// Only the tokens are compared. The kind and amount of whitespace do not matter.
    #[default]
    Tokens,
    /// Only trailing spaces and trailing blank lines are ignored.
    Lines,
    Exact,
    /// Only the numbers are compared, so prompts and labels do not matter.
    Numbers,
    /// The output must end with the answer's tokens. What comes before them does not matter.
    Ending,
    /// Each line must have the same tokens. Blank lines at the end are ignored.
    #[serde(rename = "line-tokens")]
    LineTokens,
}

impl Mode {
    /// Whether the output may hold text that the answer does not have.
    pub fn allows_prompts(self) -> bool {
        matches!(self, Self::Numbers | Self::Ending)
    }
}

/// The rules for comparing an output with the answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Comparison {
    pub mode: Mode,
    /// Applies to ASCII letters only.
    pub ignore_case: bool,
    pub tolerance: Option<Tolerance>,
}

/// Whether `byte` is whitespace, as C's `isspace` defines it.
pub fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}
