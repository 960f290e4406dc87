//! An ordinary sort that compares two suffixes in O(log n): a binary search on hashes finds their
//! first difference (`src/polynomial_hash.rs`). O(n log² n), then Kasai's LCP in O(n).

use solutions::io::{Input, Output};
use solutions::kasai::neighbour_lcp;
use solutions::polynomial_hash::Hasher;
use solutions::spaced::Spaced;

fn sort_suffixes(text: &[u8]) -> Vec<usize> {
    let hasher = Hasher::new(text.len());
    let word = hasher.hash(text);
    let mut order: Vec<usize> = (0..text.len()).collect();
    order.sort_by(|&a, &b| hasher.compare(word.suffix(a), word.suffix(b)));
    order
}

fn main() {
    let mut input = Input::stdin();
    let text = input.token().as_bytes();
    let order = sort_suffixes(text);
    let mut output = Output::stdout();
    output.line(Spaced(&order));
    output.line(Spaced(&neighbour_lcp(text, &order)));
}
