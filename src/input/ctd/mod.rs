//! Runs a Checktestdata script, the `.ctd` validator of DOMjudge, on an input.
//!
//! `parse` turns the script into the commands of `syntax`. `run` matches them with the input, byte
//! for byte, and `evaluate` computes their arguments. Numbers have any size, and are exact.

mod evaluate;
mod parse;
mod run;
mod syntax;
#[cfg(test)]
mod tests;
mod value;

use std::time::Duration;

pub use self::run::Stop;
use self::syntax::Command;

/// A parsed script.
pub struct Script(Vec<Command>);

impl Script {
    /// The `Err` says where the script has a mistake, and which.
    pub fn parse(text: &[u8]) -> Result<Self, String> {
        parse::commands(text).map(Self)
    }

    /// A script can loop for ever, so it gets at most `time`.
    pub fn check(&self, input: &[u8], time: Duration) -> Result<(), Stop> {
        run::run(&self.0, input, time)
    }
}
