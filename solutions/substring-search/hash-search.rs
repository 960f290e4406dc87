//! Binary search on the suffix array, comparing the pattern with a suffix by a second binary search
//! on hashes (`src/polynomial_hash.rs`). O(n log n), then O(m + log m log n) for m letters.

use solutions::io::{Input, Output};
use solutions::polynomial_hash::Hasher;
use solutions::suffix_array::by_doubling;

fn main() {
    let mut input = Input::stdin();
    let text = input.token().as_bytes().to_vec();
    let order = by_doubling(&text);
    let hasher = Hasher::new(text.len());
    let hashed_text = hasher.hash(&text);

    let mut output = Output::stdout();
    for _ in 0..input.read::<usize>() {
        let pattern = input.token().as_bytes();
        let hashed_pattern = hasher.hash(pattern);
        let place = order.partition_point(|&start| {
            hasher.compare(hashed_text.suffix(start), hashed_pattern.suffix(0)).is_lt()
        });
        let occurs = order.get(place).is_some_and(|&start| text[start..].starts_with(pattern));
        output.line(if occurs { "YES" } else { "NO" });
    }
}
