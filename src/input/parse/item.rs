//! Parses the items of a line: a name, a type with its arguments, and array lengths.

use super::advice;
use super::expression::Context;
use super::lexer::{Lexeme, MOST_DECIMALS, Token};
use super::{Parsed, Parser};
use crate::base::text::{cut, did_you_mean, escape};
use crate::input::FormatError;
use crate::input::expr::HUGE;
use crate::input::syntax::{Alphabet, Bound, Count, Digits, Item, Kind, Slot, Statement};

/// The name of each type, and its usage for error messages.
const TYPES: [(&str, &str); 9] = [
    ("int", "int(least, greatest)"),
    ("real", "real(least, greatest, decimals)"),
    ("word", "word(\"a-z\", shortest, longest)"),
    ("choice", "choice(\"yes\", \"no\")"),
    ("decimal", "decimal(fewest digits, most digits)"),
    ("grid", "grid(\".#\", rows, columns)"),
    ("permutation", "permutation(n)"),
    ("tree", "tree(n)"),
    ("graph", "graph(n, m)"),
];

const OWN_LINES: &str = "a grid, a matrix, a tree or a graph takes whole lines; start a new one";

/// An item, and the number of rows if it is a grid or a matrix.
type Shaped = (Item, Option<Count>);

impl<'a> Parser<'a> {
    pub(super) fn line(&mut self) -> Parsed<Statement> {
        self.follows_graph = false;
        let is_item =
            self.ahead(1).text == ":" || TYPES.iter().any(|(name, _)| *name == self.peek().text);
        if !is_item && !matches!(self.peek().lexeme, Lexeme::Quoted(_)) {
            let line = advice::line_around(self.text, self.peek().offset);
            advice::for_constraint(line).map_or(Ok(()), |advice| Err(self.peek().error(advice)))?;
        }
        let (slot, rows) = self.item(false)?;
        let Some(rows) = rows else {
            self.check_nothing_follows_spaces(slot)?;
            self.join_to_next(slot)?;
            let slots = [vec![slot], self.items(false)?].concat();
            self.check_joins(&slots)?;
            return Ok(Statement::Line(slots));
        };
        if !self.at_line_end() {
            return Err(self.peek().error(OWN_LINES));
        }
        let block = self.open_block(rows, slot);
        self.syntax.items[slot].blocks.push(block);
        Ok(self.close_block(block, vec![Statement::Line(vec![slot])]))
    }

    /// Parses the items on the rest of the line.
    pub(super) fn items(&mut self, on_edges: bool) -> Parsed<Vec<Slot>> {
        let mut slots = Vec::new();
        while !self.at_line_end() {
            let offset = self.peek().offset;
            let (slot, None) = self.item(on_edges)? else {
                return Err(FormatError::new(offset, OWN_LINES));
            };
            self.check_nothing_follows_spaces(slot)?;
            self.join_to_next(slot)?;
            slots.push(slot);
        }
        self.check_joins(&slots)?;
        Ok(slots)
    }

    fn check_nothing_follows_spaces(&self, slot: Slot) -> Parsed<()> {
        let item = &self.syntax.items[slot];
        let has_spaces = matches!(&item.kind, Kind::Word(word) if word.letters.contains(&b' '));
        if has_spaces && (item.array.is_some() || !self.at_line_end()) {
            let message = "a word with spaces runs to the end of the line; put nothing after it";
            return Err(FormatError::new(item.offset, message));
        }
        Ok(())
    }

    fn item(&mut self, on_edges: bool) -> Parsed<(Slot, Option<Count>)> {
        let is_named = self.peek().lexeme == Lexeme::Name && self.ahead(1).text == ":";
        let name = is_named.then(|| self.advance());
        self.position += usize::from(is_named);
        let keyword = self.advance();

        self.scopes.push(keyword.offset);
        let counters = self.declare_counters()?;
        let (mut item, mut rows) = self.typed(&keyword)?;
        item.name = match &name {
            Some(name) => cut(name.text, 40),
            None => self.source_from(keyword.offset).text,
        };
        self.lengths(&counters, &mut item, &mut rows)?;
        self.scopes.pop();
        // Give each counter the scope of its array, so that `sum` can use the two together.
        for &slot in counters.iter().flatten() {
            self.item_scopes[slot].clone_from(&self.scopes);
        }

        let is_repeated = on_edges || rows.is_some() || !self.open_blocks.is_empty();
        self.item_modifiers(&keyword, &mut item, rows.as_ref(), is_repeated)?;
        check_range(&item)?;
        let slot = self.add_item(item)?;
        if let Some(name) = name {
            self.declare(&name, slot, rows.clone())?;
        }
        Ok((slot, rows))
    }

