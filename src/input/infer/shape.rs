//! The shape of an input: its lines, arrays and blocks, with no types or bounds.

use std::sync::LazyLock;

use super::sample::integer;
use super::term::{FieldId, Function, Term, Valuation};

/// The most kinds of query in one block.
pub const MOST_TAGS: usize = 9;

#[derive(Clone)]
pub enum Node {
    /// Single values, of which the last may be an array.
    Line(Vec<(FieldId, Option<Length>)>),
    /// A line of any words.
    Text(FieldId),
    /// A line whose first token says how many follow.
    Tagged(FieldId),
    Repeat(Rounds<Length>, Vec<Node>),
}

/// How often a block is repeated.
#[derive(Clone, PartialEq)]
pub enum Rounds<L> {
    Counted(L),
    UntilEnd,
    UntilLine(String),
}

/// A number of elements or rounds.
#[derive(Clone, Copy)]
pub enum Length {
    Constant(usize),
    /// One of the [`FORMULAS`], and the fields that stand for its `Field(0)` and `Field(1)`.
    Formula(usize, [FieldId; 2]),
}

/// A way to compute a length from earlier values.
pub struct Formula {
    pub term: Term,
    /// How unusual the formula is.
    pub cost: f64,
    pub fields: usize,
    pub uses_index: bool,
}

pub static FORMULAS: LazyLock<Vec<Formula>> = LazyLock::new(|| {
    let (n, m) = (|| Term::Field(0), || Term::Field(1));
    let formulas = [
        (n(), 0.0),
        (n().plus(-1), 0.8),
        (n().plus(1), 1.5),
        (Term::from(2).with('*', n()), 1.6),
        (Term::from(2).with('^', n()), 2.0),
        (Term::call(Function::Len, n()), 2.2),
        (Term::from(3).with('*', n()), 2.6),
        (n().with('*', n()), 2.6),
        (n().plus(-2), 2.7),
        (n().with('/', 2), 2.8),
        (Term::from(2).with('*', n()).plus(-1), 2.8),
        (Term::from(2).with('^', n()).plus(-1), 2.8),
        (Term::from(2).with('*', n()).plus(1), 3.0),
        (Term::from(2).with('*', n()).plus(-2), 3.0),
        (Term::from(4).with('*', n()), 3.0),
        (n().with('*', n().plus(-1)).with('/', 2), 3.0),
        (n().with('+', m()), 2.5),
        (n().with('*', m()), 2.7),
        (n().with('-', m()), 3.0),
        (n().with('-', m()).plus(1), 3.4),
        (Term::Index, 2.0),
        (n().with('-', Term::Index), 2.0),
        (n().with('-', Term::Index).plus(1), 2.4),
        (Term::from(2).with('*', n()).with('-', Term::Index), 3.0),
    ];
    let formula = |(term, cost): (Term, f64)| Formula {
        fields: term.fields().len(),
        uses_index: term.uses_index(),
        term,
        cost,
    };
    formulas.into_iter().map(formula).collect()
});

impl Length {
    pub fn fields(&self) -> &[FieldId] {
        match self {
            Self::Formula(index, fields) => &fields[..FORMULAS[*index].fields],
            Self::Constant(_) => &[],
        }
    }

    /// The length as a term, with each field renumbered.
    pub fn term(self, renumbered: &[FieldId]) -> Term {
        match self {
            Self::Constant(length) => Term::Integer(length as i128),
            Self::Formula(index, fields) => {
                let replace = |part: &Term| match part {
                    &Term::Field(place) => Some(Some(Term::Field(renumbered[fields[place]]))),
                    _ => None,
                };
                FORMULAS[index].term.rewrite(&replace).unwrap_or(Term::Integer(0))
            }
        }
    }
}

/// Takes the tokens of one value or array, with the line at which its innermost block began.
pub type Record<'r, 's> = &'r mut dyn FnMut(FieldId, &'s [&'s str], usize);

/// A place in one sample, with the values read so far.
#[derive(Clone)]
pub struct Cursor<'s> {
    lines: &'s [Vec<&'s str>],
    pub line: usize,
    /// Each field's latest value and number of letters.
    values: Vec<(f64, f64)>,
    round: usize,
    block_start: usize,
    /// The number of tokens on the lines with each tag.
    widths: Vec<(FieldId, &'s str, usize)>,
    /// Counts the work done.
    pub steps: usize,
}

