//! With the coefficients reversed, the remainder falls off the end and the quotient is a ratio of
//! power series. Newton's method inverts the divisor, doubling the correct terms each step.
//! O(n log n).

use solutions::polynomial::answer_division;
use solutions::residues::{inverse, low_product, remainder, subtract};

fn main() {
    answer_division(divide);
}

fn divide(dividend: &[u32], divisor: &[u32]) -> (Vec<u32>, Vec<u32>) {
    let length = dividend.len() - divisor.len() + 1;
    let reversed = |terms: &[u32]| terms.iter().rev().copied().collect::<Vec<u32>>();
    let reciprocal = invert_series(&reversed(divisor), length);
    let quotient = reversed(&low_product(&reversed(dividend), &reciprocal, length));
    let remainder = remainder(dividend, divisor, &quotient);
    (quotient, remainder)
}

/// The first `length` terms of `1 / series`.
///
/// If `series * rough = 1 + error`, then `series * (rough - rough * error) = 1 - error²`,
/// and the square starts with twice as many zeros as the error.
fn invert_series(series: &[u32], length: usize) -> Vec<u32> {
    if length == 1 {
        return vec![inverse(series[0])];
    }
    let known = length.div_ceil(2);
    let mut rough = invert_series(series, known);
    let error = &low_product(series, &rough, length)[known..];
    let correction = low_product(&rough, error, length - known);
    rough.extend(correction.into_iter().map(|term| subtract(0, term)));
    rough
}
