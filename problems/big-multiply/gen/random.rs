//! Two signed numbers of up to SIZE digits, with the modes of [`Operands`] and two more.
//!
//! `lopsided` makes one of them far shorter. `halves` repeats a limb next to half the base, the
//! worst case for a Fourier transform on signed limbs, as all nines is for unsigned ones.

use generators::Args;
use generators::operands::{Operands, sign};

const MAX_DIGITS: usize = 600_000;

fn main() {
    let args = Args::from_env(Operands::modes().chain(["lopsided", "halves"]));
    let (operands, mut rng) = (Operands::new(&args), args.rng());
    let size = args.size.min(MAX_DIGITS);

    let mut lengths = [size, if args.has("lopsided") { size.isqrt() } else { size }];
    rng.shuffle(&mut lengths);
    let [a, b] = lengths.map(|length| {
        let digits = if args.has("halves") {
            let repeated = format!("4999{}", rng.range(1..=9)).repeat(length.div_ceil(5));
            repeated[repeated.len() - length..].to_owned()
        } else {
            operands.positive(&mut rng, length)
        };
        format!("{}{digits}", sign(&mut rng))
    });
    println!("{a} {b}");
}
