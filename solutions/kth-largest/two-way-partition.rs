//! Slow: quickselect with a random pivot, but only two parts: the greater values, and the rest.
//! Copies of the pivot all stay in the rest, so among equal values a pass discards one. O(n²).

use std::cmp::Ordering;

use solutions::selection::{move_to_front, random_index, read_task};

fn main() {
    let (mut values, rank) = read_task();
    println!("{}", select(&mut values, rank));
}

fn select(mut values: &mut [i32], mut rank: usize) -> i32 {
    loop {
        let last = values.len() - 1;
        values.swap(random_index(values.len()), last);
        let pivot = values[last];
        let place = move_to_front(&mut values[..last], |value| value > pivot);
        values.swap(place, last);
        match rank.cmp(&place) {
            Ordering::Less => values = &mut values[..place],
            Ordering::Equal => return pivot,
            Ordering::Greater => {
                values = &mut values[place + 1..];
                rank -= place + 1;
            }
        }
    }
}
