//! π(x) without listing the primes, in O(x^(3/4) / log x) time and O(√x) memory.
//!
//! As in `nth-prime/prime-counting.rs`, follow how many numbers up to each v = x / i survive the
//! sieve of Eratosthenes: a prime p removes p times each survivor from p to v / p. Three things
//! make it faster. Even numbers are never counted. Once p is done, no later step reads an i that p
//! divides. And past the fourth root of x, what is left to do is a sum over pairs of primes.

use super::vectors::Vectors;

/// The number of primes up to `x`.
pub fn count_primes(vectors: Vectors, x: u32) -> u32 {
    if x < 2 {
        return 0;
    }
    vectors.run(
        #[inline(always)]
        || {
            let mut survivors = Survivors::new(x);
            while let Some(&p) = survivors.live.get(1).filter(|&&p| p * p <= survivors.root) {
                survivors.remove_from_high(p);
                survivors.remove_from_low(p);
                survivors.primes_done += 1;
            }
            1 + survivors.odd_primes()
        },
    )
}

/// Counts of the odd numbers from 3 on that no prime so far has removed.
struct Survivors {
    x: u32,
    root: u32,
    /// At `slot(v)`, the survivors up to v, for v up to the root.
    low: Vec<u32>,
    /// At `slot(i)`, the survivors up to x / i. Only live i are kept up to date.
    high: Vec<u32>,
    /// The odd i up to the root that no prime so far divides. After 1 comes the next prime.
    live: Vec<u32>,
    /// How many odd primes have been taken.
    primes_done: u32,
}

/// The index of the greatest odd number up to `v`, which is also the number of those from 3 to `v`.
#[inline(always)]
fn slot(v: u32) -> usize {
    (v as usize - 1) / 2
}

impl Survivors {
    #[inline(always)]
    fn new(x: u32) -> Self {
        let root = x.isqrt();
        let live: Vec<u32> = (0..root.div_ceil(2)).map(|half| 2 * half + 1).collect();
        let low = live.iter().map(|&v| slot(v) as u32).collect();
        let high = live.iter().map(|&i| slot(x / i) as u32).collect();
        Self { x, root, low, high, live, primes_done: 0 }
    }

    #[inline(always)]
    fn remove_from_high(&mut self, p: u32) {
        // Multiplying by 2^32 / p, rounded up, wraps the multiples of p to below that factor.
        // This is exact for 16-bit numbers, and much faster than a remainder.
        let inverse = u32::MAX / p + 1;
        self.live.retain(|i| i.wrapping_mul(inverse) >= inverse);

        let (near, far) = self.live.split_at(self.live.partition_point(|i| i * p <= self.root));
        for &i in near {
            self.high[slot(i)] -= self.high[slot(i * p)] - self.primes_done;
        }
        for_each_quotient(self.x / p, far, |i, v| {
            self.high[slot(i)] -= self.low[slot(v)] - self.primes_done;
        });
    }

    /// Runs of p neighbours share v / p. Going down reads each count before p changes it.
    #[inline(always)]
    fn remove_from_low(&mut self, p: u32) {
        for cofactor in (slot(p)..=slot(self.root / p)).rev() {
            let removed = self.low[cofactor] - self.primes_done;
            let start = slot((2 * cofactor as u32 + 1) * p);
            self.low[start..].iter_mut().take(p as usize).for_each(|count| *count -= removed);
        }
    }

    /// Finishes the count for x alone, once `low` counts only primes and the live i are all prime.
    ///
    /// Each p takes the survivors up to x / p from it. But by then each earlier q, if q² ≤ x / p,
    /// would have taken the primes from q to x / pq from those, so they are given back.
    #[inline(always)]
    fn odd_primes(&self) -> u32 {
        let primes = &self.live[1..];
        let (mut taken, mut given_back) = (0, 0);
        for (index, &q) in primes.iter().enumerate() {
            let earlier = self.primes_done + index as u32;
            taken += self.high[slot(q)] - earlier;
            let (later, limit) = (&primes[index + 1..], self.x / (q * q));
            if q < limit {
                let later = &later[..later.partition_point(|&p| p <= limit)];
                for_each_quotient(self.x / q, later, |_, v| {
                    given_back += self.low[slot(v)] - earlier
                });
            }
        }
        self.high[0] + given_back - taken
    }
}

/// Visits each divisor, which must be below 2^16, with `dividend / divisor`.
///
/// Processors divide floats in vectors, but integers only one at a time. A quotient that is not
/// whole is at least 2^-16 short of the next integer, so rounding cannot carry it there.
#[inline(always)]
fn for_each_quotient(dividend: u32, divisors: &[u32], mut visit: impl FnMut(u32, u32)) {
    /// At this size `f64`s are 2^-20 apart, so adding it leaves the integer part above bit 20.
    const FIXED_POINT: f64 = (1_u64 << 32) as f64;
    let mut quotients = [0; 64];
    for batch in divisors.chunks(quotients.len()) {
        for (quotient, &divisor) in quotients.iter_mut().zip(batch) {
            let exact = f64::from(dividend) / f64::from(divisor as i32);
            *quotient = ((exact + FIXED_POINT).to_bits() >> 20) as u32;
        }
        batch.iter().zip(&quotients).for_each(|(&divisor, &quotient)| visit(divisor, quotient));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::primes::linear_sieve;

    /// The work changes shape at the squares, cubes and fourth powers of primes.
    #[test]
    fn agrees_with_a_sieve() {
        const LIMIT: u32 = 3_000_000;
        let primes = linear_sieve(LIMIT as usize);
        let powers = (2..=4).flat_map(|exponent| {
            primes.iter().map(move |&p| (p as u32).pow(exponent)).take_while(|&x| x <= LIMIT)
        });
        for x in (0..3000).chain(powers.flat_map(|x| [x - 1, x])) {
            let expected = primes.partition_point(|&p| p <= x as usize) as u32;
            for vectors in Vectors::all() {
                assert_eq!(count_primes(vectors, x), expected, "{x}");
            }
        }
    }

    #[test]
    fn counts_to_the_end_of_the_type() {
        for vectors in Vectors::all() {
            assert_eq!(count_primes(vectors, 1_000_000_000), 50_847_534);
            assert_eq!(count_primes(vectors, u32::MAX), 203_280_221);
        }
    }
}
