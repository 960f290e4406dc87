//! Quickselect (`src/selection.rs`): split the values three ways around a random pivot, and go on
//! in the one part that holds the answer. Expected O(n) on every input.

use solutions::selection::{random_index, read_task, select};

fn main() {
    let (mut values, rank) = read_task();
    println!("{}", select(&mut values, rank, |values| values[random_index(values.len())]));
}
