//! Multiplication and division as they are done on paper, with limbs for digits.

use crate::natural::{BASE, Natural, WIDE_BASE};

/// A `u64` holds 18 products of two limbs; 16 leave room for the carries.
const ROWS_PER_CARRY: usize = 16;

/// The product, in O(nm) for operands of n and m limbs.
///
/// Carrying once per batch of rows leaves an inner loop that the compiler can vectorise.
pub fn multiply(a: &Natural, b: &Natural) -> Natural {
    let (a, b) = (a.limbs(), b.limbs());
    let mut sums = vec![0_u64; a.len() + b.len()];
    for (batch, factors) in a.chunks(ROWS_PER_CARRY).enumerate() {
        let sums = &mut sums[batch * ROWS_PER_CARRY..][..factors.len() + b.len()];
        for (row, &factor) in factors.iter().enumerate() {
            for (sum, &limb) in sums[row..].iter_mut().zip(b) {
                *sum += u64::from(factor) * u64::from(limb);
            }
        }
        let mut carry = 0;
        for sum in sums {
            let total = *sum + carry;
            (carry, *sum) = (total / WIDE_BASE, total % WIDE_BASE);
        }
    }
    Natural::from_limbs(sums.into_iter().map(|sum| sum as u32).collect())
}

/// The quotient and remainder, in O(nm) for a divisor of n limbs and a quotient of m.
///
/// # Panics
/// If `divisor` is zero.
pub fn divide(dividend: &Natural, divisor: &Natural) -> (Natural, Natural) {
    if dividend < divisor {
        return (Natural::ZERO, dividend.clone());
    }
    let divisor = match divisor.limbs() {
        [] => panic!("division by zero"),
        &[limb] => {
            let (quotient, remainder) = dividend.divide_by_limb(limb);
            return (quotient, Natural::from(u64::from(remainder)));
        }
        limbs => limbs,
    };
    let mut remainder = [dividend.limbs(), &[0]].concat();
    let mut quotient = vec![0; remainder.len() - divisor.len()];
    for (place, digit) in quotient.iter_mut().enumerate().rev() {
        let window = &mut remainder[place..=place + divisor.len()];
        *digit = estimate_digit(window, divisor);
        let went_negative = subtract_multiple(window, divisor, *digit);
        if went_negative {
            *digit -= 1;
            add_back(window, divisor);
        }
    }
    (Natural::from_limbs(quotient), Natural::from_limbs(remainder))
}

/// `window / divisor` from the top two limbs of the divisor: exact, or one too large.
///
/// Those limbs are worth at least `BASE`, so ignoring the rest raises the ratio by less than one
/// part in `BASE`, and the ratio itself is below `BASE`.
fn estimate_digit(window: &[u32], divisor: &[u32]) -> u32 {
    let ignored = divisor.len() - 2;
    let top = |limbs: &[u32]| {
        let append = |value, &limb| value * u128::from(BASE) + u128::from(limb);
        limbs[ignored..].iter().rfold(0, append)
    };
    ((top(window) / top(divisor)) as u32).min(BASE - 1)
}

/// Subtracts `digit * divisor` and says whether a borrow left the top of the window.
fn subtract_multiple(window: &mut [u32], divisor: &[u32], digit: u32) -> bool {
    let mut borrow = 0;
    for (limb, &factor) in window.iter_mut().zip(divisor.iter().chain(&[0])) {
        // Adding to the limb's complement subtracts from the limb, with no branch on the sign.
        let complement = u64::from(BASE - 1 - *limb);
        let total = complement + u64::from(digit) * u64::from(factor) + borrow;
        borrow = total / WIDE_BASE;
        *limb = BASE - 1 - (total % WIDE_BASE) as u32;
    }
    borrow > 0
}

/// Undoes one subtraction too many. The carry that leaves the window cancels that borrow.
fn add_back(window: &mut [u32], divisor: &[u32]) {
    let mut carry = 0;
    for (limb, &addend) in window.iter_mut().zip(divisor.iter().chain(&[0])) {
        let sum = *limb + addend + carry;
        carry = u32::from(sum >= BASE);
        *limb = sum - carry * BASE;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{check_division, check_product, pairs};

    #[test]
    fn multiplies() {
        for (a, b) in pairs(500, 500) {
            check_product(multiply, &a, &b);
        }
    }

    #[test]
    fn divides() {
        for (a, b) in pairs(3000, 80) {
            check_division(divide, &a, &b);
        }
    }

    #[test]
    fn corrects_an_estimate_that_is_too_large() {
        let (window, divisor) = ([0, 0, 7, 0], [1, 0, 1]);
        assert_eq!(estimate_digit(&window, &divisor), 7);
        let [dividend, divisor] = [window.to_vec(), divisor.to_vec()].map(Natural::from_limbs);
        assert_eq!(divide(&dividend, &divisor).0, Natural::from(6));
    }
}
