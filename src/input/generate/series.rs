//! What the generator remembers about the values of one item.

use std::collections::HashSet;

use super::numbers::NumberStyle;
use super::texts::TextStyle;

/// The state of one item's sequence of values, along an array or over the rounds of a block.
#[derive(Default)]
pub struct Series {
    /// The styles are chosen when the first value is generated.
    pub numbers: Option<NumberStyle>,
    pub texts: Option<TextStyle>,
    /// How many values are still to come after the current one.
    pub remaining: i128,
    pub previous: Option<i128>,
    pub used_numbers: HashSet<i128>,
    pub used_texts: HashSet<(bool, Vec<u8>)>,
    /// Distinct values chosen in advance. Used when the series needs most of its range.
    pub pool: Vec<i128>,
}

impl Series {
    pub fn make_uniform(&mut self) {
        self.numbers = Some(NumberStyle::UNIFORM);
        self.texts = Some(TextStyle::UNIFORM);
    }
}
