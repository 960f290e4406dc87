//! Decides whether an output is right, by comparing it with the answer or by reading a
//! checker's result.

mod compare;
mod diff;
mod excerpt;
mod explain;
mod near_miss;
mod number;
mod protocol;
mod rules;
mod window;

use anyhow::Result;

pub use diff::{DiffLine, Side};
pub use explain::Mismatch;
pub use number::Tolerance;
pub use protocol::{CheckResult, Protocol, testlib_points};
pub use rules::{Comparison, Mode};

use crate::base::data::Data;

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
