//! Finds the names of the input's values, in the order in which the input has them.

use std::collections::HashSet;

use super::Statement;
use super::markup::Section;
use super::math::Relation;
use super::mentions::{Mention, mentions};
use super::tokens::{self, Lexeme, Token};
use crate::input::infer::term::{Function, Name, Term};

const MOST_NAMES: usize = 40;

/// The sentences about the input, each with its section.
pub type Specification<'t> = [(Section, &'t [Token])];

/// A value that the statement names.
#[derive(Clone, Default)]
pub struct Declared {
    pub key: String,
    /// Whether it stands for many values, as `A_i` does.
    pub is_indexed: bool,
    /// Whether it is surely part of the input, because it has bounds or is in a picture of the input.
    pub is_certain: bool,
    pub is_text: bool,
    /// Whether its values share a line, if the statement shows that.
    pub is_array: Option<bool>,
    /// The number of the sentence that introduces it, and whether that is a line of a picture.
    pub sentence: (usize, bool),
    /// Whether the length of the text has bounds of its own.
    pub has_length_range: bool,
    pub has_many_digits: bool,
    pub bounds: (Option<i128>, Option<i128>),
    /// The names that say how many of it there are.
    pub counted_by: Vec<String>,
}

impl Declared {
    pub fn allows(&self, least: i128, most: i128) -> bool {
        self.is_text
            || self.bounds.0 <= Some(least) && self.bounds.1.is_none_or(|high| most <= high)
    }
}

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
fn declaring<'t>(specification: &Specification<'t>) -> Vec<&'t [Token]> {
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

pub fn declared(specification: &Specification, statement: &Statement) -> Vec<Declared> {
    let mentions = mentions(&declaring(specification), statement);
    let mut names: Vec<Declared> = Vec::new();
    for Mention { declared: mention, is_aside, is_introduced } in &mentions {
        let others = mentions.iter().filter(|other| other.declared.key == mention.key);
        let comes_later = *is_aside && others.clone().any(|other| !other.is_aside);
        // Edges and then queries may both be called `u` and `v`.
        let is_same = |name: &Declared| {
            name.key == mention.key
                && (!is_introduced
                    || mention.counted_by.iter().all(|count| name.counted_by.contains(count)))
        };
        if comes_later || names.len() == MOST_NAMES || names.iter().any(is_same) {
            continue;
        }
        let mut name = mention.clone();
        for Mention { declared: other, .. } in others {
            (name.is_indexed, name.is_text) =
                (name.is_indexed || other.is_indexed, name.is_text || other.is_text);
            if other.is_indexed && !is_introduced {
                name.counted_by.extend(other.counted_by.iter().cloned());
                name.is_array = name.is_array.filter(|_| mention.is_indexed).or(other.is_array);
            }
            if other.sentence == name.sentence && other.is_array == Some(true) {
                name.is_array = Some(true);
            }
        }
        name.counted_by.sort();
        name.counted_by.dedup();
        add_facts(&mut name, statement);
        names.extend((!matches!(&*name.key, "i" | "j") || mention.is_certain).then_some(name));
    }
    names
}

fn add_facts(name: &mut Declared, statement: &Statement) {
    let is_own = |term: &Term| term.name().is_some_and(|other| statement.key(other) == name.key);
    let mut found = name.clone();
    for sentence in &statement.sentences {
        let is_a_length = sentence.says(&[&format!("length {} ", name.key.to_lowercase())]);
        let is_own_sentence = sentence.topic.first() == Some(&name.key)
            || sentence.topic.contains(&name.key)
                && sentence.says(&["are strings", "each of"])
                && !is_a_length;
        let is_text = is_own_sentence
            && sentence.says(&[
                "is a string",
                "are strings",
                "consists of",
                "consist of",
                "-string",
                "文字列",
            ]);
        found.is_text |= is_text && !sentence.says(&["line", "input consists", "case consists"]);
        let has_range = |(names, low, high): &(Vec<Name>, Option<Term>, Option<Term>)| {
            low != high && names.iter().any(|other| statement.key(other) == name.key)
        };
        found.has_length_range |=
            sentence.says(&["length"]) && sentence.ranges.iter().any(has_range);
        for comparison in sentence
            .comparisons
            .iter()
            .filter(|it| matches!(it.relation, Relation::Less | Relation::AtMost))
        {
            let (left, right) = (&comparison.left, &comparison.right);
            found.has_length_range |=
                matches!(left, Term::Call(Function::Abs, inner) if is_own(&inner[0]));
            found.is_text |= left.integer() == Some(1)
                && matches!(right, Term::Call(Function::Abs, inner) if is_own(&inner[0]))
                && (matches!(&*name.key, "S" | "T" | "s" | "t")
                    || sentence.says(&["string", "digits", "symbols", "characters"]));
            found.is_certain |=
                is_own(left) && right.is_constant() || is_own(right) && left.is_constant();
            found.has_many_digits |=
                is_own(left) && right.is_constant() && matches!(right, Term::Binary('^', ..));
            // Keep the widest bounds, because each may be for one kind of query only.
            match (left.integer(), right.integer()) {
                (Some(low), _) if is_own(right) => {
                    found.bounds.0 = Some(found.bounds.0.map_or(low, |known| known.min(low)))
                }
                (_, Some(high)) if is_own(left) => found.bounds.1 = found.bounds.1.max(Some(high)),
                _ => {}
            }
        }
    }
    *name = found;
}

/// The forms of queries in a sentence, such as `1 p x`: each tag with the names after it.
pub fn queries(tokens: &[Token], keys: &Keys) -> Vec<(String, Vec<String>)> {
    let form = |tokens: &[Token], is_quoted: bool| {
        let (tag, rest) = tokens.split_first()?;
        let is_tag = match &tag.lexeme {
            Lexeme::Number(digits) => digits.len() == 1,
            Lexeme::Quoted(text) => !text.contains(' '),
            _ => is_quoted,
        };
        let names = Vec::from_iter(
            rest.iter()
                .take_while(|token| token.is_spaced)
                .map_while(Token::name)
                .map(|name| keys.of(name)),
        );
        (is_tag && !names.is_empty() && (!is_quoted || names.len() == rest.len()))
            .then(|| (tag.text(), names))
    };
    let mut forms = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match &token.lexeme {
            Lexeme::Quoted(text) if text.contains(' ') => {
                let inner =
                    tokens::of(&format!("{}{}", super::markup::MATH_START, text.replace('`', " ")));
                forms.extend(form(&inner, true));
            }
            _ if index == 0
                || !matches!(
                    tokens[index - 1].lexeme,
                    Lexeme::Relation(..) | Lexeme::Sign('-' | '+' | '^')
                ) =>
            {
                forms.extend(form(&tokens[index..], false))
            }
            _ => {}
        }
    }
    forms
}
