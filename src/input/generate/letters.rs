//! Places the letters that a word or a grid has a given number of times.

use super::{Generator, Stuck, Written};
use crate::input::syntax::Slot;

impl Generator<'_> {
    /// Begins a word or a grid of `cells` letters.
    pub(super) fn start_counted_letters(&mut self, slot: Slot, cells: i128) -> Written {
        let item = &self.syntax.items[slot];
        let counts = item.counted_letters.iter().map(|counted| self.eval(&counted.count));
        let counts = counts.collect::<Written<Vec<_>>>()?;
        let total = counts.iter().fold(0, |total: i128, &count| total.saturating_add(count));
        if counts.iter().any(|&count| count < 0) || total > cells.max(0) {
            return Err(Stuck {
                offset: item.offset,
                reason: "has no room for its counted letters",
            });
        }
        (self.series[slot].letters_left, self.series[slot].cells_left) = (counts, cells);
        Ok(())
    }

    /// The fewest letters that one word of the item can have.
    pub(super) fn fewest_letters(&self, slot: Slot) -> i128 {
        let item = &self.syntax.items[slot];
        let counts = item.counted_letters.iter().filter_map(|it| it.count.expr.eval(&self.values));
        if item.is_grid { 0 } else { counts.fold(0, i128::saturating_add) }
    }

    /// Writes the letters that the item's modifiers decide into `last_text`.
    pub(super) fn place_letters(&mut self, slot: Slot) -> Written {
        let item = &self.syntax.items[slot];
        self.series[slot].square.fit_letters(item.square, &mut self.last_text);
        if item.counted_letters.is_empty() {
            return Ok(());
        }
        if !item.is_grid {
            self.start_counted_letters(slot, self.last_text.len() as i128)?;
        }
        let series = &mut self.series[slot];
        for cell in &mut self.last_text {
            // Each remaining cell is equally likely to get each remaining letter.
            let mut pick = self.random.within((0, (series.cells_left - 1).max(0)));
            series.cells_left -= 1;
            for (left, counted) in series.letters_left.iter_mut().zip(&item.counted_letters) {
                if pick < *left {
                    (*cell, *left) = (counted.letter, *left - 1);
                    break;
                }
                pick -= *left;
            }
        }
        Ok(())
    }
}
