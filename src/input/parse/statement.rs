//! Parses statements: `repeat`, `either`, `sum`, a graph or a line of items.

use super::expression::Context;
use super::lexer::{Lexeme, Token};
use super::{Parsed, Parser};
use crate::input::FormatError;
use crate::input::expr::{Expr, HUGE, Operator};
use crate::input::syntax::{
    Block, Bound, Branch, Count, Graph, GraphRules, Kind, Slot, Statement, SumCap,
};

const MOST_NESTING: usize = 10;
const MOST_SUMS: usize = 16;

impl<'a> Parser<'a> {
    /// Parses statements up to a `}` or the end of the format.
    pub(super) fn statements(&mut self) -> Parsed<Vec<Statement>> {
        let mut statements = Vec::new();
        loop {
            self.skip_breaks();
            if self.at_line_end() {
                return Ok(statements);
            }
            let first = self.peek().clone();
            let is_named = self.ahead(1).text == ":";
            let statement = match first.text {
                "sum" if !is_named => {
                    self.sum_cap()?;
                    None
                }
                _ if self.syntax.blocks.iter().any(is_finished_until_end) => {
                    return Err(first.error("nothing can follow `repeat until end`; move this up"));
                }
                "repeat" if !is_named => Some(self.repeat()?),
                "either" if !is_named => Some(self.either()?),
                "require" if !is_named => Some(self.require()?),
                "blank" if !is_named => {
                    self.advance();
                    Some(Statement::Line(Vec::new()))
                }
                _ if matches!(self.type_name(), "tree" | "graph") => Some(self.graph()?),
                _ => Some(self.line()?),
            };
            statements.extend(statement);
            if !self.at_line_end() {
                let found = self.peek().describe();
                return Err(self.peek().error(format!("{found} must start a new line")));
            }
        }
    }

