//! Reads what a statement says about the input: the names of its values, and facts about them.
//!
//! `markup` removes HTML and Markdown, `tokens` reads LaTeX and prose alike, `math` finds
//! comparisons, `prose` finds bounds in words, and `names` finds the values in their order.

mod declared;
mod keys;
mod markup;
mod math;
mod mentions;
mod names;
mod prose;
mod relation;
mod sentence;
mod tokens;

use regex_lite::Regex;

pub use self::declared::Declared;
use self::keys::Keys;
use self::markup::{Section, lines};
pub use self::markup::{allows_several_outputs, samples_in};
pub use self::math::Comparison;
pub use self::relation::Relation;
pub use self::sentence::Sentence;
use self::tokens::{Lexeme, Token};
use super::term::Name;

const MOST_SENTENCES: usize = 150;
const MOST_TOKENS: usize = 300;

#[derive(Default)]
pub struct Statement {
    /// The values of the input, in order.
    pub names: Vec<Declared>,
    /// The sentences about the input and its constraints.
    pub sentences: Vec<Sentence>,
    /// The sentences of the story before them.
    pub legend: Vec<Sentence>,
    pub has_test_cases: bool,
    /// The tag and the names of each kind of query.
    queries: Vec<(String, Vec<String>)>,
    keys: Keys,
    /// The words of the legend and the sentences.
    words: String,
    /// Each sentence about the input, as [`bare`] gives it.
    formulas: Vec<String>,
}

impl Statement {
    pub fn read(text: &str) -> Self {
        let mut parts: Vec<(Section, Vec<Token>)> = Vec::new();
        for (section, line) in lines(text) {
            let tokens = tokens::of(&line);
            let sentences = tokens.split(|token| token.lexeme == Lexeme::Stop);
            let sentences = sentences.filter(|tokens| (1..=MOST_TOKENS).contains(&tokens.len()));
            // A picture of the input takes whole lines, so a scrap of a longer line is none.
            let is_scrap = |own: &[Token]| own.len() + 1 < tokens.len() && keys::is_layout(own);
            let sentences = sentences.filter(|own| !is_scrap(own));
            parts.extend(sentences.map(|tokens| (section, tokens.to_vec())));
        }
        if parts.iter().all(|(section, _)| *section == Section::Legend) {
            parts.iter_mut().for_each(|(section, _)| *section = Section::Input);
        }
        let of = |wanted: &[Section]| {
            let own = parts.iter().filter(|(section, _)| wanted.contains(section));
            Vec::from_iter(
                own.take(MOST_SENTENCES).map(|(section, tokens)| (*section, &tokens[..])),
            )
        };
        let (legend, specification) =
            (of(&[Section::Legend]), of(&[Section::Input, Section::Constraints]));
        let mut statement = Self { keys: Keys::new(&specification), ..Self::default() };
        let mut topic = Vec::new();
        for &(section, tokens) in
            specification.iter().filter(|(_, tokens)| !keys::is_layout(tokens))
        {
            let mut sentence = statement.sentence(section, tokens);
            let is_about_a_new_line =
                sentence.says(&["line contain", "lines contain", "lines follow"]);
            if sentence.topic.is_empty() && section == Section::Input && !is_about_a_new_line {
                sentence.topic = topic;
            }
            topic = sentence.topic.clone();
            statement.sentences.push(sentence);
        }
        statement.legend =
            legend.iter().map(|&(section, tokens)| statement.sentence(section, tokens)).collect();
        statement.words = Vec::from_iter(
            statement.legend.iter().chain(&statement.sentences).map(|sentence| &*sentence.words),
        )
        .join(".");
        let text_of = |tokens: &[Token]| Vec::from_iter(tokens.iter().map(Token::text)).concat();
        statement.formulas =
            specification.iter().map(|(_, tokens)| bare(&text_of(tokens))).collect();
        statement.has_test_cases = statement.says(&[
            "test case",
            "testcase",
            "each case",
            "sets of input",
            "テストケース",
        ]);
        statement.queries = specification
            .iter()
            .chain(&legend)
            .flat_map(|(_, tokens)| names::queries(tokens, &statement.keys))
            .collect();
        statement.names = names::declared(&specification, &statement.keys, &statement.sentences);
        statement
    }

