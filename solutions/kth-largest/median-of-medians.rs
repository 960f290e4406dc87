//! Quickselect (`src/selection.rs`) around the median of the medians of groups of five. At most
//! about 7/10 of the values lie on either side of it, and finding it is a selection among 1/5 of
//! them. Since 7/10 + 1/5 < 1, the time is O(n) in the worst case.

use solutions::selection::{read_task, select};

const GROUP: usize = 5;

fn main() {
    let (mut values, rank) = read_task();
    println!("{}", select(&mut values, rank, median_of_medians));
}

fn median_of_medians(values: &mut [i32]) -> i32 {
    let groups = values.len() / GROUP;
    if groups == 0 {
        return values[0];
    }
    // The medians gather at the front, over groups that are already done.
    for group in 0..groups {
        let start = group * GROUP;
        values[start..start + GROUP].sort_unstable();
        values.swap(group, start + GROUP / 2);
    }
    select(&mut values[..groups], groups / 2, median_of_medians)
}
