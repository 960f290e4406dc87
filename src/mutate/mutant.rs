//! One mutant, and the list in which the mutants of a source are collected.

use std::ops::Range;

use super::code::{Code, Span};
use super::token::Syntax;

/// A change within one line of a source.
#[derive(Clone, Debug)]
pub struct Mutant {
    /// The first line is 1.
    pub line: usize,
    pub was: String,
    pub now: String,
    pub(super) range: Range<usize>,
    /// Where a switch can choose between the changed and the original code, if anywhere.
    pub(super) site: Option<Site>,
}

/// The bytes of an expression or a statement that holds a change.
#[derive(Clone, Debug, PartialEq)]
pub struct Site {
    pub range: Range<usize>,
    pub is_statement: bool,
}

impl Mutant {
    pub fn applied_to(&self, source: &str) -> String {
        self.applied_within(source, &(0..source.len()))
    }

    /// The changed line as it was, and as it is in the mutant.
    pub fn lines(&self, source: &str) -> [String; 2] {
        let start = source[..self.range.start].rfind('\n').map_or(0, |end| end + 1);
        let end = source[start..].find('\n').map_or(source.len(), |length| start + length);
        [source[start..end].into(), self.applied_within(source, &(start..end))]
    }

    pub(super) fn applied_within(&self, source: &str, part: &Range<usize>) -> String {
        [&source[part.start..self.range.start], &self.now, &source[self.range.end..part.end]]
            .concat()
    }
}

/// The tokens around a change that a switch can choose between.
pub enum Around {
    Expression(Span),
    Statement(Span),
    /// The change needs a build of its own.
    Nothing,
}

pub struct Proposals<'c> {
    pub code: &'c Code<'c>,
    is_unused: Vec<bool>,
    line_ends: Vec<usize>,
    mutants: Vec<Mutant>,
}

impl<'c> Proposals<'c> {
    pub fn new(code: &'c Code<'c>, is_unused: Vec<bool>) -> Self {
        let line_ends = code.source.match_indices('\n').map(|(at, _)| at).collect();
        Self { code, is_unused, line_ends, mutants: Vec::new() }
    }

    pub fn is_used(&self, index: usize) -> bool {
        !self.is_unused[index]
    }

    pub fn line_of(&self, index: usize) -> usize {
        1 + self.line_ends.partition_point(|&end| end < self.code.tokens[index].start)
    }

    /// Proposes to replace a whole expression.
    pub fn replace(&mut self, span: Span, now: &str) {
        self.add(span.clone(), now, Around::Expression(span));
    }

    /// Proposes to write `now` in place of `span`.
    pub fn add(&mut self, span: Span, now: &str, around: Around) {
        let code = self.code;
        if span.is_empty() || !self.is_used(span.start) {
            return;
        }
        let (range, was) = (code.bytes(&span), code.written(&span));
        if was == now || was.contains('\n') || now.contains('\n') {
            return;
        }
        // The new text must not join with its neighbour, as `-` and `-1` would.
        let joins = now.starts_with('-') && code.source[..range.start].ends_with('-');
        let now = if joins { format!("({now})") } else { now.into() };
        let site = self.site(around).filter(|_| !code.needs_constants(span.start));
        self.mutants.push(Mutant {
            line: self.line_of(span.start),
            was: was.into(),
            now,
            range,
            site,
        });
    }

    fn site(&self, around: Around) -> Option<Site> {
        let code = self.code;
        let (span, is_statement) = match around {
            Around::Expression(span) => (span, false),
            Around::Statement(span) => (span, true),
            Around::Nothing => return None,
        };
        let is_possible = match code.syntax {
            // The switch is an `if` and an `else`, so it needs the whole line.
            Syntax::Python if is_statement => {
                code.indentation(span.start).is_some()
                    && code.tokens.get(span.end).is_some_and(|next| next.start == next.end)
            }
            Syntax::C => !code.written(&span).contains('#') || !code.written(&span).contains('\n'),
            _ => true,
        };
        is_possible.then(|| Site { range: code.bytes(&span), is_statement })
    }

    /// The mutants in order, without those that give the same text as another.
    pub fn finish(mut self) -> Vec<Mutant> {
        let mut seen = std::collections::HashSet::new();
        self.mutants.sort_by_key(|mutant| mutant.range.start);
        self.mutants.retain(|mutant| {
            let (was, now) = (mutant.was.as_bytes(), mutant.now.as_bytes());
            let shared = was.iter().zip(now).take_while(|(old, new)| old == new).count();
            seen.insert((mutant.range.start + shared, mutant.range.end, now[shared..].to_vec()))
        });
        self.mutants
    }
}
