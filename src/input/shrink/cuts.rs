//! Chooses which ranges of a sequence to try removing, largest first.

/// In a sequence longer than this, `sweep` skips ahead after many refused cuts in a row.
const LONG: usize = 400;
/// Like `LONG`, for cuts of one element.
/// This limit is higher because no finer cut follows to remove a skipped element.
const VERY_LONG: usize = 2500;

/// The result of trying one candidate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Adopted,
    Refused,
    /// The pass is out of trials or time.
    Over,
}

impl Outcome {
    pub fn of(adopted: bool, is_over: bool) -> Self {
        match (adopted, is_over) {
            (true, _) => Self::Adopted,
            (false, false) => Self::Refused,
            (false, true) => Self::Over,
        }
    }
}

/// Calls `cut(from, count)` on smaller and smaller ranges, down to `1 / pieces` of the
/// remaining length.
pub fn sweep(mut length: usize, pieces: usize, mut cut: impl FnMut(usize, usize) -> Outcome) {
    let mut count = length;
    while count > 0 && count.saturating_mul(pieces) >= length {
        let (mut end, mut misses) = (length, 0);
        // Start at the end, because later elements more often depend on earlier ones.
        while end > 0 {
            let from = end.saturating_sub(count);
            match cut(from, end - from) {
                Outcome::Adopted => (length, end, misses) = (length - (end - from), from, 0),
                // In a short sequence, try removing a pair at every position.
                Outcome::Refused if count == 2 && length <= 64 && from > 0 => end -= 1,
                Outcome::Refused => {
                    misses += 1;
                    let long = if count == 1 { VERY_LONG } else { LONG };
                    let skipped = if length > long { misses * misses / 256 } else { 0 };
                    end = from.saturating_sub(skipped * count);
                }
                Outcome::Over => return,
            }
        }
        count = match count {
            1 => 0,
            _ => count.min(length + 1).div_ceil(2).min(length),
        };
    }
}

/// Searches for the greatest step in `1..=most` that `take` accepts.
/// Assumes that smaller steps are accepted too.
pub fn greatest_step(most: i128, mut take: impl FnMut(i128) -> Outcome) {
    if most < 1 || take(most) != Outcome::Refused {
        return;
    }
    // Usually almost the whole step works, or no step does.
    // The differences of 2 are for bugs that depend on parity.
    let first_steps = [most - 1, most - 2, most / 2, 1, 2];
    let mut refused = most;
    let mut taken = 0;
    for step in first_steps.into_iter().filter(|step| (1..most).contains(step)) {
        match take(step) {
            Outcome::Adopted => {
                taken = step;
                break;
            }
            Outcome::Refused if step > 2 => refused = step,
            Outcome::Refused => {}
            Outcome::Over => return,
        }
    }
    while taken > 0 && refused - taken > 1 {
        // The remainder may have any magnitude, so bisect its number of digits first,
        // then its value.
        let (above, below) = (most - taken, (most - refused).max(1));
        let left =
            if above / 4 > below { above.isqrt() * below.isqrt() } else { (above + below) / 2 };
        let step = (most - left).clamp(taken + 1, refused - 1);
        match take(step) {
            Outcome::Adopted => taken = step,
            Outcome::Refused => refused = step,
            Outcome::Over => return,
        }
    }
}
