//! Collects hints: conditions that later parts of a format put on earlier values.
//!
//! For example, `int(1, n - 1)` needs `n >= 2`. Hints only guide the generator.
//! They never decide whether an input is valid.

use crate::input::expr::{Expr, Operator, Summary};
use crate::input::narrowing::is_monotone;
use crate::input::syntax::{
    Condition, Graph, Item, Kind, Relation, Slot, Statement, SumCap, Syntax, statements,
};

const MOST_HINTS_PER_ITEM: usize = 16;

pub fn attach(syntax: &mut Syntax) {
    let mut hints = Vec::new();
    for statement in statements(syntax) {
        match statement {
            &Statement::Require(index) => {
                if let [conditions] = &syntax.requirements[index].alternatives[..] {
                    conditions.iter().for_each(|condition| of_requirement(condition, &mut hints));
                }
            }
            Statement::Graph(graph) => of_graph(graph, syntax, &mut hints),
            &Statement::Repeat(block) => {
                hints.push(at_most(0, syntax.blocks[block].count.length.expr.clone()));
            }
            _ => {}
        }
    }
    for (slot, item) in syntax.items.iter().enumerate() {
        of_item(item, syntax, &mut hints);
        hints.extend(of_quotient(slot, &item.high.expr));
    }
    hints.extend(syntax.sums.iter().map(|sum| of_sum(sum, syntax)));
    for hint in hints {
        let slots = hint.slots();
        for &slot in &slots {
            let item = &mut syntax.items[slot];
            let list = match is_monotone(&hint) {
                _ if item.array.is_some() => continue,
                true => &mut item.plan.hints,
                false if slots.last() == Some(&slot) => &mut item.plan.checks,
                false => continue,
            };
            if list.len() < MOST_HINTS_PER_ITEM && !list.contains(&hint) {
                list.push(hint.clone());
            }
        }
    }
    for index in 0..syntax.requirements.len() {
        match &syntax.requirements[index].alternatives[..] {
            [conditions] => conditions.clone().into_iter().for_each(|it| attach_target(it, syntax)),
            _ => {
                for slot in syntax.requirements[index].slots() {
                    let item = &mut syntax.items[slot];
                    item.plan.choices.extend(item.array.is_none().then_some(index));
                }
            }
        }
    }
}

/// If the condition is like `sum(a) == s`, lets the array `a` aim for it.
fn attach_target(condition: Condition, syntax: &mut Syntax) {
    let Some(&last) = condition.slots().last() else { return };
    let (summary, other, is_left) = match (&condition.left, &condition.right) {
        (&Expr::Summary(slot, summary), other) if slot == last => (summary, other, true),
        (other, &Expr::Summary(slot, summary)) if slot == last => (summary, other, false),
        _ => return,
    };
    let item = &syntax.items[last];
    let Some(count) = item.array.as_ref().filter(|count| count.counter.is_none()) else { return };
    if other.slots().contains(&last) || condition.relation == Relation::Unequal || item.prime {
        return;
    }
    let [least, most] = [&item.low, &item.high].map(|bound| match summary {
        Summary::Sum => bound.expr.clone().with(Operator::Multiply, count.length.expr.clone()),
        _ => bound.expr.clone(),
    });
    let is_equal = condition.relation == Relation::Equal;
    let mut hints = Vec::new();
    hints.extend((is_left || is_equal).then(|| at_most(least, other.clone())));
    hints.extend((!is_left || is_equal).then(|| at_most(other.clone(), most)));
    for hint in hints.into_iter().filter(is_monotone) {
        for slot in hint.slots() {
            let earlier = &mut syntax.items[slot];
            if earlier.array.is_none() && earlier.plan.target_hints.len() < MOST_HINTS_PER_ITEM {
                earlier.plan.target_hints.push(hint.clone());
            }
        }
    }
    syntax.items[last].plan.targets.push(condition);
}

fn at_most(left: impl Into<Expr>, right: impl Into<Expr>) -> Condition {
    Condition::at_most(left, right)
}

/// Adds the hints that stand for a condition: an equation becomes two bounds.
pub fn of_requirement(condition: &Condition, hints: &mut Vec<Condition>) {
    let (left, right) = (&condition.left, &condition.right);
    let both_ways = [at_most(left.clone(), right.clone()), at_most(right.clone(), left.clone())];
    if condition.relation == Relation::Equal && is_monotone(&both_ways[0]) {
        hints.extend(both_ways);
    } else {
        hints.push(condition.clone());
    }
}

