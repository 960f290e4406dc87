//! Finds each place where a sentence names a value, and what the words around it say.

use super::declared::Declared;
use super::keys::{Keys, is_layout};
use super::tokens::Token;
use crate::input::infer::term::Name;

const LINES: [&str; 2] = ["lines", "rows"];
const VALUES: [&str; 4] = ["integers", "numbers", "elements", "values"];
const OTHER_THINGS: [&str; 4] = ["strings", "pairs", "edges", "words"];
const TEXTS: [&str; 6] = ["string", "strings", "word", "character", "letter", "characters"];

pub struct Mention {
    pub declared: Declared,
    /// Whether it is only in parentheses, after a dash, or an ordinal such as "the d-th day".
    pub is_aside: bool,
    /// Whether it is in a list such as "two integers u and v", which introduces new values.
    pub is_introduced: bool,
}

/// What has been read of one sentence.
#[derive(Default)]
struct Context {
    depth: i32,
    is_after_dash: bool,
    /// The names that count lines or values.
    counts: Vec<String>,
    /// Whether a line has as many things as a name says, and whether they are single values.
    counts_in_line: Option<bool>,
    is_in_short_list: bool,
}

pub fn mentions(sentences: &[&[Token]], keys: &Keys) -> Vec<Mention> {
    let mut mentions = Vec::new();
    // "The next m lines describe roads." also counts the values of the sentence after it.
    let mut announced = Vec::new();
    for (number, &tokens) in sentences.iter().enumerate() {
        if tokens.iter().take(4).any(|token| token.is_word(&["next", "last", "then", "following"]))
        {
            announced.clear();
        }
        let is_remark = tokens.iter().take(3).any(|token| token.is_word(&["let", "guaranteed"]));
        let mut context = Context { counts: announced.clone(), ..Context::default() };
        for (index, token) in tokens.iter().enumerate() {
            context.pass(token);
            let is_value = |name: &&Name| name.base.len() < 4 || !is_layout(tokens);
            let Some(name) = token.name().filter(is_value) else { continue };
            let is_aside = context.depth > 0 || context.is_after_dash;
            let declared = Declared {
                sentence: (number, is_layout(tokens)),
                ..context.describe(name, tokens, index, keys)
            };
            let is_ordinal = tokens.get(index + 2).is_some_and(|next| next.is_word(&["th"]));
            let noun = counted_noun(&tokens[index + 1..]).filter(|_| !is_ordinal && !is_aside);
            match noun {
                Some(noun) if noun.is_word(&LINES) => announced.push(declared.key.clone()),
                Some(noun) => context.counts_in_line = Some(noun.is_word(&VALUES)),
                None if !is_aside && !is_ordinal => announced.clear(),
                None => {}
            }
            context.counts.extend(noun.map(|_| declared.key.clone()));
            let is_introduced = context.is_in_short_list && !is_aside && noun.is_none();
            if !is_remark || number == 0 {
                mentions.push(Mention {
                    declared,
                    is_aside: is_aside || is_ordinal,
                    is_introduced,
                });
            }
        }
    }
    mentions
}

/// The word "lines" in "n - 1 lines", given the tokens after `n`.
fn counted_noun(tokens: &[Token]) -> Option<&Token> {
    let goes_on =
        |next: &&Token| next.name().is_none() && !['(', '—', ','].iter().any(|&sign| next.is(sign));
    let is_noun = |next: &&Token| {
        next.is_word(&LINES) || next.is_word(&VALUES) || next.is_word(&OTHER_THINGS)
    };
    tokens.iter().take(6).take_while(goes_on).find(is_noun)
}

impl Context {
    fn pass(&mut self, token: &Token) {
        self.depth += i32::from(token.is('(')) - i32::from(token.is(')'));
        self.is_after_dash = (self.is_after_dash || token.is('—'))
            && !token.is_word(&["integer", "integers", "followed"]);
        let is_in_list = token.name().is_some()
            || token.is(',')
            || token.is('-')
            || token.is(':')
            || token.is_word(&[
                "and",
                "of",
                "space",
                "separated",
                "positive",
                "integer",
                "distinct",
            ])
            || token.is_word(&VALUES);
        self.is_in_short_list =
            token.is_word(&["two", "three", "four", "pair"]) || self.is_in_short_list && is_in_list;
    }

    fn describe(&self, name: &Name, tokens: &[Token], index: usize, keys: &Keys) -> Declared {
        let (key, after) = (keys.of(name), &tokens[index + 1..]);
        let is_indexed = !name.subscript.is_empty()
            && key.matches('_').count() < name.subscript.split(',').count();
        let is_sibling = |token: &Token| {
            token.name().is_some_and(|other| other != name && keys.of(other) == key)
        };
        let is_listed = after.iter().take(2).any(is_sibling)
            || after.iter().find(|next| !next.is(',')).is_some_and(|next| next.is('…'));
        // `c_{1,1}c_{1,2}` has no space between its values, so it is a text.
        let is_run_together = after.first().is_some_and(|next| is_sibling(next) && !next.is_spaced);
        let is_array = match self.counts_in_line {
            _ if is_listed => Some(true),
            _ if is_layout(tokens) || self.is_in_short_list => Some(false),
            Some(true) if is_indexed && self.counts.len() == 1 => Some(true),
            None if !is_indexed => Some(false),
            _ => None,
        };
        let in_subscript =
            name.subscript.chars().filter(char::is_ascii_alphabetic).map(String::from);
        Declared {
            is_indexed,
            is_array,
            is_certain: is_layout(tokens),
            is_text: is_run_together
                || tokens[..index].last().is_some_and(|word| word.is_word(&TEXTS)),
            counted_by: in_subscript.chain(self.counts.iter().cloned()).collect(),
            key,
            ..Declared::default()
        }
    }
}
