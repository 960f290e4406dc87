//! Gives each value of the input one spelling, however the statement writes its subscripts.

use std::collections::HashSet;

use super::markup::Section;
use super::relation::Relation;
use super::tokens::{Lexeme, Token};
use crate::input::infer::term::{Name, Term};

/// The sentences about the input, each with its section.
pub type Specification<'t> = [(Section, &'t [Token])];

/// Decides which parts of a subscript are indices, and which are part of the name.
#[derive(Default)]
pub struct Keys {
    /// The names without a subscript.
    singles: HashSet<String>,
    /// Each base, with a place in its subscript where even a number is an index.
    indexed: HashSet<(String, usize)>,
    /// The names that stand on their own somewhere, and so are not products like `HW`.
    declared: HashSet<String>,
    /// The names that have bounds of their own, so that `x` is not the same value as `x_i`.
    bounded: HashSet<String>,
    /// Whether a picture of the input has a value called `i` or `j`, so that neither is an index.
    pub has_value_like_an_index: bool,
}

impl Keys {
    pub fn new(specification: &Specification) -> Self {
        let mut keys = Self::default();
        let all =
            specification.iter().flat_map(|(_, tokens)| tokens.iter()).filter_map(Token::name);
        keys.singles
            .extend(all.filter(|name| name.subscript.is_empty()).map(|name| name.base.clone()));
        for three in specification.iter().flat_map(|(_, tokens)| tokens.windows(3)) {
            let is_order = |token: &Token| {
                matches!(token.lexeme, Lexeme::Relation(Relation::Less | Relation::AtMost, _))
            };
            let sides = [&three[0], &three[2]];
            let is_bounded = sides.into_iter().any(is_order)
                && sides.iter().all(|side| is_order(side) || side.is(','));
            let name = three[1].name().filter(|name| is_bounded && name.subscript.is_empty());
            keys.bounded.extend(name.map(|name| name.base.clone()));
        }
        for tokens in declaring(specification) {
            keys.has_value_like_an_index |=
                is_layout(tokens) && tokens.iter().filter_map(Token::name).any(Name::is_index);
            let mut depth = 0;
            for (index, token) in tokens.iter().enumerate() {
                depth += i32::from(token.is('(')) - i32::from(token.is(')'));
                let Some(name) = token.name() else { continue };
                let is_operand = tokens
                    .get(index + 1)
                    .into_iter()
                    .chain(tokens.get(index.wrapping_sub(1)))
                    .any(|other| matches!(other.lexeme, Lexeme::Relation(..)));
                keys.declared.extend((!is_operand).then(|| name.base.clone()));
                let is_in_list = tokens[index + 1..]
                    .iter()
                    .find(|next| !next.is(','))
                    .is_some_and(|next| next.is('…'));
                for (place, part) in name.subscript.split(',').enumerate() {
                    if is_in_list && !part.is_empty()
                        || keys.is_index(part)
                            && (depth <= 0 || !keys.declared.contains(&name.base))
                    {
                        keys.indexed.insert((name.base.clone(), place));
                    }
                }
            }
        }
        keys
    }

    fn is_index(&self, part: &str) -> bool {
        part.chars()
            .any(|letter| "ijk".contains(letter) || self.singles.contains(&letter.to_string()))
    }

    pub fn of(&self, name: &Name) -> String {
        let is_fixed = |&(place, part): &(usize, &str)| {
            !part.is_empty()
                && !self.is_index(part)
                && !self.indexed.contains(&(name.base.clone(), place))
        };
        let fixed = name.subscript.split(',').enumerate().filter(is_fixed).map(|(_, part)| part);
        let key = Vec::from_iter([&*name.base].into_iter().chain(fixed)).join("_");
        let is_taken = !name.subscript.is_empty() && self.bounded.contains(&key);
        if is_taken { key + "s" } else { key }
    }

    /// Reads `HW` as `H * W`.
    pub fn split_products(&self, term: &Term) -> Option<Term> {
        term.rewrite(&|part| {
            let name = part
                .name()
                .filter(|name| name.base.len() > 1 && !self.declared.contains(&name.base))?;
            let factors = name
                .base
                .chars()
                .map(|letter| Name { base: letter.into(), subscript: name.subscript.clone() });
            let are_known = factors.clone().all(|factor| self.declared.contains(&factor.base));
            are_known.then(|| {
                factors.map(Term::Name).reduce(|product, factor| product.with('*', factor))
            })
        })
    }
}

/// Whether the tokens are one line of a picture of the input, such as `A_1 A_2 … A_N`.
pub fn is_layout(tokens: &[Token]) -> bool {
    let fits = |token: &Token| {
        matches!(
            token.lexeme,
            Lexeme::Name(_)
                | Lexeme::Number(_)
                | Lexeme::Quoted(_)
                | Lexeme::Sign('…' | ':' | '{' | '}')
        )
    };
    tokens.iter().all(fits)
}

/// The sentences that introduce the values: the picture of the input, or else its description.
pub fn declaring<'t>(specification: &Specification<'t>) -> Vec<&'t [Token]> {
    let of = |wanted| {
        specification
            .iter()
            .filter(move |(section, _)| *section == wanted)
            .map(|&(_, tokens)| tokens)
    };
    let is_picture = |tokens: &&[Token]| {
        is_layout(tokens)
            && tokens
                .iter()
                .find(|token| !token.is('{'))
                .is_some_and(|first| first.name().is_some())
    };
    let has_names = |sentences: &Vec<&[Token]>| {
        sentences.iter().flat_map(|tokens| tokens.iter()).any(|token| token.name().is_some())
    };
    let choices = [
        Vec::from_iter(of(Section::Input).filter(is_picture)),
        of(Section::Input).collect(),
        of(Section::Constraints).collect(),
    ];
    choices.into_iter().find(has_names).unwrap_or_default()
}
