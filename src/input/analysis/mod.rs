//! Analyses a format for the generator, and rejects formats whose inputs are too large.

mod estimator;
mod hints;

pub use self::estimator::SMALL_ROUND;
use self::estimator::{Corner, Estimator};
pub use self::hints::of_requirement;
use super::FormatError;
use super::expr::Expr;
use super::narrowing::narrow;
use super::syntax::{Role, Statement, Syntax, statements};

/// No judge could run an input of this many elements.
const TOO_MANY_ELEMENTS: i128 = 10i128.pow(12);
/// Generated inputs are planned to stay below this.
pub const PLANNED_BYTES: i128 = 256 << 20;
const MOST_CORNER_COUNTS: usize = 24;

/// Fills in each item's `plan`. Returns the largest useful `size`: inputs do not grow beyond it.
pub fn analyse(syntax: &mut Syntax) -> Result<u64, FormatError> {
    assign_roles(syntax);
    let corners = corners(syntax);
    estimate_ranges(syntax, &corners);
    hints::attach(syntax);

    let mut estimator = Estimator::new(syntax, true);
    let smallest = estimator.measure(Corner::AllLow, None);
    if smallest.bytes > PLANNED_BYTES {
        let message = "even the smallest input of this format is over 256 MiB; lower this count";
        return Err(FormatError::new(estimator.longest_offset, message));
    }
    for &corner in &corners {
        let elements = estimator.measure(corner, None).elements;
        if elements >= TOO_MANY_ELEMENTS {
            let power = elements.ilog10();
            let message = format!(
                "this allows 10^{power} elements or more in one input; \
                 lower the bound, or cap the total with a line like `sum n <= 2e5`"
            );
            return Err(FormatError::new(estimator.longest_offset, message));
        }
    }
    let largest_rounds = estimator.largest_rounds;
    mark_variable_size_blocks(syntax, &largest_rounds);
    Ok(largest_size(syntax, &corners))
}

/// Every expression that says how many of something there are.
fn lengths(syntax: &Syntax) -> Vec<Expr> {
    let arrays = syntax.items.iter().filter_map(|item| item.array.as_ref());
    let counts = arrays.chain(syntax.blocks.iter().map(|block| &block.count));
    let texts = syntax.items.iter().filter(|item| item.is_text()).map(|item| &item.low);
    let mut bounds: Vec<_> = counts.map(|count| &count.length).chain(texts).collect();
    for statement in statements(syntax) {
        if let Statement::Graph(graph) = statement {
            bounds.extend([&graph.vertices, &graph.edges]);
        }
    }
    bounds.into_iter().map(|bound| bound.expr.clone()).collect()
}

fn assign_roles(syntax: &mut Syntax) {
    for length in lengths(syntax) {
        for slot in length.slots() {
            let plan = &mut syntax.items[slot].plan;
            plan.role = Role::Count;
            if length != Expr::Value(slot) && !plan.lengths.contains(&length) {
                plan.lengths.push(length.clone());
            }
        }
    }
    // Go backwards, because a role passes from an item to the earlier items in its bounds.
    for slot in (0..syntax.items.len()).rev() {
        let item = &syntax.items[slot];
        let role = if item.is_text() { Role::Count } else { item.plan.role };
        let in_low = item.low.expr.slots().into_iter().map(|slot| (slot, role));
        // A top-level value that bounds many others, like the `n` in the bounds of
        // queries, also acts as a size.
        let is_many = item.array.is_some() || !item.blocks.is_empty();
        let limits = |&earlier: &usize| {
            role != Role::Plain
                || (is_many
                    && syntax.items[earlier].blocks.is_empty()
                    && syntax.items[earlier].array.is_none())
        };
        let in_high: Vec<_> = item
            .high
            .expr
            .slots()
            .into_iter()
            .filter(limits)
            .map(|slot| (slot, Role::Limit))
            .collect();
        for (earlier, role) in in_low.chain(in_high) {
            let plan = &mut syntax.items[earlier].plan;
            plan.role = plan.role.max(role);
        }
    }
}

fn corners(syntax: &Syntax) -> Vec<Corner> {
    let sizes = (0..syntax.items.len()).filter(|&slot| syntax.items[slot].plan.role != Role::Plain);
    let singles = sizes
        .take(MOST_CORNER_COUNTS)
        .flat_map(|slot| [Corner::OnlyLow(slot), Corner::OnlyHigh(slot)]);
    [Corner::AllHigh, Corner::AllLow].into_iter().chain(singles).collect()
}

fn estimate_ranges(syntax: &mut Syntax, corners: &[Corner]) {
    let mut estimator = Estimator::new(syntax, false);
    estimator.measure(Corner::AllLow, None);
    let floors = estimator.values.clone();
    let mut ceilings = floors.clone();
    for &corner in corners {
        estimator.measure(corner, None);
        for (ceiling, &value) in ceilings.iter_mut().zip(&estimator.values) {
            *ceiling = value.max(*ceiling);
        }
    }
    for sum in &mut syntax.sums {
        sum.least = sum.term.expr.eval(&floors).unwrap_or(0).max(0);
    }
    for (slot, item) in syntax.items.iter_mut().enumerate() {
        (item.plan.floor, item.plan.ceiling) = (floors[slot], ceilings[slot]);
    }
}

fn mark_variable_size_blocks(syntax: &mut Syntax, largest_rounds: &[i128]) {
    for (index, block) in syntax.blocks.iter_mut().enumerate() {
        let picks_sizes = syntax.items[block.slots.clone()].iter().any(|item| item.sets_a_size());
        block.variable_size = picks_sizes && largest_rounds[index] > SMALL_ROUND;
        if let (true, &Expr::Value(slot)) = (block.variable_size, &block.count.length.expr) {
            syntax.items[slot].plan.counts_block = Some(index);
        }
    }
    // A count that is also the length of something else is not treated as a number of test cases.
    let lengths = lengths(syntax);
    for (slot, item) in syntax.items.iter_mut().enumerate() {
        if lengths.iter().filter(|length| **length == Expr::Value(slot)).count() > 1 {
            item.plan.counts_block = None;
        }
    }
}

fn largest_size(syntax: &Syntax, corners: &[Corner]) -> u64 {
    let mut estimator = Estimator::new(syntax, true);
    let mut longest = 1;
    for &corner in corners {
        estimator.measure(corner, Some(PLANNED_BYTES));
        longest = estimator.longest.clamp(longest, PLANNED_BYTES);
    }
    let fits = |size| {
        size == 1
            || corners
                .iter()
                .all(|&corner| estimator.measure(corner, Some(size)).bytes <= PLANNED_BYTES)
    };
    narrow((1, longest), fits).1 as u64
}
