//! Division as multiplication by a reciprocal, which Newton's method finds.

use crate::ntt::multiply;
use crate::{Natural, columns};

/// With a divisor or quotient of at most this many limbs, columns are faster.
const COLUMN_LIMBS: usize = 32;

/// Extra precision: a top limb can be as small as 1, and rounding must not build up.
const GUARD_LIMBS: usize = 3;

/// The quotient and remainder, in O(n log n) for a dividend of n limbs.
///
/// # Panics
/// If `divisor` is zero.
pub fn divide(dividend: &Natural, divisor: &Natural) -> (Natural, Natural) {
    let divisor_limbs = divisor.limbs().len();
    let quotient_limbs = (dividend.limbs().len() + 1).saturating_sub(divisor_limbs);
    if divisor_limbs.min(quotient_limbs) <= COLUMN_LIMBS {
        return columns::divide(dividend, divisor);
    }
    let precision = quotient_limbs + GUARD_LIMBS;
    let inverse = reciprocal(&top_limbs(divisor, precision));
    let estimate = multiply(dividend, &inverse).shift_down(precision + divisor_limbs);

    // The estimate is within one of the quotient, so start just below it and count up.
    let one = Natural::from(1);
    let mut quotient = &estimate - &one;
    let mut remainder = dividend - &multiply(&quotient, divisor);
    while let Some(smaller) = remainder.checked_sub(divisor) {
        remainder = smaller;
        quotient = &quotient + &one;
    }
    (quotient, remainder)
}

/// `BASE^(2n) / number` to within one, for a number of n limbs.
///
/// If x is close to 1/d, then 2x - dx² has twice as many correct limbs,
/// so the reciprocal of the top half of the number is a good enough start.
fn reciprocal(number: &Natural) -> Natural {
    let length = number.limbs().len();
    if length <= COLUMN_LIMBS {
        return columns::divide(&Natural::from(1).shift_up(2 * length), number).0;
    }
    let half = length / 2 + GUARD_LIMBS;
    let rough = reciprocal(&top_limbs(number, half));
    let doubled = rough.multiply_by_limb(2).shift_up(length - half);
    &doubled - &multiply(number, &multiply(&rough, &rough)).shift_down(2 * half)
}

/// The number cut or padded at its low end to exactly `count` limbs.
fn top_limbs(number: &Natural, count: usize) -> Natural {
    number.shift_up(count).shift_down(number.limbs().len())
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;

    use super::*;
    use crate::natural::BASE;
    use crate::testing::{big, check_division, pairs};

    #[test]
    fn divides() {
        for (a, b) in pairs(100, 2500) {
            check_division(divide, &a, &b);
        }
    }

    #[test]
    fn the_reciprocal_is_within_one() {
        for (number, _) in pairs(150, 2000).filter(|(number, _)| !number.is_zero()) {
            let exact = BigUint::from(BASE).pow(2 * number.limbs().len() as u32) / big(&number);
            let found = big(&reciprocal(&number));
            assert!(found <= &exact + 1_u32 && exact <= found + 1_u32, "{number}");
        }
    }
}
