//! Wrong: the O(n log n) complex Fourier transform in too large a base, 10^5. With all nines the
//! columns reach 1.2 * 10^15, where `f64`s are 0.25 apart, and some round to the wrong integer.

use solutions::fft;
use solutions::integer::Integer;
use solutions::io::{Input, Output};

const LIMB_DIGITS: usize = 5;

fn main() {
    let mut input = Input::stdin();
    let (a, b): (Integer, Integer) = (input.read(), input.read());
    Output::stdout().line(a.times(&b, |a, b| fft::multiply(a, b, LIMB_DIGITS)));
}