    /// The type name of the item that starts here, after any `name:`.
    pub(super) fn type_name(&self) -> &'a str {
        self.ahead(if self.ahead(1).text == ":" { 2 } else { 0 }).text
    }

    fn open_scope(&mut self, token: &Token) -> Parsed<()> {
        if self.scopes.len() >= MOST_NESTING {
            return Err(token.error(format!("blocks nest at most {MOST_NESTING} deep")));
        }
        self.scopes.push(token.offset);
        Ok(())
    }

    fn braces(&mut self, usage: &str) -> Parsed<Vec<Statement>> {
        self.skip_breaks();
        let opening = self.peek().clone();
        self.expect("{", usage)?;
        let body = self.statements()?;
        if !self.eat("}") {
            return Err(opening.error("this `{` is never closed; add `}`"));
        }
        if body.iter().all(|statement| matches!(statement, Statement::Require(..))) {
            return Err(opening.error("this block is empty; describe a line in it"));
        }
        Ok(body)
    }

    fn repeat(&mut self) -> Parsed<Statement> {
        let keyword = self.advance();
        self.open_scope(&keyword)?;
        let is_open = matches!((self.peek().text, self.ahead(1).text), ("up", "to") | (_, "end"));
        let mut terminator = None;
        let (count, until_end) = if is_open || self.peek().text == "until" {
            let slot;
            (slot, terminator) = self.until(&keyword)?;
            let length =
                Bound { expr: Expr::Value(slot), source: self.source_from(keyword.offset) };
            (Count { length, counter: None }, Some(slot))
        } else {
            let counter = self.counter_at(0)?;
            (self.count(counter)?, None)
        };
        let distinct = self.eat("distinct");
        let block = self.open_block(count, self.syntax.items.len());
        let body = self.braces("repeat n { ... }")?;
        self.scopes.pop();
        self.syntax.blocks[block].until_end = until_end;
        self.syntax.blocks[block].terminator = terminator;
        self.syntax.blocks[block].distinct = distinct;
        Ok(self.close_block(block, body))
    }

    /// Parses `until end` or `until "0 0"`. Returns the item for the rounds, and the last line.
    fn until(&mut self, keyword: &Token) -> Parsed<(Slot, Option<String>)> {
        const USAGE: &str = "repeat up to 1000 until end { ... }";
        let mut most = Bound::constant(HUGE, keyword.offset);
        if self.eat("up") {
            self.expect("to", USAGE)?;
            most = self.whole_bound()?;
        }
        if most.expr.constant().is_some_and(|most| most < 1) {
            return Err(FormatError::new(most.source.offset, "there is always at least 1 round"));
        }
        self.expect("until", USAGE)?;
        let terminator = self.terminator()?;
        if terminator.is_none() && self.scopes.len() > 1 {
            return Err(keyword.error("`repeat until end` cannot be inside a block; give a count"));
        }
        let slot = self.add_hidden(keyword, Kind::Rounds)?;
        self.syntax.items[slot].name = "the number of rounds".into();
        self.syntax.items[slot].high = most;
        Ok((slot, terminator))
    }

    fn terminator(&mut self) -> Parsed<Option<String>> {
        let token = self.peek().clone();
        match &token.lexeme {
            Lexeme::Quoted(line) if line.trim() != line || line.contains(char::is_control) => {
                Err(token.error("the last line has no tabs, and no spaces at its ends"))
            }
            Lexeme::Quoted(line) => {
                self.advance();
                Ok(Some(line.clone()))
            }
            _ if self.eat("end") => Ok(None),
            _ => Err(self.expected("`end` or a quoted line", "repeat until \"0 0\" { ... }")),
        }
    }

    pub(super) fn open_block(&mut self, count: Count, first_slot: Slot) -> usize {
        let block = self.syntax.blocks.len();
        self.open_blocks.push(block);
        self.syntax.blocks.push(Block {
            count,
            until_end: None,
            terminator: None,
            distinct: false,
            body: Vec::new(),
            slots: first_slot..first_slot,
            series: Vec::new(),
            variable_size: false,
        });
        block
    }

    pub(super) fn close_block(&mut self, index: usize, body: Vec<Statement>) -> Statement {
        self.open_blocks.pop();
        let (items, block) = (&self.syntax.items, &mut self.syntax.blocks[index]);
        block.body = body;
        block.slots.end = items.len();
        let is_member =
            |&slot: &Slot| items[slot].blocks.last() == Some(&index) && items[slot].spans_rounds();
        block.series = block.slots.clone().filter(is_member).collect();
        Statement::Repeat(index)
    }

    /// If `i in 1..n` starts `distance` tokens ahead, declares its counter `i`.
    pub(super) fn counter_at(&mut self, distance: usize) -> Parsed<Option<Slot>> {
        let token = self.ahead(distance).clone();
        if token.lexeme != Lexeme::Name || self.ahead(distance + 1).text != "in" {
            return Ok(None);
        }
        let slot = self.add_hidden(&token, Kind::Counter)?;
        self.declare(&token, slot, None)?;
        Ok(Some(slot))
    }

    /// Parses a count: `n`, or `i in 2..n` when `counter` is given.
    pub(super) fn count(&mut self, counter: Option<Slot>) -> Parsed<Count> {
        let Some(slot) = counter else {
            return Ok(Count { length: self.length_bound()?, counter: None });
        };
        let offset = self.advance().offset;
        self.advance();
        let first = self.whole_bound()?.expr;
        self.expect("..", "i in 1..n")?;
        let last = self.whole_bound()?.expr;
        let skipped = first.clone().with(Operator::Subtract, 1);
        let expr = last.with(Operator::Subtract, skipped).with(Operator::Max, 0);
        if expr.slots().last() >= Some(&slot) {
            return Err(FormatError::new(offset, "a range cannot depend on its own counter"));
        }
        let length = Bound { expr, source: self.source_from(offset) };
        Ok(Count { length, counter: Some((slot, first)) })
    }

    pub(super) fn length_bound(&mut self) -> Parsed<Bound> {
        let bound = self.whole_bound()?;
        match bound.expr.constant() {
            Some(..0) => Err(FormatError::new(bound.source.offset, "a count cannot be negative")),
            _ => Ok(bound),
        }
    }

    fn either(&mut self) -> Parsed<Statement> {
        let mut branches: Vec<Branch> = Vec::new();
        loop {
            let keyword = self.advance();
            self.open_scope(&keyword)?;
            let body = self.braces("either { \"1\" ... } or { \"2\" ... }")?;
            self.scopes.pop();
            let tags = self.tags(&body).ok_or_else(|| {
                keyword.error(
                    "start each alternative with a quoted token or a `choice`, and no `~` after it",
                )
            })?;
            if branches.iter().flat_map(|branch| &branch.tags).any(|t| tags.contains(t)) {
                return Err(keyword.error("two alternatives start with the same token; merge them"));
            }
            branches.push(Branch { tags, body });
            let after_brace = self.position;
            self.skip_breaks();
            if self.peek().text != "or" || self.ahead(1).text == ":" {
                self.position = after_brace;
                return Ok(Statement::Either(branches));
            }
        }
    }

    fn tags(&self, body: &[Statement]) -> Option<Vec<String>> {
        let Statement::Line(slots) = body.first()? else { return None };
        let item = &self.syntax.items[*slots.first()?];
        match &item.kind {
            Kind::Choice(tokens) if item.array.is_none() && !item.is_joined => Some(tokens.clone()),
            _ => None,
        }
    }

    fn sum_cap(&mut self) -> Parsed<()> {
        let keyword = self.advance();
        if self.syntax.sums.len() == MOST_SUMS {
            return Err(keyword.error(format!("a format has at most {MOST_SUMS} sum caps")));
        }
        let (term, source) = self.expression(Context::SUMMED)?;
        self.expect("<=", "sum n <= 2e5")?;
        let cap = self.whole_bound()?;
        let block = self.block_of_sum(&keyword)?;
        let slots = term.expr.slots();
        let fault = |message| Err(FormatError::new(source.offset, message));
        let is_read = |&&slot: &&Slot| !matches!(self.syntax.items[slot].kind, Kind::Counter);
        let Some(&trigger) = slots.last().filter(is_read) else {
            return fault("sum a value of the input, like `sum n <= 2e5`");
        };
        if term.decimals > 0 {
            return fault("only whole numbers can be summed");
        }
        let scopes = &self.item_scopes;
        if slots.iter().any(|&slot| !scopes[trigger].starts_with(&scopes[slot])) {
            return fault("these values are in different blocks; give each its own `sum`");
        }
        if block.is_some_and(|block| trigger < self.syntax.blocks[block].slots.start) {
            return fault("this is read before the block; sum a value of the block");
        }
        let is_outside = |slot: Slot| block.is_some() || scopes[slot].is_empty();
        if cap.expr.slots().iter().any(|&slot| slot >= trigger || !is_outside(slot)) {
            let message = "the cap can only use values read earlier, outside every block; for a cap on each repetition, add `per repetition`";
            return Err(FormatError::new(cap.source.offset, message));
        }
        for slot in slots {
            self.syntax.items[slot].sums.push(self.syntax.sums.len());
        }
        let term = Bound { expr: term.expr, source };
        self.syntax.sums.push(SumCap { term, cap, trigger, least: 0, block });
        Ok(())
    }

    /// Parses an optional `per repetition`, and returns the block that it means.
    fn block_of_sum(&mut self, keyword: &Token) -> Parsed<Option<usize>> {
        if !self.eat("per") {
            return Ok(None);
        }
        self.expect("repetition", "sum k <= 100 per repetition")?;
        let outside = || keyword.error("this is in no `repeat` block; remove `per repetition`");
        self.open_blocks.last().map(|&block| Some(block)).ok_or_else(outside)
    }

    fn graph(&mut self) -> Parsed<Statement> {
        if self.ahead(1).text == ":" {
            self.position += 2;
        }
        let keyword = self.advance();
        let is_tree = keyword.text == "tree";
        let usage = if is_tree { "tree(n)" } else { "graph(n, m)" };
        self.expect("(", usage)?;
        let vertices = self.length_bound()?;
        let edges = if is_tree {
            let mut edges = vertices.clone();
            edges.expr = edges.expr.with(Operator::Subtract, 1);
            edges.source.text += " - 1";
            edges
        } else {
            self.expect(",", usage)?;
            self.length_bound()?
        };
        self.expect(")", usage)?;
        let mut rules = GraphRules { connected: is_tree, acyclic: is_tree, ..Default::default() };
        self.graph_modifiers(&keyword, &mut rules)?;
        self.follows_graph = true;
        self.open_scope(&keyword)?;
        let extras = self.items(true)?;
        self.scopes.pop();
        Ok(Statement::Graph(Box::new(Graph { vertices, edges, rules, extras })))
    }
}

/// Checking `until_end` is enough, because it is set only after the block's closing brace.
fn is_finished_until_end(block: &Block) -> bool {
    block.until_end.is_some() && block.terminator.is_none()
}
