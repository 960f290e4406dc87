//! Estimates the size of an input without generating it.
//!
//! Each value is set to one end of its range. Concrete values are more exact than intervals: they
//! show that `n:int(1, 1e6) m:int(1, 1e6 / n)` allows 10^6 cells, not 10^12.

use crate::input::expr::{Expr, HUGE};
use crate::input::narrowing::{Assumed, Later, Span, could_hold, narrow};
use crate::input::syntax::{Bound, Count, Graph, Kind, Role, Slot, Statement, Syntax};

/// Rounds or words with at most this many elements do not have to divide `size` among them.
pub const SMALL_ROUND: i128 = 128;
/// The number of rounds assumed for a `repeat until end` with no cap: first for small
/// rounds, then for large ones.
const UNCAPPED_ROUNDS: (i128, i128) = (1_000_000, 10_000);
/// Rounds that share `size` are together at most as large as this many full-size rounds.
const SHARED_ROUNDS: i128 = 4;
/// Range narrowing stops after this many steps, so that no format is slow to parse.
const NARROWING_STEPS: u32 = 300_000;

/// A corner case to measure: which values are at their lower or upper bounds.
#[derive(Clone, Copy, PartialEq)]
pub enum Corner {
    AllLow,
    AllHigh,
    OnlyLow(Slot),
    OnlyHigh(Slot),
}

/// The estimated size of an input, or of a part of one.
#[derive(Clone, Copy, Default)]
pub struct Volume {
    pub elements: i128,
    pub bytes: i128,
}

impl Volume {
    fn plus(self, other: Self) -> Self {
        let (elements, bytes) = (self.elements + other.elements, self.bytes + other.bytes);
        Self { elements: elements.min(HUGE), bytes: bytes.min(HUGE) }
    }

    fn times(self, count: i128) -> Self {
        Self { elements: product(self.elements, count), bytes: product(self.bytes, count) }
    }
}

fn product(left: i128, right: i128) -> i128 {
    left.saturating_mul(right).min(HUGE)
}

/// Walks a format and adds up the size of its input in one [`Corner`].
pub struct Estimator<'a> {
    syntax: &'a Syntax,
    corner: Corner,
    /// The generator's `size`. With `None`, only the format's own limits apply.
    size: Option<i128>,
    steps_left: u32,
    pub values: Vec<i128>,
    /// The largest count in the last measurement, and its offset in the format's text.
    pub longest: i128,
    pub longest_offset: usize,
    /// The most elements seen so far in one round of each block.
    pub largest_rounds: Vec<i128>,
    /// How often the body of each block occurs in the whole input.
    bodies: Vec<i128>,
}

impl<'a> Estimator<'a> {
    pub fn new(syntax: &'a Syntax, narrows: bool) -> Self {
        Self {
            syntax,
            corner: Corner::AllLow,
            size: None,
            steps_left: if narrows { NARROWING_STEPS } else { 0 },
            values: vec![0; syntax.items.len()],
            longest: 0,
            longest_offset: 0,
            largest_rounds: vec![0; syntax.blocks.len()],
            bodies: vec![1; syntax.blocks.len()],
        }
    }

    pub fn measure(&mut self, corner: Corner, size: Option<i128>) -> Volume {
        (self.corner, self.size, self.longest) = (corner, size, 0);
        self.statements(&self.syntax.body, 1)
    }

    /// `copies` is how often the statements occur in the whole input.
    fn statements(&mut self, statements: &[Statement], copies: i128) -> Volume {
        let mut total = Volume::default();
        for statement in statements {
            total = total.plus(match statement {
                Statement::Line(slots) => self.line(slots, copies),
                &Statement::Repeat(block) => self.block(block, copies),
                Statement::Graph(graph) => self.graph(graph, copies),
                Statement::Either(branches) => branches
                    .iter()
                    .map(|branch| self.statements(&branch.body, copies))
                    .max_by_key(|volume| volume.bytes)
                    .unwrap_or_default(),
                Statement::Require(..) => Volume::default(),
            });
        }
        total
    }

    fn block(&mut self, index: usize, copies: i128) -> Volume {
        let block = &self.syntax.blocks[index];
        if let Some(slot) = block.until_end {
            self.choose(slot, copies);
            if self.syntax.items[slot].high.expr == Expr::Constant(HUGE) {
                let usual = if block.variable_size { UNCAPPED_ROUNDS.1 } else { UNCAPPED_ROUNDS.0 };
                self.values[slot] = self.values[slot].min(self.size.map_or(1, |_| usual));
            }
        }
        let rounds = self.count(&block.count);
        self.bodies[index] = product(copies, rounds.max(1));
        let round = self.statements(&block.body, self.bodies[index]);
        self.largest_rounds[index] = self.largest_rounds[index].max(round.elements);
        // Count an empty round as one element, because it still takes time.
        let round = Volume { elements: round.elements.max(1), bytes: round.bytes.max(1) };
        self.repeated(round, rounds, block.variable_size)
    }