    fn sentence(&self, section: Section, tokens: &[Token]) -> Sentence {
        let words = format!(" {} ", Vec::from_iter(tokens.iter().map(Token::text)).join(" "))
            .to_lowercase();
        let shown = tokens
            .iter()
            .map(|token| format!("{}{}", if token.is_spaced { " " } else { "" }, token.text()));
        let quoted = tokens.iter().filter_map(|token| {
            if let Lexeme::Quoted(text) = &token.lexeme { Some(text.clone()) } else { None }
        });
        let mut sentence = Sentence {
            shown: String::from_iter(shown).trim().into(),
            words,
            topic: tokens
                .iter()
                .filter_map(Token::name)
                .filter(|name| !name.is_index())
                .map(|name| self.key(name))
                .collect(),
            quoted: quoted.collect(),
            comparisons: math::comparisons(tokens)
                .into_iter()
                .filter_map(|it| it.map(|term| self.keys.split_products(term)))
                .collect(),
            ..Sentence::default()
        };
        sentence
            .comparisons
            .retain(|it| self.keys.has_value_like_an_index || !it.is_about_an_index());
        prose::read(tokens, &mut sentence);
        if sentence.says(&[" or "]) {
            sentence.is_loosened = math::take_in_exceptions(&mut sentence.comparisons);
        }
        for (term, _) in &mut sentence.sums {
            *term = term.as_ref().and_then(|term| self.keys.split_products(term));
        }
        let is_only_about_types = sentence.says(&["integer", "整数"])
            && tokens
                .iter()
                .all(|token| !matches!(token.lexeme, Lexeme::Number(_) | Lexeme::Relation(..)))
            && tokens.len() < 10 + 2 * sentence.topic.len();
        sentence.is_constraint = (section == Section::Constraints || sentence.says(&["guarantee"]))
            && !is_only_about_types
            && !sentence.says(&["not guaranteed"]);
        sentence
    }

    /// The one spelling of a name: `A` for both `A_i` and `A_N`, but `x_1` for a single value.
    pub fn key(&self, name: &Name) -> String {
        self.keys.of(name)
    }

    pub fn declared(&self, key: &str) -> Option<&Declared> {
        self.names.iter().find(|name| name.key == key)
    }

    /// The names of the values of a query, if the statement shows one with this tag and so many.
    pub fn query(&self, tag: &str, values: usize) -> Option<&[String]> {
        let found = self.queries.iter().find(|(own, names)| own == tag && names.len() == values);
        found
            .map(|(_, names)| &names[..])
            .or((values == 0 && !self.queries.is_empty()).then_some(&[]))
    }

    /// Whether a sentence about the input has one of the phrases.
    pub fn says(&self, phrases: &[&str]) -> bool {
        self.sentences.iter().any(|sentence| sentence.says(phrases))
    }

    /// Like [`Self::says`], with the legend too.
    pub fn mentions(&self, phrases: &[&str]) -> bool {
        phrases.iter().any(|phrase| self.words.contains(phrase))
    }

    pub fn starts_with_cases(&self) -> bool {
        self.has_test_cases
            && self.names.first().is_some_and(|name| name.key.eq_ignore_ascii_case("t"))
    }

    pub fn has_formula(&self, formula: &str) -> bool {
        let formula = bare(formula);
        self.formulas.iter().any(|sentence| sentence.contains(&formula))
    }

    pub fn matches(&self, pattern: &str) -> bool {
        Regex::new(pattern).is_ok_and(|pattern| pattern.is_match(&self.words))
    }
}

/// A formula without the signs that people write in several ways, or leave out.
fn bare(formula: &str) -> String {
    formula
        .replace(['*', '(', ')', '{', '}'], "")
        .replace('—', "-")
        .replace("cdot", "")
        .replace("times", "")
}
