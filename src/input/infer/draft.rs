//! A format that is being guessed: a layout, and the rules found for it so far.

use std::cell::Cell;
use std::rc::Rc;

use super::layout::Layout;
use super::render::{self, Outline};
use super::rules::{BlockRules, Condition, FieldRules, Rules};
use super::sample::Sample;
use super::statement::{Comparison, Statement};
use super::term::FieldId;
use crate::base::text;
use crate::input::{parse, read};

/// No more rules are tried once the validator has read this many bytes.
const MOST_WORK: usize = 40 << 20;
/// Writing and parsing a format counts as reading this many bytes for each field.
const WORK_PER_FIELD: usize = 600;
const MOST_NOTES: usize = 4;

/// Which of the rules that the samples follow are kept.
#[derive(Clone, Copy, PartialEq)]
pub enum Strictness {
    /// Those that the statement does not contradict, and that are unlikely to hold by chance.
    Likely,
    Tightest,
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

    pub fn attempt_order(&mut self, field: FieldId) -> bool {
        self.rules.fields[field].has("sorted descending")
            || ["sorted", "sorted descending"]
                .into_iter()
                .any(|order| self.attempt_modifier(field, order))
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

    fn format(&self) -> String {
        render::format(&Outline { layout: self.layout, rules: &self.rules, names: &self.names })
    }

    /// The format, and a comment for each constraint of the statement that it leaves out.
    pub fn with_notes(&self) -> String {
        let sentences = self.statement.sentences.iter().zip(&self.understood);
        let left_out = sentences
            .filter(|(sentence, is_understood)| sentence.is_constraint && !**is_understood);
        let notes = left_out.take(MOST_NOTES).map(|(sentence, _)| {
            let plain = text::escape(&sentence.shown).replace(['\\', '\''], "");
            format!("# not described: {}\n", text::cut(&plain, 110))
        });
        self.format() + &String::from_iter(notes)
    }

    pub fn reads_samples(&self) -> bool {
        self.work.set(self.work.get() + WORK_PER_FIELD * self.rules.fields.len());
        parse::parse(&self.format()).is_ok_and(|syntax| {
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
