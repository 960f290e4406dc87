//! A Fourier multiplication tuned for speed (`src/tuned/multiply.rs`): signed limbs in base 10^5 go
//! straight from the text into a right-angle convolution on vectors, and straight back.
//! O(n log n) for n digits.

use std::io::{self, Write};

use solutions::tuned::limbs;
use solutions::tuned::multiply::Multiplier;
use solutions::tuned::vectors::Vectors;

fn main() -> io::Result<()> {
    let input = io::read_to_string(io::stdin())?;
    let (a, b) = input.trim_ascii().split_once(' ').expect("malformed input");
    let negative = a.starts_with('-') != b.starts_with('-');
    let [a, b] = [a, b].map(|number| limbs::parse(number.trim_start_matches('-').as_bytes()));

    let mut multiplier = Multiplier::new(Vectors::widest());
    let product = multiplier.multiply(a, b);

    let mut buffer = input.into_bytes();
    let line = limbs::line(product, &mut buffer);
    let mut output = io::stdout().lock();
    if negative && line != b"0\n" {
        output.write_all(b"-")?;
    }
    output.write_all(line)
}
