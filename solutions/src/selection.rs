//! Selection by partitioning. Values are ordered from the largest, and a rank counts from 0.

use std::hash::{BuildHasher, RandomState};
use std::ops::Range;

use crate::io::Input;

/// Reads `n k` and n values from standard input, and returns the values and the rank `k - 1`.
pub fn read_task() -> (Vec<i32>, usize) {
    let mut input = Input::stdin();
    let (count, k): (usize, usize) = (input.read(), input.read());
    ((0..count).map(|_| input.read()).collect(), k - 1)
}

/// The value that would be at `rank` if the values were sorted from the largest.
///
/// `choose_pivot` must return one of the values it is given, and may reorder them.
/// It decides the speed, never the result.
pub fn select(mut values: &mut [i32], mut rank: usize, choose_pivot: fn(&mut [i32]) -> i32) -> i32 {
    loop {
        let pivot = choose_pivot(values);
        let equal = partition(values, pivot);
        if rank < equal.start {
            values = &mut values[..equal.start];
        } else if rank >= equal.end {
            values = &mut values[equal.end..];
            rank -= equal.end;
        } else {
            return pivot;
        }
    }
}

/// Puts greater values first, then those equal to `pivot`, and returns where the equal ones are.
pub fn partition(values: &mut [i32], pivot: i32) -> Range<usize> {
    let greater = move_to_front(values, |value| value > pivot);
    let equal = move_to_front(&mut values[greater..], |value| value == pivot);
    greater..greater + equal
}

/// Lomuto's partition. Returns how many values were `wanted`.
pub fn move_to_front(values: &mut [i32], wanted: impl Fn(i32) -> bool) -> usize {
    let mut count = 0;
    for index in 0..values.len() {
        if wanted(values[index]) {
            values.swap(count, index);
            count += 1;
        }
    }
    count
}

/// A position below `length` that no test can foresee: every `RandomState` has new random keys.
pub fn random_index(length: usize) -> usize {
    RandomState::new().hash_one(()) as usize % length
}

#[cfg(test)]
mod tests {
    use generators::Rng;

    use super::*;

    fn arrays() -> impl Iterator<Item = Vec<i32>> {
        (0..200).map(Rng::new).map(|mut rng| {
            let spread = rng.choose(&[0, 3, 1000]);
            (0..rng.range(1..=30)).map(|_| rng.range(-spread..=spread)).collect()
        })
    }

    #[test]
    fn partition_makes_three_runs() {
        for mut values in arrays() {
            let pivot = values[0];
            let equal = partition(&mut values, pivot);
            assert!(values[..equal.start].iter().all(|&value| value > pivot));
            assert!(values[equal.end..].iter().all(|&value| value < pivot));
            assert!(values[equal].iter().all(|&value| value == pivot));
        }
    }

    #[test]
    fn select_agrees_with_sorting_at_every_rank() {
        for values in arrays() {
            let mut sorted = values.clone();
            sorted.sort_by(|a, b| b.cmp(a));
            for (rank, expected) in sorted.into_iter().enumerate() {
                assert_eq!(select(&mut values.clone(), rank, |values| values[0]), expected);
            }
        }
    }

    #[test]
    fn random_indices_cover_their_range() {
        let mut seen = [false; 5];
        (0..1000).for_each(|_| seen[random_index(5)] = true);
        assert_eq!(seen, [true; 5]);
    }
}
