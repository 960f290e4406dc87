//! Checks that the time limit keeps accepted and slow solutions well apart.

use std::time::Duration;

use super::Review;
use crate::base::files;
use crate::base::units::show_time;
use crate::base::verdict::Verdict;
use crate::engine::OVERRUN;

/// A suggested limit is at least this many times the slowest accepted run.
const HEADROOM: f64 = 3.0;

pub fn review(review: &mut Review) {
    let mut needed = None;
    for result in &review.results {
        let Some(slowest) = result.slowest() else { continue };
        let share = slowest.cpu.div_duration_f64(result.time_limit);
        let (name, time, limit) =
            (files::name_of(&result.source), show_time(slowest.cpu), show_time(result.time_limit));
        match result.verdict {
            Verdict::Accepted if !result.expect.allows_failure() => {
                // Scale the time to the problem's own limit, without the language's factor.
                needed = needed.max(Some(review.problem.limits.time.mul_f64(share)));
                if share > 0.5 {
                    review.warnings.push(format!("{name} takes {time}, over half the time limit of {limit}; a slower machine may fail it"));
                }
            }
            Verdict::TimeLimit
                if result.is_as_expected()
                    && (1.0..OVERRUN).contains(&share)
                    && !slowest.was_stopped =>
            {
                review.warnings.push(format!("{name} takes {time}, under {OVERRUN} times the time limit of {limit}; a faster machine may pass it"));
            }
            _ => {}
        }
    }
    review.suggested_time = needed.map(|needed| round_up(needed.mul_f64(HEADROOM)));
}

fn round_up(time: Duration) -> Duration {
    let milliseconds = time.as_millis() as u64 + 1;
    Duration::from_millis(milliseconds.next_multiple_of(500))
}
