//! Tracks which bounds a set of tests reaches.

use crate::input::expr::{Expr, HUGE};
use crate::input::narrowing::Span;
use crate::input::print::show;
use crate::input::syntax::{Kind, Slot, Syntax};

/// The bounds that one or more inputs of the same format reach.
#[derive(Debug, Clone, Default)]
pub struct Reached {
    lows: Vec<bool>,
    highs: Vec<bool>,
    pub(super) sums: Vec<bool>,
}

impl Reached {
    pub(super) fn nothing_of(syntax: &Syntax) -> Self {
        let items = vec![false; syntax.items.len()];
        Self { lows: items.clone(), highs: items, sums: vec![false; syntax.sums.len()] }
    }

    pub(super) fn note(&mut self, slot: Slot, value: i128, (low, high): Span) {
        self.lows[slot] |= value == low;
        self.highs[slot] |= value == high;
    }

    pub fn merge(&mut self, other: &Self) {
        let ours = [&mut self.lows, &mut self.highs, &mut self.sums];
        for (ours, theirs) in ours.into_iter().zip([&other.lows, &other.highs, &other.sums]) {
            ours.resize(ours.len().max(theirs.len()), false);
            ours.iter_mut().zip(theirs).for_each(|(ours, theirs)| *ours |= theirs);
        }
    }

    pub(in crate::input) fn missing(&self, syntax: &Syntax) -> Vec<String> {
        let mut reached = Self::nothing_of(syntax);
        reached.merge(self);
        let mut sentences = Vec::new();
        for (slot, item) in syntax.items.iter().enumerate() {
            let is_uncapped = item.high.expr == Expr::Constant(HUGE);
            if matches!(item.kind, Kind::Choice(_))
                || item.low.expr == item.high.expr
                || is_uncapped
            {
                continue;
            }
            let subject = if item.is_text() { "the length of " } else { "" };
            let sides =
                [("lower", &item.low, &reached.lows), ("upper", &item.high, &reached.highs)];
            for (side, bound, _) in sides.into_iter().filter(|(_, _, touched)| !touched[slot]) {
                let value = bound.expr.constant().map(|value| show(value, item.decimals()));
                let (name, value) = (&item.name, value.as_ref().unwrap_or(&bound.source.text));
                sentences.push(format!("no test has {subject}{name} at its {side} bound {value}"));
            }
        }
        for (sum, _) in syntax.sums.iter().zip(reached.sums).filter(|(_, touched)| !touched) {
            let cap = sum.cap.expr.constant().map(|cap| cap.to_string());
            let (term, cap) = (&sum.term.source.text, cap.as_ref().unwrap_or(&sum.cap.source.text));
            sentences.push(format!("no test has the sum of {term} at its cap {cap}"));
        }
        sentences
    }
}
