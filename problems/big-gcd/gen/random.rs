//! Two numbers of up to SIZE digits. Besides the modes of [`Operands`], one may choose a family:
//!
//! - `common-factor`: both are multiples of a number half as long;
//! - `fibonacci`: every quotient is 1, so Euclid's algorithm takes the most steps;
//! - `small-quotients`: a common factor and quotients of at most 100, easy even for subtraction;
//! - `twos`: both are multiples of large powers of two;
//! - `lopsided`: one is far shorter, so the first quotient is huge.

use generators::operands::Operands;
use generators::{Args, Rng};
use num_bigint::BigUint;

const MAX_DIGITS: usize = 10_000;

const FAMILIES: [&str; 5] = ["common-factor", "fibonacci", "small-quotients", "twos", "lopsided"];

fn main() {
    let args = Args::from_env(Operands::modes().chain(FAMILIES));
    let (operands, mut rng) = (Operands::new(&args), args.rng());
    let size = args.size.min(MAX_DIGITS);
    let one = || BigUint::from(1_u32);
    let positive = |rng: &mut Rng, longest: usize| match longest {
        0 => one(),
        _ => operands.positive(rng, longest).parse().expect("an operand is all digits"),
    };

    let half = size / 2;
    let mut pair = if args.has("common-factor") {
        let factor = positive(&mut rng, half);
        [(); 2].map(|()| positive(&mut rng, size - half) * &factor)
    } else if args.has("fibonacci") {
        run_euclid_backwards(one(), size, || 1)
    } else if args.has("small-quotients") {
        run_euclid_backwards(positive(&mut rng, half), size, || rng.range(1..=100))
    } else if args.has("twos") {
        // Three doublings add less than one digit.
        [(); 2].map(|()| positive(&mut rng, size - half) << rng.range(half..=3 * half))
    } else if args.has("lopsided") {
        [size, size.isqrt()].map(|length| positive(&mut rng, length))
    } else {
        [size, size].map(|length| positive(&mut rng, length))
    };
    rng.shuffle(&mut pair);
    println!("{} {}", pair[0], pair[1]);
}

/// The last pair of at most `size` digits on the way up from `gcd` by the given quotients.
fn run_euclid_backwards(
    gcd: BigUint,
    size: usize,
    mut quotient: impl FnMut() -> u32,
) -> [BigUint; 2] {
    let limit = BigUint::from(10_u32).pow(size as u32);
    let (mut larger, mut smaller) = (gcd, BigUint::ZERO);
    loop {
        let next = &larger * quotient() + &smaller;
        if next >= limit {
            return [larger, smaller];
        }
        (larger, smaller) = (next, larger);
    }
}
