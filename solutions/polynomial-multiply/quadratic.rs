//! Slow: the definition. Every term of one polynomial multiplies every term of the other.
//! O(nm) for n and m coefficients.

use solutions::polynomial::answer_product;

fn main() {
    answer_product(multiply);
}

fn multiply(a: &[i64], b: &[i64]) -> Vec<i64> {
    let mut product = vec![0; a.len() + b.len() - 1];
    for (power, factor) in a.iter().enumerate() {
        for (sum, coefficient) in product[power..].iter_mut().zip(b) {
            *sum += factor * coefficient;
        }
    }
    product
}
