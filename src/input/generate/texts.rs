//! Generates words, grid rows and long decimals, in patterns that expose bugs in string code.

use super::random::Random;
use crate::input::syntax::{Digits, Item, Kind};

#[derive(Clone, Copy, PartialEq)]
enum Pattern {
    Scattered,
    /// Mostly one letter. With `Sparse(n)`, about one letter in `n` is random.
    Sparse(usize),
    Runs,
    Periodic,
    Palindrome,
    Sorted,
    /// A balanced bracket sequence.
    Balanced,
    /// A piece of the previous text of any item.
    Reuse,
    /// A new random pattern for each text.
    Mixed,
}

use Pattern::*;

const PATTERNS: &[Pattern] = &[
    Scattered,
    Scattered,
    Scattered,
    Scattered,
    Sparse(3),
    Sparse(5),
    Sparse(12),
    Sparse(usize::MAX),
    Runs,
    Periodic,
    Periodic,
    Palindrome,
    Sorted,
    Balanced,
    Reuse,
    Reuse,
];

/// The pattern and the letters that the texts of one series use.
#[derive(Clone, Copy)]
pub struct TextStyle {
    pattern: Pattern,
    /// How many letters are used. With `from_end`, they are the last letters of the alphabet.
    letters: usize,
    from_end: bool,
    /// Selects the main letter of a sparse text. That is usually `.`, if the alphabet has it.
    common: usize,
}

impl TextStyle {
    pub const UNIFORM: Self =
        Self { pattern: Scattered, letters: usize::MAX, from_end: false, common: 0 };

    pub fn new(random: &mut Random, item: &Item) -> Self {
        let is_grid = !item.has_free_length() && !item.blocks.is_empty();
        Self {
            pattern: match random.below(6) {
                0 | 1 => Mixed,
                // A grid is often a maze, which needs walls, but few enough to leave a path.
                2..5 if is_grid => Sparse(random.pick(&[2, 2, 3])),
                _ => random.pick(PATTERNS),
            },
            letters: random.pick(&[2, 2, 2, 3, 4, 256, 256, 256]),
            from_end: random.one_in(5),
            common: random.below(60),
        }
    }

    /// Replaces the previous text in `text` with a new one of `length` letters or digits.
    pub fn write(self, random: &mut Random, kind: &Kind, length: usize, text: &mut Vec<u8>) {
        match kind {
            Kind::Word(alphabet) => self.word(random, &alphabet.letters, length, text),
            Kind::Decimal(rules) => self.decimal(random, *rules, length, text),
            _ => text.clear(),
        }
    }

    fn word(self, random: &mut Random, alphabet: &[u8], length: usize, text: &mut Vec<u8>) {
        // Prefer all letters of a short alphabet, because each usually has its own meaning.
        let uses_all = alphabet.len() <= 6 && self.letters > 2;
        let count = if uses_all { alphabet.len() } else { self.letters.min(alphabet.len()) };
        let letters = &alphabet[if self.from_end { alphabet.len() - count } else { 0 }..][..count];
        let pattern = match self.pattern {
            Mixed if alphabet.starts_with(b"()") && random.one_in(2) => Balanced,
            Mixed => random.pick(PATTERNS),
            pattern => pattern,
        };
        if pattern == Reuse {
            text.retain(|letter| alphabet.binary_search(letter).is_ok());
            text.drain(..random.below(text.len().saturating_sub(length) + 1));
        } else {
            text.clear();
        }
        match pattern {
            Sparse(rarity) => {
                text.resize_with(length, || match random.one_in(rarity.min(1 << 30)) {
                    true => random.pick(alphabet),
                    false if alphabet.contains(&b'.') && self.common >= 20 => b'.',
                    false => letters[self.common % count],
                })
            }
            Runs => {
                while text.len() < length {
                    let run = 1 + random.any_magnitude(length as i128) as usize;
                    text.resize(length.min(text.len() + run), random.pick(letters));
                }
            }
            Periodic => {
                let period = 1 + random.any_magnitude(length as i128 / 2) as usize;
                text.resize_with(period, || random.pick(letters));
                (period..length).for_each(|index| text.push(text[index - period]));
                text.truncate(length);
            }
            Balanced => balanced(random, alphabet, length, text),
            _ => text.resize_with(length, || random.pick(letters)),
        }
        match pattern {
            Palindrome => (0..length / 2).for_each(|index| text[length - 1 - index] = text[index]),
            Sorted if random.one_in(2) => text.sort_unstable(),
            Sorted => text.sort_unstable_by(|left, right| right.cmp(left)),
            _ => {}
        }
        if matches!(pattern, Periodic | Palindrome | Reuse | Balanced) && length > 0 {
            // Sometimes break the pattern in one place, so that the text almost matches it.
            let anywhere = random.below(length);
            match random.below(6) {
                0 => text[random.pick(&[anywhere, length - 1])] = random.pick(letters),
                1 => text.swap(anywhere, (anywhere + 1) % length),
                _ => {}
            }
        }
    }

    fn decimal(self, random: &mut Random, rules: Digits, length: usize, text: &mut Vec<u8>) {
        let is_uniform = self.letters == usize::MAX;
        match if is_uniform { usize::MAX } else { random.below(16) } {
            0 | 1 => *text = vec![b'9'; length],
            2..7 => {
                *text = vec![b'0'; length];
                match random.below(5) {
                    0 | 1 => text[0] = b'1',
                    2 => text[length - 1] = random.pick(b"112"),
                    _ => {}
                }
            }
            7 => Self { pattern: Runs, ..Self::UNIFORM }.word(random, b"00199", length, text),
            8 | 9 => Self { pattern: Reuse, ..Self::UNIFORM }.word(random, DIGITS, length, text),
            10 | 11 => self.word(random, DIGITS, length, text),
            _ => Self::UNIFORM.word(random, DIGITS, length, text),
        }
        if text[0] == b'0' && length > 1 && !rules.padded {
            text[0] = random.pick(b"111123456789");
        }
        let is_zero = text.iter().all(|&digit| digit == b'0');
        if is_zero && rules.nonzero {
            text[length - 1] = b'1';
        }
        if rules.signed && (rules.nonzero || !is_zero) && random.one_in(2) {
            text.insert(0, b'-');
        }
    }
}

const DIGITS: &[u8] = b"0123456789";

/// Writes balanced brackets.
/// The sorted alphabet is read as opening and closing pairs, like `()[]{}`.
fn balanced(random: &mut Random, alphabet: &[u8], length: usize, text: &mut Vec<u8>) {
    let mut open = Vec::new();
    while text.len() < length {
        let must_close = open.len() >= length - text.len();
        if let Some(closing) = open.pop_if(|_| must_close || random.one_in(2)) {
            text.push(closing);
        } else {
            let opening = 2 * random.below(alphabet.len() / 2);
            text.push(alphabet[opening]);
            open.push(alphabet[(opening + 1) % alphabet.len()]);
        }
    }
}
