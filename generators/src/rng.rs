//! Random numbers that depend on nothing but the seed.

use std::ops::RangeInclusive;

use rand::{Rng as _, SeedableRng};
use rand_xoshiro::Xoshiro256StarStar;

/// xoshiro256** seeded by SplitMix64.
///
/// Ranges and shuffles are computed here because `rand` may change its own between versions,
/// which would change every generated test.
#[derive(Clone, Debug)]
pub struct Rng(Xoshiro256StarStar);

impl Rng {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256StarStar::seed_from_u64(seed))
    }

    /// A uniform integer. The value drawn depends on the bounds but not on their type.
    ///
    /// # Panics
    /// If the range is empty or holds more than 2^64 values.
    pub fn range<T>(&mut self, range: RangeInclusive<T>) -> T
    where
        T: TryInto<i128> + TryFrom<i128>,
    {
        let widen = |bound: T| bound.try_into().ok().expect("a bound exceeds i128");
        let (low, high) = range.into_inner();
        let (low, high): (i128, i128) = (widen(low), widen(high));
        assert!(low <= high, "the range {low}..={high} is empty");
        let span = u64::try_from(high.abs_diff(low)).expect("the range is wider than 64 bits");
        let value = low + i128::from(self.up_to(span));
        T::try_from(value).ok().expect("the value is within bounds")
    }

    /// True with probability `1 / times`.
    pub fn one_in(&mut self, times: u64) -> bool {
        self.range(1..=times) == 1
    }

    /// A uniformly chosen item.
    ///
    /// # Panics
    /// If there are no items.
    pub fn choose<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.range(1..=items.len()) - 1].clone()
    }

    /// The Fisher–Yates shuffle.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.range(0..=last));
        }
    }

    /// Rejects draws that are too large, since taking a remainder would favour small values.
    fn up_to(&mut self, max: u64) -> u64 {
        loop {
            let draw = self.0.next_u64().unbounded_shr(max.leading_zeros());
            if draw <= max {
                return draw;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_raw_stream_is_pinned() {
        let mut rng = Rng::new(0);
        let draws = [(); 3].map(|()| rng.range(0..=u64::MAX));
        assert_eq!(draws, [0x99ec5f36cb75f2b4, 0xbf6e1f784956452a, 0x1a5f849d4933e6e0]);
    }

    #[test]
    fn ranges_and_shuffles_are_pinned() {
        let mut rng = Rng::new(42);
        let draws = [(); 6].map(|()| rng.range(-100..=100));
        assert_eq!(draws, [-79, -3, 74, 97, 84, 94]);
        let mut items = [0, 1, 2, 3, 4, 5, 6, 7];
        rng.shuffle(&mut items);
        assert_eq!(items, [0, 1, 3, 7, 6, 2, 5, 4]);
    }

    #[test]
    fn a_range_yields_all_of_its_values_and_no_others() {
        let mut rng = Rng::new(1);
        let seen: BTreeSet<i8> = (0..200).map(|_| rng.range(-2..=2)).collect();
        assert_eq!(seen, (-2..=2).collect());
        assert_eq!(rng.range(i64::MIN..=i64::MIN), i64::MIN);
    }

    #[test]
    fn the_integer_type_does_not_change_the_draw() {
        let narrow = Rng::new(7).range(0..=200_u8);
        assert_eq!(usize::from(narrow), Rng::new(7).range(0..=200_usize));
    }

    #[test]
    #[should_panic(expected = "is empty")]
    fn choosing_from_nothing_panics() {
        Rng::new(1).choose::<u8>(&[]);
    }
}
