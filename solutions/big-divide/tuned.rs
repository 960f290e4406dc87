//! Newton's division tuned for speed (`src/tuned/divide.rs`): a reciprocal of half the quotient's
//! length or less gives the quotient block by block, on the tuned Fourier multiplication.
//! O(n log n) for n digits.

use std::io::{self, Write};

use solutions::tuned::divide::divide;
use solutions::tuned::limbs;
use solutions::tuned::multiply::Multiplier;
use solutions::tuned::vectors::Vectors;

fn main() -> io::Result<()> {
    let input = io::read_to_string(io::stdin())?;
    let (a, b) = input.trim_ascii().split_once(' ').expect("malformed input");
    let [mut remainder, divisor] = [a, b].map(|text| Vec::from_iter(limbs::parse(text.as_bytes())));

    let quotient = divide(&mut Multiplier::new(Vectors::widest()), &mut remainder, &divisor);

    let mut buffer = input.into_bytes();
    let mut output = io::stdout().lock();
    for number in [&quotient[..], limbs::trimmed(&remainder)] {
        output.write_all(limbs::line(number.iter().copied(), &mut buffer))?;
    }
    Ok(())
}
