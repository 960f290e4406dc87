//! Multiplication of [`limbs`](super::limbs) by the right-angle convolution.
//!
//! Limbs are recoded to lie between -base/2 and base/2. They then mostly cancel in a column, which
//! is what lets an `f64` carry so large a base. For the rare operands where they do not, the
//! rounding error shows it, and the product is made again from smaller pieces.

use std::convert::identity;
use std::ops::Range;

use super::limbs::BASE;
use super::right_angle::{LANES, Pack, convolve};
use super::vectors::Vectors;

/// A wrong column looks this near an integer only if it is off by 0.8. Limbs at their extremes leave
/// errors of under half that, and errors are spread out, so other columns would show it.
const TOLERATED_ERROR: f64 = 0.2;

/// Near the square root of the base, so that it cuts a limb into two pieces of at most 158.
const PIECE: i32 = 317;

/// At this size `f64`s are one apart, so adding it rounds and leaves the integer in the low bits.
const ROUNDER: f64 = (3_u64 << 51) as f64;

/// Every carry is kept this much too large, since dividing unsigned numbers is faster.
const CARRY_BIAS: u64 = 1 << 40;

/// Keeps its working space between products, since fresh memory costs a page fault every 4 KiB.
pub struct Multiplier {
    vectors: Vectors,
    columns: Vec<Pack>,
    other: Vec<Pack>,
}

impl Multiplier {
    pub fn new(vectors: Vectors) -> Self {
        Self { vectors, columns: Vec::new(), other: Vec::new() }
    }

    /// The product, in O(n log n) for n limbs. It has as many limbs as the operands together.
    ///
    /// Operands are iterators so that they can come straight from text. They must know their
    /// length, and have at most a million digits.
    pub fn multiply<L: Iterator<Item = u32> + Clone>(&mut self, a: L, b: L) -> Product<'_> {
        let length = a.size_hint().0 + b.size_hint().0;
        // Recoding adds a limb to each operand, and a product has one column fewer than they do.
        let packs = (length + 1).div_ceil(2 * LANES).next_power_of_two();
        self.convolve(a.clone(), b.clone(), packs, identity);
        if self.rounding_error() > TOLERATED_ERROR {
            self.convolve_in_pieces(a, b, packs);
        }
        Product { columns: &self.columns, places: 0..length, carry: CARRY_BIAS }
    }

    /// Finds the columns, with each signed limb of `a` replaced by `part` of it.
    fn convolve<L: Iterator<Item = u32>>(
        &mut self,
        a: L,
        b: L,
        packs: usize,
        part: impl Fn(i32) -> i32,
    ) {
        fill(&mut self.columns, packs, a, part);
        fill(&mut self.other, packs, b, identity);
        convolve(self.vectors, &mut self.columns, &mut self.other);
    }

    /// Cuts each limb of `a` in two. That divides the columns, and so their errors, by over 300.
    #[cold]
    fn convolve_in_pieces<L: Iterator<Item = u32> + Clone>(&mut self, a: L, b: L, packs: usize) {
        let high = |limb: i32| (limb + PIECE / 2).div_euclid(PIECE);
        self.convolve(a.clone(), b.clone(), packs, high);
        let high_columns = self.columns.clone();
        self.convolve(a, b, packs, |limb| limb - PIECE * high(limb));
        for (low, high) in self.columns.iter_mut().zip(high_columns) {
            for (low, high) in low.re.iter_mut().zip(high.re).chain(low.im.iter_mut().zip(high.im))
            {
                *low = round(*low) + f64::from(PIECE) * round(high);
            }
        }
    }

    /// How far the worst column is from an integer.
    fn rounding_error(&self) -> f64 {
        self.vectors.run(
            #[inline(always)]
            || {
                // Non-negative floats are ordered like their bits, and an integer maximum may be
                // taken in any order, which lets the compiler use vectors.
                let error = |column: f64| ((round(column) - column).abs() as f32).to_bits();
                let lanes = self.columns.iter().flat_map(|pack| [&pack.re, &pack.im]);
                let worst = lanes.fold([0; LANES], |worst: [u32; LANES], columns| {
                    std::array::from_fn(|lane| worst[lane].max(error(columns[lane])))
                });
                f64::from(f32::from_bits(worst.into_iter().fold(0, u32::max)))
            },
        )
    }
}

