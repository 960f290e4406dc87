//! Parses the modifiers after an item or a graph, such as `sorted` or `connected`.

use std::cmp::Ordering;

use super::lexer::{Lexeme, Token};
use super::{Parsed, Parser};
use crate::base::text::did_you_mean;
use crate::input::FormatError;
use crate::input::expr::Operator;
use crate::input::primes;
use crate::input::syntax::{Bound, Count, CountedLetter, GraphRules, Item, Kind, SquareRules};

impl<'a> Parser<'a> {
    /// Consumes the next word, unless it starts another item. The word must be one of `known`.
    fn modifier(&mut self, keyword: &Token, known: &[&str]) -> Parsed<Option<Token<'a>>> {
        let is_call = self.ahead(1).text == "(" && self.peek().text != "with";
        if self.peek().lexeme != Lexeme::Name || self.ahead(1).text == ":" || is_call {
            return Ok(None);
        }
        let token = self.advance();
        if known.contains(&token.text) {
            return Ok(Some(token));
        }
        let advice = match token.text {
            "repeat" | "either" | "require" | "sum" => "; start a new line with it".into(),
            "undirected" | "bidirectional" => {
                "; edges have no direction unless you write `directed`, so remove it".into()
            }
            "weighted" => "; put the weight after the modifiers, like `w:int(1, 1e9)`".into(),
            "unsorted" | "unordered" | "disconnected" | "cyclic" | "unsigned" => {
                "; nothing asks for the opposite, so remove it".into()
            }
            "unique" | "different" if known.contains(&"distinct") => {
                "; did you mean `distinct`?".into()
            }
            "ascending" | "increasing" if known.contains(&"sorted") => {
                "; did you mean `sorted`?".into()
            }
            word => did_you_mean(word, known.iter().copied()),
        };
        let (word, owner, known) = (token.describe(), keyword.describe(), known.join(", "));
        Err(token.error(format!("{word} is not a modifier of {owner} ({known}){advice}")))
    }

    pub(super) fn graph_modifiers(
        &mut self,
        keyword: &Token,
        rules: &mut GraphRules,
    ) -> Parsed<()> {
        let known: &[&str] = match keyword.text {
            "tree" => &["ordered", "reachable", "zero_based"],
            _ => &[
                "simple",
                "connected",
                "directed",
                "acyclic",
                "ordered",
                "reachable",
                "strongly_connected",
                "zero_based",
            ],
        };
        while let Some(token) = self.modifier(keyword, known)? {
            *match token.text {
                "simple" => &mut rules.simple,
                "connected" => &mut rules.connected,
                "directed" => &mut rules.directed,
                "acyclic" => &mut rules.acyclic,
                "ordered" => &mut rules.ordered,
                "reachable" => &mut rules.reachable,
                "strongly_connected" => &mut rules.strongly_connected,
                _ => &mut rules.zero_based,
            } = true;
        }
        if rules.strongly_connected && (rules.acyclic || rules.ordered) {
            return Err(keyword
                .error("a strongly connected graph has cycles; remove `acyclic` and `ordered`"));
        }
        if rules.reachable || rules.strongly_connected {
            (rules.directed, rules.connected) = (true, true);
        }
        // Directed edges that all go up form no cycle.
        rules.acyclic |= rules.ordered && rules.directed;
        Ok(())
    }

    pub(super) fn item_modifiers(
        &mut self,
        keyword: &Token,
        item: &mut Item,
        rows: Option<&Count>,
        is_repeated: bool,
    ) -> Parsed<()> {
        let known: &[&str] = match keyword.text {
            "permutation" => &["zero_based", "times"],
            "grid" => &["distinct", "with", "symmetric", "diagonal"],
            "int" => {
                &["sorted", "descending", "distinct", "prime", "digits", "symmetric", "diagonal"]
            }
            "word" => &["sorted", "descending", "distinct", "with"],
            "real" => &["sorted", "descending", "distinct", "fixed"],
            "decimal" => &["sorted", "descending", "distinct", "signed", "padded", "nonzero"],
            _ => &["sorted", "descending", "distinct"],
        };
        while let Some(token) = self.modifier(keyword, known)? {
            match (token.text, &mut item.kind) {
                ("fixed", Kind::Number { fixed, .. }) => *fixed = true,
                ("signed", Kind::Decimal(digits)) => digits.signed = true,
                ("padded", Kind::Decimal(digits)) => digits.padded = true,
                ("nonzero", Kind::Decimal(digits)) => digits.nonzero = true,
                ("zero_based", _) => count_from_zero(item),
                ("prime", _) => item.prime = true,
                ("digits", _) => item.width = Some(self.small_number(&token, 18)? as usize),
                ("times", _) => self.repeat_permutation(&token, item)?,
                ("with", _) => self.counted_letter(item)?,
                ("symmetric" | "diagonal", _) => self.square_rule(&token, item, rows)?,
                _ => relate_values(&token, item, is_repeated)?,
            }
        }
        conflict(item).map_or(Ok(()), |problem| Err(keyword.error(problem)))
    }

    fn small_number(&mut self, modifier: &Token, most: i128) -> Parsed<i128> {
        match self.advance().lexeme {
            Lexeme::Number { units, decimals: 0 } if (1..=most).contains(&units) => Ok(units),
            _ => Err(modifier.error(format!(
                "{} needs a number from 1 to {most} after it, like `{} 2`",
                modifier.describe(),
                modifier.text
            ))),
        }
    }

    fn repeat_permutation(&mut self, token: &Token, item: &mut Item) -> Parsed<()> {
        let copies = self.small_number(token, 1000)?;
        item.copies = copies.saturating_mul(item.copies).min(1 << 40);
        if let Some(Count { length, .. }) = &mut item.array {
            length.expr = length.expr.clone().with(Operator::Multiply, copies);
            length.source.text = format!("{copies} * ({})", length.source.text);
        }
        Ok(())
    }

    /// Parses one quoted letter, and lets the item's words contain it.
    fn letter(&mut self, item: &mut Item, usage: &str) -> Parsed<u8> {
        let (Lexeme::Quoted(text), Kind::Word(alphabet)) = (&self.peek().lexeme, &mut item.kind)
        else {
            return Err(self.expected("a letter in quotes", usage));
        };
        let &[letter @ b'!'..=b'~'] = text.as_bytes() else {
            return Err(self.expected("one letter", usage));
        };
        alphabet.contains[usize::from(letter)] = true;
        self.advance();
        Ok(letter)
    }

    fn counted_letter(&mut self, item: &mut Item) -> Parsed<()> {
        const USAGE: &str = "with 1 \"S\"";
        let is_minimum = self.peek().text == "at" && self.ahead(1).text == "least";
        if is_minimum {
            self.advance();
            self.advance();
        }
        if matches!(self.peek().lexeme, Lexeme::Quoted(_)) {
            return Err(self.expected("a count", USAGE));
        }
        let (count, token) = (self.length_bound()?, self.peek().clone());
        let letter = self.letter(item, USAGE)?;
        if item.counted_letters.iter().any(|known| known.letter == letter) {
            return Err(token.error("this letter has a count already"));
        }
        item.counted_letters.push(CountedLetter { letter, count, is_minimum });
        if let Kind::Word(alphabet) = &mut item.kind
            && !is_minimum
        {
            alphabet.letters.retain(|&other| other != letter);
            if alphabet.letters.is_empty() {
                return Err(token.error("leave one letter without a count, to fill the rest"));
            }
        }
        Ok(())
    }

    fn square_rule(&mut self, token: &Token, item: &mut Item, rows: Option<&Count>) -> Parsed<()> {
        let columns = item.array.as_ref().map_or(&item.low, |count| &count.length);
        if rows.is_none_or(|rows| rows.length.expr != columns.expr) {
            let word = token.describe();
            return Err(token.error(format!(
                "{word} needs a square, like `int(0, 1)[n][n]` or `grid(\"01\", n, n)`"
            )));
        }
        if token.text == "symmetric" {
            item.square.symmetric = true;
        } else if item.is_grid {
            item.square.diagonal = Some(self.letter(item, "diagonal \"0\"")?.into());
        } else {
            let value = self.whole_bound()?.expr.constant();
            let varies = || token.error("the diagonal is a fixed number, like `diagonal 0`");
            item.square.diagonal = Some(value.ok_or_else(varies)?);
        }
        Ok(())
    }
}

