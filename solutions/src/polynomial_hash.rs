//! Comparing suffixes in O(log n) by polynomial hashes modulo the prime 2^61 - 1.
//!
//! The base is random, so no test can be prepared against it: two different words of n letters
//! collide with probability about n / 2^61 at most.

use std::cmp::Ordering;
use std::hash::{BuildHasher, RandomState};

const MODULUS: u64 = (1 << 61) - 1;

/// Most comparisons end within a few letters, where reading them is cheaper than hashing.
const LETTERS_READ_DIRECTLY: usize = 8;

pub struct Hasher {
    base: u64,
    powers: Vec<u64>,
}

/// A word with the hashes of its prefixes.
pub struct HashedWord<'a> {
    letters: &'a [u8],
    prefix_hashes: Vec<u64>,
}

/// The end of a [`HashedWord`].
#[derive(Clone, Copy)]
pub struct Suffix<'a> {
    letters: &'a [u8],
    /// Item `i` is the hash of the whole word up to this suffix's letter `i`, exclusive.
    prefix_hashes: &'a [u64],
}

impl HashedWord<'_> {
    pub fn suffix(&self, start: usize) -> Suffix<'_> {
        Suffix { letters: &self.letters[start..], prefix_hashes: &self.prefix_hashes[start..] }
    }
}

impl Hasher {
    /// A hasher that can find common prefixes of up to `longest` letters.
    pub fn new(longest: usize) -> Self {
        let base = RandomState::new().hash_one(()) % MODULUS;
        let mut powers = vec![1];
        for exponent in 0..longest {
            powers.push(multiply(powers[exponent], base));
        }
        Self { base, powers }
    }

    pub fn hash<'a>(&self, letters: &'a [u8]) -> HashedWord<'a> {
        let mut prefix_hashes = vec![0; letters.len() + 1];
        for (index, &letter) in letters.iter().enumerate() {
            let shifted = multiply(prefix_hashes[index], self.base);
            prefix_hashes[index + 1] = reduce(shifted + u64::from(letter));
        }
        HashedWord { letters, prefix_hashes }
    }

    /// The length of the longest common prefix, by binary search.
    pub fn common_prefix(&self, a: Suffix, b: Suffix) -> usize {
        let shorter = a.letters.len().min(b.letters.len());
        let head = shorter.min(LETTERS_READ_DIRECTLY);
        if let Some(mismatch) = (0..head).find(|&index| a.letters[index] != b.letters[index]) {
            return mismatch;
        }

        // The first `length` letters hash to `hashes[length] - hashes[0] * base^length`.
        // Subtracting the two sides first leaves one multiplication instead of two.
        let gap = |index: usize| reduce(a.prefix_hashes[index] + MODULUS - b.prefix_hashes[index]);
        let gap_at_start = gap(0);
        let agree = |length: usize| gap(length) == multiply(gap_at_start, self.powers[length]);
        if agree(shorter) {
            return shorter;
        }
        // Bracketing from below keeps the search for a short prefix short, and close in memory.
        let mut equal = head;
        while 4 * equal < shorter && agree(4 * equal) {
            equal *= 4;
        }
        let mut different = shorter.min(4 * equal);
        while different - equal > 1 {
            let middle = equal.midpoint(different);
            if agree(middle) {
                equal = middle;
            } else {
                different = middle;
            }
        }
        equal
    }

    /// The alphabetical order, decided by what follows the common prefix.
    pub fn compare(&self, a: Suffix, b: Suffix) -> Ordering {
        let common = self.common_prefix(a, b);
        a.letters.get(common).cmp(&b.letters.get(common))
    }
}

/// The remainder of a value below twice the modulus.
fn reduce(value: u64) -> u64 {
    if value >= MODULUS { value - MODULUS } else { value }
}

fn multiply(a: u64, b: u64) -> u64 {
    // 2^61 leaves remainder 1, so the high bits are simply added to the low ones.
    let product = u128::from(a) * u128::from(b);
    reduce((product >> 61) as u64 + (product as u64 & MODULUS))
}

#[cfg(test)]
mod tests {
    use generators::Rng;
    use generators::word::Shape;

    use super::*;
    use crate::suffix_array::tests::{common_prefix, words};

    fn check(text: &[u8], starts: &[usize]) {
        let hasher = Hasher::new(text.len());
        let word = hasher.hash(text);
        for &i in starts {
            for &j in starts {
                let (a, b) = (word.suffix(i), word.suffix(j));
                assert_eq!(hasher.common_prefix(a, b), common_prefix(&text[i..], &text[j..]));
                assert_eq!(hasher.compare(a, b), text[i..].cmp(&text[j..]));
            }
        }
    }

    #[test]
    fn agrees_with_comparing_letters() {
        for text in words() {
            check(&text, &Vec::from_iter(0..=text.len()));
        }
    }

    #[test]
    fn tells_thue_morse_blocks_apart() {
        let text = Shape::ThueMorse.generate(&mut Rng::new(1), b"ab", 1 << 14);
        check(text.as_bytes(), &Vec::from_iter((0..text.len()).step_by(1 << 10)));
    }

    #[test]
    fn multiplies_the_largest_residues() {
        assert_eq!(multiply(MODULUS - 1, MODULUS - 1), 1);
    }
}
