//! Limits the size of inputs once the reference has been too slow.
//!
//! An iteration is affected only by iterations with lower numbers, whichever finished first. So the
//! same inputs are skipped at any `-j`.

use std::time::Duration;

/// Up to this size, a reference is slow because of the values, so a smaller size would not help.
const SMALL: u64 = 8;
const SHORT_WAIT: Duration = Duration::from_millis(300);

/// Remembers which sizes were too hard for the reference.
#[derive(Default)]
pub struct SizeCap {
    /// Each cap, as the first iteration that it applies to and the largest size allowed.
    caps: Vec<(u64, u64)>,
    /// The first iteration on which a small input was too hard.
    slow_when_small: Option<u64>,
}

impl SizeCap {
    pub fn note_too_hard(&mut self, iteration: u64, size: Option<u64>) {
        match size.filter(|&size| size > SMALL) {
            // Caps are powers of two, so an input that should have been skipped lowers no cap.
            Some(size) => self.caps.push((iteration + 1, size.next_power_of_two() / 2)),
            None => {
                self.slow_when_small =
                    Some(self.slow_when_small.map_or(iteration, |first| first.min(iteration)))
            }
        }
    }

    fn cap(&self, iteration: u64) -> Option<u64> {
        self.caps.iter().filter(|(from, _)| *from <= iteration).map(|(_, cap)| *cap).min()
    }

    pub fn skips(&self, iteration: u64, size: Option<u64>) -> bool {
        self.cap(iteration).is_some_and(|cap| size > Some(cap))
    }

    /// The reference's time limit for `iteration`. Once a small input has been too hard, many more
    /// will be, so a shorter limit saves time.
    pub fn wait(&self, iteration: u64, usual: Duration, quickest: Duration) -> Duration {
        match self.slow_when_small {
            Some(first) if first < iteration && !quickest.is_zero() => {
                usual.min(SHORT_WAIT.max(quickest * 3))
            }
            _ => usual,
        }
    }
}
