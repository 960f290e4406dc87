//! Parses a `require`: comparisons, chains of them, `and`, `or` and parentheses.

use super::expression::{Context, Scaled};
use super::{Parsed, Parser};
use crate::input::syntax::{Condition, Relation, Requirement, Statement};

const MOST_CONDITIONS: usize = 256;
const MOST_NESTING: usize = 8;

/// Alternatives, each a list of conditions that must all hold.
type Alternatives = Vec<Vec<Condition>>;

impl Parser<'_> {
    pub(super) fn require(&mut self) -> Parsed<Statement> {
        self.advance();
        let offset = self.peek().offset;
        let alternatives = self.any_of(0)?;
        let requirement = Requirement { alternatives, source: self.source_from(offset) };
        self.syntax.requirements.push(requirement);
        Ok(Statement::Require(self.syntax.requirements.len() - 1))
    }

    fn any_of(&mut self, nesting: usize) -> Parsed<Alternatives> {
        let mut alternatives = self.all_of(nesting)?;
        while self.eat("or") {
            alternatives.extend(self.all_of(nesting)?);
            self.check_count(count(&alternatives))?;
        }
        Ok(alternatives)
    }

    fn all_of(&mut self, nesting: usize) -> Parsed<Alternatives> {
        let mut all = self.group(nesting)?;
        while self.eat("and") {
            let next = self.group(nesting)?;
            self.check_count(count(&all) * next.len() + count(&next) * all.len())?;
            let pairs =
                all.iter().flat_map(|left| next.iter().map(|right| [&left[..], right].concat()));
            all = pairs.collect();
        }
        Ok(all)
    }

    fn group(&mut self, nesting: usize) -> Parsed<Alternatives> {
        if !self.opens_conditions() {
            return Ok(vec![self.chain()?]);
        }
        if nesting == MOST_NESTING {
            return Err(self.peek().error("these parentheses nest too deeply; simplify them"));
        }
        self.advance();
        let inner = self.any_of(nesting + 1)?;
        self.expect(")", "require (a < b or c < d) and e < f")?;
        Ok(inner)
    }

    /// Whether a `(` starts here that holds a comparison, and so is not part of an expression.
    fn opens_conditions(&self) -> bool {
        let mut depth = 0;
        for token in &self.tokens[self.position..] {
            depth += i32::from(token.text == "(") - i32::from(token.text == ")");
            if depth <= 0 || relation(token.text).is_some() {
                return depth > 0;
            }
        }
        false
    }

    /// Parses `a < b`, or a chain such as `1 <= l <= r <= n`.
    fn chain(&mut self) -> Parsed<Vec<Condition>> {
        let mut conditions = Vec::new();
        let mut previous = self.expression(Context::default())?.0;
        // The terms before `previous`, with the direction of the comparison after them.
        let mut earlier: Vec<(Scaled, bool)> = Vec::new();
        while let Some((relation, is_reversed)) = relation(self.peek().text) {
            self.advance();
            let next = self.expression(Context::default())?.0;
            conditions.push(compare(&previous, relation, is_reversed, &next));
            let is_order = matches!(relation, Relation::Less | Relation::AtMost);
            // `l <= r <= n` implies `l <= n`, which lets the generator choose a fitting `l`.
            earlier.retain(|&(_, direction)| is_order && direction == is_reversed);
            for (term, _) in earlier.iter().rev().take(3) {
                conditions.push(compare(term, Relation::AtMost, is_reversed, &next));
            }
            earlier.extend(is_order.then_some((previous, is_reversed)));
            previous = next;
            self.check_count(conditions.len())?;
        }
        if conditions.is_empty() {
            return Err(self.expected("a comparison", "require u != v"));
        }
        Ok(conditions)
    }

    fn check_count(&self, conditions: usize) -> Parsed<()> {
        if conditions > MOST_CONDITIONS {
            return Err(self
                .peek()
                .error("this condition is too long; split it into several lines"));
        }
        Ok(())
    }
}

fn count(alternatives: &Alternatives) -> usize {
    alternatives.iter().map(Vec::len).sum()
}

/// The relation that a symbol stands for, and whether its sides are swapped.
fn relation(symbol: &str) -> Option<(Relation, bool)> {
    Some(match symbol {
        "<" => (Relation::Less, false),
        "<=" => (Relation::AtMost, false),
        ">" => (Relation::Less, true),
        ">=" => (Relation::AtMost, true),
        "==" | "=" => (Relation::Equal, false),
        "!=" => (Relation::Unequal, false),
        _ => return None,
    })
}

fn compare(left: &Scaled, relation: Relation, is_reversed: bool, right: &Scaled) -> Condition {
    let decimals = left.decimals.max(right.decimals);
    let (left, right) = if is_reversed { (right, left) } else { (left, right) };
    Condition { left: left.clone().floor(decimals), relation, right: right.clone().floor(decimals) }
}
