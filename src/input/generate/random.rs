//! Random numbers from xoshiro256**.
//!
//! Only integer arithmetic is used, so that a seed gives the same numbers on every machine.

use rand_xoshiro::Xoshiro256StarStar;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use crate::input::narrowing::Span;

/// A seeded random number generator.
pub struct Random(Xoshiro256StarStar);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256StarStar::seed_from_u64(seed))
    }

    /// A number in `0..count`, or 0 for a count of 0.
    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        ((u128::from(self.0.next_u64()) * count as u128) >> 64) as usize
    }

    #[inline]
    pub fn within(&mut self, (low, high): Span) -> i128 {
        let width = (high - low) as u128;
        if width < 1 << 40 {
            return low + ((u128::from(self.0.next_u64()) * (width + 1)) >> 64) as i128;
        }
        loop {
            let bits = u128::from(self.0.next_u64()) << 64 | u128::from(self.0.next_u64());
            let offset = bits >> width.leading_zeros();
            if offset <= width {
                return low + offset as i128;
            }
        }
    }

    /// A number in `0..=most`, with every order of magnitude as likely as any other.
    pub fn any_magnitude(&mut self, most: i128) -> i128 {
        let bits = self.below((i128::BITS - most.leading_zeros()) as usize + 1);
        self.within((0, most.min((1 << bits) - 1)))
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}
