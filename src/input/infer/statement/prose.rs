//! Finds bounds that a sentence gives in words, such as "between 1 and 100" or "does not exceed 10^5".

use super::math::{Comparison, Reader};
use super::relation::Relation;
use super::sentence::Sentence;
use super::tokens::{Lexeme, Token};
use crate::input::infer::term::{Function, Name, Term};

/// Phrases that come before a bound: whether it is an upper bound, and what to add to it.
const PHRASES: [(&str, bool, i128); 23] = [
    ("less than or equal to", true, 0),
    ("not less than", false, 0),
    ("no less than", false, 0),
    ("greater than or equal to", false, 0),
    ("not more than", true, 0),
    ("no more than", true, 0),
    ("not greater than", true, 0),
    ("no greater than", true, 0),
    ("not larger than", true, 0),
    ("no larger than", true, 0),
    ("not bigger than", true, 0),
    ("no bigger than", true, 0),
    ("not longer than", true, 0),
    ("no longer than", true, 0),
    ("at most", true, 0),
    ("exceed", true, 0),
    ("exceeds", true, 0),
    ("exceeding", true, 0),
    ("up to", true, 0),
    ("at least", false, 0),
    ("less than", true, -1),
    ("smaller than", true, -1),
    ("bounded by", true, 0),
];

pub fn read(tokens: &[Token], sentence: &mut Sentence) {
    let mut start = 0;
    while start < tokens.len() {
        let Some((low, high, length)) = range(&tokens[start..]) else {
            start += 1;
            continue;
        };
        let summed = summed_terms(&tokens[..start]);
        let is_absolute = tokens[..start].iter().any(|token| token.is_word(&["absolute"]))
            || tokens[start..].iter().take(length + 3).any(|token| token.is_word(&["absolute"]));
        let low = low.or_else(|| high.clone().filter(|_| is_absolute).map(Term::negated));
        match (&low, high) {
            (None, Some(cap)) if !summed.is_empty() => {
                sentence.sums.extend(summed.into_iter().map(|term| (term, cap.clone())))
            }
            (_, high) => sentence.ranges.push((subjects(&tokens[..start]), low, high)),
        }
        start += length;
    }
    if sentence.says(&["non - empty", "nonempty", "not empty"]) {
        sentence.words += "length ";
        sentence.ranges.push((Vec::new(), Some(1.into()), None));
    }
    sentence.listed = listed(tokens);
    if sentence.listed.is_empty() && sentence.says(&[" if "]) {
        sentence.listed = cases(&sentence.comparisons);
    }
    for (index, token) in tokens.iter().enumerate() {
        let said_of = subjects_of_is(&tokens[..index]);
        if let Some(word) = ["prime", "even", "odd"].into_iter().find(|word| token.is_word(&[word]))
        {
            let names =
                if said_of.is_empty() { named_after(&tokens[index + 1..]) } else { said_of };
            sentence.qualities.extend(names.into_iter().map(|name| (name, word)));
        } else if token.is_word(&["multiple", "multiples", "divisible"])
            && let Some((divisor, _)) = tokens.get(index + 2..).and_then(expression)
        {
            sentence.multiples.extend(said_of.into_iter().map(|name| (name, divisor.clone())));
        }
    }
}

/// The names in "n and m are both", if the tokens end like that.
fn subjects_of_is(tokens: &[Token]) -> Vec<Name> {
    let fillers = ["a", "an", "both", "all", "always", "positive", "to", "be", "guaranteed"];
    let is_filler = |token: &&Token| token.is_word(&fillers) || token.text() == "a";
    let mut before = tokens.iter().rev().skip_while(is_filler);
    if !before.next().is_some_and(|verb| verb.is_word(&["is", "are"])) {
        return Vec::new();
    }
    let is_in_list =
        |token: &&Token| token.name().is_some() || token.is_word(&["and"]) || token.is(',');
    let list = Vec::from_iter(before.take_while(is_in_list));
    let has_and = list.iter().any(|token| token.is_word(&["and"]));
    let names = list.into_iter().filter_map(Token::name).cloned();
    // In "1 ≤ k ≤ n, m is a prime", the comma ends another clause.
    let is_a_sum = tokens.iter().rev().take(7).any(|token| token.is_word(&["sum"]));
    names
        .take(if is_a_sum {
            0
        } else if has_and {
            4
        } else {
            1
        })
        .collect()
}

/// The name in "prime number p", given the tokens after "prime".
fn named_after(tokens: &[Token]) -> Vec<Name> {
    let nouns = ["integer", "integers", "number", "numbers", "positive", "modulo", "modulus"];
    let next = tokens.iter().find(|token| !token.is_word(&nouns));
    Vec::from_iter(next.and_then(Token::name).filter(|name| !name.is_index()).cloned())
}

fn after<'t>(tokens: &'t [Token], phrase: &str) -> Option<&'t [Token]> {
    phrase.split(' ').try_fold(tokens, |rest, word| {
        rest.split_first().filter(|(first, _)| first.is_word(&[word])).map(|(_, rest)| rest)
    })
}

fn expression(tokens: &[Token]) -> Option<(Term, &[Token])> {
    let mut reader = Reader::new(tokens);
    reader.expression().map(|term| (term, &tokens[reader.position..]))
}

