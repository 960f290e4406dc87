//! Slow: long division. Cancel the top coefficient with a multiple of the divisor, and repeat.
//! O(m(n - m)) for degrees n and m, which is worst when the divisor is half as long.

use solutions::polynomial::answer_division;
use solutions::residues::{inverse, multiply, subtract};

fn main() {
    answer_division(divide);
}

fn divide(dividend: &[u32], divisor: &[u32]) -> (Vec<u32>, Vec<u32>) {
    let degree = divisor.len() - 1;
    let leading_inverse = inverse(divisor[degree]);
    let mut remainder = dividend.to_vec();
    let mut quotient = vec![0; dividend.len() - degree];
    for (power, factor) in quotient.iter_mut().enumerate().rev() {
        *factor = multiply(remainder[power + degree], leading_inverse);
        for (term, &coefficient) in remainder[power..].iter_mut().zip(divisor) {
            *term = subtract(*term, multiply(*factor, coefficient));
        }
    }
    remainder.truncate(degree);
    (quotient, remainder)
}
