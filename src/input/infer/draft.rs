//! A format that is being guessed: a layout, and the rules found for it so far.

use std::cell::Cell;
use std::rc::Rc;

use super::layout::Layout;
use super::render;
use super::sample::Sample;
use super::statement::{Comparison, Statement};
use super::term::{FieldId, Term};
use crate::input::{parse, read};

/// No more rules are tried once the validator has read this many bytes.
const MOST_WORK: usize = 40 << 20;
/// Writing and parsing a format counts as reading this many bytes for each field.
const WORK_PER_FIELD: usize = 600;

/// Which of the rules that the samples follow are kept.
#[derive(Clone, Copy, PartialEq)]
pub enum Strictness {
    /// Those that the statement does not contradict, and that are unlikely to hold by chance.
    Likely,
    Tightest,
}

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

#[derive(Clone)]
pub struct Draft<'a> {
    pub layout: &'a Layout<'a>,
    pub statement: &'a Statement,
    pub names: Rc<[String]>,
    pub rules: Rules,
    /// For each sentence of the statement, whether it gave a rule.
    pub understood: Vec<bool>,
    samples: &'a [Sample<'a>],
    work: Cell<usize>,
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

impl<'a> Draft<'a> {
    pub fn new(
        layout: &'a Layout<'a>,
        samples: &'a [Sample<'a>],
        statement: &'a Statement,
    ) -> Self {
        let rules = Rules {
            fields: vec![FieldRules::default(); layout.fields.len()],
            blocks: vec![BlockRules::default(); layout.blocks.len()],
            ..Rules::default()
        };
        let (names, understood) =
            (render::names(layout).into(), vec![false; statement.sentences.len()]);
        Self { layout, statement, names, rules, understood, samples, work: Cell::new(0) }
    }

    /// Makes a change, and keeps it only if every sample stays valid.
    pub fn attempt(&mut self, change: impl FnOnce(&mut Rules)) -> bool {
        if self.work.get() > MOST_WORK {
            return false;
        }
        let before = self.rules.clone();
        change(&mut self.rules);
        let holds = self.reads_samples();
        if !holds {
            self.rules = before;
        }
        holds
    }

    pub fn attempt_on(&mut self, field: FieldId, change: impl FnOnce(&mut FieldRules)) -> bool {
        self.attempt(|rules| change(&mut rules.fields[field]))
    }

    pub fn attempt_modifier(&mut self, field: FieldId, modifier: &str) -> bool {
        self.rules.fields[field].has(modifier)
            || self.attempt_on(field, |rules| rules.add(modifier))
    }

    /// Tries a `require` after the line of the last field that it uses.
    pub fn attempt_condition(&mut self, any_of: Vec<Comparison>) -> bool {
        let last =
            any_of.iter().flat_map(|it| [it.left.fields(), it.right.fields()].concat()).max();
        let Some(line) = last.map(|field| self.layout.fields[field].line) else { return false };
        let condition = Condition { line, any_of };
        self.rules.conditions.contains(&condition)
            || self.attempt(|rules| rules.conditions.push(condition))
    }

    pub fn reads_samples(&self) -> bool {
        self.work.set(self.work.get() + WORK_PER_FIELD * self.rules.fields.len());
        parse::parse(&render::format(self)).is_ok_and(|syntax| {
            self.samples.iter().all(|sample| {
                self.work.set(self.work.get() + sample.tidy.len());
                read::validate(&syntax, sample.tidy.as_bytes()).is_ok()
            })
        })
    }

    /// The fields that the statement calls `key`. `A` also stands for fields such as `A_1`.
    pub fn fields_named(&self, key: &str) -> Vec<FieldId> {
        let with = |fits: &dyn Fn(&str) -> bool| {
            let fields = self.layout.fields.iter().enumerate();
            Vec::from_iter(
                fields
                    .filter(|(_, field)| field.stated_name.as_deref().is_some_and(fits))
                    .map(|(index, _)| index),
            )
        };
        let exact = with(&|name| name == key);
        if exact.is_empty() { with(&|name| name.split('_').next() == Some(key)) } else { exact }
    }

    /// The fields that a sentence of the statement is about.
    pub fn subjects(&self, sentence: usize) -> Vec<FieldId> {
        let keys = &self.statement.sentences[sentence].topic;
        let mut fields = Vec::from_iter(keys.iter().flat_map(|key| self.fields_named(key)));
        fields.sort_unstable();
        fields.dedup();
        if fields.iter().all(|&field| self.layout.fields[field].is_count) {
            // A statement may describe values without naming them.
            fields.extend(
                (0..self.layout.fields.len())
                    .filter(|&field| self.layout.fields[field].stated_name.is_none()),
            );
        }
        fields
    }

    /// The least and the greatest value that each field's bounds allow.
    pub fn ranges(&self) -> Vec<(f64, f64)> {
        let mut ranges = Vec::new();
        for rules in &self.rules.fields {
            let low =
                rules.lows.iter().map(|low| low.range(&ranges).0).fold(f64::NEG_INFINITY, f64::max);
            let high =
                rules.highs.iter().map(|high| high.range(&ranges).1).fold(f64::INFINITY, f64::min);
            ranges.push((low, high));
        }
        ranges
    }

    /// Notes that the sentences with one of these words have given a rule.
    pub fn mark_understood(&mut self, words: &[&str]) {
        for (sentence, is_understood) in self.statement.sentences.iter().zip(&mut self.understood) {
            *is_understood |= sentence.says(words);
        }
    }

    pub fn uses_statement(&self) -> bool {
        self.understood.contains(&true)
    }

    /// Gives up the rules that inputs can only meet by chance.
    pub fn drop_conditions(&mut self) {
        if !std::mem::take(&mut self.rules.conditions).is_empty() {
            self.understood.fill(false);
        }
    }
}
