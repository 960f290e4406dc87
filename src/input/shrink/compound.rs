//! Tries compound edits: cuts that keep the failure only together with a second change.

use super::cuts::{Outcome, greatest_step};
use super::rewrite::{Cut, Document, Edit, rewrite};
use super::structured::Shrinker;
use crate::input::expr::HUGE;
use crate::input::syntax::{Item, Kind, Slot};

/// Most compound edits are tried only on inputs with at most this many cells.
/// Each kind of edit gets at most `TRIALS` trials.
const SMALL_INPUT: usize = 120;
const TRIALS: usize = 150;

fn cutting(cell: usize, from: usize, count: usize) -> Edit {
    Edit { cut: Some(Cut { cell, from, count, renumber: true }), ..Edit::default() }
}

impl Shrinker<'_, '_> {
    /// The cells of the counts and texts that can be cut, each with its length.
    fn extents(&self) -> Vec<(usize, usize)> {
        let cells = 0..self.document.cells.len();
        cells.filter_map(|cell| Some((cell, self.extent(cell)?))).collect()
    }

    /// Tries to reach the same total with fewer values.
    /// Helps when the failure needs a total, such as a sum or a number of inversions.
    pub fn cut_keeping_total(&mut self) {
        self.search.start_cutting(TRIALS);
        for position in 0..4 {
            let mut slots: Vec<_> =
                self.plain_numbers().into_iter().map(|(_, slot)| slot).collect();
            slots.sort_unstable();
            slots.dedup();
            for slot in slots {
                let Some(&(cell, _)) = self.extents().get(position) else { return };
                self.cut_with_extremes(cell, slot);
                while self.merge_last(cell, slot) == Outcome::Adopted {}
            }
        }
    }

    fn cells_of(&self, slot: Slot) -> Vec<usize> {
        self.document.items().filter(|&(_, other)| other == slot).map(|(cell, _)| cell).collect()
    }

    /// Makes the item's values all extreme, or descending, or ascending, then cuts as
    /// much as possible.
    fn cut_with_extremes(&mut self, cell: usize, slot: Slot) {
        let (base, cells) = (self.document.clone(), self.cells_of(slot));
        let Some(extent) = self.extent(cell).filter(|_| cells.len() > 1) else { return };
        let mut ascending: Vec<_> = cells.iter().map(|&cell| base.cells[cell].value).collect();
        ascending.sort_unstable();
        let extreme = if ascending[cells.len() / 2] < 0 { -HUGE } else { HUGE };
        let descending = ascending.iter().rev().copied().collect();
        for values in [vec![extreme; cells.len()], descending, ascending] {
            let numbers: Vec<_> = cells.iter().copied().zip(values).collect();
            greatest_step(extent as i128 - 1, |count| {
                let cut = cutting(cell, extent - count as usize, count as usize);
                self.offer(rewrite(self.syntax, &base, &Edit { numbers: numbers.clone(), ..cut }))
            });
            if self.document.bytes != base.bytes {
                return;
            }
        }
    }

    fn merge_last(&mut self, cell: usize, slot: Slot) -> Outcome {
        let (Some(extent @ 2..), [.., before, last]) =
            (self.extent(cell), &self.cells_of(slot)[..])
        else {
            return Outcome::Refused;
        };
        let sum = self.document.cells[*before].value + self.document.cells[*last].value;
        self.attempt(&Edit { numbers: vec![(*before, sum)], ..cutting(cell, extent - 1, 1) })
    }

    /// Tries each kind of compound edit, to leave a local minimum. Returns true if one worked.
    pub fn try_compound_edits(&mut self) -> bool {
        let mut kinds =
            vec![Self::cut_texts_alike as fn(&mut Self) -> Option<Outcome>, Self::cut_both_ends];
        if self.document.cells.len() <= SMALL_INPUT {
            kinds.extend([
                Self::cut_twice,
                Self::cut_and_merge,
                Self::cut_and_copy,
                Self::cut_and_adjust,
                Self::cut_and_fill,
            ]);
        }
        kinds.into_iter().any(|kind| {
            self.search.start_cutting(TRIALS);
            kind(self) == Some(Outcome::Adopted)
        })
    }

    /// The outcome of the first edit that is not refused.
    fn first_of(&mut self, edits: impl IntoIterator<Item = Edit>) -> Option<Outcome> {
        edits.into_iter().map(|edit| self.attempt(&edit)).find(|&it| it != Outcome::Refused)
    }

    fn rewrite_twice(&self, base: &Document, first: &Edit, second: &Edit) -> Option<Vec<u8>> {
        let between = Document::read(self.syntax, &rewrite(self.syntax, base, first)?)?;
        rewrite(self.syntax, &between, second)
    }

    /// Removes the same part from two neighbouring texts, for failures that need them to match.
    fn cut_texts_alike(&mut self) -> Option<Outcome> {
        let base = self.document.clone();
        for pair in self.cells(Item::has_free_length).windows(2) {
            let cells = [pair[0].0, pair[1].0];
            let shorter = base.text(cells[0]).len().min(base.text(cells[1]).len());
            // Cut at the end first, then at the start, then at later positions.
            for start in [None].into_iter().chain((0..shorter.min(12)).map(Some)) {
                greatest_step((shorter - start.unwrap_or(0)) as i128, |count| {
                    let texts = cells.map(|cell| {
                        let mut text = base.text(cell).to_vec();
                        let from = start.unwrap_or(text.len() - count as usize);
                        text.drain(from..from + count as usize);
                        (cell, text)
                    });
                    self.offer(rewrite(
                        self.syntax,
                        &base,
                        &Edit { texts: texts.into(), ..Edit::default() },
                    ))
                });
                if self.document.bytes != base.bytes || self.search.is_pass_over() {
                    return Some(Outcome::of(self.document.bytes != base.bytes, true));
                }
            }
        }
        None
    }

