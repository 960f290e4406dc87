//! Multiplication by the fast Fourier transform over the complex numbers.
//!
//! Results are rounded from `f64`, which is exact while the length times the square of the largest
//! coefficient stays below about 10^14.

use crate::Natural;
use crate::complex::Complex;

/// Entry `half + i` is `w^i`, where `w` has order `2 * half`, for each power of two `half < size`.
///
/// Each comes from its own sine and cosine: multiplying by `w` again and again piles up error.
pub fn roots_of_unity(size: usize) -> Vec<Complex> {
    let mut roots = vec![Complex::ZERO; size];
    for index in (1..size).rev() {
        roots[index] = if index >= size / 2 {
            Complex::from_turns((index - size / 2) as f64 / size as f64)
        } else {
            roots[2 * index]
        };
    }
    roots
}

/// Replaces a polynomial's coefficients, a power of two of them, with its values at the roots of
/// unity. It works in place, from the shortest blocks up.
pub fn transform(values: &mut [Complex], roots: &[Complex]) {
    let levels = values.len().ilog2();
    // Bit reversal is the order in which splitting into even and odd terms leaves them.
    for index in 1..values.len() {
        let reversed = index.reverse_bits() >> (usize::BITS - levels);
        if index < reversed {
            values.swap(index, reversed);
        }
    }
    for half in (0..levels).map(|level| 1 << level) {
        for block in values.chunks_exact_mut(2 * half) {
            let (evens, odds) = block.split_at_mut(half);
            for ((even, odd), &root) in evens.iter_mut().zip(odds).zip(&roots[half..]) {
                let turned = *odd * root;
                (*even, *odd) = (*even + turned, *even - turned);
            }
        }
    }
}

/// The product of two non-empty polynomials, by three calls of any version of [`transform`]:
/// evaluate both, multiply the values, and interpolate.
pub fn convolve(a: &[i64], b: &[i64], transform: fn(&mut [Complex], &[Complex])) -> Vec<i64> {
    let length = a.len() + b.len() - 1;
    let size = length.next_power_of_two();
    let roots = roots_of_unity(size);
    let [mut product, other] = [a, b].map(|coefficients| {
        let mut values = pack(coefficients, &[], size);
        transform(&mut values, &roots);
        values
    });
    for (value, other) in product.iter_mut().zip(other) {
        *value = *value * other;
    }
    transform(&mut product, &roots);
    unpack(&product, length)
}

/// The same product in two transforms, since one can evaluate both real polynomials.
///
/// A real polynomial has conjugate values at conjugate points. So for `z = a + ib`, the conjugate
/// of the value at the opposite root is `a - ib`, and the sum and difference separate `a` from `b`.
pub fn convolve_two_in_one(a: &[i64], b: &[i64]) -> Vec<i64> {
    let length = a.len() + b.len() - 1;
    let size = length.next_power_of_two();
    let roots = roots_of_unity(size);
    let mut both = pack(a, b, size);
    transform(&mut both, &roots);
    let mut product: Vec<Complex> = (0..size)
        .map(|index| {
            let mirrored = both[(size - index) % size].conjugate();
            let (twice_a, twice_ib) = (both[index] + mirrored, both[index] - mirrored);
            twice_a * twice_ib * Complex { re: 0.0, im: -0.25 }
        })
        .collect();
    transform(&mut product, &roots);
    unpack(&product, length)
}

/// The product, with the numbers as polynomials in `10^limb_digits`. O(n log n) for n digits.
///
/// Four digits per limb are safe for operands of a million digits.
pub fn multiply(a: &Natural, b: &Natural, limb_digits: usize) -> Natural {
    let [a, b]: [Vec<i64>; 2] = [a, b].map(|number| {
        let append = |limb, digit: &u8| limb * 10 + i64::from(digit - b'0');
        let text = number.to_string();
        text.as_bytes().rchunks(limb_digits).map(|digits| digits.iter().fold(0, append)).collect()
    });
    let mut digits = Vec::new();
    let mut carry = 0;
    for column in convolve_two_in_one(&a, &b).into_iter().chain([0]) {
        carry += column;
        for _ in 0..limb_digits {
            digits.push(b'0' + carry.rem_euclid(10) as u8);
            carry = carry.div_euclid(10);
        }
    }
    let text: String = digits.into_iter().rev().map(char::from).collect();
    text.parse().expect("the text is all digits")
}

/// The coefficients of `real + i * imaginary`, padded with zeros to `size`.
fn pack(real: &[i64], imaginary: &[i64], size: usize) -> Vec<Complex> {
    let at = |part: &[i64], index| part.get(index).map_or(0.0, |&value: &i64| value as f64);
    (0..size).map(|index| Complex { re: at(real, index), im: at(imaginary, index) }).collect()
}

/// Recovers coefficients from two transforms, which multiply by the size and negate the indices.
fn unpack(values: &[Complex], length: usize) -> Vec<i64> {
    let size = values.len();
    (0..length)
        .map(|index| (values[(size - index) % size].re / size as f64).round() as i64)
        .collect()
}

#[cfg(test)]
mod tests {
    use generators::Rng;

    use super::*;
    use crate::testing::{check_product, pairs};

    #[test]
    fn convolves_like_the_definition() {
        let mut rng = Rng::new(1);
        for length in 1..=40 {
            let [a, b]: [Vec<i64>; 2] = [length, rng.range(1..=length)]
                .map(|length| (0..length).map(|_| rng.range(-1000..=1000)).collect());
            let mut expected = vec![0; a.len() + b.len() - 1];
            for (i, x) in a.iter().enumerate() {
                for (j, y) in b.iter().enumerate() {
                    expected[i + j] += x * y;
                }
            }
            assert_eq!(convolve(&a, &b, transform), expected);
            assert_eq!(convolve_two_in_one(&a, &b), expected);
        }
    }

    #[test]
    fn multiplies() {
        for (a, b) in pairs(200, 300) {
            check_product(|a, b| multiply(a, b, 4), &a, &b);
        }
    }
}
