//! A dividend of up to SIZE digits and a divisor of up to half as many, which makes long division
//! do the most work. `short-divisor`, `long-quotient` and `long-divisor` make it the square root of
//! SIZE, a fortieth of it and all of it. [`Operands`] has more modes.
//!
//! `multiple` and `below-multiple` give the least and the greatest remainder. The top limbs cannot
//! tell these apart, so an estimated quotient needs correcting.

use generators::Args;
use generators::operands::Operands;
use solutions::{Natural, ntt};

const MAX_DIGITS: usize = 600_000;

const MODES: [&str; 5] =
    ["short-divisor", "long-quotient", "long-divisor", "multiple", "below-multiple"];

fn main() {
    let args = Args::from_env(Operands::modes().chain(MODES));
    let (operands, mut rng) = (Operands::new(&args), args.rng());
    let size = args.size.min(MAX_DIGITS);

    let divisor_length = if args.has("short-divisor") {
        size.isqrt()
    } else if args.has("long-quotient") {
        size.div_ceil(40)
    } else if args.has("long-divisor") {
        size
    } else {
        size.div_ceil(2)
    };
    let divisor = operands.positive(&mut rng, divisor_length);
    if !args.has("multiple") && !args.has("below-multiple") {
        println!("{} {divisor}", operands.positive(&mut rng, size));
        return;
    }

    let quotient = match size - divisor.len() {
        0 => "1".to_owned(),
        length => operands.positive(&mut rng, length),
    };
    // Binary libraries take seconds to convert numbers this long to and from text.
    let parse = |digits: &str| digits.parse::<Natural>().expect("an operand is all digits");
    let multiple = ntt::multiply(&parse(&quotient), &parse(&divisor));
    let shortfall = Natural::from(u64::from(args.has("below-multiple")));
    println!("{} {divisor}", &multiple - &shortfall);
}
