//! Finds the names of the input's values, in the order in which the input has them.

use std::collections::HashSet;

use super::Statement;
use super::markup::Section;
use super::math::Relation;
use super::tokens::{self, Lexeme, Token};
use crate::input::infer::term::{Function, Name, Term};

const MOST_NAMES: usize = 40;
const COUNTED: [&str; 10] = [
    "lines", "rows", "integers", "numbers", "strings", "pairs", "elements", "values", "edges",
    "words",
];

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
    /// Whether the length of the text has bounds of its own.
    pub has_length_range: bool,
    pub has_many_digits: bool,
    pub bounds: (Option<i128>, Option<i128>),
    /// The names that say how many of it there are.
    pub counted_by: Vec<String>,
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
}

impl Keys {
    pub fn new(specification: &Specification) -> Self {
        let mut keys = Self::default();
        let all =
            specification.iter().flat_map(|(_, tokens)| tokens.iter()).filter_map(Token::name);
        keys.singles
            .extend(all.filter(|name| name.subscript.is_empty()).map(|name| name.base.clone()));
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
        Vec::from_iter([&*name.base].into_iter().chain(fixed)).join("_")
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
    // Each mention, and whether it is only an aside, in parentheses or after a dash.
    let mut mentions: Vec<(Declared, bool)> = Vec::new();
    for tokens in declaring(specification) {
        let (mut depth, mut is_after_dash, mut counts) = (0, false, Vec::new());
        for (index, token) in tokens.iter().enumerate() {
            depth += i32::from(token.is('(')) - i32::from(token.is(')'));
            is_after_dash = (is_after_dash || token.is('—'))
                && !token.is_word(&["integer", "integers", "followed"]);
            let Some(name) = token.name().filter(|name| name.base.len() < 4 || !is_layout(tokens))
            else {
                continue;
            };
            let key = statement.key(name);
            let in_subscript =
                name.subscript.chars().filter(char::is_ascii_alphabetic).map(String::from);
            let is_after = |words: &[&str]| {
                tokens[index.saturating_sub(1)..index].iter().any(|before| before.is_word(words))
            };
            let declared = Declared {
                is_indexed: !name.subscript.is_empty()
                    && key.matches('_').count() < name.subscript.split(',').count(),
                is_certain: is_layout(tokens),
                is_text: is_after(&[
                    "string",
                    "strings",
                    "word",
                    "character",
                    "letter",
                    "characters",
                ]),
                counted_by: in_subscript.chain(counts.iter().cloned()).collect(),
                key: key.clone(),
                ..Declared::default()
            };
            let mut following = tokens[index + 1..].iter().take(6).take_while(|next| {
                next.name().is_none() && !next.is('(') && !next.is('—') && !next.is(',')
            });
            if following.any(|next| next.is_word(&COUNTED)) {
                counts.push(key);
            }
            mentions.push((declared, depth > 0 || is_after_dash));
        }
    }
    let mut names: Vec<Declared> = Vec::new();
    for (mention, is_aside) in &mentions {
        let others = mentions.iter().filter(|(other, _)| other.key == mention.key);
        let comes_later = *is_aside && others.clone().any(|(_, is_aside)| !is_aside);
        if comes_later
            || names.len() == MOST_NAMES
            || names.iter().any(|name| name.key == mention.key)
        {
            continue;
        }
        let mut name = mention.clone();
        for (other, _) in others {
            (name.is_indexed, name.is_text) =
                (name.is_indexed || other.is_indexed, name.is_text || other.is_text);
            name.counted_by.extend(other.counted_by.iter().filter(|_| other.is_indexed).cloned());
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
        let is_own_sentence = sentence.topic.first() == Some(&name.key)
            || sentence.topic.contains(&name.key) && sentence.says(&["are strings", "each of"]);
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
            low != high
                && high.is_some()
                && names.iter().any(|other| statement.key(other) == name.key)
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