/// Says why the item's modifiers cannot be used together, if they cannot.
fn conflict(item: &Item) -> Option<&'static str> {
    let is_related = item.distinct || item.order.is_some();
    let has_counts = !item.counted_letters.is_empty();
    let (low, high) = (item.low.expr.constant(), item.high.expr.constant());
    if item.square != SquareRules::default()
        && (is_related || has_counts || item.prime || item.width.is_some())
    {
        Some("`symmetric` and `diagonal` cannot be used with other modifiers")
    } else if item.is_grid && has_counts && is_related {
        Some("a grid cannot have both `with` and `distinct`")
    } else if item.prime && high.is_some_and(|high| !(2..=primes::LARGEST).contains(&high)) {
        Some("the upper bound of a prime must be from 2 to 2^64 - 1")
    } else if let Some(width) = item.width
        && (low.is_some_and(|low| low < 0)
            || high.is_some_and(|high| high >= 10i128.pow(width as u32)))
    {
        Some("the bounds do not fit in so many digits; a padded number is not negative either")
    } else {
        None
    }
}

fn count_from_zero(permutation: &mut Item) {
    if permutation.low.expr != 0.into() {
        permutation.low = Bound::constant(0, permutation.offset);
        permutation.high.expr = permutation.high.expr.clone().with(Operator::Subtract, 1);
        permutation.high.source.text += " - 1";
    }
}

/// Applies `sorted`, `descending` or `distinct`.
fn relate_values(token: &Token, item: &mut Item, is_repeated: bool) -> Result<(), FormatError> {
    let word = token.describe();
    if item.array.is_none() && !is_repeated {
        return Err(token.error(format!("{word} needs several values; add `[n]` before it")));
    }
    match token.text {
        "distinct" => item.distinct = true,
        _ if item.is_text() && (item.array.is_none() || item.has_counter()) => {
            return Err(token.error(format!("only a plain array of texts can be {word}")));
        }
        "descending" => item.order = Some(Ordering::Greater),
        _ => item.order = item.order.or(Some(Ordering::Less)),
    }
    Ok(())
}
