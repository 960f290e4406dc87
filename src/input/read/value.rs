//! Reads one item and checks its bounds, its modifiers and the sums it adds to.

use std::cmp::Ordering;

use super::token::{parse_number, parse_padded};
use super::{Meaning, Read, Reader, reject};
use crate::input::expr::HUGE;
use crate::input::narrowing::Span;
use crate::input::primes::is_prime;
use crate::input::print::{excerpt, one_of, quote, show};
use crate::input::square::rule_name;
use crate::input::syntax::{Alphabet, Bound, Digits, Item, Kind, Slot, leading_zeros};

/// An item or one element of it, for messages.
#[derive(Clone, Copy)]
struct Place<'a> {
    item: &'a Item,
    index: Option<i128>,
}

impl std::fmt::Display for Place<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.index {
            Some(index) if self.item.is_row => write!(out, "{}[..][{index}]", self.item.name),
            Some(index) => write!(out, "{}[{index}]", self.item.name),
            None => write!(out, "{}", self.item.name),
        }
    }
}

/// Formats a bound for a message: `200000` for a constant, otherwise like `n = 5`.
pub fn describe_bound(bound: &Bound, value: i128, decimals: u32) -> String {
    match bound.expr.constant() {
        Some(_) => show(value, decimals),
        None => format!("{} = {}", bound.source.text, show(value, decimals)),
    }
}

impl<'a> Reader<'a> {
    pub(super) fn item(&mut self, slot: Slot) -> Read<()> {
        let item = &self.syntax.items[slot];
        let Some(count) = &item.array else {
            return self.value(slot, Place { item, index: None }, self.bounds(item)?);
        };
        let (length, first) = self.count(count)?;
        if !item.is_row {
            self.forget(&[slot]);
        }
        self.histories[slot].previous = None;
        self.histories[slot].square.start_row(item.square);
        self.values.start_array(slot, first);
        let mut span = (0, 0);
        for index in first..first + length {
            if index == first || count.counter.is_some() {
                count.set_counter(&mut self.values, index);
                span = self.bounds(item)?;
            }
            self.value(slot, Place { item, index: Some(index) }, span)?;
        }
        Ok(())
    }

    fn bounds(&self, item: &Item) -> Read<Span> {
        Ok((self.eval(&item.low)?, self.eval(&item.high)?))
    }

    fn value(&mut self, slot: Slot, place: Place<'a>, span: Span) -> Read<()> {
        let item = place.item;
        if !self.separator() {
            return self.unexpected(&format!("a space and {place}"));
        }
        let start = self.position;
        let token = match &item.kind {
            _ if item.is_joined => self.joined_ahead(item, span),
            Kind::Word(alphabet) => self.word_ahead(place, alphabet)?,
            _ => self.token_ahead(),
        };
        if token.is_empty() && !(matches!(item.kind, Kind::Word(_)) && span.0 <= 0) {
            return self.unexpected(&place.to_string());
        }
        let value = match &item.kind {
            &Kind::Number { decimals, fixed } => match item.width {
                Some(width) => parse_padded(token, width),
                None => parse_number(token, decimals, fixed),
            },
            &Kind::Decimal(digits) => count_digits(token, digits),
            Kind::Choice(tokens) => match tokens.iter().position(|text| text.as_bytes() == token) {
                Some(index) => Ok(index as i128),
                None => return self.unexpected(&one_of(tokens)),
            },
            _ => Ok(token.len() as i128),
        };
        let value = match value {
            Ok(value) => value,
            Err(problem) => return reject(start, format!("{place} {problem}: {}", quote(token))),
        };
        let forced = item.is_row.then(|| self.histories[slot].square.forced(item.square)).flatten();
        if let Some(forced) = forced.filter(|&forced| forced != value) {
            let rule = rule_name(item.square);
            return reject(
                start,
                format!("{place} is {value}, but the matrix's {rule} needs {forced}"),
            );
        }
        if forced.is_none() && (value < span.0 || value > span.1) {
            return reject(start, out_of_bounds(place, token, value, span));
        }
        if item.prime && !is_prime(value) {
            return reject(start, format!("{place} is {value}, which is not a prime"));
        }
        if item.is_row {
            self.histories[slot].square.push(value);
        }
        if item.is_grid || !item.counted_letters.is_empty() {
            self.check_letters(slot, token)?;
        }
        if item.distinct || item.order.is_some() {
            self.relate(slot, place, value, token)?;
        }
        self.position += token.len();
        self.values.latest[slot] = value;
        if item.indexed {
            self.values.push_element(slot, value);
        }
        self.reached.note(slot, value, span);
        let recorded = if item.is_text() { token.len() as i128 } else { value };
        self.record(Meaning::Item(slot as u32), start, recorded);
        if item.sums.is_empty() { Ok(()) } else { self.add_to_sums(slot, start) }
    }

