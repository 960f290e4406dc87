//! Arithmetic modulo 998244353, on single residues and on polynomials with the constant term first.

use crate::ntt;

pub const MODULUS: u32 = ntt::PRIMES[0];

pub fn subtract(a: u32, b: u32) -> u32 {
    if a >= b { a - b } else { a + MODULUS - b }
}

pub fn multiply(a: u32, b: u32) -> u32 {
    (u64::from(a) * u64::from(b) % u64::from(MODULUS)) as u32
}

pub fn inverse(value: u32) -> u32 {
    ntt::inverse_mod::<MODULUS>(value)
}

/// The lowest `count` coefficients of a product. Higher ones of the factors cannot affect them.
pub fn low_product(a: &[u32], b: &[u32], count: usize) -> Vec<u32> {
    let [a, b] = [a, b].map(|factor| &factor[..count.min(factor.len())]);
    let mut product = ntt::convolve::<MODULUS>(a, b);
    product.resize(count, 0);
    product
}

/// `dividend - quotient * divisor`, with one coefficient fewer than the divisor.
pub fn remainder(dividend: &[u32], divisor: &[u32], quotient: &[u32]) -> Vec<u32> {
    let product = low_product(quotient, divisor, divisor.len() - 1);
    dividend.iter().zip(product).map(|(&whole, taken)| subtract(whole, taken)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn residues_wrap_around() {
        assert_eq!([subtract(5, 5), subtract(0, 1)], [0, MODULUS - 1]);
        assert_eq!(multiply(MODULUS - 2, inverse(MODULUS - 2)), 1);
    }

    #[test]
    fn a_low_product_is_cut_or_padded() {
        assert_eq!(low_product(&[1, 2, 3], &[4, 5], 2), [4, 13]);
        assert_eq!(low_product(&[1, 2, 3], &[4, 5], 5), [4, 13, 22, 15, 0]);
    }

    #[test]
    fn finds_the_remainder() {
        assert_eq!(remainder(&[5, 15, 22, 15], &[1, 2, 3], &[4, 5]), [1, 2]);
    }
}
