//! Checks the modifiers that count or place the letters of a word or a grid.

use super::value::describe_bound;
use super::{Read, Reader, reject};
use crate::input::print::quote;
use crate::input::square::rule_name;
use crate::input::syntax::{Kind, Slot, SquareRules};

impl Reader<'_> {
    /// Checks `word`, which starts at the current position.
    pub(super) fn check_letters(&mut self, slot: Slot, word: &[u8]) -> Read<()> {
        let (item, history) = (&self.syntax.items[slot], &mut self.histories[slot]);
        history.letters.resize(item.counted_letters.len(), 0);
        for (seen, counted) in history.letters.iter_mut().zip(&item.counted_letters) {
            *seen += memchr::memchr_iter(counted.letter, word).count() as i128;
        }
        if let Kind::Word(alphabet) = &item.kind
            && item.square != SquareRules::default()
        {
            history.square.start_row(item.square);
            for (column, &letter) in word.iter().enumerate() {
                let problem = match history.square.forced(item.square) {
                    Some(forced) if forced != letter.into() => {
                        format!(
                            "but its {} needs {}",
                            rule_name(item.square),
                            quote(&[forced as u8])
                        )
                    }
                    None if !alphabet.letters.contains(&letter) => "off the diagonal".into(),
                    _ => {
                        history.square.push(letter.into());
                        continue;
                    }
                };
                let message = format!("{} has {} here, {problem}", item.name, quote(&[letter]));
                return reject(self.position + column, message);
            }
        }
        if item.is_grid { Ok(()) } else { self.check_counted_letters(slot, self.position) }
    }

    /// Checks the counts for the whole word or grid that began at `start`.
    pub(super) fn check_counted_letters(&mut self, slot: Slot, start: usize) -> Read<()> {
        let item = &self.syntax.items[slot];
        let seen = std::mem::take(&mut self.histories[slot].letters);
        for (index, counted) in item.counted_letters.iter().enumerate() {
            let (seen, wanted) =
                (seen.get(index).copied().unwrap_or(0), self.eval(&counted.count)?);
            if seen < wanted || seen > wanted && !counted.is_minimum {
                let least = if counted.is_minimum { "at least " } else { "" };
                let (letter, wanted) =
                    (quote(&[counted.letter]), describe_bound(&counted.count, wanted, 0));
                return reject(
                    start,
                    format!("{} has {seen} of {letter}, but must have {least}{wanted}", item.name),
                );
            }
        }
        Ok(())
    }
}
