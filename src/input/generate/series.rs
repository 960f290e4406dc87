//! What the generator remembers about the values of one item.

use std::collections::HashSet;

use super::numbers::NumberStyle;
use super::texts::TextStyle;
use crate::input::square::Square;

/// The state of one item's sequence of values, along an array or over the rounds of a block.
#[derive(Default)]
pub struct Series {
    /// The styles are chosen when the first value is generated.
    pub numbers: Option<NumberStyle>,
    pub texts: Option<TextStyle>,
    /// How many values are still to come after the current one.
    pub remaining: i128,
    /// How many values there are in all.
    pub total: i128,
    pub previous: Option<i128>,
    pub used_numbers: HashSet<i128>,
    pub used_texts: HashSet<(bool, Vec<u8>)>,
    /// Distinct values chosen in advance. Used when the series needs most of its range.
    pub pool: Vec<i128>,
    /// The values of a whole array, last first, if they were chosen together.
    pub planned: Vec<i128>,
    pub square: Square,
    /// How many of each exact letter are still to be placed, and in how many cells.
    pub letters_left: Vec<i128>,
    pub cells_left: i128,
}

impl Series {
    pub fn of_length(total: i128) -> Self {
        Self { remaining: total, total, ..Self::default() }
    }

    pub fn make_uniform(&mut self) {
        self.numbers = Some(NumberStyle::UNIFORM);
        self.texts = Some(TextStyle::UNIFORM);
    }
}
