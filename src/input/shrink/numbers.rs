//! Moves a list of values toward zero: many at once, equal ones together, then one by one.

use std::collections::BTreeMap;

use super::cuts::{Outcome, greatest_step};
use crate::input::narrowing::Span;

/// With more values than this, only neighbours are moved in pairs.
const FEW: usize = 8;

/// A value to simplify, and its group: the values that a solution is likely to compare it with.
#[derive(Clone, Copy)]
pub struct Member {
    pub value: i128,
    pub group: usize,
}

struct Simplifier<'a> {
    values: Vec<i128>,
    groups: Vec<Vec<usize>>,
    members: &'a [Member],
    /// The known bounds of each group, if any.
    spans: &'a [Span],
    /// Runs a trial on the input with the given values.
    attempt: &'a mut dyn FnMut(&[i128]) -> Outcome,
    is_over: bool,
}

impl<'a> Simplifier<'a> {
    fn new(
        members: &'a [Member],
        spans: &'a [Span],
        attempt: &'a mut dyn FnMut(&[i128]) -> Outcome,
    ) -> Self {
        let groups = indices_by(members.iter().map(|member| member.group));
        let values = members.iter().map(|member| member.value).collect();
        Self { values, groups, members, spans, attempt, is_over: false }
    }

    /// Tries new values at some indices, and keeps them if the input still fails.
    fn change(&mut self, changes: impl IntoIterator<Item = (usize, i128)>) -> Outcome {
        if self.is_over {
            return Outcome::Over;
        }
        let bounded = changes.into_iter().map(|(index, value)| (index, self.bounded(index, value)));
        let changed: Vec<_> =
            bounded.filter(|&(index, value)| self.values[index] != value).collect();
        if changed.is_empty() {
            return Outcome::Refused;
        }
        let mut values = self.values.clone();
        changed.into_iter().for_each(|(index, value)| values[index] = value);
        let outcome = (self.attempt)(&values);
        self.is_over = outcome == Outcome::Over;
        if outcome == Outcome::Adopted {
            self.values = values;
        }
        outcome
    }

    fn bounded(&self, index: usize, value: i128) -> i128 {
        let span = self.spans.get(self.members[index].group);
        span.map_or(value, |&(low, high)| value.min(high).max(low))
    }

    fn current(&self, indices: &[usize]) -> Vec<(usize, i128)> {
        indices.iter().map(|&index| (index, self.values[index])).collect()
    }

    /// Changes many values at once. Keeping their order or ratios often keeps the failure too.
    fn together(&mut self) {
        let everything: Vec<_> = (0..self.values.len()).collect();
        for indices in [vec![everything], self.groups.clone()].concat() {
            for constant in [0, 1] {
                self.change(indices.iter().map(|&index| (index, constant)));
            }
            if indices.len() > 1 {
                self.rank(&indices);
                self.halve(&indices);
                self.shift(&indices);
            }
        }
    }

    fn rank(&mut self, indices: &[usize]) {
        let current = self.current(indices);
        let mut sizes: Vec<_> = current.iter().map(|(_, value)| value.abs()).chain([0]).collect();
        sizes.sort_unstable();
        sizes.dedup();
        let rank = |value: i128| sizes.partition_point(|&size| size < value.abs()) as i128;
        self.change(current.iter().map(|&(index, value)| (index, rank(value) * value.signum())));
    }

    fn halve(&mut self, indices: &[usize]) {
        let current = self.current(indices);
        let largest = current.iter().map(|(_, value)| value.abs()).max().unwrap_or(0);
        greatest_step(largest.max(1).ilog2().into(), |bits| {
            self.change(current.iter().map(|&(index, value)| (index, value / (1 << bits))))
        });
    }

    /// Moves the values toward zero by the same amount.
    fn shift(&mut self, indices: &[usize]) {
        let current = self.current(indices);
        let sizes = current.iter().map(|(_, value)| value.abs());
        greatest_step(sizes.filter(|&size| size > 0).min().unwrap_or(0), |step| {
            self.change(
                current.iter().map(|&(index, value)| (index, value - step * value.signum())),
            )
        });
    }

