//! Divisions of up to SIZE digits whose dividend is a multiple of the divisor or next to one.
//!
//! The top limbs cannot tell such dividends apart, so an estimated quotient needs correcting.
//! Modes narrow the shapes of the divisor and the quotient.

use generators::decimal::Shape;
use generators::{Args, Rng};
use num_bigint::BigUint;

const MAX_DIGITS: usize = 100_000;

/// The longer the operands, the fewer the triples: their count times SIZE stays within this.
const DIGIT_BUDGET: usize = 300_000;

fn main() {
    let args = Args::from_env(Shape::NAMED.map(|(name, _)| name));
    let mut rng = args.rng();
    let size = args.size.min(MAX_DIGITS);
    let shapes = args.select(&Shape::NAMED);
    let positive = |rng: &mut Rng, length: usize| {
        let digits = rng.choose(&shapes).generate(rng, length);
        let number: BigUint = digits.parse().expect("a shape is all digits");
        number.max(BigUint::from(1_u32))
    };

    for index in 0..size.min(DIGIT_BUDGET / size) {
        let divisor_length = rng.range(1..=size);
        let divisor = positive(&mut rng, divisor_length);
        let multiple = match size - divisor_length {
            0 => divisor.clone(),
            quotient_length => positive(&mut rng, quotient_length) * &divisor,
        };
        let dividend = match index % 3 {
            0 => multiple - 1_u32,
            1 => multiple,
            // Not the multiple plus one, which could be a digit too long.
            _ => multiple - &divisor + 1_u32,
        };
        println!("{dividend}\n{divisor}\n/");
    }
}
