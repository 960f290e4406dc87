//! Represents and evaluates the integer expressions of a format.

use super::primes::gcd;

/// An index into [`Syntax::items`]. Slots follow the order in which values are read.
pub type Slot = usize;

/// Arithmetic saturates here, which leaves room to add a few values without overflow.
pub const HUGE: i128 = 10i128.pow(37);

/// An integer expression over constants and values that come earlier in the input.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Expr {
    Constant(i128),
    /// A number's value or a text's length.
    Value(Slot),
    Element(Slot, Box<Expr>),
    Summary(Slot, Summary),
    Binary(Operator, Box<Expr>, Box<Expr>),
}

/// A function of all elements of an array.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Summary {
    Sum,
    Min,
    Max,
}

/// An operation on two integers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Min,
    Max,
    /// The absolute difference.
    Distance,
    Gcd,
}

impl Operator {
    pub fn apply(self, left: i128, right: i128) -> Option<i128> {
        let value = match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left.saturating_mul(right),
            Self::Divide => (left * right.signum()).checked_div_euclid(right.abs())?,
            Self::Remainder => left.checked_rem_euclid(right)?,
            // With an exponent above 128, the result depends only on whether the exponent is odd.
            Self::Power => left.saturating_pow(right.min(128 + right % 2).try_into().ok()?),
            Self::Min => left.min(right),
            Self::Max => left.max(right),
            Self::Distance => (left - right).abs(),
            Self::Gcd => gcd(left, right),
        };
        Some(value.clamp(-HUGE, HUGE))
    }
}

/// Gives an expression the values of the items that it uses.
pub trait Lookup {
    fn value(&self, slot: Slot) -> i128;
    fn element(&self, slot: Slot, index: i128) -> Option<i128>;
    fn summary(&self, slot: Slot, summary: Summary) -> Option<i128>;
}

impl Expr {
    /// Builds `self operator right`. Computes the result at once if both sides are constants.
    pub fn with(self, operator: Operator, right: impl Into<Self>) -> Self {
        let right = right.into();
        let folded = self.constant().zip(right.constant()).and_then(|(a, b)| operator.apply(a, b));
        folded.map_or_else(|| Self::Binary(operator, self.into(), right.into()), Self::Constant)
    }

    pub fn negated(self) -> Self {
        Self::Constant(0).with(Operator::Subtract, self)
    }

    pub fn constant(&self) -> Option<i128> {
        if let Self::Constant(value) = self { Some(*value) } else { None }
    }

    /// Returns `None` for a division by zero, a negative exponent or an index outside its array.
    #[inline]
    pub fn eval(&self, values: &impl Lookup) -> Option<i128> {
        match self {
            Self::Constant(value) => Some(*value),
            Self::Value(slot) => Some(values.value(*slot)),
            Self::Element(slot, index) => values.element(*slot, index.eval(values)?),
            Self::Summary(slot, summary) => values.summary(*slot, *summary),
            Self::Binary(operator, left, right) => {
                operator.apply(left.eval(values)?, right.eval(values)?)
            }
        }
    }

    fn visit(&self, visitor: &mut impl FnMut(&Self)) {
        visitor(self);
        match self {
            Self::Element(_, index) => index.visit(visitor),
            Self::Binary(_, left, right) => {
                left.visit(visitor);
                right.visit(visitor);
            }
            _ => {}
        }
    }

    pub fn node_count(&self) -> usize {
        let mut count = 0;
        self.visit(&mut |_| count += 1);
        count
    }

    /// The items that the expression uses, sorted and without repeats.
    pub fn slots(&self) -> Vec<Slot> {
        let mut slots = Vec::new();
        self.visit(&mut |node| {
            if let Self::Value(slot) | Self::Element(slot, _) | Self::Summary(slot, _) = node {
                slots.push(*slot);
            }
        });
        slots.sort_unstable();
        slots.dedup();
        slots
    }

    pub fn is_product(&self) -> bool {
        matches!(self, Self::Binary(Operator::Multiply, ..))
    }

    /// Whether the expression may both rise and fall as one value grows.
    pub fn oscillates(&self) -> bool {
        let mut found = false;
        self.visit(&mut |node| {
            found |= matches!(
                node,
                Self::Element(..)
                    | Self::Binary(Operator::Remainder | Operator::Distance | Operator::Gcd, ..)
            );
        });
        found
    }
}

impl From<i128> for Expr {
    fn from(value: i128) -> Self {
        Self::Constant(value)
    }
}

/// The message for an expression that cannot be evaluated.
pub const UNDEFINED: &str =
    "cannot be computed: it divides by zero, has a negative exponent or indexes outside an array";

/// The latest value of each item while an input is read or written.
pub struct Values {
    pub latest: Vec<i128>,
    arrays: Vec<Array>,
}

#[derive(Clone, Default)]
struct Array {
    first_index: i128,
    elements: Vec<i128>,
    sum: i128,
    min: i128,
    max: i128,
}

impl Values {
    pub fn new(slots: usize) -> Self {
        Self { latest: vec![0; slots], arrays: vec![Array::default(); slots] }
    }

    pub fn start_array(&mut self, slot: Slot, first_index: i128) {
        self.arrays[slot] = Array { first_index, ..Array::default() };
    }

    pub fn push_element(&mut self, slot: Slot, value: i128) {
        let array = &mut self.arrays[slot];
        if array.elements.is_empty() {
            (array.min, array.max) = (value, value);
        }
        array.elements.push(value);
        array.sum = (array.sum + value).clamp(-HUGE, HUGE);
        array.min = array.min.min(value);
        array.max = array.max.max(value);
    }
}

impl Lookup for Values {
    fn value(&self, slot: Slot) -> i128 {
        self.latest[slot]
    }

    fn element(&self, slot: Slot, index: i128) -> Option<i128> {
        let array = &self.arrays[slot];
        array.elements.get(usize::try_from(index - array.first_index).ok()?).copied()
    }

    fn summary(&self, slot: Slot, summary: Summary) -> Option<i128> {
        let array = &self.arrays[slot];
        Some(match summary {
            Summary::Sum => array.sum,
            Summary::Min => array.min,
            Summary::Max => array.max,
        })
    }
}

/// Holds one estimate for each item. All elements of an array get the same estimate.
impl Lookup for Vec<i128> {
    fn value(&self, slot: Slot) -> i128 {
        self[slot]
    }

    fn element(&self, slot: Slot, _: i128) -> Option<i128> {
        Some(self[slot])
    }

    fn summary(&self, slot: Slot, _: Summary) -> Option<i128> {
        Some(self[slot])
    }
}