    /// Cuts the same amount from both ends, which keeps palindromes and nested brackets intact.
    fn cut_both_ends(&mut self) -> Option<Outcome> {
        let base = self.document.clone();
        for (cell, extent) in self.extents().into_iter().take(8) {
            greatest_step((extent as i128 - 1) / 2, |count| {
                let count = count as usize;
                let (end, start) = (cutting(cell, extent - count, count), cutting(cell, 0, count));
                self.offer(self.rewrite_twice(&base, &end, &start))
            });
            if self.document.bytes != base.bytes {
                return Some(Outcome::Adopted);
            }
        }
        None
    }

    /// Every way to drop one element, in the order of the cells.
    fn single_cuts(&self) -> Vec<Edit> {
        let short = self.extents().into_iter().filter(|&(_, extent)| extent <= 24);
        short
            .flat_map(|(cell, extent)| (0..extent).map(move |from| cutting(cell, from, 1)))
            .collect()
    }

    fn cut_twice(&mut self) -> Option<Outcome> {
        let cuts = self.single_cuts();
        // Apply the later cut first, so that the position of the earlier cut does not move.
        for (index, later) in cuts.iter().enumerate() {
            for earlier in &cuts[..index] {
                let outcome = self.offer(self.rewrite_twice(&self.document, later, earlier));
                if outcome != Outcome::Refused {
                    return Some(outcome);
                }
            }
        }
        None
    }

    /// Drops an element and adds its value to a neighbour.
    fn cut_and_merge(&mut self) -> Option<Outcome> {
        let mut edits = Vec::new();
        let numbers = self.plain_numbers();
        for edit in self.single_cuts() {
            let cut = edit.cut?;
            for slot in 0..self.syntax.items.len() {
                let later =
                    numbers.iter().filter(|&&(cell, other)| other == slot && cell > cut.cell);
                let cells: Vec<_> = later.map(|&(cell, _)| cell).collect();
                let Some(&dropped) = cells.get(cut.from) else { continue };
                for &kept in
                    [cut.from.wrapping_sub(1), cut.from + 1].iter().filter_map(|&it| cells.get(it))
                {
                    let sum = self.document.cells[kept].value + self.document.cells[dropped].value;
                    edits.push(Edit { numbers: vec![(kept, sum)], ..edit.clone() });
                }
            }
        }
        self.first_of(edits)
    }

    /// Sets all values of an item to one of them, then drops an element. Helps when the value that
    /// matters cannot be kept while the others are cut, as in a square matrix.
    fn cut_and_copy(&mut self) -> Option<Outcome> {
        let mut edits = Vec::new();
        for (source, slot) in self.plain_numbers().into_iter().take(16) {
            let value = self.document.cells[source].value;
            let numbers: Vec<_> =
                self.cells_of(slot).into_iter().map(|cell| (cell, value)).collect();
            let cuts =
                self.extents().into_iter().map(|(cell, extent)| cutting(cell, extent - 1, 1));
            edits.extend(cuts.map(|cut| Edit { numbers: numbers.clone(), ..cut }));
        }
        self.first_of(edits)
    }

    /// Drops an element, and changes one other number by 1 or halves it.
    fn cut_and_adjust(&mut self) -> Option<Outcome> {
        let cuts = self.single_cuts();
        let mut cells = self.cells(|item| matches!(item.kind, Kind::Number { .. }));
        // Try single values first: a target or a capacity is the most likely to need a change.
        cells.sort_by_key(|&(_, slot)| self.cells_of(slot).len());
        let mut edits = Vec::new();
        for (cell, _) in cells.into_iter().take(12) {
            let value = self.document.cells[cell].value;
            for changed in [value - 1, value + 1, value / 2] {
                edits.extend(
                    cuts.iter().map(|cut| Edit { numbers: vec![(cell, changed)], ..cut.clone() }),
                );
            }
        }
        self.first_of(edits)
    }

    /// Drops a letter, a row or a column, and fills one text with a single repeated letter.
    fn cut_and_fill(&mut self) -> Option<Outcome> {
        let cuts = self.single_cuts();
        let mut edits = Vec::new();
        for (cell, slot) in self.cells(Item::is_text).into_iter().take(8) {
            let item = &self.syntax.items[slot];
            let text = self.document.text(cell);
            let mut letters = item.split_sign(text).1.to_vec();
            letters.extend(matches!(item.kind, Kind::Decimal(_)).then_some(b'9'));
            letters.sort_unstable();
            letters.dedup();
            for letter in letters.into_iter().rev().take(3) {
                let texts = vec![(cell, vec![letter; text.len()])];
                edits.extend(cuts.iter().map(|cut| Edit { texts: texts.clone(), ..cut.clone() }));
            }
        }
        self.first_of(edits)
    }
}