/// The limbs of a product, carried out of its columns as they are asked for.
pub struct Product<'a> {
    columns: &'a [Pack],
    places: Range<usize>,
    carry: u64,
}

impl Iterator for Product<'_> {
    type Item = u32;

    #[inline(always)]
    fn next(&mut self) -> Option<u32> {
        let place = self.places.next()?;
        let (index, lane) = (place / LANES, place % LANES);
        let column = match self.columns.get(index) {
            Some(pack) => pack.re[lane],
            None => self.columns[index - self.columns.len()].im[lane],
        };
        let base = u64::from(BASE);
        let offset = (CARRY_BIAS * (base - 1)).wrapping_sub(ROUNDER.to_bits());
        let total = (column + ROUNDER).to_bits().wrapping_add(offset) + self.carry;
        self.carry = total / base;
        Some((total % base) as u32)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.places.size_hint()
    }
}

impl ExactSizeIterator for Product<'_> {}

/// Recodes the limbs to lie between -base/2 and base/2, which takes one more of them, and lays
/// `part` of each out in `count` packs: through the real parts, and then the imaginary ones.
fn fill(
    packs: &mut Vec<Pack>,
    count: usize,
    limbs: impl Iterator<Item = u32>,
    part: impl Fn(i32) -> i32,
) {
    packs.clear();
    packs.resize(count, Pack::default());
    let packs = &mut packs[..];
    let mut put = move |place: usize, limb: i32| {
        let (index, lane) = (place / LANES, place % LANES);
        match packs.get_mut(index) {
            Some(pack) => pack.re[lane] = f64::from(part(limb)),
            None => packs[index - count].im[lane] = f64::from(part(limb)),
        }
    };
    let (mut place, mut carry) = (0, 0);
    for limb in limbs {
        // The next carry ignores this one, so that no limb waits for the one before it.
        let lent = i32::from(limb >= BASE / 2);
        put(place, limb as i32 - lent * BASE as i32 + carry);
        (place, carry) = (place + 1, lent);
    }
    put(place, carry);
}

#[inline(always)]
fn round(value: f64) -> f64 {
    value + ROUNDER - ROUNDER
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{big, from_limbs, pairs, to_limbs};

    #[test]
    fn multiplies() {
        for vectors in Vectors::all() {
            let mut multiplier = Multiplier::new(vectors);
            for (a, b) in pairs(1000, 100).chain(pairs(50, 5000)) {
                let (a, b) = (big(&a), big(&b));
                let product =
                    multiplier.multiply(to_limbs(&a).into_iter(), to_limbs(&b).into_iter());
                assert_eq!(from_limbs(&Vec::from_iter(product)), a * b);
            }
        }
    }

    /// Nines lend from their top limb, so they reach the last column that there is room for.
    #[test]
    fn multiplies_nines_of_every_length() {
        let mut multiplier = Multiplier::new(Vectors::widest());
        for (a, b) in (0..35).flat_map(|a| (0..35).map(move |b| (a, b))) {
            let [a, b] = [a, b].map(|length| vec![BASE - 1; length]);
            let product = Vec::from_iter(multiplier.multiply(a.iter().copied(), b.iter().copied()));
            assert_eq!(from_limbs(&product), from_limbs(&a) * from_limbs(&b));
        }
    }

    #[test]
    fn recovers_when_the_limbs_do_not_cancel() {
        const LENGTH: usize = 120_000;
        let [a, b] = [49_996, 49_979].map(|limb| std::iter::repeat_n(limb, LENGTH));
        let mut carry = 0;
        let expected = Vec::from_iter((1..=2 * LENGTH).map(|place| {
            let total = place.min(2 * LENGTH - place) as u64 * 49_996 * 49_979 + carry;
            carry = total / u64::from(BASE);
            (total % u64::from(BASE)) as u32
        }));
        for vectors in Vectors::all() {
            let mut multiplier = Multiplier::new(vectors);
            multiplier.convolve(a.clone(), b.clone(), (1 << 17) / LANES, identity);
            assert!(multiplier.rounding_error() > TOLERATED_ERROR);
            assert!(multiplier.multiply(a.clone(), b.clone()).eq(expected.iter().copied()));
        }
    }
}
