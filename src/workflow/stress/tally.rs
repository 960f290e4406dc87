//! Counts what happened to the inputs of a search.

use std::collections::BTreeMap;

use super::inputs::Draw;

/// What a search covered, and what it left out.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    /// Seeds used, up to and including a failing one.
    pub iterations: u64,
    /// Inputs on which the solution was judged in full.
    pub tried: u64,
    /// Inputs that are too hard for the reference, so that no output was compared.
    pub too_hard: u64,
    /// Inputs from the format or a borrowed recipe that were invalid or could not be made. These
    /// are not a fault of the problem.
    pub refused: u64,
    /// Inputs from an inferred format on which the reference failed.
    pub rejected: u64,
    /// The largest size among the inputs that were `tried`, or 0 if they have no size.
    pub largest_tried: u64,
    /// The largest size at which the solution ran without the reference.
    pub largest_alone: u64,
    /// The largest size that was asked for in vain: the input was invalid, or came out much smaller.
    pub largest_missed: u64,
}

impl Tally {
    /// Adds what happened to other inputs. The iterations are counted as they start, and not here.
    pub(super) fn add(&mut self, other: Self) {
        self.tried += other.tried;
        self.too_hard += other.too_hard;
        self.refused += other.refused;
        self.rejected += other.rejected;
        self.largest_tried = self.largest_tried.max(other.largest_tried);
        self.largest_alone = self.largest_alone.max(other.largest_alone);
        self.largest_missed = self.largest_missed.max(other.largest_missed);
    }

    pub(super) fn refuse(&mut self, draw: &Draw) {
        self.note_missed(draw);
        self.refused += 1;
    }

    pub(super) fn note_missed(&mut self, draw: &Draw) {
        self.largest_missed = self.largest_missed.max(draw.effective_size().unwrap_or(0));
    }

    pub fn skipped(&self) -> u64 {
        self.too_hard + self.refused + self.rejected
    }

    /// Whether the solution never saw an input near the largest size that was asked for.
    pub fn stayed_small(&self) -> bool {
        self.largest_missed > 4 * self.largest_tried.max(self.largest_alone).max(2)
    }
}

/// Adds up iterations in their order, so that a report leaves out the inputs that other threads tried
/// after the failing one. It is then the same at any number of jobs.
#[derive(Default)]
pub(super) struct OrderedTally {
    /// The sum of the first iterations, none of which ends the search.
    sum: Tally,
    later: BTreeMap<u64, Tally>,
}

impl OrderedTally {
    /// `may_end` says whether any iteration so far may end the search.
    pub fn add(&mut self, iteration: u64, own: Tally, may_end: bool) {
        self.later.insert(iteration, own);
        while !may_end && let Some(next) = self.later.remove(&self.sum.iterations) {
            self.sum.add(next);
            self.sum.iterations += 1;
        }
    }

    /// The sum up to and including `last`. The iterations after it are forgotten.
    pub fn up_to(&mut self, last: u64) -> Tally {
        std::mem::take(&mut self.later).range(..=last).for_each(|(_, own)| self.sum.add(*own));
        self.sum.iterations = last + 1;
        self.sum
    }
}

#[cfg(test)]
mod tests {
    use super::{OrderedTally, Tally};

    #[test]
    fn inputs_after_the_failing_one_are_left_out() {
        let mut tally = OrderedTally::default();
        for (iteration, may_end) in [(0, false), (3, false), (1, false), (2, true), (4, true)] {
            let own = Tally { tried: 1, largest_tried: 10 * iteration, ..Tally::default() };
            tally.add(iteration, own, may_end);
        }
        let Tally { iterations, tried, largest_tried, .. } = tally.up_to(2);
        assert_eq!((iterations, tried, largest_tried), (3, 3, 20));
    }
}
