//! The top k coefficients of the quotient depend only on the top k of the dividend and the divisor.
//! Find half of them, subtract their effect with one fast product, and find the rest. O(n log² n).

use solutions::polynomial::answer_division;
use solutions::residues::{inverse, low_product, multiply, remainder, subtract};

/// For at most this many coefficients, columns are faster.
const COLUMN_TERMS: usize = 128;

fn main() {
    answer_division(divide);
}

fn divide(dividend: &[u32], divisor: &[u32]) -> (Vec<u32>, Vec<u32>) {
    let length = dividend.len() - divisor.len() + 1;
    let [mut quotient, divisor_top]: [Vec<u32>; 2] =
        [dividend, divisor].map(|terms| terms.iter().rev().take(length).copied().collect());
    divide_top(&mut quotient, &divisor_top, inverse(divisor_top[0]));
    quotient.reverse();
    let remainder = remainder(dividend, divisor, &quotient);
    (quotient, remainder)
}

/// Replaces the top coefficients of a dividend with the quotient's. All are listed highest first.
fn divide_top(top: &mut [u32], divisor: &[u32], leading_inverse: u32) {
    let length = top.len();
    if length <= COLUMN_TERMS {
        for place in 0..length {
            let factor = multiply(top[place], leading_inverse);
            for (term, &coefficient) in top[place..].iter_mut().zip(divisor) {
                *term = subtract(*term, multiply(factor, coefficient));
            }
            top[place] = factor;
        }
        return;
    }
    let (high, low) = top.split_at_mut(length / 2);
    divide_top(high, divisor, leading_inverse);
    let product = low_product(high, divisor, length);
    for (term, &taken) in low.iter_mut().zip(&product[high.len()..]) {
        *term = subtract(*term, taken);
    }
    divide_top(low, divisor, leading_inverse);
}