fn of_graph(graph: &Graph, syntax: &Syntax, hints: &mut Vec<Condition>) {
    let (vertices, edges, rules) = (&graph.vertices.expr, &graph.edges.expr, graph.rules);
    let spanning = vertices.clone().with(Operator::Subtract, 1);
    let pairs = vertices.clone().with(Operator::Multiply, spanning.clone());
    hints.push(at_most(0, edges.clone()));
    if rules.connected {
        hints.push(at_most(spanning.clone(), edges.clone()));
    }
    if rules.strongly_connected {
        let cycle =
            vertices.clone().with(Operator::Min, spanning.clone().with(Operator::Multiply, 2));
        hints.push(at_most(cycle, edges.clone()));
    }
    let most = if rules.is_forest() {
        spanning
    } else if rules.simple {
        pairs.with(Operator::Divide, if rules.directed && !rules.acyclic { 1 } else { 2 })
    } else {
        // Any number of edges is allowed, once there are enough vertices for one edge.
        let enough = if rules.allows_loops() { vertices.clone() } else { spanning };
        enough.with(Operator::Multiply, edges.clone())
    };
    hints.push(at_most(edges.clone(), most));
    let distinct = graph.extras.iter().map(|&slot| &syntax.items[slot]).filter(|it| it.distinct);
    hints.extend(distinct.map(|item| at_most(edges.clone(), different_values(item))));
}

fn of_item(item: &Item, syntax: &Syntax, hints: &mut Vec<Condition>) {
    hints.push(at_most(item.low.expr.clone(), item.high.expr.clone()));
    let length = item.array.as_ref().map(|count| count.length.expr.clone());
    hints.extend(length.clone().map(|length| at_most(0, length)));
    let counts = item.counted_letters.iter().map(|counted| counted.count.expr.clone());
    if let Some(total) = counts.reduce(|total, count| total.with(Operator::Add, count)) {
        let mut cells = item.high.expr.clone();
        if let (true, Some(&block)) = (item.is_grid, item.blocks.last()) {
            cells = cells.with(Operator::Multiply, syntax.blocks[block].count.length.expr.clone());
        }
        hints.push(at_most(total, cells));
    }
    if item.distinct && item.copies == 1 {
        let mut count = length.unwrap_or(1.into());
        if let (true, Some(&block)) = (item.spans_rounds(), item.blocks.last()) {
            count = count.with(Operator::Multiply, syntax.blocks[block].count.length.expr.clone());
        }
        hints.push(at_most(count, different_values(item)));
    }
}

/// Turns `m:int(1, 1e6 / n)` into the hint `n * m <= 1e6`, so that the generator can
/// choose `n` and `m` about equal.
fn of_quotient(slot: Slot, high: &Expr) -> Option<Condition> {
    match high {
        Expr::Binary(Operator::Divide, cap, divisor) if divisor.constant().is_none() => Some(
            at_most(Expr::Value(slot).with(Operator::Multiply, *divisor.clone()), cap.constant()?),
        ),
        Expr::Binary(Operator::Min, left, right) => {
            of_quotient(slot, left).or_else(|| of_quotient(slot, right))
        }
        _ => None,
    }
}

/// How many different values the item can take. For a text, counts only the longest texts.
fn different_values(item: &Item) -> Expr {
    let (low, high) = (item.low.expr.clone(), item.high.expr.clone());
    match &item.kind {
        Kind::Word(word) => Expr::from(word.letters.len() as i128).with(Operator::Power, high),
        Kind::Decimal(_) => {
            let rest = Expr::from(10).with(Operator::Power, high.with(Operator::Subtract, 1));
            rest.with(Operator::Multiply, 9)
        }
        _ => high.with(Operator::Subtract, low).with(Operator::Add, 1),
    }
}

/// The hint that the sum must fit under its cap when every term has its smallest value.
fn of_sum(sum: &SumCap, syntax: &Syntax) -> Condition {
    let item = &syntax.items[sum.trigger];
    let rounds = item
        .blocks
        .iter()
        .filter(|&&block| Some(block) > sum.block)
        .map(|&block| &syntax.blocks[block].count);
    let least_total = rounds.chain(&item.array).fold(Expr::from(sum.least), |total, count| {
        total.with(Operator::Multiply, count.length.expr.clone())
    });
    at_most(least_total, sum.cap.expr.clone())
}
