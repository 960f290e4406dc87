//! The suffix array of both words joined, with Kasai's LCP. A longest common substring is the
//! common prefix of two neighbours that come from different words, and the array lists them
//! sorted. O(n log n) for n letters in all.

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
    // Suffixes that share their first `longest` letters form one run: print once for each run.
    let mut run_is_printed = false;
    for (place, &common) in lcp.iter().enumerate() {
        if common < longest {
            run_is_printed = false;
        } else if joins_the_words(place) && !run_is_printed {
            output.line(&text[order[place]..][..longest]);
            run_is_printed = true;
        }
    }
}
