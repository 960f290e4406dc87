//! Parses the modifiers after an item or a graph, such as `sorted` or `connected`.

use std::cmp::Ordering;

use super::lexer::{Lexeme, Token};
use super::{Parsed, Parser};
use crate::base::text::did_you_mean;
use crate::input::FormatError;
use crate::input::expr::Operator;
use crate::input::syntax::{Bound, GraphRules, Item, Kind};

impl<'a> Parser<'a> {
    /// Consumes the next word, unless it starts another item. The word must be one of `known`.
    fn modifier(&mut self, keyword: &Token, known: &[&str]) -> Parsed<Option<Token<'a>>> {
        if self.peek().lexeme != Lexeme::Name || matches!(self.ahead(1).text, ":" | "(") {
            return Ok(None);
        }
        let token = self.advance();
        if known.contains(&token.text) {
            return Ok(Some(token));
        }
        let advice = match token.text {
            "repeat" | "either" | "require" | "sum" => "; start a new line with it".into(),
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
            "tree" => &["zero_based"],
            _ => &["simple", "connected", "directed", "acyclic", "zero_based"],
        };
        while let Some(token) = self.modifier(keyword, known)? {
            *match token.text {
                "simple" => &mut rules.simple,
                "connected" => &mut rules.connected,
                "directed" => &mut rules.directed,
                "acyclic" => &mut rules.acyclic,
                _ => &mut rules.zero_based,
            } = true;
        }
        Ok(())
    }

    pub(super) fn item_modifiers(
        &mut self,
        keyword: &Token,
        item: &mut Item,
        is_repeated: bool,
    ) -> Parsed<()> {
        let known: &[&str] = match keyword.text {
            "permutation" => &["zero_based"],
            "grid" => &["distinct"],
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
                _ => relate_values(&token, item, is_repeated)?,
            }
        }
        Ok(())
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
