//! A dividend of degree SIZE and a divisor of any degree up to that, unless a mode chooses it:
//! `half` makes long division do the most work, `short` gives a long quotient and `equal` a
//! constant.
//!
//! The other modes narrow the coefficients.

use generators::{Args, Rng};

const MAX_DEGREE: usize = 130_000;
const MODULUS: u32 = 998_244_353;

/// Draws a coefficient.
type Pattern = fn(&mut Rng) -> u32;

const PATTERNS: [(&str, Pattern); 3] = [
    ("uniform", |rng| rng.range(0..=MODULUS - 1)),
    ("extreme", |rng| rng.choose(&[0, 1, MODULUS - 2, MODULUS - 1])),
    ("sparse", |rng| if rng.one_in(20) { rng.range(1..=MODULUS - 1) } else { 0 }),
];

fn main() {
    let modes = PATTERNS.map(|(name, _)| name).into_iter().chain(["half", "short", "equal"]);
    let args = Args::from_env(modes);
    let mut rng = args.rng();
    let size = args.size.min(MAX_DEGREE);
    let divisor_degree = if args.has("half") {
        size.div_ceil(2)
    } else if args.has("short") {
        size.isqrt()
    } else if args.has("equal") {
        size
    } else {
        rng.range(1..=size)
    };

    let [dividend, mut divisor]: [Vec<u32>; 2] = [size, divisor_degree].map(|degree| {
        let pattern = rng.choose(&args.select(&PATTERNS));
        (0..=degree).map(|_| pattern(&mut rng)).collect()
    });
    divisor[divisor_degree] = divisor[divisor_degree].max(1);
    println!("{size} {divisor_degree}");
    for polynomial in [dividend, divisor] {
        let coefficients: Vec<String> = polynomial.iter().map(u32::to_string).collect();
        println!("{}", coefficients.join(" "));
    }
}
