//! The n-th prime: a close guess from below, an exact count there, and a sieve for the rest.

use super::prime_count::count_primes;
use super::vectors::Vectors;
use crate::primes::{linear_sieve, upper_bound};

/// Odd numbers sieved at a time. They fit the first-level cache, and one or two windows suffice.
const WINDOW: usize = 1 << 15;

const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;

/// Counts from 1, up to 2 * 10^8.
pub fn nth_prime(vectors: Vectors, n: u32) -> usize {
    assert!((1..=200_000_000).contains(&n), "n is out of range");
    if n == 1 {
        return 2;
    }
    // π(x) < li(x) for every x from 2 to far beyond this range, so the guess is below the prime.
    let guess = inverse_li(f64::from(n)) as u32;
    let still_to_skip = n - 1 - count_primes(vectors, guess);

    let small_primes = linear_sieve(upper_bound(n as usize).isqrt());
    let first_odd = (guess as usize + 1) | 1;
    let windows = (first_odd..).step_by(2 * WINDOW);
    let mut later_primes = windows.flat_map(|start| sieve_window(start, &small_primes[1..]));
    later_primes.nth(still_to_skip as usize).expect("the primes never end")
}

/// The x at which li(x) = n, by Newton's method. li is concave, so the steps climb from below.
fn inverse_li(n: f64) -> f64 {
    (0..8).fold(n, |x, _| x + (n - li(x)) * x.ln())
}

/// The logarithmic integral: γ + ln ln x + the sum of (ln x)^k / (k k!).
fn li(x: f64) -> f64 {
    let log = x.ln();
    let (mut sum, mut power_over_factorial) = (EULER_GAMMA + log.ln(), 1.0);
    for k in (1..100).map(f64::from) {
        power_over_factorial *= log / k;
        sum += power_over_factorial / k;
    }
    sum
}

/// Those of `WINDOW` odd numbers from `start` that are no proper multiple of the `odd_primes`.
fn sieve_window(start: usize, odd_primes: &[usize]) -> impl Iterator<Item = usize> + use<> {
    let mut survives = vec![true; WINDOW];
    for &prime in odd_primes {
        let first_multiple = (start.div_ceil(prime).max(prime) | 1) * prime;
        let mut index = (first_multiple - start) / 2;
        while index < WINDOW {
            survives[index] = false;
            index += prime;
        }
    }
    (start..).step_by(2).zip(survives).filter_map(|(number, survives)| survives.then_some(number))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_a_sieve() {
        let primes = (1..).zip(linear_sieve(2_000_000));
        for (n, prime) in primes.filter(|(n, _)| *n < 300 || n % 997 == 0) {
            assert_eq!(nth_prime(Vectors::widest(), n), prime, "{n}");
        }
    }

    #[test]
    fn finds_the_known_primes() {
        for vectors in Vectors::all() {
            assert_eq!(nth_prime(vectors, 10_000_000), 179_424_673);
            assert_eq!(nth_prime(vectors, 100_000_000), 2_038_074_743);
            assert_eq!(nth_prime(vectors, 200_000_000), 4_222_234_741);
        }
    }

    #[test]
    fn the_guess_is_just_below_the_prime() {
        for (n, prime) in (1..).zip(linear_sieve(100_000)).skip(1) {
            assert!((2.0..prime as f64).contains(&inverse_li(f64::from(n))), "{n}");
        }
        assert!((0.0..100_000.0).contains(&(2_038_074_743.0 - inverse_li(1e8))));
    }
}
