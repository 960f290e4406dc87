//! Slow: long division that finds each quotient digit by binary search. O(n² log B) for n limbs in
//! base B: thirty trial products per digit, where an estimate from the top limbs needs one.

use solutions::calculator::{Calculator, answer_each};
use solutions::columns::multiply;
use solutions::natural::{BASE, Natural};

fn main() {
    let calculator = Calculator { multiply, divide };
    answer_each(|triple| calculator.evaluate(triple));
}

fn divide(dividend: &Natural, divisor: &Natural) -> (Natural, Natural) {
    let mut quotient = vec![0; dividend.limbs().len()];
    let mut remainder = Natural::ZERO;
    for (digit, &limb) in quotient.iter_mut().zip(dividend.limbs()).rev() {
        remainder = Natural::from_limbs([&[limb], remainder.limbs()].concat());
        if &remainder >= divisor {
            *digit = largest_digit(&remainder, divisor);
            remainder = &remainder - &divisor.multiply_by_limb(*digit);
        }
    }
    (Natural::from_limbs(quotient), remainder)
}

/// The largest digit whose product with `divisor` is at most `remainder`.
fn largest_digit(remainder: &Natural, divisor: &Natural) -> u32 {
    let (mut fits, mut too_large) = (0, BASE);
    while too_large - fits > 1 {
        let middle = fits.midpoint(too_large);
        if &divisor.multiply_by_limb(middle) <= remainder {
            fits = middle;
        } else {
            too_large = middle;
        }
    }
    fits
}
