//! The array comes from the `suffix` crate (induced sorting), and the LCP values are found in text
//! order from each suffix's predecessor. O(n).

use solutions::io::{Input, Output};
use solutions::spaced::Spaced;
use suffix::SuffixTable;

fn main() {
    let mut input = Input::stdin();
    let text = input.token();
    let order: Vec<usize> =
        SuffixTable::new(text).table().iter().map(|&start| start as usize).collect();

    // The smallest suffix follows the empty one.
    let mut predecessor = vec![text.len(); text.len()];
    for pair in order.windows(2) {
        predecessor[pair[1]] = pair[0];
    }
    // The crate's own `lcp_lens` is quadratic on repetitive words.
    let mut lcp_by_start = Vec::new();
    let mut known = 0;
    for (start, &before) in predecessor.iter().enumerate() {
        let letters = text[start + known..].bytes().zip(text[before + known..].bytes());
        let length = known + letters.take_while(|(a, b)| a == b).count();
        lcp_by_start.push(length);
        known = length.saturating_sub(1);
    }
    let lcp: Vec<usize> = order[1..].iter().map(|&start| lcp_by_start[start]).collect();

    let mut output = Output::stdout();
    output.line(Spaced(&order));
    output.line(Spaced(&lcp));
}
