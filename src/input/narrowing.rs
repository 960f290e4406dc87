//! Narrows the range of a value so that the rest of the input can still be completed.

use super::expr::{Lookup, Summary};
use super::syntax::{Condition, Item, Relation, Slot};

/// An inclusive range.
pub type Span = (i128, i128);

/// What to assume of the values that come after the one being chosen.
#[derive(Clone, Copy)]
pub enum Later {
    Least,
    Greatest,
    /// Equal to the value being chosen, so that the factors of `n * m` are equal.
    Alike,
}

/// The values for testing a `candidate` for `slot`: the known earlier values, and
/// assumed later ones.
pub struct Assumed<'a, L> {
    pub known: &'a L,
    pub items: &'a [Item],
    pub slot: Slot,
    pub candidate: i128,
    pub later: Later,
}

impl<L: Lookup> Lookup for Assumed<'_, L> {
    fn value(&self, slot: Slot) -> i128 {
        let plan = &self.items[slot].plan;
        match self.later {
            _ if slot < self.slot => self.known.value(slot),
            _ if slot == self.slot => self.candidate,
            Later::Least => plan.floor,
            Later::Greatest => plan.ceiling,
            Later::Alike => self.candidate.min(plan.ceiling).max(plan.floor),
        }
    }

    fn element(&self, slot: Slot, index: i128) -> Option<i128> {
        (slot < self.slot).then(|| self.known.element(slot, index))?
    }

    fn summary(&self, slot: Slot, summary: Summary) -> Option<i128> {
        (slot < self.slot).then(|| self.known.summary(slot, summary))?
    }
}

/// Uses bisection to find the part of the range where `holds` is true.
/// `holds` must change at most once. Returns the whole range if `holds` is false at both ends.
pub fn narrow((low, high): Span, mut holds: impl FnMut(i128) -> bool) -> Span {
    let (mut good, mut bad) = match (holds(low), holds(high)) {
        (true, false) => (low, high),
        (false, true) => (high, low),
        _ => return (low, high),
    };
    let from_low = good < bad;
    // Test next to the bad end first, because usually only that one value is excluded.
    let mut middle = bad + (good - bad).signum();
    while (good - bad).abs() > 1 {
        *(if holds(middle) { &mut good } else { &mut bad }) = middle;
        middle = good + (bad - good) / 2;
    }
    if from_low { (low, good) } else { (good, high) }
}

/// Whether bisection can find where the condition starts to hold.
pub fn is_monotone(condition: &Condition) -> bool {
    matches!(condition.relation, Relation::Less | Relation::AtMost)
        && !condition.left.oscillates()
        && !condition.right.oscillates()
}

/// Whether some choice of the later values is likely to satisfy `hint`.
pub fn could_hold(
    hint: &Condition,
    known: &impl Lookup,
    items: &[Item],
    slot: Slot,
    candidate: i128,
) -> bool {
    [Later::Least, Later::Greatest]
        .into_iter()
        .any(|later| hint.holds(&Assumed { known, items, slot, candidate, later }) != Some(false))
}