    /// Looks ahead and declares the item's counters, because in `int(1, i - 1)[i in 2..n]` the
    /// counter is used before its definition.
    fn declare_counters(&mut self) -> Parsed<Vec<Option<Slot>>> {
        let mut counters = Vec::new();
        let mut depth = 0;
        for distance in 0.. {
            let token = self.ahead(distance);
            match token.text {
                _ if matches!(token.lexeme, Lexeme::Break | Lexeme::End) => break,
                "[" if depth == 0 => {
                    counters.push(self.counter_at(distance + 1)?);
                    depth += 1;
                }
                "(" | "[" => depth += 1,
                _ if depth == 0 => break,
                ")" | "]" => depth -= 1,
                _ => {}
            }
        }
        Ok(counters)
    }

    fn lengths(
        &mut self,
        counters: &[Option<Slot>],
        item: &mut Item,
        rows: &mut Option<Count>,
    ) -> Parsed<()> {
        for (position, &counter) in counters.iter().enumerate() {
            let bracket = self.advance();
            if rows.is_some() {
                return Err(
                    bracket.error("there are at most two dimensions; use `repeat` for more")
                );
            }
            let count = self.count(counter)?;
            self.expect("]", "int(1, 9)[n]")?;
            let unset = counters[position..].iter().flatten().next();
            if unset.is_some() && count.length.expr.slots().last() >= unset {
                return Err(bracket.error("a length cannot depend on a later counter"));
            }
            if item.array.is_some() && position == 0 {
                return Err(bracket.error("a permutation is already an array; use `repeat`"));
            }
            *rows = item.array.replace(count);
            item.is_row = rows.is_some();
        }
        Ok(())
    }

    fn typed(&mut self, keyword: &Token) -> Parsed<Shaped> {
        let offset = keyword.offset;
        let new = |kind, (low, high)| Item::new(String::new(), offset, kind, low, high);
        let choice = |tokens: Vec<String>| {
            let last = Bound::constant(tokens.len() as i128 - 1, offset);
            new(Kind::Choice(tokens), (Bound::constant(0, offset), last))
        };
        if let Lexeme::Quoted(text) = &keyword.lexeme {
            return Ok((choice(vec![checked_token(keyword, text)?]), None));
        }
        let Some(&(_, usage)) = TYPES.iter().find(|(name, _)| *name == keyword.text) else {
            return Err(unknown_type(keyword));
        };
        self.expect("(", usage)?;
        let integer = Kind::Number { decimals: 0, fixed: false };
        let mut rows = None;
        let item = match keyword.text {
            "int" => {
                let low = self.whole_bound()?;
                self.expect(",", usage)?;
                new(integer, (low, self.whole_bound()?))
            }
            "real" => {
                let (decimals, bounds) = self.real_bounds(usage)?;
                new(Kind::Number { decimals, fixed: false }, bounds)
            }
            "word" => new(Kind::Word(self.alphabet(usage)?), self.length_range()?),
            "decimal" => new(Kind::Decimal(Digits::default()), self.length_range()?),
            "choice" => choice(self.choices(usage)?),
            "grid" => {
                let alphabet = self.alphabet(usage)?;
                rows = Some(self.count(None)?);
                self.expect(",", usage)?;
                let columns = self.length_bound()?;
                Item { is_grid: true, ..new(Kind::Word(alphabet), (columns.clone(), columns)) }
            }
            "permutation" => {
                let count = self.count(None)?;
                let item = new(integer, (Bound::constant(1, offset), count.length.clone()));
                Item { array: Some(count), distinct: true, ..item }
            }
            _ => return Err(keyword.error(OWN_LINES)),
        };
        self.expect(")", usage)?;
        Ok((item, rows))
    }

    fn real_bounds(&mut self, usage: &str) -> Parsed<(u32, (Bound, Bound))> {
        let (low, low_source) = self.expression(Context::REAL)?;
        self.expect(",", usage)?;
        let (high, high_source) = self.expression(Context::REAL)?;
        self.expect(",", usage)?;
        let count = self.whole_bound()?;
        let decimals = count.expr.constant().and_then(|count| u32::try_from(count).ok());
        let Some(decimals @ 0..=MOST_DECIMALS) = decimals else {
            let message = format!("the decimals must be a number from 0 to {MOST_DECIMALS}");
            return Err(FormatError::new(count.source.offset, message));
        };
        let low = Bound { expr: low.ceil(decimals), source: low_source };
        Ok((decimals, (low, Bound { expr: high.floor(decimals), source: high_source })))
    }

