//! A text of SIZE letters, and patterns of at most 10 × SIZE letters in all: substrings of the
//! text, half of them with one letter changed. Modes narrow the shape of the text.
//!
//! Patterns have up to 10 letters; with `medium`, up to √SIZE; with `long`, up to SIZE. The longer
//! they may be, the fewer they are. `longest` gives them all the greatest length.

use generators::word::{Shape, shuffled_alphabet, substring};
use generators::{Args, Rng};

const MAX_LENGTH: usize = 200_000;
const PATTERN_LETTERS_PER_TEXT_LETTER: usize = 10;

fn main() {
    let args = Args::from_env(
        ["medium", "long", "longest"].into_iter().chain(Shape::NAMED.map(|(name, _)| name)),
    );
    let mut rng = args.rng();
    let length = args.size.min(MAX_LENGTH);
    let alphabet = shuffled_alphabet(&mut rng);
    let text = rng.choose(&args.select(&Shape::NAMED)).generate(&mut rng, &alphabet, length);

    let longest = if args.has("long") {
        length
    } else if args.has("medium") {
        length.isqrt()
    } else {
        PATTERN_LETTERS_PER_TEXT_LETTER.min(length)
    };
    let patterns: Vec<String> = (0..PATTERN_LETTERS_PER_TEXT_LETTER * length / longest)
        .map(|_| {
            let shortest = if args.has("longest") { longest } else { 1 };
            let pattern_length = rng.range(shortest..=longest);
            let piece = substring(&mut rng, &text, pattern_length);
            if rng.one_in(2) { near_miss(&mut rng, piece, &alphabet) } else { piece.to_owned() }
        })
        .collect();
    println!("{text}\n{}\n{}", patterns.len(), patterns.join("\n"));
}

/// Changes one letter, often the last, to one that even a text of two letters is likely to have.
fn near_miss(rng: &mut Rng, piece: &str, alphabet: &[u8]) -> String {
    let mut letters = piece.as_bytes().to_vec();
    let last = letters.len() - 1;
    let place = if rng.one_in(2) { last } else { rng.range(0..=last) };
    letters[place] = if letters[place] == alphabet[0] { alphabet[1] } else { alphabet[0] };
    letters.into_iter().map(char::from).collect()
}