/// The bounds that start here, and the number of their tokens.
fn range(tokens: &[Token]) -> Option<(Option<Term>, Option<Term>, usize)> {
    let used = |rest: &[Token]| tokens.len() - rest.len();
    for (first, second) in [("between", "and"), ("from", "to"), ("from", "through")] {
        if let Some((low, rest)) =
            after(tokens, first).and_then(expression).filter(|(low, _)| low.is_constant())
            && let Some((high, rest)) = after(rest, second).and_then(expression)
        {
            return Some((Some(low), Some(high), used(rest)));
        }
    }
    for phrase in ["length of", "length", "exactly", "consisting of", "consists of"] {
        if let Some((length, rest)) = after(tokens, phrase).and_then(expression) {
            // In "the length of S is 3", the bound comes after the name.
            let (length, rest) = after(rest, "is").and_then(expression).unwrap_or((length, rest));
            let is_length = phrase.starts_with("length")
                || rest
                    .iter()
                    .take(3)
                    .any(|next| next.is_word(&["characters", "letters", "digits"]));
            if is_length
                && length.is_constant()
                && !rest
                    .first()
                    .is_some_and(|next| next.is_word(&["or", "and", "to"]) || next.is(','))
            {
                return Some((Some(length.clone()), Some(length), used(rest)));
            }
        }
    }
    PHRASES.iter().find_map(|&(phrase, is_upper, step)| {
        let (bound, rest) = expression(after(tokens, phrase)?)?;
        let is_precision =
            rest.iter().take(3).any(|next| next.is_word(&["after", "decimal", "times"]));
        let bound = Some(bound.plus(step));
        (!is_precision)
            .then(|| if is_upper { (None, bound, used(rest)) } else { (bound, None, used(rest)) })
    })
}

/// The names that a bound after `tokens` is about: the last list of names outside parentheses.
fn subjects(tokens: &[Token]) -> Vec<Name> {
    let (mut names, mut depth) = (Vec::new(), 0);
    for (index, token) in tokens.iter().enumerate().rev() {
        depth += i32::from(token.is(')')) - i32::from(token.is('('));
        let is_bound = index > 0
            && tokens[index - 1].is_word(&["least", "most", "length", "next", "following"]);
        match token.name() {
            _ if depth > 0 => {}
            Some(name) if !is_bound && !matches!(&*name.base, "i" | "j") => {
                names.push(name.clone())
            }
            _ if names.is_empty() || token.is(',') || token.is('…') || token.is_word(&["and"]) => {
            }
            _ => break,
        }
    }
    names
}

/// What "the sum of n and the sum of m" adds up. `None` stands for the length of unnamed texts.
fn summed_terms(tokens: &[Token]) -> Vec<Option<Term>> {
    let Some(start) = tokens.iter().position(|token| token.is_word(&["sum", "sums", "total"]))
    else {
        return Vec::new();
    };
    let (mut terms, mut rest) = (Vec::new(), &tokens[start..]);
    while !rest.is_empty() {
        match expression(rest).filter(|(term, _)| {
            !term.names().is_empty() && !matches!(term, Term::Call(Function::Tuple, _))
        }) {
            Some((term, after)) => {
                // "over all t test cases" names the count of the cases, which is not summed.
                let is_count = after.first().is_some_and(|next| {
                    next.is_word(&["test", "testcases", "cases", "queries", "strings"])
                });
                terms.extend((!is_count).then_some(Some(term)));
                rest = after;
            }
            None => rest = &rest[1..],
        }
    }
    if terms.is_empty() && tokens[start..].iter().any(|token| token.is_word(&["length", "lengths"]))
    {
        terms.push(None);
    }
    terms
}

/// The numbers in "is 0 or 1", "(0 or 1)", "is either 1, 2 or 3" or `∈ {-1, 1}`.
fn listed(tokens: &[Token]) -> Vec<i128> {
    let starts = (0..tokens.len()).filter(|&index| {
        let is_aside = tokens[index].is('(')
            && tokens.get(index + 2).is_some_and(|next| next.is_word(&["or"]));
        is_aside
            || tokens[index].is('∈')
            || tokens[index].is_word(&["is", "are", "either", "equals"])
    });
    for start in starts {
        let (mut values, mut rest) = (Vec::new(), &tokens[start + 1..]);
        while let Some(next) = rest.first() {
            let quoted = if let Lexeme::Quoted(text) = &next.lexeme {
                text.parse().ok().map(|value| (Term::Integer(value), &rest[1..]))
            } else {
                None
            };
            match quoted.or_else(|| expression(rest).filter(|_| !next.is('⟨'))) {
                Some((Term::Integer(value), after)) => {
                    values.push(value);
                    rest = after;
                }
                None if next.is(',') || next.is('⟨') || next.is_word(&["or"]) => {
                    rest = &rest[1..]
                }
                _ => break,
            }
        }
        if values.len() > 1 && !rest.first().is_some_and(|next| next.is('…')) {
            return values;
        }
    }
    Vec::new()
}

/// The numbers in "if a_i = 1, …, and if a_i = 2, …".
fn cases(comparisons: &[Comparison]) -> Vec<i128> {
    let value = |it: &Comparison| {
        let is_case = it.relation == Relation::Equal && it.left == comparisons[0].left;
        it.right.integer().filter(|_| is_case)
    };
    comparisons.iter().map(value).collect::<Option<_>>().unwrap_or_default()
}
