//! Finds the names of the input's values, in the order in which the input has them.

use super::declared::Declared;
use super::keys::{Keys, Specification, declaring};
use super::mentions::{Mention, mentions};
use super::relation::Relation;
use super::sentence::Sentence;
use super::tokens::{self, Lexeme, Token};
use crate::input::infer::term::{Function, Name, Term};

const MOST_NAMES: usize = 40;

pub fn declared(
    specification: &Specification,
    keys: &Keys,
    sentences: &[Sentence],
) -> Vec<Declared> {
    let mentions = mentions(&declaring(specification), keys);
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
        add_facts(&mut name, keys, sentences);
        names.extend((!matches!(&*name.key, "i" | "j") || mention.is_certain).then_some(name));
    }
    names
}

fn add_facts(name: &mut Declared, keys: &Keys, sentences: &[Sentence]) {
    let is_own = |term: &Term| term.name().is_some_and(|other| keys.of(other) == name.key);
    let mut found = name.clone();
    for sentence in sentences {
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
        let is_of_numbers = sentence.says(&[" integers "]) && !sentence.says(&["string"]);
        found.is_text |= is_text
            && !is_of_numbers
            && !sentence.says(&["line", "input consists", "case consists"]);
        let has_range = |(names, low, high): &(Vec<Name>, Option<Term>, Option<Term>)| {
            low != high && names.iter().any(|other| keys.of(other) == name.key)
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
