//! Parses the `~` that joins two items with no space, and checks that the two can be told apart.

use super::{Parsed, Parser};
use crate::input::FormatError;
use crate::input::syntax::{Item, Kind, Slot};

impl Parser<'_> {
    pub(super) fn join_to_next(&mut self, slot: Slot) -> Parsed<()> {
        if !self.eat("~") {
            return Ok(());
        }
        if self.at_line_end() {
            return Err(self.expected("an item after `~`", "int(0, 23) ~ \":\" ~ int(0, 59)"));
        }
        self.syntax.items[slot].is_joined = true;
        Ok(())
    }

    pub(super) fn check_joins(&self, slots: &[Slot]) -> Parsed<()> {
        for pair in slots.windows(2).filter(|pair| self.syntax.items[pair[0]].is_joined) {
            let (first, second) = (&self.syntax.items[pair[0]], &self.syntax.items[pair[1]]);
            let may_be_empty =
                |item: &Item| item.is_text() && item.low.expr.constant().is_none_or(|low| low < 1);
            let is_unclear = |byte| may_continue(first, byte) && may_start(second, byte);
            let problem = if first.array.is_some() || second.array.is_some() {
                "`~` joins single values, not arrays; for digits with no spaces, use a `word`"
            } else if may_be_empty(first) || may_be_empty(second) {
                "a joined word needs a fixed least length of 1 or more"
            } else if (0..=u8::MAX).any(is_unclear) {
                "nothing shows where the item before this one ends; give that one a fixed length, or put a sign between them"
            } else {
                continue;
            };
            return Err(FormatError::new(second.offset, problem));
        }
        Ok(())
    }
}

fn may_start(item: &Item, byte: u8) -> bool {
    match &item.kind {
        Kind::Word(alphabet) => alphabet.contains[usize::from(byte)],
        Kind::Choice(tokens) => tokens.iter().any(|token| token.as_bytes()[0] == byte),
        _ => byte.is_ascii_digit() || byte == b'-',
    }
}

/// Whether `byte`, after a whole value of the item, could be taken for more of that value.
fn may_continue(item: &Item, byte: u8) -> bool {
    match &item.kind {
        Kind::Choice(tokens) => tokens.iter().any(|short| {
            let rest = |long: &String| long.strip_prefix(short)?.bytes().next();
            tokens.iter().any(|long| rest(long) == Some(byte))
        }),
        _ if item.width.is_some() || item.is_text() && !item.has_free_length() => false,
        Kind::Word(alphabet) => alphabet.contains[usize::from(byte)],
        _ => byte.is_ascii_digit() || byte == b'.' && item.decimals() > 0,
    }
}
