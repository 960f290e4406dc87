//! Finds the expressions of a source, each as a flat chain of operands and binary operators.

use super::code::{Code, Span};
use super::token::{DEFINE, Kind, Syntax};

/// A longer expression is read as several chains.
const MOST_OPERANDS: usize = 200;

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Assignment,
    Range,
    Or,
    And,
    /// In C and Java, `&`, `|` and `^` bind more loosely than a comparison.
    LooseBits,
    Equality,
    Comparison,
    Bits,
    Shift,
    Sum,
    Product,
    Power,
}

/// Operands with one operator between each two, such as `a[i] + 1 < f(x)`.
pub struct Chain {
    pub operands: Vec<Span>,
    /// The token and the level of the operator after each operand but the last.
    pub operators: Vec<(usize, Level)>,
}

impl Chain {
    pub fn span(&self) -> Span {
        self.operands[0].start..self.operands[self.operators.len()].end
    }

    /// The two sides of the operator at `place`. They reach as far as operators of its own level, so
    /// that the whole is an expression in every language, even in Python's `a < b < c`.
    pub fn sides(&self, place: usize, code: &Code) -> (Span, Span) {
        let level = self.operators[place].1;
        let is_looser = |own: &usize| self.operators[*own].1 < level;
        let first = (0..place).rfind(is_looser).map_or(0, |own| own + 1);
        let last = (place..self.operators.len()).find(is_looser).unwrap_or(self.operators.len());
        let mut start = self.operands[first].start;
        while level <= Level::And && code.before(start) == "not" {
            start -= 1;
        }
        (start..self.operands[place].end, self.operators[place].0 + 1..self.operands[last].end)
    }

    /// The end of what the operator at `place` takes as its right operand.
    pub fn end_of_right(&self, place: usize) -> usize {
        let ends_it = |own: &usize| self.operators[*own].1 <= self.operators[place].1;
        let last = (place + 1..self.operators.len()).find(ends_it).unwrap_or(self.operators.len());
        self.operands[last].end
    }
}

pub fn chains(code: &Code) -> Vec<Chain> {
    let opens = (0..code.tokens.len()).filter(|&index| code.is(index, Kind::Open));
    let mut chains = Vec::new();
    for span in opens.map(|open| code.inside(open)).chain(Some(0..code.tokens.len())) {
        let mut index = span.start;
        while index < span.end {
            match chain(code, index) {
                Some(found) => {
                    index = found.span().end;
                    chains.push(found);
                }
                None => index = code.after(index),
            }
        }
    }
    chains
}

fn chain(code: &Code, start: usize) -> Option<Chain> {
    let mut end = operand_end(code, start)?;
    let mut chain = Chain { operands: Vec::from_iter(Some(start..end)), operators: Vec::new() };
    while chain.operands.len() < MOST_OPERANDS {
        let operator = end + usize::from(code.text(end) == "not");
        let Some(level) = level(code, operator) else { break };
        let next = (operator + 1..).find(|&index| code.text(index) != "not")?;
        let Some(next_end) = operand_end(code, next) else { break };
        chain.operators.push((operator, level));
        chain.operands.push(next..next_end);
        end = next_end;
    }
    Some(chain)
}

fn level(code: &Code, index: usize) -> Option<Level> {
    let is_like_c = code.syntax.has_c_statements();
    Some(match code.text(index) {
        _ if code.is(index, Kind::Open) || code.is(index, Kind::Close) || code.is_name(index) => {
            return None;
        }
        "=" | "+=" | "-=" | "*=" | "/=" | "%=" | "//=" | "&=" | "|=" | "^=" | "<<=" | ">>=" => {
            Level::Assignment
        }
        ".." | "..=" => Level::Range,
        "||" | "or" => Level::Or,
        "&&" | "and" => Level::And,
        "&" | "|" | "^" if is_like_c => Level::LooseBits,
        "==" | "!=" if is_like_c => Level::Equality,
        "==" | "!=" | "<" | "<=" | ">" | ">=" => Level::Comparison,
        "in" | "is" if code.syntax == Syntax::Python && !is_loop_variable(code, index) => {
            Level::Comparison
        }
        "&" | "|" | "^" => Level::Bits,
        "<<" | ">>" | ">>>" => Level::Shift,
        "+" | "-" => Level::Sum,
        "*" | "/" | "%" | "//" => Level::Product,
        "**" => Level::Power,
        _ => return None,
    })
}

/// Whether the `in` at `index` belongs to a `for`.
fn is_loop_variable(code: &Code, index: usize) -> bool {
    let mut before = (0..index).rev().take(20);
    let keyword =
        before.find(|&own| code.text(own) == ";" || code.syntax.is_keyword(code.text(own)));
    keyword.is_some_and(|own| code.text(own) == "for")
}

/// Where the operand that starts at `start` ends, with its signs, calls, indices and members.
fn operand_end(code: &Code, start: usize) -> Option<usize> {
    let is_like_c = code.syntax.has_c_statements();
    let is_header = is_like_c && matches!(code.before(start), "if" | "for" | "while" | "switch");
    // A macro's name and parameters are no operand.
    if is_header || code.before(start) == DEFINE {
        return None;
    }
    let mut index = start;
    loop {
        match code.text(index) {
            "-" | "+" | "!" | "~" | "*" | "&" | "++" | "--" | "mut" => index += 1,
            "new" if is_like_c => index += 1,
            "(" if is_like_c && is_cast(code, index) => index = code.after(index),
            _ => break,
        }
    }
    let is_primary = match code.text(index) {
        "(" => true,
        "[" => !is_like_c,
        "{" => code.syntax == Syntax::Python,
        _ => code.is_name(index) || code.is(index, Kind::Number) || code.is(index, Kind::Text),
    };
    index = is_primary.then(|| code.after(index))?;
    loop {
        index = match code.text(index) {
            "(" | "[" | "++" | "--" => code.after(index),
            "<" if code.is(index, Kind::Open) => code.after(index),
            "." | "::" => code.after(index + 1),
            "->" if code.syntax == Syntax::C => code.after(index + 1),
            "as" if code.syntax == Syntax::Rust => code.after(index + 1),
            "?" | "!" if code.syntax == Syntax::Rust => index + 1,
            _ => return Some(index.min(code.tokens.len())),
        };
    }
}

fn is_cast(code: &Code, open: usize) -> bool {
    let next = code.after(open);
    code.siblings(code.inside(open))
        .all(|index| code.is(index, Kind::Word) || code.text(index) == "*")
        && (code.is_name(next) || code.is(next, Kind::Number) || code.text(next) == "(")
}
