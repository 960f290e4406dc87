//! Binary search on the suffix array that never matches a letter of the pattern twice: the LCP of
//! the middle suffix with the best match so far says where to go or where to resume comparing.
//! O(n log n), then O(m + log n) for m letters.

use std::cmp::Ordering;

use solutions::io::{Input, Output};
use solutions::kasai::neighbour_lcp;
use solutions::sparse_table::SparseTable;
use solutions::suffix_array::by_doubling;

struct Index {
    text: Vec<u8>,
    order: Vec<usize>,
    neighbours: SparseTable<usize>,
}

impl Index {
    fn new(text: Vec<u8>) -> Self {
        let order = by_doubling(&text);
        let neighbours = SparseTable::new(neighbour_lcp(&text, &order));
        Self { text, order, neighbours }
    }

    /// The LCP of the suffixes at two different places of the array.
    fn lcp(&self, a: usize, b: usize) -> usize {
        self.neighbours.min(a.min(b)..a.max(b))
    }

    fn contains(&self, pattern: &[u8]) -> bool {
        let mut candidates = 0..self.order.len();
        // The place last compared with the pattern, and how many letters matched there.
        let (mut best, mut matched) = (None, 0);
        while !candidates.is_empty() {
            let middle = candidates.start.midpoint(candidates.end);
            let shared = best.map(|best| (best, self.lcp(best, middle).cmp(&matched)));
            let pattern_is_later = match shared {
                // The middle parts from the best match sooner than the pattern does: it is too far.
                Some((best, Ordering::Less)) => middle < best,
                // The middle differs from the pattern just as the best match does.
                Some((best, Ordering::Greater)) => middle > best,
                Some((_, Ordering::Equal)) | None => {
                    let suffix = &self.text[self.order[middle]..];
                    let letters = suffix[matched..].iter().zip(&pattern[matched..]);
                    matched += letters.take_while(|(a, b)| a == b).count();
                    if matched == pattern.len() {
                        return true;
                    }
                    best = Some(middle);
                    suffix.get(matched) < pattern.get(matched)
                }
            };
            if pattern_is_later {
                candidates.start = middle + 1;
            } else {
                candidates.end = middle;
            }
        }
        false
    }
}

fn main() {
    let mut input = Input::stdin();
    let index = Index::new(input.token().as_bytes().to_vec());
    let mut output = Output::stdout();
    for _ in 0..input.read::<usize>() {
        output.line(if index.contains(input.token().as_bytes()) { "YES" } else { "NO" });
    }
}
