//! A pattern occurs if it begins some suffix, and then it begins the first suffix not less than it.
//! Binary search finds that one in the suffix array. O(n log n), then O(m log n) for m letters.

use solutions::io::{Input, Output};
use solutions::suffix_array::by_doubling;

fn main() {
    let mut input = Input::stdin();
    let text = input.token().as_bytes().to_vec();
    let order = by_doubling(&text);

    let mut output = Output::stdout();
    for _ in 0..input.read::<usize>() {
        let pattern = input.token().as_bytes();
        let place = order.partition_point(|&start| &text[start..] < pattern);
        let occurs = order.get(place).is_some_and(|&start| text[start..].starts_with(pattern));
        output.line(if occurs { "YES" } else { "NO" });
    }
}
