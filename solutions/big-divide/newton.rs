//! Multiply by the divisor's reciprocal, which Newton's method finds by doubling its precision at
//! each step (`src/newton.rs`), on the number-theoretic transform. O(n log n) for n digits.

use solutions::io::{Input, Output};
use solutions::{Natural, columns, newton};

/// The reciprocal is as long as the quotient, so it does not pay for a divisor this many times
/// shorter than the dividend.
const LOPSIDED_RATIO: usize = 55;

fn main() {
    let mut input = Input::stdin();
    let (dividend, divisor): (Natural, Natural) = (input.read(), input.read());
    let lopsided = divisor.limbs().len() * LOPSIDED_RATIO < dividend.limbs().len();
    let divide = if lopsided { columns::divide } else { newton::divide };
    let (quotient, remainder) = divide(&dividend, &divisor);
    Output::stdout().line(format_args!("{quotient}\n{remainder}"));
}
