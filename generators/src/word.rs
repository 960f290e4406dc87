//! Words of lower-case letters, both random and shaped to have long repeats.

use crate::Rng;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Independent letters from the whole alphabet: repeats are short.
    Uniform,
    /// Independent letters, only two different ones.
    TwoLetters,
    /// `aaaa…`: every suffix is a prefix of the longer ones.
    OneLetter,
    /// `abab…`: repeats nearly as long, but the suffixes do not come already sorted.
    Alternating,
    /// A random block repeated, with one letter of the word redrawn.
    NearlyPeriodic,
    /// `abaababa…`: no period, yet repeats of every length.
    Fibonacci,
    /// `abbabaab…`: its blocks collide under polynomial hashes modulo 2^64 with any odd base.
    ThueMorse,
}

/// The letters `a` to `z` in random order.
pub fn shuffled_alphabet(rng: &mut Rng) -> Vec<u8> {
    let mut letters: Vec<u8> = (b'a'..=b'z').collect();
    rng.shuffle(&mut letters);
    letters
}

impl Shape {
    /// Every shape with its name as a mode, for [`Args::select`](crate::Args::select).
    pub const NAMED: [(&str, Self); 7] = [
        ("uniform", Self::Uniform),
        ("two-letters", Self::TwoLetters),
        ("one-letter", Self::OneLetter),
        ("alternating", Self::Alternating),
        ("nearly-periodic", Self::NearlyPeriodic),
        ("fibonacci", Self::Fibonacci),
        ("thue-morse", Self::ThueMorse),
    ];

    /// A word of exactly `length` letters. Shapes that need one or two letters take the first ones.
    ///
    /// # Panics
    /// If `length` is zero or the alphabet has fewer than two letters.
    pub fn generate(self, rng: &mut Rng, alphabet: &[u8], length: usize) -> String {
        assert!(length > 0, "a word has at least one letter");
        let pair = &alphabet[..2];
        let letters = match self {
            Self::Uniform => draw(rng, alphabet, length),
            Self::TwoLetters => draw(rng, pair, length),
            Self::OneLetter => vec![pair[0]; length],
            Self::Alternating => (0..length).map(|index| pair[index % 2]).collect(),
            Self::NearlyPeriodic => nearly_periodic(rng, pair, length),
            Self::Fibonacci => fibonacci(pair, length),
            Self::ThueMorse => {
                (0..length).map(|index| pair[index.count_ones() as usize % 2]).collect()
            }
        };
        letters.into_iter().map(char::from).collect()
    }
}

/// A substring of `length` letters from a random place.
///
/// # Panics
/// If the word is shorter than that.
pub fn substring<'a>(rng: &mut Rng, word: &'a str, length: usize) -> &'a str {
    &word[rng.range(0..=word.len() - length)..][..length]
}

fn draw(rng: &mut Rng, alphabet: &[u8], length: usize) -> Vec<u8> {
    (0..length).map(|_| rng.choose(alphabet)).collect()
}

fn nearly_periodic(rng: &mut Rng, alphabet: &[u8], length: usize) -> Vec<u8> {
    let period = rng.range(1..=length.isqrt());
    let mut word: Vec<u8> = draw(rng, alphabet, period).into_iter().cycle().take(length).collect();
    word[rng.range(0..=length - 1)] = rng.choose(alphabet);
    word
}

fn fibonacci(pair: &[u8], length: usize) -> Vec<u8> {
    // Each word is the last one followed by the one before, which is also its prefix.
    let (mut word, mut previous_length) = (pair.to_vec(), 1);
    while word.len() < length {
        let current_length = word.len();
        word.extend_from_within(..previous_length);
        previous_length = current_length;
    }
    word.truncate(length);
    word
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_shape_gives_the_length_asked_for() {
        let mut rng = Rng::new(1);
        for (name, shape) in Shape::NAMED {
            for length in 1..=100 {
                let alphabet = shuffled_alphabet(&mut rng);
                let word = shape.generate(&mut rng, &alphabet, length);
                assert_eq!(word.len(), length, "{name}");
                assert!(word.bytes().all(|letter| letter.is_ascii_lowercase()), "{name}");
            }
        }
    }

    #[test]
    fn the_classic_words_begin_as_they_should() {
        let word = |shape: Shape| shape.generate(&mut Rng::new(1), b"abc", 16);
        assert_eq!(word(Shape::OneLetter), "aaaaaaaaaaaaaaaa");
        assert_eq!(word(Shape::Alternating), "abababababababab");
        assert_eq!(word(Shape::Fibonacci), "abaababaabaababa");
        assert_eq!(word(Shape::ThueMorse), "abbabaabbaababba");
    }
}
