//! Slow: long division in binary. Double the divisor past the dividend, then halve it back,
//! subtracting it whenever it fits. O(n²) for n digits, with a pass for every bit of the quotient.

use solutions::Natural;
use solutions::io::{Input, Output};

fn main() {
    let mut input = Input::stdin();
    let (quotient, remainder) = divide(&input.read(), &input.read());
    Output::stdout().line(format_args!("{quotient}\n{remainder}"));
}

fn divide(dividend: &Natural, divisor: &Natural) -> (Natural, Natural) {
    let mut shifted = divisor.clone();
    while &shifted <= dividend {
        shifted = shifted.multiply_by_limb(2);
    }
    let one = Natural::from(1);
    let (mut quotient, mut remainder) = (Natural::ZERO, dividend.clone());
    while &shifted > divisor {
        (shifted, _) = shifted.divide_by_limb(2);
        quotient = quotient.multiply_by_limb(2);
        if let Some(smaller) = remainder.checked_sub(&shifted) {
            (quotient, remainder) = (&quotient + &one, smaller);
        }
    }
    (quotient, remainder)
}
