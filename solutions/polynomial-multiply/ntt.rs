//! The number-theoretic transform (`src/ntt.rs`), which has no rounding error. A coefficient can
//! exceed one prime, so it is found modulo two and put together. O(n log n).

use solutions::ntt::{PRIMES, convolve, inverse_mod};
use solutions::polynomial::answer_product;

const P: u32 = PRIMES[0];
const Q: u32 = PRIMES[1];

fn main() {
    answer_product(|a, b| {
        let residues = multiply_modulo::<P>(a, b).into_iter().zip(multiply_modulo::<Q>(a, b));
        residues.map(|(modulo_p, modulo_q)| from_residues(modulo_p, modulo_q)).collect()
    });
}

fn multiply_modulo<const PRIME: u32>(a: &[i64], b: &[i64]) -> Vec<u32> {
    let [a, b]: [Vec<u32>; 2] = [a, b].map(|coefficients| {
        coefficients.iter().map(|value| value.rem_euclid(PRIME.into()) as u32).collect()
    });
    convolve::<PRIME>(&a, &b)
}

/// The Chinese remainder theorem: the integer nearest to zero that has these residues.
fn from_residues(modulo_p: u32, modulo_q: u32) -> i64 {
    let [p, q, modulo_p, modulo_q] = [P, Q, modulo_p, modulo_q].map(i64::from);
    // Adding multiples of P keeps the first residue while fixing the second.
    let steps = ((modulo_q - modulo_p) * i64::from(const { inverse_mod::<Q>(P) })).rem_euclid(q);
    let value = modulo_p + steps * p;
    if value > p * q / 2 { value - p * q } else { value }
}
