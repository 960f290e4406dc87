//! The iterative Fourier transform with one polynomial in the real parts and the other in the
//! imaginary parts (`src/fft.rs`), which takes two transforms instead of three. O(n log n).

use solutions::fft::convolve_two_in_one;
use solutions::polynomial::answer_product;

fn main() {
    answer_product(convolve_two_in_one);
}
