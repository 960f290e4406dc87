//! Counts the primes up to a point just short of the answer without listing them, then sieves the
//! rest of the way. For an answer near x, the count takes O(x^(3/4)) time and O(√x) memory, and the
//! sieve covers a quarter of a percent of x at the largest n.

use std::ops::Range;

use solutions::io::Input;
use solutions::primes::{linear_sieve, lower_bound, upper_bound};

const WINDOW: usize = 1 << 16;

fn main() {
    let n: usize = Input::stdin().read();
    let (counted, limit) = (lower_bound(n), upper_bound(n));
    let small_primes = linear_sieve(limit.isqrt());
    let mut later_primes = (counted + 1..=limit)
        .step_by(WINDOW)
        .flat_map(|start| primes_in(start..(start + WINDOW).min(limit + 1), &small_primes));
    let still_to_skip = n - 1 - count_primes(counted, &small_primes);
    println!("{}", later_primes.nth(still_to_skip).expect("the prime is within its bounds"));
}

/// π(x), by following how many of 2 to v survive as the sieve of Eratosthenes takes each prime.
///
/// A prime p removes p times each survivor from p to v / p. So only the values v = x / i ever
/// matter, and there are at most 2√x of those.
fn count_primes(x: usize, small_primes: &[usize]) -> usize {
    let root = x.isqrt();
    // `low[v]` counts the survivors up to v, and `high[i]` those up to x / i.
    let mut low: Vec<usize> = (0..=root).map(|v| v.saturating_sub(1)).collect();
    let mut high: Vec<usize> = (0..=root).map(|i| x / i.max(1) - 1).collect();
    for (earlier_primes, &p) in small_primes.iter().take_while(|&&p| p <= root).enumerate() {
        // Going from large v to small reads each count before this prime changes it.
        for i in 1..=root.min(x / (p * p)) {
            let cofactors = if i * p <= root { high[i * p] } else { low[x / (i * p)] };
            high[i] -= cofactors - earlier_primes;
        }
        for v in (p * p..=root).rev() {
            low[v] -= low[v / p] - earlier_primes;
        }
    }
    high[1]
}

/// The window must start at 2 or later.
fn primes_in(window: Range<usize>, small_primes: &[usize]) -> Vec<usize> {
    let mut composite = vec![false; window.len()];
    for &prime in small_primes {
        let first = window.start.next_multiple_of(prime).max(prime * prime);
        for multiple in (first..window.end).step_by(prime) {
            composite[multiple - window.start] = true;
        }
    }
    window.clone().filter(|number| !composite[number - window.start]).collect()
}
