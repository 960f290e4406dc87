//! Slow: pad the divisor with zeros to the dividend's length. Count how often it can be subtracted,
//! which is a digit of the quotient, then drop a zero. O(n²) for n digits, up to ten passes each.

use solutions::io::{Input, Output};
use solutions::natural::{LIMB_DIGITS, Natural};

fn main() {
    let mut input = Input::stdin();
    let (quotient, remainder) = divide(&input.read(), &input.read());
    Output::stdout().line(format_args!("{quotient}\n{remainder}"));
}

fn divide(dividend: &Natural, divisor: &Natural) -> (Natural, Natural) {
    let zeros = dividend.digit_count().saturating_sub(divisor.digit_count());
    let mut padded = divisor
        .shift_up(zeros / LIMB_DIGITS)
        .multiply_by_limb(10_u32.pow((zeros % LIMB_DIGITS) as u32));
    let (mut quotient, mut remainder) = (String::new(), dividend.clone());
    for _ in 0..=zeros {
        let mut digit = b'0';
        while let Some(smaller) = remainder.checked_sub(&padded) {
            remainder = smaller;
            digit += 1;
        }
        quotient.push(digit.into());
        (padded, _) = padded.divide_by_limb(10);
    }
    (quotient.parse().expect("the quotient is all digits"), remainder)
}