    /// Parses a range of lengths such as `1, 100`, or one exact length.
    fn length_range(&mut self) -> Parsed<(Bound, Bound)> {
        let low = self.length_bound()?;
        let high = if self.eat(",") { self.length_bound()? } else { low.clone() };
        Ok((low, high))
    }

    fn choices(&mut self, usage: &str) -> Parsed<Vec<String>> {
        let mut tokens = Vec::new();
        loop {
            let token = self.peek();
            let text = match &token.lexeme {
                Lexeme::Quoted(text) => checked_token(token, text)?,
                Lexeme::Number { .. } => token.text.into(),
                _ => return Err(self.expected("a quoted token", usage)),
            };
            if tokens.contains(&text) {
                return Err(token.error(format!("{} is listed twice", token.describe())));
            }
            tokens.push(text);
            self.advance();
            if !self.eat(",") {
                return Ok(tokens);
            }
        }
    }

    /// Parses an alphabet and the comma after it.
    fn alphabet(&mut self, usage: &str) -> Parsed<Alphabet> {
        let token = self.peek();
        let Lexeme::Quoted(text) = &token.lexeme else {
            return Err(self.expected("an alphabet in quotes", usage));
        };
        if text.is_empty() || !text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
            return Err(token.error("an alphabet is one or more printable ASCII characters"));
        }
        let mut contains = Box::new([false; 256]);
        let mut rest = text.as_bytes();
        while let Some(&first) = rest.first() {
            // A dash makes a range only between letters or digits, or before `~`.
            // In "+-*/" the dash is an ordinary character.
            let (last, used) = match *rest {
                [_, b'-', b'~', ..] => (b'~', 3),
                [_, b'-', last, ..] if [first, last].iter().all(u8::is_ascii_alphanumeric) => {
                    (last, 3)
                }
                _ => (first, 1),
            };
            if last < first {
                let (first, last) = (first as char, last as char);
                return Err(
                    token.error(format!("{first}-{last} is backwards; write {last}-{first}"))
                );
            }
            contains[first.into()..=last.into()].fill(true);
            rest = &rest[used..];
        }
        let letters = (0..=u8::MAX).filter(|&byte| contains[usize::from(byte)]).collect();
        let alphabet = Alphabet { letters, contains, text: cut(&escape(text), 40) };
        let warning = advice::for_alphabet(text).map(|advice| token.error(advice));
        self.syntax.warnings.extend(warning);
        self.advance();
        self.expect(",", usage)?;
        Ok(alphabet)
    }
}

fn checked_token(token: &Token, text: &str) -> Parsed<String> {
    if text.is_empty() || text.contains(|c: char| c.is_whitespace() || c.is_control()) {
        return Err(token.error("a token is not empty and has no spaces; quote each word apart"));
    }
    Ok(text.into())
}

fn unknown_type(token: &Token) -> FormatError {
    let shown = token.describe();
    token.error(match token.lexeme {
        Lexeme::Name => {
            let types = TYPES.map(|(name, _)| name);
            let keywords = ["repeat", "either", "require", "sum", "blank"];
            let advice = match token.text {
                "string" | "str" | "char" | "text" => "; did you mean `word`?".into(),
                "float" | "double" => "; did you mean `real`?".into(),
                "prime" => "; write it after the item, like `int(2, 1e9) prime`".into(),
                "long" => "; did you mean `int`?".into(),
                word if keywords.contains(&word) => "; start a new line with it".into(),
                word => did_you_mean(word, types.into_iter().chain(keywords)),
            };
            format!("{shown} is not a type ({}){advice}", types.join(", "))
        }
        Lexeme::Number { .. } => format!("to match {shown} itself, put it in quotes"),
        _ => format!("expected an item like `n:int(1, 9)`, found {shown}"),
    })
}

fn check_range(item: &Item) -> Parsed<()> {
    let (low, high) = (&item.low, &item.high);
    let is_empty_array = item.array.as_ref().is_some_and(|count| count.length.expr == 0.into());
    let message = match (low.expr.constant(), high.expr.constant()) {
        (Some(least), Some(most)) if least > most && !is_empty_array => {
            let (low, high) = (&low.source.text, &high.source.text);
            format!("no value lies from {low} up to {high}; the lower bound comes first")
        }
        (Some(0), _) if matches!(item.kind, Kind::Decimal(_)) => {
            "a decimal has at least 1 digit; its bounds count digits".into()
        }
        (least, most) if [least, most].iter().flatten().any(|bound| bound.abs() == HUGE) => {
            "the bounds are too large for so many decimals; 37 digits fit in all".into()
        }
        _ => return Ok(()),
    };
    Err(FormatError::new(low.source.offset, message))
}
