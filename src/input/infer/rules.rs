//! The bounds, modifiers and conditions that have been found for a layout.

use super::statement::Comparison;
use super::term::Term;

#[derive(Clone, PartialEq, Default)]
pub enum Kind {
    #[default]
    Integer,
    Real {
        decimals: usize,
        is_fixed: bool,
    },
    /// The letters, sorted.
    Word(Vec<u8>),
    Choice(Vec<String>),
    /// A number with too many digits to compute with.
    Decimal {
        is_signed: bool,
    },
    /// An array that has each of 1 to `values` the same number of times.
    Multiset {
        values: Term,
        copies: i128,
    },
    /// Items joined by `~`, already written out.
    Joined(String),
}

/// The rules of one field. The bounds of a text are those of its length.
#[derive(Clone, Default)]
pub struct FieldRules {
    pub kind: Kind,
    pub lows: Vec<Term>,
    pub highs: Vec<Term>,
    pub modifiers: Vec<String>,
    /// The number of the first element, if it is not 1.
    pub first_index: Option<i128>,
    /// Whether the statement gave an upper bound or the values.
    pub is_stated: bool,
}

#[derive(Clone, Default)]
pub struct BlockRules {
    pub is_distinct: bool,
    pub graph: Option<GraphRules>,
}

/// Says that the first two values of a block's lines are the ends of edges.
#[derive(Clone)]
pub struct GraphRules {
    pub vertices: Term,
    pub is_tree: bool,
    pub modifiers: Vec<&'static str>,
}

/// A `require`, to be written after a line. One of the comparisons must hold.
#[derive(Clone, PartialEq)]
pub struct Condition {
    pub line: usize,
    pub any_of: Vec<Comparison>,
}

#[derive(Clone, Default)]
pub struct Rules {
    pub fields: Vec<FieldRules>,
    pub blocks: Vec<BlockRules>,
    pub conditions: Vec<Condition>,
    /// Each summed term, its cap, and whether the total is for one test case.
    pub sums: Vec<(Term, Term, bool)>,
}

impl FieldRules {
    pub fn is_number(&self) -> bool {
        matches!(self.kind, Kind::Integer | Kind::Real { .. })
    }

    pub fn is_text(&self) -> bool {
        matches!(self.kind, Kind::Word(_) | Kind::Decimal { .. })
    }

    pub fn has(&self, modifier: &str) -> bool {
        self.modifiers.iter().any(|own| own == modifier)
    }

    pub fn add(&mut self, modifier: &str) {
        if !self.has(modifier) {
            self.modifiers.push(modifier.into());
        }
    }
}

impl Rules {
    /// The least and the greatest value that each field's bounds allow.
    pub fn ranges(&self) -> Vec<(f64, f64)> {
        let mut ranges = Vec::new();
        for rules in &self.fields {
            let low =
                rules.lows.iter().map(|low| low.range(&ranges).0).fold(f64::NEG_INFINITY, f64::max);
            let high =
                rules.highs.iter().map(|high| high.range(&ranges).1).fold(f64::INFINITY, f64::min);
            ranges.push((low, high));
        }
        ranges
    }
}
