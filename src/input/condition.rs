//! Represents and evaluates what a `require` asks for.

use super::expr::{Expr, Lookup, Slot};
use super::syntax::Source;

/// A `require`. It holds if all the conditions of one alternative hold.
#[derive(Debug)]
pub struct Requirement {
    pub alternatives: Vec<Vec<Condition>>,
    pub source: Source,
}

impl Requirement {
    /// Works from left to right and stops early, so `i == 1 or a[i - 1] < 5` is defined.
    pub fn holds(&self, values: &impl Lookup) -> Option<bool> {
        let mut result = Some(false);
        for conditions in &self.alternatives {
            match conditions.iter().map(|it| it.holds(values)).find(|&it| it != Some(true)) {
                None => return Some(true),
                Some(None) => result = None,
                Some(_) => {}
            }
        }
        result
    }

    pub fn slots(&self) -> Vec<Slot> {
        let mut slots =
            Vec::from_iter(self.alternatives.iter().flatten().flat_map(Condition::slots));
        slots.sort_unstable();
        slots.dedup();
        slots
    }
}

/// A comparison of two expressions, from a `require` or a hint.
#[derive(Debug, Clone, PartialEq)]
pub struct Condition {
    pub left: Expr,
    pub relation: Relation,
    pub right: Expr,
}

/// A comparison operator. The parser turns `>` and `>=` into these by swapping the sides.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Less,
    AtMost,
    Equal,
    Unequal,
}

impl Condition {
    pub fn at_most(left: impl Into<Expr>, right: impl Into<Expr>) -> Self {
        Self { left: left.into(), relation: Relation::AtMost, right: right.into() }
    }

    pub fn holds(&self, values: &impl Lookup) -> Option<bool> {
        let (left, right) = (self.left.eval(values)?, self.right.eval(values)?);
        Some(match self.relation {
            Relation::Less => left < right,
            Relation::AtMost => left <= right,
            Relation::Equal => left == right,
            Relation::Unequal => left != right,
        })
    }

    pub fn slots(&self) -> Vec<Slot> {
        let mut slots = [self.left.slots(), self.right.slots()].concat();
        slots.sort_unstable();
        slots.dedup();
        slots
    }
}
