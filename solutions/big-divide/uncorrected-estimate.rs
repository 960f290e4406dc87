//! Wrong: O(n²) long division that trusts the digit estimated from the divisor's top two limbs.
//! It can be one too large: almost never on random numbers, but often just below a multiple.

use solutions::io::{Input, Output};
use solutions::natural::{BASE, Natural};

fn main() {
    let mut input = Input::stdin();
    let (quotient, remainder) = divide(&input.read(), &input.read());
    Output::stdout().line(format_args!("{quotient}\n{remainder}"));
}

fn divide(dividend: &Natural, divisor: &Natural) -> (Natural, Natural) {
    let ignored = divisor.limbs().len().saturating_sub(2);
    let top = |number: &Natural| {
        let append = |value, &limb| value * u128::from(BASE) + u128::from(limb);
        number.limbs().iter().skip(ignored).rfold(0, append)
    };
    let mut quotient = vec![0; dividend.limbs().len()];
    let mut remainder = Natural::ZERO;
    for (digit, &limb) in quotient.iter_mut().zip(dividend.limbs()).rev() {
        remainder = Natural::from_limbs([&[limb], remainder.limbs()].concat());
        *digit = ((top(&remainder) / top(divisor)) as u32).min(BASE - 1);
        // The mistake: a negative difference means that the digit must be lowered.
        let difference = remainder.checked_sub(&divisor.multiply_by_limb(*digit));
        remainder = difference.unwrap_or(Natural::ZERO);
    }
    (Natural::from_limbs(quotient), remainder)
}
