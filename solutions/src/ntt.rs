//! Multiplication by the number-theoretic transform: a Fourier transform modulo a prime,
//! which has no rounding error.

use crate::columns;
use crate::natural::{BASE, Natural};

/// The primes that [`convolve`] supports. Each is `c * 2^k + 1` with `k >= 23`.
pub const PRIMES: [u32; 3] = [998_244_353, 469_762_049, 167_772_161];

/// A primitive root of each of the [`PRIMES`].
const PRIMITIVE_ROOT: u32 = 3;

/// With an operand of at most this many limbs, columns are faster.
const COLUMN_LIMBS: usize = 128;

/// The product, in O(n log n) for n limbs.
///
/// A column's sum is too large for one prime, so it is found modulo three and put together.
pub fn multiply(a: &Natural, b: &Natural) -> Natural {
    if a.limbs().len().min(b.limbs().len()) <= COLUMN_LIMBS {
        return columns::multiply(a, b);
    }
    let first = convolve::<{ PRIMES[0] }>(a.limbs(), b.limbs());
    let second = convolve::<{ PRIMES[1] }>(a.limbs(), b.limbs());
    let third = convolve::<{ PRIMES[2] }>(a.limbs(), b.limbs());

    let mut limbs = Vec::with_capacity(first.len() + 1);
    let mut carry = 0;
    for place in 0..first.len() {
        let total = from_residues([first[place], second[place], third[place]]) + carry;
        limbs.push((total % u128::from(BASE)) as u32);
        carry = total / u128::from(BASE);
    }
    limbs.push(carry as u32);
    Natural::from_limbs(limbs)
}

/// The product of two polynomials modulo `P`, one of the [`PRIMES`].
///
/// # Panics
/// If the product has more coefficients than `P` has roots of unity for, which is 2^23 or more.
pub fn convolve<const P: u32>(a: &[u32], b: &[u32]) -> Vec<u32> {
    assert!(PRIMES.contains(&P), "{P} is not a supported prime");
    if a.is_empty() || b.is_empty() {
        return Vec::new();
    }
    let length = a.len() + b.len() - 1;
    let size = length.next_power_of_two();
    let roots = roots_of_unity::<P>(size);
    let evaluate = |coefficients: &[u32]| {
        let mut values: Vec<u32> = coefficients.iter().map(|value| value % P).collect();
        values.resize(size, 0);
        transform::<P>(&mut values, &roots);
        values
    };

    let mut product = evaluate(a);
    let scale = inverse_mod::<P>(size as u32);
    for (value, other) in product.iter_mut().zip(evaluate(b)) {
        *value = multiply_mod::<P>(multiply_mod::<P>(*value, other), scale);
    }
    // Transforming twice multiplies by `size` and negates the indices, so no inverse is needed.
    transform::<P>(&mut product, &roots);
    product[1..].reverse();
    product.truncate(length);
    product
}

/// Entry `half + i` is `w^i`, where `w` has order `2 * half`, for each power of two `half < size`.
fn roots_of_unity<const P: u32>(size: usize) -> Vec<u32> {
    assert!(size.ilog2() <= (P - 1).trailing_zeros(), "the product is too long for {P}");
    let mut roots = vec![1; size];
    for half in (0..size.ilog2()).map(|level| 1 << level) {
        let root = power_mod::<P>(PRIMITIVE_ROOT, (P - 1) / (2 * half as u32));
        for index in half + 1..2 * half {
            roots[index] = multiply_mod::<P>(roots[index - 1], root);
        }
    }
    roots
}

/// Replaces a polynomial's coefficients with its values at the roots of unity.
fn transform<const P: u32>(values: &mut [u32], roots: &[u32]) {
    let levels = values.len().ilog2();
    // Bit reversal is the order in which splitting into even and odd terms leaves them.
    for index in 1..values.len() {
        let reversed = index.reverse_bits() >> (usize::BITS - levels);
        if index < reversed {
            values.swap(index, reversed);
        }
    }
    let reduce = |value: u32| if value >= P { value - P } else { value };
    for half in (0..levels).map(|level| 1 << level) {
        for block in values.chunks_exact_mut(2 * half) {
            let (evens, odds) = block.split_at_mut(half);
            for ((even, odd), &root) in evens.iter_mut().zip(odds).zip(&roots[half..]) {
                let turned = multiply_mod::<P>(*odd, root);
                (*even, *odd) = (reduce(*even + turned), reduce(*even + P - turned));
            }
        }
    }
}

/// Garner's method: the number below the product of the [`PRIMES`] that has these residues.
fn from_residues([modulo_p, modulo_q, modulo_r]: [u32; 3]) -> u128 {
    const P: u32 = PRIMES[0];
    const Q: u32 = PRIMES[1];
    const R: u32 = PRIMES[2];
    // Adding multiples of P keeps the first residue while fixing the second; likewise PQ next.
    let gap = modulo_q + Q - modulo_p % Q;
    let steps = multiply_mod::<Q>(gap, const { inverse_mod::<Q>(P) });
    let modulo_pq = u64::from(modulo_p) + u64::from(steps) * u64::from(P);

    let gap = modulo_r + R - (modulo_pq % u64::from(R)) as u32;
    let steps = multiply_mod::<R>(gap, const { inverse_mod::<R>(multiply_mod::<R>(P, Q)) });
    u128::from(modulo_pq) + u128::from(steps) * u128::from(P) * u128::from(Q)
}

const fn multiply_mod<const P: u32>(a: u32, b: u32) -> u32 {
    (a as u64 * b as u64 % P as u64) as u32
}

const fn power_mod<const P: u32>(mut base: u32, mut exponent: u32) -> u32 {
    let mut result = 1;
    while exponent > 0 {
        if exponent % 2 == 1 {
            result = multiply_mod::<P>(result, base);
        }
        base = multiply_mod::<P>(base, base);
        exponent /= 2;
    }
    result
}

/// The inverse modulo the prime `P`, by Fermat's little theorem.
pub const fn inverse_mod<const P: u32>(value: u32) -> u32 {
    power_mod::<P>(value, P - 2)
}

#[cfg(test)]
mod tests {
    use generators::Rng;

    use super::*;
    use crate::testing::{check_product, pairs};

    #[test]
    fn multiplies() {
        for (a, b) in pairs(60, 40 * COLUMN_LIMBS) {
            check_product(multiply, &a, &b);
        }
    }

    #[test]
    fn multiplies_the_largest_limbs() {
        let nines = Natural::from_limbs(vec![BASE - 1; 1025]);
        check_product(multiply, &nines, &nines);
    }

    #[test]
    fn convolves_like_the_definition() {
        const P: u32 = PRIMES[0];
        let mut rng = Rng::new(1);
        for length in 1..=20 {
            let [a, b]: [Vec<u32>; 2] = [length, rng.range(1..=length)]
                .map(|length| (0..length).map(|_| rng.range(0..=u32::MAX)).collect());
            let mut expected = vec![0; a.len() + b.len() - 1];
            for (i, &x) in a.iter().enumerate() {
                for (j, &y) in b.iter().enumerate() {
                    expected[i + j] = (expected[i + j] + multiply_mod::<P>(x, y)) % P;
                }
            }
            assert_eq!(convolve::<P>(&a, &b), expected);
        }
        assert!(convolve::<P>(&[], &[1, 2]).is_empty());
    }
}
