//! Two words of SIZE letters. Modes narrow their shapes, and how the second relates to the first.

use generators::word::{Shape, shuffled_alphabet, substring};
use generators::{Args, Rng};

const MAX_LENGTH: usize = 100_000;

#[derive(Clone, Copy)]
enum Relation {
    /// Drawn separately, in different shapes if more than one is allowed.
    Independent,
    /// A copy: the answer is the whole word.
    Equal,
    /// A copy with a foreign letter in a few places: long answers.
    Damaged,
    /// Equally long pieces of the first between foreign letters: many answers, with repeats.
    Pieces,
    /// No letter in common.
    Disjoint,
}

const RELATIONS: [(&str, Relation); 5] = [
    ("independent", Relation::Independent),
    ("equal", Relation::Equal),
    ("damaged", Relation::Damaged),
    ("pieces", Relation::Pieces),
    ("disjoint", Relation::Disjoint),
];

fn main() {
    let args = Args::from_env(
        Shape::NAMED.map(|(name, _)| name).into_iter().chain(RELATIONS.map(|(name, _)| name)),
    );
    let mut rng = args.rng();
    let length = args.size.min(MAX_LENGTH);
    let alphabet = shuffled_alphabet(&mut rng);
    let mut shapes = args.select(&Shape::NAMED);
    rng.shuffle(&mut shapes);
    let relation = rng.choose(&args.select(&RELATIONS));

    let (own, foreign) = alphabet.split_at(match relation {
        Relation::Independent | Relation::Equal => 26,
        Relation::Damaged | Relation::Pieces => 25,
        Relation::Disjoint => 13,
    });
    let first = shapes[0].generate(&mut rng, own, length);
    let second_shape = shapes[shapes.len() - 1];
    let second = match relation {
        Relation::Independent => second_shape.generate(&mut rng, own, length),
        Relation::Equal => first.clone(),
        Relation::Damaged => damaged(&mut rng, &first, foreign[0].into()),
        Relation::Pieces => pieces(&mut rng, &first, foreign[0].into()),
        Relation::Disjoint => second_shape.generate(&mut rng, foreign, length),
    };
    println!("{first}\n{second}");
}

fn damaged(rng: &mut Rng, word: &str, foreign: char) -> String {
    let mut letters: Vec<char> = word.chars().collect();
    for _ in 0..rng.range(1..=4) {
        letters[rng.range(0..=word.len() - 1)] = foreign;
    }
    letters.into_iter().collect()
}

fn pieces(rng: &mut Rng, word: &str, foreign: char) -> String {
    // Long enough for a random word to have about as many different pieces as letters.
    let shortest = word.len().ilog10() as usize + 1;
    let piece_length = rng.range(shortest..=word.len().min(2 * shortest));
    let mut joined = String::new();
    while joined.len() < word.len() {
        joined += substring(rng, word, piece_length);
        joined.push(foreign);
    }
    joined.truncate(word.len());
    joined
}