    fn word_ahead(&self, place: Place, alphabet: &Alphabet) -> Read<&'a [u8]> {
        let rest = &self.input[self.position..];
        let length = rest.iter().take_while(|&&byte| alphabet.contains[usize::from(byte)]).count();
        match rest.get(length) {
            None | Some(b' ' | b'\n' | b'\r' | b'\t') => Ok(&rest[..length]),
            Some(&byte) => {
                let (found, alphabet) = (quote(&[byte]), &alphabet.text);
                let message = format!("{place} has {found}, which is not in \"{alphabet}\"");
                reject(self.position + length, message)
            }
        }
    }

    /// Checks `sorted` and `distinct`.
    fn relate(&mut self, slot: Slot, place: Place, value: i128, token: &'a [u8]) -> Read<()> {
        let (item, history) = (place.item, &mut self.histories[slot]);
        let previous = history.previous.replace((value, token));
        if let (Some(order), Some((previous, previous_token))) = (item.order, previous) {
            let found = match item.is_text() {
                true => item.compare_texts(previous_token, token),
                false => previous.cmp(&value),
            };
            if found == order.reverse() {
                let rule = if order == Ordering::Less { "sorted" } else { "sorted descending" };
                let (token, previous) = (excerpt(token), excerpt(previous_token));
                let message = format!("{place} is {token} after {previous}, but must be {rule}");
                return reject(self.position, message);
            }
        }
        let is_new = match item.distinct {
            true if item.is_text() => history.texts.insert(item.identity(token)),
            true => {
                let seen = history.numbers.entry(value).or_default();
                *seen += 1;
                *seen <= item.copies
            }
            false => true,
        };
        if !is_new {
            let rule = match item.copies {
                1 => "be distinct".into(),
                copies => format!("appear exactly {copies} times"),
            };
            let message = format!("{place} is {} again, but must {rule}", excerpt(token));
            return reject(self.position, message);
        }
        Ok(())
    }

    fn add_to_sums(&mut self, slot: Slot, start: usize) -> Read<()> {
        for &index in &self.syntax.items[slot].sums {
            let sum = &self.syntax.sums[index];
            if sum.trigger != slot {
                continue;
            }
            let total = (self.totals[index] + self.eval(&sum.term)?).max(-HUGE);
            let cap = self.eval(&sum.cap)?;
            if total > cap {
                let (term, cap) = (&sum.term.source.text, describe_bound(&sum.cap, cap, 0));
                return reject(start, format!("the sum of {term} is {total}, above its cap {cap}"));
            }
            self.totals[index] = total;
        }
        Ok(())
    }
}

fn count_digits(token: &[u8], rules: Digits) -> Result<i128, String> {
    let digits = token.strip_prefix(b"-").unwrap_or(token);
    let (negative, zeros) = (digits.len() < token.len(), leading_zeros(digits));
    let problem = match zeros == digits.len() {
        _ if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) => "is not an integer",
        _ if negative && !rules.signed => "must not be negative",
        _ if zeros > 0 && digits.len() > 1 && !rules.padded => "has a leading zero",
        true if negative => "is zero with a minus sign",
        true if rules.nonzero => "must not be zero",
        _ => return Ok(digits.len() as i128),
    };
    Err(problem.into())
}

#[cold]
fn out_of_bounds(place: Place, token: &[u8], value: i128, (low, high): Span) -> String {
    let item = place.item;
    let (side, bound) = if value < low {
        ("below its lower bound", describe_bound(&item.low, low, item.decimals()))
    } else {
        ("above its upper bound", describe_bound(&item.high, high, item.decimals()))
    };
    match item.is_text() {
        true if low == high => format!("{place} has length {value}, but must have length {bound}"),
        true => format!("{place} has length {value}, {side} {bound}"),
        false => format!("{place} is {}, {side} {bound}", excerpt(token)),
    }
}
