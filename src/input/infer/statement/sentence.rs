//! What one sentence of a statement says.

use super::math::Comparison;
use crate::input::infer::term::{Name, Term};

#[derive(Default)]
pub struct Sentence {
    pub shown: String,
    /// The tokens in lower case, each with a space before and after it.
    pub words: String,
    /// The names in the sentence, or else those of the sentence before it.
    pub topic: Vec<String>,
    pub quoted: Vec<String>,
    pub comparisons: Vec<Comparison>,
    /// Bounds in words: whose they are, the lower one and the upper one.
    pub ranges: Vec<(Vec<Name>, Option<Term>, Option<Term>)>,
    /// Each total with its cap. Without a term, it is the length of the texts in the topic.
    pub sums: Vec<(Option<Term>, Term)>,
    /// The values in "is 0, 1 or 2".
    pub listed: Vec<i128>,
    /// The names that are said to be "prime", "even" or "odd", each with that word.
    pub qualities: Vec<(Name, &'static str)>,
    /// The two sides of "n is divisible by k".
    pub multiples: Vec<(Name, Term)>,
    /// Whether a rule of the sentence was made looser, because no format can say it.
    pub is_loosened: bool,
    /// Whether the sentence promises something about the input.
    pub is_constraint: bool,
}

impl Sentence {
    pub fn says(&self, phrases: &[&str]) -> bool {
        phrases.iter().any(|phrase| self.words.contains(phrase))
    }
}
