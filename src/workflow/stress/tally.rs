//! Counts what happened to the inputs of a search.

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
    pub fn skipped(&self) -> u64 {
        self.too_hard + self.refused + self.rejected
    }

    /// Whether the solution never saw an input near the largest size that was asked for.
    pub fn stayed_small(&self) -> bool {
        self.largest_missed > 4 * self.largest_tried.max(self.largest_alone).max(2)
    }
}
