//! Slow: a table of the longest common suffix of every two prefixes, kept one row at a time.
//! O(nm) time and O(n + m) memory.

use std::collections::BTreeSet;
use std::mem;

use solutions::io::{Input, Output};

fn main() {
    let mut input = Input::stdin();
    let first = input.token().to_owned();
    let second = input.token().as_bytes();

    // `row[j]` is how many letters match at the ends of `first[..=i]` and `second[..j]`.
    let mut row = vec![0; second.len() + 1];
    let mut previous_row = row.clone();
    let mut best_in_row = Vec::new();
    for letter in first.bytes() {
        mem::swap(&mut row, &mut previous_row);
        for (j, &other) in second.iter().enumerate() {
            row[j + 1] = if letter == other { previous_row[j] + 1 } else { 0 };
        }
        best_in_row.push(row.iter().copied().max().unwrap_or(0));
    }

    let longest = best_in_row.iter().copied().max().unwrap_or(0);
    let substrings: BTreeSet<&str> = (0..first.len())
        .filter(|&i| longest > 0 && best_in_row[i] == longest)
        .map(|i| &first[i + 1 - longest..=i])
        .collect();
    let mut output = Output::stdout();
    output.line(longest);
    for substring in substrings {
        output.line(substring);
    }
}
