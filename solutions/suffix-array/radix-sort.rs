//! Slow: a radix sort of the suffixes as words padded to n letters, from the last letter to the
//! first, then Kasai's LCP. n counting sorts make it O(n²) on every word.

use solutions::io::{Input, Output};
use solutions::kasai::neighbour_lcp;
use solutions::spaced::Spaced;
use solutions::suffix_array::counting_sort;

/// Sorts before every letter, so that a prefix comes before the longer word.
const PADDING: u8 = 0;

fn sort_suffixes(text: &[u8]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..text.len()).collect();
    for offset in (0..text.len()).rev() {
        let letter = |start: usize| text.get(start + offset).copied().unwrap_or(PADDING).into();
        order = counting_sort(order.into_iter(), 256, letter);
    }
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
