//! Prefix doubling with counting sort (`src/suffix_array.rs`): each round orders the suffixes by
//! twice as many letters. O(n log n), then Kasai's LCP (`src/kasai.rs`) in O(n).

use solutions::io::{Input, Output};
use solutions::kasai::neighbour_lcp;
use solutions::spaced::Spaced;
use solutions::suffix_array::by_doubling;

fn main() {
    let mut input = Input::stdin();
    let text = input.token().as_bytes();
    let order = by_doubling(text);
    let mut output = Output::stdout();
    output.line(Spaced(&order));
    output.line(Spaced(&neighbour_lcp(text, &order)));
}
