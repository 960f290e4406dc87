//! The complex Fourier transform in base 10^4 (`src/fft.rs`). One number goes in the real parts and
//! the other in the imaginary parts, so one transform evaluates both. O(n log n) for n digits.

use solutions::fft;
use solutions::integer::Integer;
use solutions::io::{Input, Output};

/// Columns then stay below 1.5 * 10^13, which leaves an `f64` nine bits to absorb rounding errors.
const LIMB_DIGITS: usize = 4;

fn main() {
    let mut input = Input::stdin();
    let (a, b): (Integer, Integer) = (input.read(), input.read());
    Output::stdout().line(a.times(&b, |a, b| fft::multiply(a, b, LIMB_DIGITS)));
}
