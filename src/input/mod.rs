//! The `[input]` language, which describes a problem's input.
//!
//! One description gives a generator, a strict validator and a shrinker.
//! This module uses no processes, files or terminal.
//!
//! `parse` turns the text into the tree defined in `syntax`. `analysis` finds which values are
//! counts and how large an input can be. `generate`, `read` and `shrink` each walk the tree.
//! `infer` guesses a format from samples and a statement. `ctd` is another language: the validator
//! scripts of Checktestdata.

mod analysis;
mod condition;
pub mod ctd;
mod error;
mod expr;
mod generate;
mod infer;
mod narrowing;
mod parse;
mod primes;
mod print;
mod read;
mod shrink;
mod square;
mod syntax;
#[cfg(test)]
mod tests;
mod union_find;

pub use error::FormatError;
pub use generate::{Fill, Generated, Scale};
pub use infer::{MOST_SAMPLE_BYTES, MOST_SAMPLES, allows_several_outputs, infer, samples_in};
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
        let scale = Scale { size, fill, spread: None };
        let attempt =
            |steers| generate::generate(&self.syntax, seed, scale, self.largest_size, steers);
        // Steering gives other bytes, so it is used only where the plain way finds no input.
        let has_targets = self.syntax.items.iter().any(|item| !item.plan.targets.is_empty());
        match attempt(false) {
            Err(_) if has_targets => attempt(true),
            generated => generated,
        }
        .map(|generated| generated.bytes)
    }

    /// Generates a valid input for a search. Unlike with `generate`, a later release may give
    /// other bytes.
    pub fn draw(&self, seed: u64, scale: Scale) -> Result<Generated, FormatError> {
        generate::generate(&self.syntax, seed, scale, self.largest_size, true)
    }

    /// The parts of the format that are allowed, but were probably not meant.
    pub fn warnings(&self) -> &[FormatError] {
        &self.syntax.warnings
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
