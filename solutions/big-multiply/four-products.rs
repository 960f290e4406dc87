//! Slow: split both numbers in half and multiply each half by each. Four half-size products still
//! meet every pair of limbs, so dividing gains nothing by itself: O(n²) for n digits.

use solutions::integer::Integer;
use solutions::io::{Input, Output};
use solutions::{Natural, columns};

/// An operand of at most this many limbs is not split further.
const COLUMN_LIMBS: usize = 24;

fn main() {
    let mut input = Input::stdin();
    let (a, b): (Integer, Integer) = (input.read(), input.read());
    Output::stdout().line(a.times(&b, multiply));
}

fn multiply(a: &Natural, b: &Natural) -> Natural {
    let (a_length, b_length) = (a.limbs().len(), b.limbs().len());
    if a_length.min(b_length) <= COLUMN_LIMBS {
        return columns::multiply(a, b);
    }
    let half = a_length.max(b_length) / 2;
    let ((a_low, a_high), (b_low, b_high)) = (split(a, half), split(b, half));
    let low = multiply(&a_low, &b_low);
    let high = multiply(&a_high, &b_high);
    let cross = &multiply(&a_low, &b_high) + &multiply(&a_high, &b_low);
    &(&high.shift_up(half) + &cross).shift_up(half) + &low
}

/// The lowest `count` limbs, and the rest.
fn split(number: &Natural, count: usize) -> (Natural, Natural) {
    let low = number.limbs().iter().take(count).copied().collect();
    (Natural::from_limbs(low), number.shift_down(count))
}
