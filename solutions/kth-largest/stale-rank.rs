//! Wrong: quickselect, O(n) on average, that keeps its rank when it recurses into the smaller
//! values. The rank still counts the larger ones that were dropped, so the answer is too small.

use solutions::selection::{partition, read_task};

fn main() {
    let (mut values, rank) = read_task();
    println!("{}", select(&mut values, rank));
}

fn select(values: &mut [i32], rank: usize) -> i32 {
    let pivot = values[values.len() / 2];
    let equal = partition(values, pivot);
    if rank < equal.start {
        select(&mut values[..equal.start], rank)
    } else if rank < equal.end || equal.end == values.len() {
        pivot
    } else {
        // The mistake: this should be `rank - equal.end`.
        select(&mut values[equal.end..], rank)
    }
}
