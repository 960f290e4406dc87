//! Powers with operands of up to SIZE digits. Each mode adds one family; the default is all three.

use generators::decimal::Shape;
use generators::{Args, Rng};
use num_bigint::BigUint;

const MAX_DIGITS: usize = 100_000;

/// Prints some triples for the given size.
type Family = fn(&mut Rng, usize);

const FAMILIES: [(&str, Family); 3] =
    [("fitting", fitting), ("extreme-exponents", extreme_exponents), ("boundary", boundary)];

fn main() {
    let args = Args::from_env(FAMILIES.map(|(name, _)| name));
    let mut rng = args.rng();
    for family in args.select(&FAMILIES) {
        family(&mut rng, args.size.min(MAX_DIGITS));
    }
}

/// Bases of any shape, with results of up to `2 * size` digits.
fn fitting(rng: &mut Rng, size: usize) {
    for _ in 0..size.min(2 * MAX_DIGITS / size) {
        let length = rng.range(1..=size.isqrt());
        let (_, shape) = rng.choose(&Shape::NAMED);
        let base = shape.generate(rng, length);
        let exponent = rng.range(size / length..=2 * size / length);
        println!("{base}\n{exponent}\n^");
    }
}

/// Exponents that are zero or `size` digits long, which must be answered without multiplying.
fn extreme_exponents(rng: &mut Rng, size: usize) {
    let zero = "0".repeat(rng.range(1..=size));
    let long = Shape::Uniform.generate(rng, size);
    let padded_one = "0".repeat(size - 1) + "1";
    for base in ["0", "1", &padded_one, "2"] {
        println!("{base}\n{long}\n^");
    }
    for base in [&long, &zero] {
        println!("{base}\n{zero}\n^");
    }
}

/// The last base whose power has at most `2 * size` digits, and the next.
/// At the largest size only the second overflows, and their logarithms are equal as `f64`s.
fn boundary(rng: &mut Rng, size: usize) {
    // From 3, since the square root's successor would be a digit too long.
    let exponent = rng.range(3..=3 + size.isqrt() as u32);
    let largest_result = BigUint::from(10_u32).pow(2 * size as u32) - 1_u32;
    let base = largest_result.nth_root(exponent);
    println!("{base}\n{exponent}\n^");
    println!("{}\n{exponent}\n^", base + 1_u32);
}
