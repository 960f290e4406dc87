//! Chooses which stretches of a sequence to try without, largest first.

/// Past this length, a run of misses makes the sweep skip ahead.
const LONG: usize = 400;
/// The same for single elements, the last of which would otherwise stay behind.
const VERY_LONG: usize = 2500;

/// How an attempt went.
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

/// Calls `cut(from, count)` on ever smaller stretches, down to one `pieces`-th of what is left.
pub fn sweep(mut length: usize, pieces: usize, mut cut: impl FnMut(usize, usize) -> Outcome) {
    let mut count = length;
    while count > 0 && count.saturating_mul(pieces) >= length {
        let (mut end, mut misses) = (length, 0);
        // From the end, since what comes later more often depends on what came before.
        while end > 0 {
            let from = end.saturating_sub(count);
            match cut(from, end - from) {
                Outcome::Adopted => (length, end, misses) = (length - (end - from), from, 0),
                // In a short sequence a pair may be anywhere.
                Outcome::Refused if count == 2 && length <= 16 && from > 0 => end -= 1,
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

/// Finds the greatest step in `1..=most` that `take` accepts, if small ones are accepted too.
pub fn greatest_step(most: i128, mut take: impl FnMut(i128) -> Outcome) {
    if most < 1 || take(most) != Outcome::Refused {
        return;
    }
    // Usually nearly all of the way works, or none of it. Two is for bugs that need a parity.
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
        // What is left may be of any magnitude, so halve its digits before its value.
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
