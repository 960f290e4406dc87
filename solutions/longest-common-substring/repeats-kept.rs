//! Wrong: the suffix array with Kasai's LCP in O(n log n), but repeats are not removed. A substring
//! that occurs several times can be the common prefix of several pairs of neighbours.

use solutions::io::{Input, Output};
use solutions::kasai::neighbour_lcp;
use solutions::suffix_array::by_doubling;

fn main() {
    let mut input = Input::stdin();
    let first = input.token().to_owned();
    // The separator occurs once, so no common prefix runs across it.
    let text = format!("{first}#{}", input.token());
    let order = by_doubling(text.as_bytes());
    let lcp = neighbour_lcp(text.as_bytes(), &order);

    let in_first = |place: usize| order[place] < first.len();
    let joins_the_words = |place: usize| in_first(place) != in_first(place + 1);
    let crossings = (0..lcp.len()).filter(|&place| joins_the_words(place));
    let longest = crossings.map(|place| lcp[place]).max().unwrap_or(0);

    let mut output = Output::stdout();
    output.line(longest);
    if longest == 0 {
        return;
    }
    for (place, &common) in lcp.iter().enumerate() {
        if common == longest && joins_the_words(place) {
            output.line(&text[order[place]..][..longest]);
        }
    }
}
