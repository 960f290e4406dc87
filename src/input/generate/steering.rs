//! Chooses values so that a `require` holds, where trying at random would rarely succeed.

use std::cmp::Ordering;

use super::Generator;
use super::numbers::pool;
use super::random::Random;
use crate::input::analysis::of_requirement;
use crate::input::expr::{Expr, HUGE, Summary};
use crate::input::narrowing::{Span, could_hold, is_monotone, narrow};
use crate::input::syntax::{Condition, Relation, Slot};

impl Generator<'_> {
    /// The conditions on `slot` from the alternatives that are aimed for.
    pub(super) fn aimed_conditions(&self, slot: Slot) -> Vec<Condition> {
        let mut conditions = Vec::new();
        for &index in &self.syntax.items[slot].plan.choices {
            let alternatives = &self.syntax.requirements[index].alternatives;
            for condition in self.aims[index].iter().flat_map(|&aim| &alternatives[aim]) {
                of_requirement(condition, &mut conditions);
            }
        }
        conditions.retain(|condition| condition.slots().contains(&slot));
        conditions
    }

    /// Picks an alternative of each `or` that the item is in, and narrows `span` to fit it.
    pub(super) fn steer(&mut self, slot: Slot, mut span: Span) -> Span {
        let items = &self.syntax.items;
        let plan = &items[slot].plan;
        if !self.follows_hints {
            return span;
        }
        for &index in &plan.choices {
            let alternatives = &self.syntax.requirements[index].alternatives;
            let is_ruled_out = |condition: &Condition| {
                condition.slots().last() < Some(&slot)
                    && condition.holds(&self.values) != Some(true)
            };
            let is_open = |&aim: &usize| !alternatives[aim].iter().any(is_ruled_out);
            let open = Vec::from_iter((0..alternatives.len()).filter(is_open));
            if !open.is_empty() && !self.aims[index].is_some_and(|aim| open.contains(&aim)) {
                self.aims[index] = Some(self.random.pick(&open));
            }
        }
        let aimed = self.aimed_conditions(slot);
        let for_targets = plan.target_hints.iter().filter(|_| self.steers);
        for hint in aimed.iter().filter(|condition| is_monotone(condition)).chain(for_targets) {
            span = narrow(span, |value| could_hold(hint, &self.values, items, slot, value));
        }
        span
    }

    /// Chooses all values of an array together, if a rule needs that. The last value comes first.
    pub(super) fn plan_array(&mut self, slot: Slot, length: i128) -> Vec<i128> {
        let item = &self.syntax.items[slot];
        if item.copies == 1 && (item.plan.targets.is_empty() || !self.steers) || length == 0 {
            return Vec::new();
        }
        let Some(span) = item.bounds(&self.values).filter(|(low, high)| low <= high) else {
            return Vec::new();
        };
        if item.copies > 1 {
            let places = pool(self.random, (0, length - 1), length);
            return places.into_iter().map(|place| span.0 + place / item.copies).collect();
        }
        let mut values = self.values_for_targets(slot, span, length).unwrap_or_default();
        match item.order {
            Some(Ordering::Less) => values.sort_unstable_by(|left, right| right.cmp(left)),
            Some(_) => values.sort_unstable(),
            None => self.random.shuffle(&mut values),
        }
        values
    }

    /// The range that the array's targets allow for one of its summaries.
    fn target(&self, slot: Slot, summary: Summary) -> Option<Span> {
        let (own, mut span) = (Expr::Summary(slot, summary), (-HUGE, HUGE));
        for Condition { left, relation, right } in &self.syntax.items[slot].plan.targets {
            let (gap, is_equal) =
                (i128::from(*relation == Relation::Less), *relation == Relation::Equal);
            let other = if *left == own {
                right
            } else if *right == own {
                left
            } else {
                continue;
            };
            let value = other.eval(&self.values)?;
            if *left == own || is_equal {
                span.1 = span.1.min(value - gap);
            }
            if *right == own || is_equal {
                span.0 = span.0.max(value + gap);
            }
        }
        Some(span)
    }

    fn values_for_targets(&mut self, slot: Slot, span: Span, length: i128) -> Option<Vec<i128>> {
        let (least, most) = (self.target(slot, Summary::Min)?, self.target(slot, Summary::Max)?);
        let (low, high) = (span.0.max(least.0), span.1.min(most.1));
        // Distinct values are sorted values with 0, 1, 2 and so on added.
        let step = i128::from(self.syntax.items[slot].distinct);
        let (top, steps) = (high - step * (length - 1), step * length * (length - 1) / 2);
        let sum = self.target(slot, Summary::Sum)?;
        let total_span = (
            (sum.0 - steps).max(low.checked_mul(length)?),
            (sum.1 - steps).min(top.checked_mul(length)?),
        );
        if low > top || total_span.0 > total_span.1 || total_span.0 < -HUGE || total_span.1 > HUGE {
            return None;
        }
        let mut values = if sum == (-HUGE, HUGE) {
            Vec::from_iter((0..length).map(|_| self.styled(slot, (low, top))))
        } else {
            let total = match self.spread {
                None if self.random.one_in(4) => total_span.1,
                _ => self.styled(slot, self.within_spread(slot, total_span, length)),
            };
            let parts = split(self.random, total - low * length, length, top - low);
            parts.into_iter().map(|part| low + part).collect()
        };
        values.sort_unstable();
        (0..).zip(&mut values).for_each(|(index, value)| *value += step * index);
        let last = values.len() - 1;
        values[last] = values[last].max(most.0.min(high));
        values[0] = values[0].min(least.1.max(low));
        Some(values)
    }
}

/// Splits `total` into `count` parts from 0 to `most`: about evenly, at random, or into a few large ones.
fn split(random: &mut Random, mut total: i128, count: i128, most: i128) -> Vec<i128> {
    let shape = random.below(8);
    let part = |after: i128| {
        let (low, high) = ((total - after.saturating_mul(most)).max(0), total.min(most));
        let even = total / (after + 1);
        let wanted = match shape {
            0 => even,
            1 => random.within((low, high)),
            2 => random.any_magnitude((8 * even + 1).min(HUGE)),
            _ => random.within((0, (2 * even + 1).min(HUGE))),
        };
        let part = wanted.clamp(low, high);
        total -= part;
        part
    };
    (0..count).rev().map(part).collect()
}
