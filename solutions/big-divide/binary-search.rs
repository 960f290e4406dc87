//! Slow: binary search for the largest quotient whose product with the divisor fits the dividend.
//! Each of its bits costs a whole column multiplication: O(n³) for n digits.

use solutions::io::{Input, Output};
use solutions::{Natural, columns};

fn main() {
    let mut input = Input::stdin();
    let (quotient, remainder) = divide(&input.read(), &input.read());
    Output::stdout().line(format_args!("{quotient}\n{remainder}"));
}

fn divide(dividend: &Natural, divisor: &Natural) -> (Natural, Natural) {
    let one = Natural::from(1);
    let (mut fits, mut too_large) = (Natural::ZERO, dividend + &one);
    while &too_large - &fits > one {
        let (middle, _) = (&fits + &too_large).divide_by_limb(2);
        if &columns::multiply(&middle, divisor) <= dividend {
            fits = middle;
        } else {
            too_large = middle;
        }
    }
    let remainder = dividend - &columns::multiply(&fits, divisor);
    (fits, remainder)
}
