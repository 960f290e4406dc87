//! Chooses the input size for each iteration of a stress run, and says how fully a size is used.

/// Most sizes are tiny, because tiny inputs show most bugs and run fast. Sizes in the hundreds
/// appear by iteration 150. `largest` appears five times in the first 1000 iterations, and less and
/// less often after that.
pub fn stress_size(iteration: u64, largest: u64) -> u64 {
    // A multiplicative hash spreads the sizes evenly over any subset of the iterations.
    let spread = iteration.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
    let between = |low: u64, high: u64| low + spread % (high - low + 1);
    // The periods are primes, so that when generators take turns, each gets every kind of size.
    let every = |period: u64| iteration.is_multiple_of(period);
    let size = match iteration {
        0..60 => 1 + iteration / 8,
        300..2000 if every(139) => largest,
        2000..5000 if every(751) => largest,
        5000.. if every(4999) => largest,
        300.. if every(151) => between(1000, 10_000),
        100.. if every(17) => between(100, iteration.min(500) * 2),
        _ if every(5) => between(10, iteration.min(100)),
        _ => between(2, 10),
    };
    size.min(largest).max(1)
}

/// How much of `size` an input uses.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fill {
    /// Counts are at or near the cap.
    Full,
    /// Counts are anywhere up to the cap.
    Varied,
}
