//! The Fourier transform without recursion (`src/fft.rs`): put the coefficients in bit-reversed
//! order, then merge ever longer blocks in place, with precomputed roots. O(n log n).

use solutions::fft::{convolve, transform};
use solutions::polynomial::answer_product;

fn main() {
    answer_product(|a, b| convolve(a, b, transform));
}