    fn repeated(&self, one: Volume, count: i128, shares_size: bool) -> Volume {
        if shares_size && self.size.is_some() {
            let smallest = Volume { elements: 1, bytes: 16 };
            one.times(count.min(SHARED_ROUNDS)).plus(smallest.times(count))
        } else {
            one.times(count)
        }
    }

    fn graph(&mut self, graph: &Graph, copies: i128) -> Volume {
        let (vertices, edges) = (self.length(&graph.vertices), self.length(&graph.edges));
        let ends = Volume { elements: 2, bytes: 2 * width(vertices) };
        let extras = self.line(&graph.extras, product(copies, edges.max(1)));
        let labels = Volume { elements: 1, bytes: 8 };
        ends.plus(extras).times(edges).plus(labels.times(vertices))
    }

    fn line(&mut self, slots: &[Slot], copies: i128) -> Volume {
        let mut total = Volume::default();
        for &slot in slots {
            let item = &self.syntax.items[slot];
            let count = item.array.as_ref().map_or(1, |count| self.count(count));
            let (low, value) = self.choose(slot, product(copies, count.max(1)));
            if item.sets_a_size() || item.is_text() {
                self.note_length(value, item.high.source.offset);
            }
            let one = match &item.kind {
                _ if item.is_text() => Volume { elements: value.max(1), bytes: value.max(0) + 1 },
                Kind::Choice(tokens) => Volume { elements: 1, bytes: tokens[0].len() as i128 + 1 },
                _ => Volume { elements: 1, bytes: width(low).max(width(value)) },
            };
            let shares_size = item.has_free_length() && item.plan.ceiling > SMALL_ROUND;
            total = total.plus(self.repeated(one, count, shares_size && count > 1));
        }
        total
    }

    fn count(&mut self, count: &Count) -> i128 {
        let length = self.length(&count.length);
        if let Some((slot, _)) = count.counter {
            let steps = if self.is_high(slot) { (length - 1).max(0) } else { 0 };
            self.values[slot] = (count.first(&self.values).unwrap_or(1) + steps).min(HUGE);
        }
        length
    }

    fn length(&mut self, bound: &Bound) -> i128 {
        let length = bound.expr.eval(&self.values).unwrap_or(0).max(0);
        self.note_length(length, bound.source.offset);
        length
    }

    fn note_length(&mut self, length: i128, offset: usize) {
        if length > self.longest {
            (self.longest, self.longest_offset) = (length, offset);
        }
    }

    fn is_high(&self, slot: Slot) -> bool {
        match self.corner {
            Corner::AllLow => false,
            Corner::AllHigh => true,
            Corner::OnlyLow(low) => slot != low,
            Corner::OnlyHigh(high) => {
                slot == high || self.syntax.items[slot].plan.role != Role::Count
            }
        }
    }

    /// Sets the item's value. Returns the item's lower bound and that value.
    fn choose(&mut self, slot: Slot, copies: i128) -> Span {
        let item = &self.syntax.items[slot];
        let (low, high) = item.bounds(&self.values).unwrap_or((0, 0));
        let mut span = (low.min(high), high);
        if item.is_text() || item.plan.role != Role::Plain {
            span = self.narrow_span(slot, span, copies);
        }
        self.values[slot] = if self.is_high(slot) { span.1 } else { span.0 };
        (span.0, self.values[slot])
    }

    fn narrow_span(&mut self, slot: Slot, span: Span, copies: i128) -> Span {
        let (items, known) = (&self.syntax.items[..], &self.values);
        let item = &items[slot];
        let steps_left = &mut self.steps_left;
        let mut restrict = |span: Span, holds: &dyn Fn(i128) -> bool| match *steps_left {
            0 => span,
            _ => narrow(span, |candidate| {
                *steps_left = steps_left.saturating_sub(1);
                holds(candidate)
            }),
        };
        let within = |expr: &Expr, candidate, most| {
            let assumed = Assumed { known, items, slot, candidate, later: Later::Least };
            candidate == span.0 || expr.eval(&assumed).is_none_or(|value| value <= most)
        };
        let mut narrowed = span;
        for hint in &item.plan.hints {
            narrowed = restrict(narrowed, &|value| could_hold(hint, known, items, slot, value));
        }
        for sum in item.sums.iter().map(|&sum| &self.syntax.sums[sum]) {
            let terms = (copies / sum.block.map_or(1, |block| self.bodies[block])).max(1);
            let share = sum.cap.expr.eval(known).unwrap_or(HUGE) / terms;
            narrowed = restrict(narrowed, &|value| within(&sum.term.expr, value, share));
        }
        if let (Some(size), true) = (self.size, item.sets_a_size()) {
            narrowed.1 = narrowed.1.min(size).max(narrowed.0);
            for length in &item.plan.lengths {
                narrowed = restrict(narrowed, &|value| within(length, value, size));
            }
        }
        narrowed
    }
}

/// The number of bytes in a number's digits and the space after them.
fn width(value: i128) -> i128 {
    i128::from(value.unsigned_abs().checked_ilog10().unwrap_or(0)) + 2
}
