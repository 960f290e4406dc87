//! Narrows a value's range by its hints and sum caps, and chooses counts up to `size`.

use super::{Allowance, Fill, Generator};
use crate::input::expr::{Expr, HUGE, Values};
use crate::input::narrowing::{Assumed, Later, Span, could_hold, narrow};
use crate::input::syntax::{Role, Slot, SumCap};

impl Generator<'_> {
    pub(super) fn assumed(&self, slot: Slot, candidate: i128, later: Later) -> Assumed<'_, Values> {
        Assumed { known: &self.values, items: &self.syntax.items, slot, candidate, later }
    }

    /// Lowers the top of `span` until `expr` is at most `most`, or only the lowest value is left.
    fn keep_within(&self, slot: Slot, span: Span, expr: &Expr, most: i128) -> Span {
        let later = if self.balanced { Later::Alike } else { Later::Least };
        let fits = |value| expr.eval(&self.assumed(slot, value, later)).is_none_or(|it| it <= most);
        if fits(span.1) { span } else { narrow(span, |value| value == span.0 || fits(value)) }
    }

    pub(super) fn narrow_span(&self, slot: Slot, mut span: Span) -> Span {
        let (items, Allowance { pending, primary, .. }) = (&self.syntax.items, self.allowance);
        let item = &items[slot];
        for hint in item.plan.hints.iter().filter(|_| self.follows_hints) {
            span = narrow(span, |value| could_hold(hint, &self.values, items, slot, value));
            if self.balanced && item.plan.role == Role::Count && hint.left.is_product() {
                span =
                    self.keep_within(slot, span, &hint.left, hint.right.constant().unwrap_or(HUGE));
            }
        }
        for &index in &item.sums {
            let sum = &self.syntax.sums[index];
            let Some(cap) = sum.cap.expr.eval(&self.assumed(slot, span.1, Later::Greatest)) else {
                continue;
            };
            let pending = (pending - self.outer_pending[index]).max(0);
            let primary = primary || sum.block.is_some() && pending == 0;
            let reserved = sum.least.saturating_mul(pending + 1).min(HUGE);
            let spare = (cap - self.totals[index] - reserved).max(0);
            let portion = if primary { spare } else { spare.min(2 * spare / (pending + 1)) };
            span = self.keep_within(slot, span, &sum.term.expr, sum.least + portion);
        }
        span
    }

    /// Chooses a length, or a value from which a length is computed.
    pub(super) fn count(&mut self, slot: Slot, (low, high): Span) -> i128 {
        let (item, size) = (&self.syntax.items[slot], self.allowance.size);
        let mut span = (low, high.min(size).max(low));
        for length in &item.plan.lengths {
            span = self.keep_within(slot, span, length, size);
        }
        let (low, high) = span;
        let few = (low, high.min(low.max(1) + 3));
        match (self.fill, item.plan.counts_block) {
            (Fill::Full, None) if self.shortens_something(slot, span) && self.random.one_in(2) => {
                low + self.random.any_magnitude(high - low)
            }
            (Fill::Full, None) => high,
            (Fill::Full, Some(block)) => match self.full_rounds_under_cap(block) {
                Some(rounds) if self.random.one_in(2) => rounds.clamp(low, high),
                _ => high,
            },
            (Fill::Varied, Some(_)) => match self.random.below(10) {
                0 => high,
                1 => self.random.within(span),
                2 | 3 => 1.clamp(low, high),
                _ => self.random.within(few),
            },
            (Fill::Varied, None) => match self.random.below(20) {
                0..8 => high,
                8 => low,
                9 => self.random.within(few),
                10 => low + self.random.any_magnitude(high - low),
                _ => self.random.within(span),
            },
        }
    }

    /// Whether a large value of this count makes another length short.
    /// Examples: the `k` in `[n - k]`, or the number of words that share a sum cap.
    fn shortens_something(&self, slot: Slot, (low, high): Span) -> bool {
        let at = |length: &Expr, value| length.eval(&self.assumed(slot, value, Later::Greatest));
        let is_tight = |sum: &SumCap| {
            let words = Some(&self.syntax.items[sum.trigger]).filter(|item| item.has_free_length());
            let count = words.and_then(|item| item.array.as_ref());
            count.is_some_and(|count| count.length.expr == Expr::Value(slot))
                && sum.cap.expr.constant().is_some_and(|cap| cap < 2 * high)
        };
        self.syntax.items[slot].plan.lengths.iter().any(|length| at(length, high) < at(length, low))
            || self.syntax.sums.iter().any(is_tight)
    }

    /// How many full-size rounds the block's sum caps allow. Returns `None` if no cap is tight,
    /// that is, if `size` limits the rounds more than the caps do.
    fn full_rounds_under_cap(&self, block: usize) -> Option<i128> {
        let (syntax, size) = (self.syntax, self.allowance.size);
        let largest: Vec<_> = syntax.items.iter().map(|item| item.plan.ceiling.min(size)).collect();
        let sums =
            syntax.sums.iter().filter(|sum| syntax.blocks[block].slots.contains(&sum.trigger));
        sums.filter_map(|sum| {
            let (cap, term) = (sum.cap.expr.constant()?, sum.term.expr.eval(&largest)?.max(1));
            (cap < 2 * size.max(term)).then(|| (cap / term).max(1))
        })
        .min()
    }
}
