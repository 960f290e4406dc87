//! A word of SIZE letters and twice as many queries. Modes narrow the shape of the word.
//!
//! `early` asks only about the longest tenth of the suffixes, where common prefixes can be longest.
//! `every-pair` asks about all pairs instead, shortening the word until they fit.

use std::fmt::Write;

use generators::Args;
use generators::word::{Shape, shuffled_alphabet};

const MAX_LENGTH: usize = 100_000;
const MAX_QUERIES: usize = 2 * MAX_LENGTH;

fn main() {
    let args = Args::from_env(
        ["early", "every-pair"].into_iter().chain(Shape::NAMED.map(|(name, _)| name)),
    );
    let mut rng = args.rng();
    let every_pair = args.has("every-pair");
    let length = args.size.min(if every_pair { MAX_QUERIES.isqrt() } else { MAX_LENGTH });
    let alphabet = shuffled_alphabet(&mut rng);
    let word = rng.choose(&args.select(&Shape::NAMED)).generate(&mut rng, &alphabet, length);

    let queries: Vec<(usize, usize)> = if every_pair {
        (0..length * length).map(|index| (index / length, index % length)).collect()
    } else {
        let last = if args.has("early") { length / 10 } else { length - 1 };
        (0..2 * length).map(|_| (rng.range(0..=last), rng.range(0..=last))).collect()
    };

    let mut test = format!("{word}\n{}\n", queries.len());
    for (i, j) in queries {
        writeln!(test, "{i} {j}").expect("writing to a string cannot fail");
    }
    print!("{test}");
}
