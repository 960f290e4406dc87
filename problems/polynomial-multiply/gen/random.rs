//! Two polynomials of SIZE coefficients. `uneven` draws each length from 1 to SIZE instead.
//!
//! The other modes narrow the coefficients. `constant` and `alternating` give the largest products
//! and rounding errors, and `sparse` a product with many zeros, which must not be printed as `-0`.

use generators::{Args, Rng};

const MAX_LENGTH: usize = 130_000;
const MAX_VALUE: i32 = 1000;

/// Draws the coefficient of a power.
type Pattern = fn(&mut Rng, usize) -> i32;

const PATTERNS: [(&str, Pattern); 4] = [
    ("uniform", |rng, _| rng.range(-MAX_VALUE..=MAX_VALUE)),
    ("constant", |_, _| MAX_VALUE),
    ("alternating", |_, power| if power % 2 == 0 { MAX_VALUE } else { -MAX_VALUE }),
    ("sparse", |rng, power| i32::from(rng.one_in(power as u64 + 1)) * rng.range(1..=MAX_VALUE)),
];

fn main() {
    let args = Args::from_env(PATTERNS.map(|(name, _)| name).into_iter().chain(["uneven"]));
    let mut rng = args.rng();
    let size = args.size.min(MAX_LENGTH);
    let lengths = [(); 2].map(|()| if args.has("uneven") { rng.range(1..=size) } else { size });
    println!("{} {}", lengths[0], lengths[1]);
    for length in lengths {
        let pattern = rng.choose(&args.select(&PATTERNS));
        let sign = rng.choose(&[1, -1]);
        let coefficients: Vec<String> =
            (0..length).map(|power| (sign * pattern(&mut rng, power)).to_string()).collect();
        println!("{}", coefficients.join(" "));
    }
}
