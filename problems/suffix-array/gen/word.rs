//! One word of SIZE letters. Modes narrow its shape.

use generators::Args;
use generators::word::{Shape, shuffled_alphabet};

const MAX_LENGTH: usize = 200_000;

fn main() {
    let args = Args::from_env(Shape::NAMED.map(|(name, _)| name));
    let mut rng = args.rng();
    let alphabet = shuffled_alphabet(&mut rng);
    let shape = rng.choose(&args.select(&Shape::NAMED));
    println!("{}", shape.generate(&mut rng, &alphabet, args.size.min(MAX_LENGTH)));
}
