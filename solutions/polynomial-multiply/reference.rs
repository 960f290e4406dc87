//! The trusted solver: the exact integer convolution of `ac-library-rs`, the Rust port of the
//! AtCoder Library. It shares no code with the solutions. O(n log n).

use std::error::Error;
use std::io;

use ac_library::convolution_i64;

fn main() -> Result<(), Box<dyn Error>> {
    let input = io::read_to_string(io::stdin())?;
    let numbers: Vec<i64> =
        input.split_ascii_whitespace().map(str::parse).collect::<Result<_, _>>()?;
    let (a, b) = numbers[2..].split_at(numbers[0].try_into()?);
    let product: Vec<String> = convolution_i64(a, b).iter().map(i64::to_string).collect();
    println!("{}", product.join(" "));
    Ok(())
}
