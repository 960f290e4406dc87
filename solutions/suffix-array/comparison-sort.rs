//! Slow: an ordinary sort that compares suffixes letter by letter, then Kasai's LCP.
//! Quick on random words, whose suffixes differ early, but O(n² log n) on periodic ones.

use solutions::io::{Input, Output};
use solutions::kasai::neighbour_lcp;
use solutions::spaced::Spaced;

fn sort_suffixes(text: &[u8]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..text.len()).collect();
    order.sort_unstable_by(|&a, &b| text[a..].iter().cmp(&text[b..]));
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
