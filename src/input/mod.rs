//! The `[input]` language, which describes a problem's input.
//!
//! One description gives a generator, a strict validator and a shrinker.
//! This module uses no processes, files or terminal.
//!
//! `parse` turns the text into the tree defined in `syntax`. `analysis` finds which values are
//! counts and how large an input can be. `generate`, `read` and `shrink` each walk the tree.

mod analysis;
mod error;
mod expr;
mod generate;
mod narrowing;
mod parse;
mod print;
mod read;
mod shrink;
mod syntax;
#[cfg(test)]
mod tests;
mod union_find;

pub use error::FormatError;
pub use generate::{Fill, stress_size};
pub use read::{Reached, Rejection};
pub use shrink::{ShrinkStep, shrink_text};

/// A parsed description of a problem's input.
#[derive(Debug)]
pub struct Format {
    syntax: syntax::Syntax,
    largest_size: u64,
}

impl Format {
    pub fn parse(text: &str) -> Result<Self, FormatError> {
        let mut syntax = parse::parse(text)?;
        let largest_size = analysis::analyse(&mut syntax)?;
        Ok(Self { syntax, largest_size })
    }

    /// Generates a valid input whose lengths and counts are at most `size`, unless a lower bound
    /// needs more. The same arguments give the same bytes in every release and on every machine.
    pub fn generate(&self, seed: u64, size: u64, fill: Fill) -> Result<Vec<u8>, FormatError> {
        generate::generate(&self.syntax, seed, size, self.largest_size, fill)
    }

    /// The largest useful `size`. A greater one does not give larger inputs.
    pub fn largest_size(&self) -> u64 {
        self.largest_size
    }

    /// Checks every byte of `input`, and returns which bounds its values reach.
    pub fn validate(&self, input: &[u8]) -> Result<Reached, Rejection> {
        read::validate(&self.syntax, input)
    }

    /// One sentence for each bound that none of the tests merged into `reached` has reached.
    pub fn unreached(&self, reached: &Reached) -> Vec<String> {
        reached.missing(&self.syntax)
    }

    /// Returns the simplest valid input found that still fails.
    /// An invalid `input` is returned unchanged.
    pub fn shrink(
        &self,
        input: &[u8],
        still_fails: &mut dyn FnMut(&[u8]) -> ShrinkStep,
    ) -> Vec<u8> {
        shrink::shrink(&self.syntax, input, still_fails)
    }
}
