//! Shrinks an input using its format.

use super::cuts::{Outcome, sweep};
use super::numbers::{Member, Pass};
use super::rewrite::{Cut, Document, Edit, rewrite};
use super::search::{Search, ShrinkStep, letter_rank};
use crate::input::expr::HUGE;
use crate::input::narrowing::Span;
use crate::input::read::Meaning;
use crate::input::syntax::{Bound, Item, Kind, Slot, Syntax};

/// The most times that all passes are repeated. Progress normally stops much sooner.
const MOST_ROUNDS: usize = 40;
/// Letters are not simplified in a longer input: nobody would read it, and each letter would need
/// about a hundred bytes of memory.
const MOST_SIMPLIFIED_BYTES: usize = 1 << 20;

pub fn shrink(
    syntax: &Syntax,
    input: &[u8],
    still_fails: &mut dyn FnMut(&[u8]) -> ShrinkStep,
) -> Vec<u8> {
    let Some(document) = Document::read(syntax, input) else { return input.into() };
    let mut shrinker = Shrinker { syntax, document, search: Search::new(input, still_fails) };
    // Make coarse cuts in every sequence before fine cuts in any.
    for pieces in [4, 32] {
        shrinker.cut_everything(pieces);
    }
    shrinker.cut_keeping_total();
    shrinker.simplify_numbers(Pass::Together);
    let mut pieces = usize::MAX;
    for _ in 0..MOST_ROUNDS {
        let before = shrinker.search.best.clone();
        shrinker.cut_everything(pieces);
        pieces = shrinker.search.next_pieces(&before);
        shrinker.cut_keeping_total();
        shrinker.simplify_values();
        if shrinker.search.best == before && !shrinker.try_compound_edits() {
            break;
        }
    }
    shrinker.search.best
}

/// Runs the shrinking passes on an input that has a format.
pub struct Shrinker<'a, 's> {
    pub syntax: &'a Syntax,
    /// The best input so far.
    pub document: Document,
    pub search: Search<'s>,
}

