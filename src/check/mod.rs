//! Decides whether an output is right, by comparing it with the answer or by reading a
//! checker's result.

mod compare;
mod diff;
mod excerpt;
mod explain;
mod near_miss;
mod number;
mod prompts;
mod protocol;
mod rules;
mod window;

use anyhow::Result;

pub use diff::{DiffLine, Side};
pub use explain::Mismatch;
pub use number::Tolerance;
pub use protocol::{AnyProtocol, CheckResult, Protocol, testlib_points};
pub use rules::{Comparison, Mode};

use crate::base::data::Data;

impl Comparison {
    /// How `output` differs from `answer`, or `None` if the output is right.
    pub fn mismatch(&self, output: &Data, answer: &Data) -> Result<Option<Mismatch>> {
        if self.mode.allows_prompts() {
            let message = prompts::difference(self, &output.bytes()?, &answer.bytes()?);
            return Ok(message.map(|message| Mismatch { message, diff: Vec::new() }));
        }
        let compare = |rules: &Self| compare::first_difference(rules, output, answer);
        let Some(difference) = compare(self)? else { return Ok(None) };
        let only_whitespace =
            self.mode != Mode::Tokens && compare(&Self { mode: Mode::Tokens, ..*self })?.is_none();
        explain::explain(self, difference, only_whitespace, output, answer).map(Some)
    }
}
