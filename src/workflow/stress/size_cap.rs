//! Holds the size down once the reference proves too slow.
//!
//! An iteration heeds only what happened before it in order, never what merely finished
//! earlier, so the same inputs are skipped at any number of jobs.

use std::time::Duration;

/// Up to this size it is the values that make a reference slow, and smaller inputs would not help.
const SMALL: u64 = 8;
const SHORT_WAIT: Duration = Duration::from_millis(300);

#[derive(Default)]
pub struct SizeCap {
    /// From which iteration on each cap holds.
    caps: Vec<(u64, u64)>,
    /// The first iteration on which a small input was too hard.
    slow_when_small: Option<u64>,
}

impl SizeCap {
    pub fn note_too_hard(&mut self, iteration: u64, size: Option<u64>) {
        match size.filter(|&size| size > SMALL) {
            // With caps at powers of two, an input that should have been skipped lowers none.
            Some(size) => self.caps.push((iteration + 1, size.next_power_of_two() / 2)),
            None => {
                self.slow_when_small =
                    Some(self.slow_when_small.map_or(iteration, |first| first.min(iteration)))
            }
        }
    }

    pub fn cap(&self, iteration: u64) -> Option<u64> {
        self.caps.iter().filter(|(from, _)| *from <= iteration).map(|(_, cap)| *cap).min()
    }

    pub fn skips(&self, iteration: u64, size: Option<u64>) -> bool {
        self.cap(iteration).is_some_and(|cap| size > Some(cap))
    }

    /// Where many inputs will be too hard, it pays to give up on each sooner.
    pub fn wait(&self, iteration: u64, usual: Duration, quickest: Duration) -> Duration {
        match self.slow_when_small {
            Some(first) if first < iteration && !quickest.is_zero() => {
                usual.min(SHORT_WAIT.max(quickest * 3))
            }
            _ => usual,
        }
    }
}
