//! Range minima in O(1) after O(n log n) preparation.

use std::ops::Range;

pub struct SparseTable<T> {
    /// `levels[k][i]` is the minimum of the 2^k values from index `i`.
    levels: Vec<Vec<T>>,
}

impl<T: Ord + Copy> SparseTable<T> {
    pub fn new(values: Vec<T>) -> Self {
        let top_level = values.len().checked_ilog2().unwrap_or(0) as usize;
        let mut levels = vec![values];
        for level in 0..top_level {
            let halves = &levels[level];
            let pairs = halves.iter().zip(&halves[1 << level..]);
            levels.push(pairs.map(|(&left, &right)| left.min(right)).collect());
        }
        Self { levels }
    }

    /// Covers the range with two stretches of one level, which may overlap.
    ///
    /// # Panics
    /// If the range is empty or out of bounds.
    pub fn min(&self, range: Range<usize>) -> T {
        let level = range.len().ilog2() as usize;
        let minima = &self.levels[level];
        minima[range.start].min(minima[range.end - (1 << level)])
    }
}

#[cfg(test)]
mod tests {
    use generators::Rng;

    use super::*;

    #[test]
    fn finds_the_minimum_of_every_range() {
        let mut rng = Rng::new(1);
        for length in 0..=33 {
            let values: Vec<i32> = (0..length).map(|_| rng.range(-20..=20)).collect();
            let table = SparseTable::new(values.clone());
            for end in 1..=length {
                for start in 0..end {
                    assert_eq!(Some(&table.min(start..end)), values[start..end].iter().min());
                }
            }
        }
    }
}
