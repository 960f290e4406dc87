//! The Fourier transform as it is derived: `p(x) = even(x²) + x * odd(x²)`, and the squares of the
//! roots of unity are only half as many, so two half-size transforms suffice. O(n log n).

use solutions::complex::Complex;
use solutions::fft::convolve;
use solutions::polynomial::answer_product;

fn main() {
    answer_product(|a, b| convolve(a, b, transform));
}

/// Replaces coefficients with the values at the roots of unity, whose first half is
/// `roots[half..]`.
fn transform(values: &mut [Complex], roots: &[Complex]) {
    let half = values.len() / 2;
    if half == 0 {
        return;
    }
    let [evens, odds] = [0, 1].map(|parity| {
        let mut terms: Vec<Complex> = values.chunks_exact(2).map(|pair| pair[parity]).collect();
        transform(&mut terms, roots);
        terms
    });
    for index in 0..half {
        // Half a turn further, the root is negated and its square is the same.
        let turned = roots[half + index] * odds[index];
        values[index] = evens[index] + turned;
        values[half + index] = evens[index] - turned;
    }
}
