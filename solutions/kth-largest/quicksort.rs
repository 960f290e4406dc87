//! Quicksort with a random pivot, for comparison: it makes the same splits as quickselect, but goes
//! on in both parts. Expected O(n log n).

use solutions::selection::{partition, random_index, read_task};

fn main() {
    let (mut values, rank) = read_task();
    sort_descending(&mut values);
    println!("{}", values[rank]);
}

fn sort_descending(values: &mut [i32]) {
    if values.len() > 1 {
        let equal = partition(values, values[random_index(values.len())]);
        sort_descending(&mut values[..equal.start]);
        sort_descending(&mut values[equal.end..]);
    }
}