impl<'a> Shrinker<'a, '_> {
    pub fn offer(&mut self, candidate: Option<Vec<u8>>) -> Outcome {
        let adopted = self.search.offer(candidate, |bytes| Document::read(self.syntax, bytes));
        let outcome = Outcome::of(adopted.is_some(), self.search.is_pass_over());
        if let Some(document) = adopted {
            self.document = document;
        }
        outcome
    }

    pub fn attempt(&mut self, edit: &Edit) -> Outcome {
        if self.search.is_pass_over() {
            return Outcome::Over;
        }
        self.offer(rewrite(self.syntax, &self.document, edit))
    }

    /// The cells of the items that `wanted` accepts.
    pub fn cells(&self, wanted: impl Fn(&Item) -> bool) -> Vec<(usize, Slot)> {
        self.document.items().filter(|&(_, slot)| wanted(&self.syntax.items[slot])).collect()
    }

    /// The value of a count or the length of a text, if the cell is one that could be made smaller.
    pub fn extent(&self, cell: usize) -> Option<usize> {
        let found = self.document.cells.get(cell)?;
        let Meaning::Item(slot) = found.meaning else { return None };
        let item = Some(&self.syntax.items[slot as Slot]).filter(|item| item.sets_a_size())?;
        let extent = match item.is_text() {
            true => item.split_sign(self.document.text(cell)).1.len(),
            false => usize::try_from(found.value).ok()?,
        };
        (extent as i128 > item.low.expr.constant().unwrap_or(0).max(0)).then_some(extent)
    }

    fn cut_everything(&mut self, pieces: usize) {
        self.search.start_cutting(usize::MAX);
        self.shorten_all_texts();
        let mut started = vec![false; self.syntax.items.len()];
        let mut cell = 0;
        while cell < self.document.cells.len() {
            if let (Some(extent), Meaning::Item(slot)) =
                (self.extent(cell), self.document.cells[cell].meaning)
            {
                // Start a new pass for each item, so that one item's invalid cuts cannot end the
                // pass for the others.
                if !std::mem::replace(&mut started[slot as Slot], true) {
                    self.search.start_cutting(usize::MAX);
                }
                sweep(extent, pieces, |from, count| self.cut(cell, from, count));
            }
            cell += 1;
        }
    }

    fn cut(&mut self, cell: usize, from: usize, count: usize) -> Outcome {
        // Check the range: a lower bound may have made an earlier cut smaller than `sweep` assumes.
        if self.extent(cell).is_none_or(|extent| from + count > extent) {
            return Outcome::of(false, self.search.is_pass_over());
        }
        let edit =
            |renumber| Edit { cut: Some(Cut { cell, from, count, renumber }), ..Edit::default() };
        let before = self.extent(cell);
        let outcome = match self.attempt(&edit(true)) {
            Outcome::Refused => self.attempt(&edit(false)),
            outcome => outcome,
        };
        let is_whole = self.extent(cell) <= before.map(|extent| extent - count);
        if outcome == Outcome::Adopted && !is_whole { Outcome::Refused } else { outcome }
    }

    /// Shortens all texts in one trial, because there may be hundreds of them.
    fn shorten_all_texts(&mut self) {
        for length in [1, 2, 4, 16] {
            let texts = self.cells(Item::has_free_length).into_iter().map(|(cell, slot)| {
                let text = self.document.text(cell);
                let shortest = self.syntax.items[slot].plan.floor.max(length) as usize;
                (cell, text[..text.len().min(shortest)].to_vec())
            });
            let edit = Edit { texts: texts.collect(), ..Edit::default() };
            if edit.texts.len() < 4 || self.attempt(&edit) != Outcome::Refused {
                return;
            }
        }
    }

    fn simplify_values(&mut self) {
        for pass in [Pass::Together, Pass::InStretches, Pass::OneByOne] {
            self.simplify_letters(pass);
            self.simplify_numbers(pass);
        }
        self.simplify_tokens();
        self.simplify_numbers(Pass::InPairs);
    }

    /// Runs `pass` on `members`. `edit_for` turns each new list of values into an edit of the input
    /// as it was when the pass started.
    fn simplify(
        &mut self,
        pass: Pass,
        members: &[Member],
        edit_for: impl Fn(&Document, &[i128]) -> Edit,
    ) {
        self.search.start_simplifying();
        if members.is_empty() || self.search.is_pass_over() {
            return;
        }
        let base = self.document.clone();
        let spans: Vec<_> = self.syntax.items.iter().map(constant_bounds).collect();
        pass.run(members, &spans, |values| {
            self.offer(rewrite(self.syntax, &base, &edit_for(&base, values)))
        });
    }

    pub fn plain_numbers(&self) -> Vec<(usize, Slot)> {
        self.cells(|item| matches!(item.kind, Kind::Number { .. }) && !item.sets_a_size())
    }

    fn simplify_numbers(&mut self, pass: Pass) {
        let cells = self.plain_numbers();
        let member = |&(cell, group): &(usize, Slot)| Member {
            value: self.document.cells[cell].value,
            group,
        };
        let members: Vec<_> = cells.iter().map(member).collect();
        self.simplify(pass, &members, |_, values| Edit {
            numbers: cells.iter().map(|&(cell, _)| cell).zip(values.iter().copied()).collect(),
            ..Edit::default()
        });
    }

    /// Simplifies texts by treating each letter as its index in the alphabet.
    fn simplify_letters(&mut self, pass: Pass) {
        if self.document.bytes.len() > MOST_SIMPLIFIED_BYTES {
            return;
        }
        let cells = self.cells(Item::is_text);
        let alphabets: Vec<_> = self.syntax.items.iter().map(ranked_alphabet).collect();
        // Each trial looks up every letter, so the places are kept in a table.
        let places_in = |alphabet: &Vec<u8>| -> [Option<usize>; 256] {
            std::array::from_fn(|byte| alphabet.iter().position(|&own| usize::from(own) == byte))
        };
        let tables = Vec::from_iter(alphabets.iter().map(places_in));
        let place_of = |slot: usize, letter: u8| tables[slot][usize::from(letter)];
        let items = &self.syntax.items;
        let mut members = Vec::new();
        for &(cell, slot) in &cells {
            members.extend(items[slot].split_sign(self.document.text(cell)).1.iter().map(
                |&letter| Member {
                    value: place_of(slot, letter).unwrap_or(0) as i128,
                    group: slot,
                },
            ));
        }
        self.simplify(pass, &members, |base, mut values| {
            let texts = cells.iter().map(|&(cell, slot)| {
                let (mut text, alphabet) = (base.text(cell).to_vec(), &alphabets[slot]);
                let sign = usize::from(items[slot].split_sign(&text).0);
                let places = values.split_off(..text.len() - sign).unwrap_or_default();
                for (letter, &place) in text[sign..].iter_mut().zip(places) {
                    // A letter that a modifier placed is not in the alphabet, and stays.
                    if place_of(slot, *letter).is_some() {
                        *letter = alphabet[(place as usize).min(alphabet.len() - 1)];
                    }
                }
                (cell, text)
            });
            Edit { texts: texts.collect(), ..Edit::default() }
        });
    }

    /// Simplifies what does not shrink like an integer: choices, signs, decimals of
    /// reals and ends of edges.
    fn simplify_tokens(&mut self) {
        self.search.start_simplifying();
        let mut cell = 0;
        while cell < self.document.cells.len() && !self.search.is_pass_over() {
            for edit in self.simpler_tokens(cell) {
                if self.attempt(&edit) != Outcome::Refused {
                    break;
                }
            }
            cell += 1;
        }
    }

    fn simpler_tokens(&self, cell: usize) -> Vec<Edit> {
        let value = self.document.cells[cell].value;
        let number = |value| Edit { numbers: vec![(cell, value)], ..Edit::default() };
        let item = match self.document.cells[cell].meaning {
            Meaning::Item(slot) => &self.syntax.items[slot as Slot],
            Meaning::Vertex if self.document.cells.len() < 100 => {
                return (0..value.min(8)).map(number).collect();
            }
            _ => return Vec::new(),
        };
        match &item.kind {
            Kind::Choice(tokens) => (0..tokens.len().min(16) as i128).map(number).collect(),
            Kind::Decimal(_) => match item.split_sign(self.document.text(cell)) {
                (true, digits) => {
                    vec![Edit { texts: vec![(cell, digits.into())], ..Edit::default() }]
                }
                _ => Vec::new(),
            },
            _ => {
                let units = (1..=item.decimals()).rev().map(|decimals| 10i128.pow(decimals));
                let rounded = units.flat_map(|unit| {
                    let down = value - value % unit;
                    [unit * value.signum(), down, down + unit * value.signum()]
                });
                rounded.map(number).collect()
            }
        }
    }
}

/// The item's bounds that do not depend on other values. Any other bound becomes `-HUGE` or `HUGE`.
fn constant_bounds(item: &Item) -> Span {
    let of_value = |bound: &Bound| bound.expr.constant().filter(|_| !item.is_text());
    (of_value(&item.low).unwrap_or(-HUGE), of_value(&item.high).unwrap_or(HUGE))
}

/// The letters or digits of a text item, simplest first.
fn ranked_alphabet(item: &Item) -> Vec<u8> {
    let mut letters = match &item.kind {
        Kind::Word(alphabet) => alphabet.letters.clone(),
        _ => (b'0'..=b'9').collect(),
    };
    letters.sort_by_key(letter_rank);
    letters
}
