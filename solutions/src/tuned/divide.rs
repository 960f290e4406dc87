//! Long division of [`limbs`] whose "digits" are blocks of many limbs, each estimated with one
//! reciprocal that Newton's method finds.
//!
//! Every rounding makes an estimate smaller, so nothing here is ever negative.

use super::limbs::{self, BASE, trimmed};
use super::multiply::{Multiplier, Product};

/// Blocks are as long as the divisor, but shorter ones than this spend their time on overhead.
const SHORT_BLOCK: usize = 250;

/// A reciprocal of this many limbs is one division of `u128`s.
const DIRECT_PRECISION: usize = 3;

/// Returns the quotient and leaves the remainder in `dividend`, in O(n log n) for n limbs.
///
/// # Panics
/// If `divisor` is zero.
pub fn divide(multiplier: &mut Multiplier, dividend: &mut [u32], divisor: &[u32]) -> Vec<u32> {
    let divisor = trimmed(divisor);
    assert!(!divisor.is_empty(), "division by zero");
    let Some(excess) = trimmed(dividend).len().checked_sub(divisor.len()) else {
        return Vec::new();
    };
    let mut quotient = vec![0; excess + 1];
    // Two blocks need half the reciprocal that one does, which saves more than the second costs.
    let block_count = quotient.len().div_ceil(divisor.len().max(SHORT_BLOCK)).max(2);
    let block_length = quotient.len().div_ceil(block_count);
    // One spare limb since the divisor's top one may be as small as 1, and one for rounding.
    let precision = block_length + 2;
    let inverse = reciprocal(multiplier, divisor, precision);

    for (index, block) in quotient.chunks_mut(block_length).enumerate().rev() {
        let start = index * block_length;
        let end = (start + block.len() + divisor.len()).min(dividend.len());
        let window = &mut dividend[start..end];
        let estimate = product(multiplier, &window[divisor.len() - 1..], &inverse);
        block.iter_mut().zip(estimate.skip(precision + 1)).for_each(|(limb, found)| *limb = found);

        limbs::subtract(window, product(multiplier, block, divisor));
        // The estimate is at most two short.
        while !limbs::is_less(window, divisor) {
            limbs::subtract(window, divisor.iter().copied());
            limbs::add(block, &[1]);
        }
    }
    quotient
}

/// `BASE^(precision + n) / divisor` for a divisor of n limbs, whose top one is not zero.
/// It is never too large, and falls short by at most about one part in `BASE^(precision - 1)`.
///
/// If dx = 1 - e, then d(x + xe) = 1 - e², so each step doubles the number of correct limbs.
fn reciprocal(multiplier: &mut Multiplier, divisor: &[u32], precision: usize) -> Vec<u32> {
    let kept = precision.min(divisor.len());
    let mut top = [&divisor[divisor.len() - kept..], &[0]].concat();
    if kept < divisor.len() {
        // Rounding the divisor up rounds its reciprocal down.
        limbs::add(&mut top, &[1]);
    }
    if precision <= DIRECT_PRECISION {
        let base = u128::from(BASE);
        let top = top.iter().rfold(0, |value, &limb| value * base + u128::from(limb));
        let inverse = base.pow((precision + kept) as u32) / top;
        return (0..precision as u32 + 2)
            .map(|at| (inverse / base.pow(at) % base) as u32)
            .collect();
    }

    let half = precision.div_ceil(2) + 1;
    let rough = reciprocal(multiplier, divisor, half);
    let mut error = vec![0; half + kept + 1];
    error[half + kept] = 1;
    limbs::subtract(&mut error, product(multiplier, &top, &rough));

    // The error's top limbs are zero, and its lowest cannot reach the result.
    let ignored = (half + kept).saturating_sub(precision + 1);
    let correction = product(multiplier, &rough, &error[ignored..]);
    let mut inverse = Vec::with_capacity(precision + 2);
    inverse.extend(correction.skip(2 * half + kept - precision - ignored));
    inverse.resize(precision + 2, 0);
    limbs::add(&mut inverse[precision - half..], &rough);
    inverse
}

fn product<'a>(multiplier: &'a mut Multiplier, a: &[u32], b: &[u32]) -> Product<'a> {
    multiplier.multiply(trimmed(a).iter().copied(), trimmed(b).iter().copied())
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;

    use super::*;
    use crate::testing::{big, from_limbs, pairs, to_limbs};
    use crate::tuned::vectors::Vectors;

    /// Divides `a` by `b`, then the dividends around `a * b`, where estimates are most often short.
    fn check(a: &BigUint, b: &BigUint) {
        for dividend in [a.clone(), a * b, a * b + b - 1_u32] {
            let expected = (&dividend / b, &dividend % b);
            for vectors in Vectors::all() {
                let mut rest = to_limbs(&dividend);
                let quotient = divide(&mut Multiplier::new(vectors), &mut rest, &to_limbs(b));
                assert_eq!(
                    (from_limbs(&quotient), from_limbs(&rest)),
                    expected,
                    "{dividend} / {b}"
                );
            }
        }
    }

    #[test]
    fn divides() {
        for (a, b) in pairs(1000, 60).chain(pairs(30, 3000)).filter(|(_, b)| !b.is_zero()) {
            check(&big(&a), &big(&b));
        }
    }

    #[test]
    fn divides_in_many_blocks() {
        for ((a, _), (b, _)) in pairs(20, 6000).zip(pairs(20, 12)) {
            check(&big(&a), &(big(&b) + 1_u32));
        }
    }

    #[test]
    fn the_reciprocal_is_just_short() {
        let multiplier = &mut Multiplier::new(Vectors::widest());
        let power = |exponent: usize| BigUint::from(BASE).pow(exponent as u32);
        for (index, (divisor, _)) in pairs(1000, 200).enumerate() {
            let (divisor, precision) = (big(&divisor) + 1_u32, 3 + index % 50);
            let limbs = trimmed(&to_limbs(&divisor)).to_vec();
            let one = power(precision + limbs.len());
            let found = from_limbs(&reciprocal(multiplier, &limbs, precision)) * &divisor;
            assert!(found <= one, "{divisor}");
            assert!((&one - found) * power(precision - 1) <= one * 2_u32, "{divisor}");
        }
    }
}
