//! The `suffix` crate's table and its own search.
//! O(n) to build, then O(m log n) for a pattern of m letters.

use solutions::io::{Input, Output};
use suffix::SuffixTable;

fn main() {
    let mut input = Input::stdin();
    let table = SuffixTable::new(input.token().to_owned());
    let mut output = Output::stdout();
    for _ in 0..input.read::<usize>() {
        output.line(if table.contains(input.token()) { "YES" } else { "NO" });
    }
}