    /// Sets ranges of values to zero, halving the length of the ranges down to two or three.
    fn in_stretches(&mut self) {
        let mut count = self.values.len() / 2;
        while count >= 2 && !self.is_over {
            let nonzero: Vec<_> = (0..self.values.len())
                .filter(|&it| self.values[it] != self.bounded(it, 0))
                .collect();
            let mut adopted = 0;
            for stretch in nonzero.chunks(count) {
                let outcome = self.change(stretch.iter().map(|&index| (index, 0)));
                adopted += usize::from(outcome == Outcome::Adopted);
            }
            if adopted == 0 && nonzero.len() / count >= 32 {
                return;
            }
            count /= 2;
        }
    }

    /// Shrinks values of equal absolute value together, and then each value alone.
    fn one_by_one(&mut self) {
        let alike = indices_by(self.values.iter().map(|value| value.abs()));
        for indices in alike.iter().filter(|indices| indices.len() > 1) {
            self.shift(indices);
        }
        for index in 0..self.values.len() {
            let value = self.values[index];
            if value < 0 && self.change([(index, 0)]) == Outcome::Refused {
                self.change([(index, -value)]);
            }
            self.shift(&[index]);
            if self.values.len() <= FEW {
                self.drop_digits(index);
            }
        }
    }

    /// Tries small values, fewer digits, rounder values and divisors.
    /// Bisection misses these when the failure depends on remainders or digits.
    fn drop_digits(&mut self, index: usize) {
        let value = self.values[index];
        let powers = || (1..=value.abs().max(1).ilog10()).map(|digits| 10i128.pow(digits));
        let small = (3..10.min(value.abs())).map(|size| size * value.signum());
        let shorter =
            powers().map(|power| value % power).chain(powers().rev().map(|it| value / it));
        let rounder = powers().rev().map(|power| value - value % power);
        let factors = [2, 3, 5, 7].into_iter().filter(|it| value % it == 0).map(|it| value / it);
        for smaller in small.chain(shorter).chain(rounder).chain(factors) {
            if self.change([(index, smaller)]) != Outcome::Refused {
                return;
            }
        }
    }

    /// Changes two values at once. Lowering both keeps their difference, and moving an amount from
    /// one to the other keeps their sum.
    fn in_pairs(&mut self) {
        let count = self.values.len();
        for first in 0..count {
            let last = if count <= FEW { count } else { count.min(first + 3) };
            for second in first + 1..last {
                let (from, to) = (self.values[first], self.values[second]);
                if from == 0 || to == 0 || self.is_over {
                    continue;
                }
                self.shift(&[first, second]);
                let (from, to) = (self.values[first], self.values[second]);
                for kept in [0, from.signum()] {
                    let merged = [(first, kept), (second, to + from - kept)];
                    if self.change(merged) != Outcome::Refused {
                        break;
                    }
                }
            }
        }
    }
}

/// Groups the indices that have equal keys. The groups are sorted by key.
fn indices_by<K: Ord>(keys: impl Iterator<Item = K>) -> Vec<Vec<usize>> {
    let mut groups = BTreeMap::<K, Vec<usize>>::new();
    for (index, key) in keys.enumerate() {
        groups.entry(key).or_default().push(index);
    }
    groups.into_values().collect()
}

/// A strategy for simplifying values. The variants are in the best order to run them.
#[derive(Clone, Copy)]
pub enum Pass {
    Together,
    InStretches,
    OneByOne,
    InPairs,
}

impl Pass {
    pub fn run(
        self,
        members: &[Member],
        spans: &[Span],
        mut attempt: impl FnMut(&[i128]) -> Outcome,
    ) {
        let mut simplifier = Simplifier::new(members, spans, &mut attempt);
        match self {
            Self::Together => simplifier.together(),
            Self::InStretches => simplifier.in_stretches(),
            Self::OneByOne => simplifier.one_by_one(),
            Self::InPairs => simplifier.in_pairs(),
        }
    }
}
