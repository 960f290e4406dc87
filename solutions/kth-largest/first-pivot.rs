//! Slow: quickselect with the first value as the pivot. On descending input that is the largest, so
//! each pass discards one value. O(n²).

use solutions::selection::{read_task, select};

fn main() {
    let (mut values, rank) = read_task();
    println!("{}", select(&mut values, rank, |values| values[0]));
}