impl<'s> Cursor<'s> {
    pub fn new(lines: &'s [Vec<&'s str>]) -> Self {
        Self {
            lines,
            line: 0,
            values: Vec::new(),
            round: 1,
            block_start: 0,
            widths: Vec::new(),
            steps: 0,
        }
    }

    pub fn rest(&self) -> &'s [Vec<&'s str>] {
        self.lines.get(self.line..).unwrap_or_default()
    }

    pub fn share_left(&self) -> f64 {
        self.rest().len() as f64 / self.lines.len().max(1) as f64
    }

    /// The tags that the field has had so far, each with the number of tokens on its lines.
    pub fn tags(&self, field: FieldId) -> impl Iterator<Item = (&'s str, usize)> {
        self.widths.iter().filter(move |own| own.0 == field).map(|&(_, tag, width)| (tag, width))
    }

    pub fn set(&mut self, field: FieldId, token: &str) {
        if self.values.len() <= field {
            self.values.resize(field + 1, (f64::NAN, f64::NAN));
        }
        self.values[field] = match integer(token) {
            Some(value) => (value as f64, f64::NAN),
            None => (f64::NAN, token.len() as f64),
        };
    }

    pub fn length(&self, length: Length) -> Option<usize> {
        match length {
            Length::Constant(length) => Some(length),
            Length::Formula(index, fields) => {
                let value = FORMULAS[index].term.value(&Arguments { cursor: self, fields });
                ((0.0..1e9).contains(&value) && value.fract() == 0.0).then_some(value as usize)
            }
        }
    }

    pub fn read(&mut self, nodes: &[Node], record: Record<'_, 's>) -> Option<()> {
        for node in nodes {
            self.steps += 1;
            match node {
                Node::Line(fields) => self.read_line(fields, record)?,
                &Node::Text(field) => record(field, self.take_line()?, self.block_start),
                &Node::Tagged(field) => {
                    let tokens = self.take_line()?;
                    self.check_tag(field, tokens)?;
                    record(field, tokens, self.block_start);
                }
                Node::Repeat(rounds, body) => {
                    let count = match rounds {
                        &Rounds::Counted(length) => self.length(length)?,
                        _ => usize::MAX,
                    };
                    self.repeat(rounds, body, 1..count.saturating_add(1), record)?;
                }
            }
        }
        Some(())
    }

    /// Reads the rounds with these numbers, or up to the end of a block that has no count.
    pub fn repeat(
        &mut self,
        rounds: &Rounds<Length>,
        body: &[Node],
        numbers: std::ops::Range<usize>,
        record: Record<'_, 's>,
    ) -> Option<()> {
        let outer = (self.round, self.block_start);
        self.block_start = self.line;
        for round in numbers {
            match (rounds, self.rest().first()) {
                (Rounds::UntilEnd, None) if round > 1 => break,
                (Rounds::UntilLine(last), Some(line))
                    if line.iter().copied().eq(last.split(' ')) =>
                {
                    (round > 1).then_some(())?;
                    self.line += 1;
                    break;
                }
                _ => {}
            }
            let start = self.line;
            self.round = round;
            self.read(body, record)?;
            (self.line > start).then_some(())?;
        }
        (self.round, self.block_start) = outer;
        Some(())
    }

    fn take_line(&mut self) -> Option<&'s [&'s str]> {
        self.line += 1;
        self.lines.get(self.line - 1).map(Vec::as_slice)
    }

    fn read_line(
        &mut self,
        fields: &[(FieldId, Option<Length>)],
        record: Record<'_, 's>,
    ) -> Option<()> {
        // An empty array at the very end has lost its line to trimming.
        let is_just_past_end = self.line == self.lines.len() && !fields.is_empty();
        let mut tokens = self.take_line().or(is_just_past_end.then_some(&[]))?;
        for &(field, length) in fields {
            let count = length.map_or(Some(1), |length| self.length(length))?;
            let own = tokens.split_off(..count)?;
            if length.is_none() {
                self.set(field, own[0]);
            }
            record(field, own, self.block_start);
        }
        tokens.is_empty().then_some(())
    }

    fn check_tag(&mut self, field: FieldId, tokens: &'s [&'s str]) -> Option<()> {
        let tag = *tokens.first()?;
        match self.widths.iter().find(|&&(own, known, _)| own == field && known == tag) {
            Some(&(_, _, width)) => (width == tokens.len()).then_some(()),
            None => {
                self.widths.push((field, tag, tokens.len()));
                let is_tag = integer(tag).is_none_or(|number| (-1..=9).contains(&number));
                (is_tag && self.widths.len() <= MOST_TAGS).then_some(())
            }
        }
    }
}

struct Arguments<'c, 's> {
    cursor: &'c Cursor<'s>,
    fields: [FieldId; 2],
}

impl Valuation for Arguments<'_, '_> {
    fn field(&self, place: FieldId) -> f64 {
        self.cursor.values.get(self.fields[place]).map_or(f64::NAN, |value| value.0)
    }

    fn letters(&self, place: FieldId) -> f64 {
        self.cursor.values.get(self.fields[place]).map_or(f64::NAN, |value| value.1)
    }

    fn index(&self) -> f64 {
        self.cursor.round as f64
    }
}
