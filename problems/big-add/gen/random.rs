//! A sum or difference of signed numbers of up to SIZE digits.
//!
//! Besides the modes of [`Operands`], one may choose how the second operand relates to the first,
//! and whether the signs and the operator make the magnitudes add up or cancel.

use generators::Args;
use generators::operands::{Operands, sign};

const MAX_DIGITS: usize = 600_000;

const MODES: [&str; 5] = ["one", "equal", "close", "grow", "cancel"];

fn main() {
    let args = Args::from_env(Operands::modes().chain(MODES));
    let (operands, mut rng) = (Operands::new(&args), args.rng());
    let size = args.size.min(MAX_DIGITS);

    let a = operands.positive(&mut rng, size);
    let b = if args.has("one") {
        "1".to_owned()
    } else if args.has("equal") {
        a.clone()
    } else if args.has("close") {
        format!("{}{}", &a[..a.len() - 1], rng.range(1..=9))
    } else {
        operands.positive(&mut rng, size)
    };

    let (a_sign, b_sign) = (sign(&mut rng), sign(&mut rng));
    let grow = rng.choose(&args.select(&[("grow", true), ("cancel", false)]));
    let operator = if grow == (a_sign == b_sign) { '+' } else { '-' };
    println!("{a_sign}{a} {operator} {b_sign}{b}");
}
