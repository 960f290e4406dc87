//! Splits a line of a statement into words, numbers, names and signs, in LaTeX or in plain text.

use super::markup::{MATH_END, MATH_START};
use super::relation::Relation;
use crate::input::infer::term::Name;

#[derive(Clone, PartialEq)]
pub enum Lexeme {
    Word(String),
    Number(String),
    Name(Name),
    Quoted(String),
    /// The flag is set for `>` and `≥`, whose sides are swapped.
    Relation(Relation, bool),
    /// `…` stands for every kind of ellipsis, and `⟨` and `⟩` for the braces of a set.
    Sign(char),
    /// The end of a sentence.
    Stop,
}

#[derive(Clone)]
pub struct Token {
    pub lexeme: Lexeme,
    pub is_spaced: bool,
    pub is_math: bool,
}

impl Token {
    pub fn name(&self) -> Option<&Name> {
        if let Lexeme::Name(name) = &self.lexeme { Some(name) } else { None }
    }

    pub fn is(&self, sign: char) -> bool {
        self.lexeme == Lexeme::Sign(sign)
    }

    pub fn is_word(&self, words: &[&str]) -> bool {
        matches!(&self.lexeme, Lexeme::Word(word) if words.iter().any(|own| own.eq_ignore_ascii_case(word)))
    }

    pub fn text(&self) -> String {
        match &self.lexeme {
            Lexeme::Word(text) | Lexeme::Number(text) | Lexeme::Quoted(text) => text.clone(),
            Lexeme::Name(name) if name.subscript.is_empty() => name.base.clone(),
            Lexeme::Name(name) => format!("{}_{}", name.base, name.subscript),
            Lexeme::Relation(relation, true) => relation.symbol().replace('<', ">"),
            Lexeme::Relation(relation, false) => relation.symbol().into(),
            Lexeme::Sign('⟨') => "{".into(),
            Lexeme::Sign('⟩') => "}".into(),
            Lexeme::Sign(sign) => sign.to_string(),
            Lexeme::Stop => ".".into(),
        }
    }
}

pub fn of(line: &str) -> Vec<Token> {
    let (mut letters, mut in_math, mut depth) = (Vec::new(), Vec::new(), 0u32);
    // LaTeX allows spaces around the sign of a subscript, and "i.e." ends no sentence.
    let spellings = [
        ("**", ""),
        (" _ ", "_"),
        ("_ {", "_{"),
        ("i.e.", "that is"),
        ("i. e.", "that is"),
        ("e.g.", "such as"),
    ];
    let line = spellings.iter().fold(line.to_owned(), |line, (from, to)| line.replace(from, to));
    for letter in line.chars() {
        match letter {
            MATH_START => depth += 1,
            MATH_END => depth = depth.saturating_sub(1),
            _ => {
                letters.push(letter);
                in_math.push(depth > 0);
            }
        }
    }
    let mut scanner = Scanner { letters, in_math, position: 0, is_spaced: true };
    let mut tokens = Vec::new();
    while let Some(&is_math) = scanner.in_math.get(scanner.position) {
        if let Some(lexeme) = scanner.lexeme(is_math) {
            tokens.push(Token {
                lexeme,
                is_spaced: std::mem::take(&mut scanner.is_spaced),
                is_math,
            });
        }
    }
    tell_names_from_words(&mut tokens);
    tokens
}

/// Outside a formula, "a" may be an article, and a short word beside `≤` is a name.
fn tell_names_from_words(tokens: &mut [Token]) {
    for index in (0..tokens.len()).filter(|&index| !tokens[index].is_math).collect::<Vec<_>>() {
        let is_relation = |place: usize| {
            tokens.get(place).is_some_and(|token| matches!(token.lexeme, Lexeme::Relation(..)))
        };
        let verbs = ["is", "are", "and", "has", "consists", "contains", "of", "or"];
        let before_word = tokens
            .get(index + 1)
            .is_some_and(|next| matches!(next.lexeme, Lexeme::Word(_)) && !next.is_word(&verbs));
        let after_apostrophe = index > 0 && tokens[index - 1].is('\'');
        tokens[index].lexeme = match tokens[index].lexeme.clone() {
            Lexeme::Name(name)
                if name.subscript.is_empty()
                    && (after_apostrophe
                        || before_word && matches!(&*name.base, "a" | "A" | "I")) =>
            {
                Lexeme::Word(name.base)
            }
            Lexeme::Word(base)
                if base.len() <= 12
                    && is_relation(index + 1)
                    && is_relation(index.wrapping_sub(1)) =>
            {
                Lexeme::Name(Name { base, subscript: String::new() })
            }
            other => other,
        };
    }
}

struct Scanner {
    letters: Vec<char>,
    in_math: Vec<bool>,
    position: usize,
    is_spaced: bool,
}

impl Scanner {
    fn ahead(&self, distance: usize) -> char {
        self.letters.get(self.position + distance).copied().unwrap_or('\n')
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = text.chars().zip(0..).all(|(letter, distance)| self.ahead(distance) == letter);
        self.position += if found { text.chars().count() } else { 0 };
        found
    }

    fn run(&mut self, belongs: impl Fn(char) -> bool) -> String {
        let (start, is_math) = (self.position, self.in_math.get(self.position).copied());
        while self.position < self.letters.len()
            && belongs(self.ahead(0))
            && self.in_math.get(self.position).copied() == is_math
        {
            self.position += 1;
        }
        self.letters[start.min(self.position).min(self.letters.len())
            ..self.position.min(self.letters.len())]
            .iter()
            .collect()
    }

    /// `None` for what is only spacing or style.
    fn lexeme(&mut self, is_math: bool) -> Option<Lexeme> {
        let first = self.ahead(0);
        if first.is_ascii_digit() {
            return Some(self.number());
        }
        if first.is_ascii_alphabetic() {
            let base = self.run(|letter| letter.is_ascii_alphabetic());
            return Some(self.word_or_name(base, is_math));
        }
        if first.is_alphabetic() {
            return Some(Lexeme::Word(
                self.run(|letter| letter.is_alphabetic() && !letter.is_ascii()),
            ));
        }
        if let Some(text) = self.quoted(is_math) {
            return Some(Lexeme::Quoted(text));
        }
        for (text, relation, is_swapped) in [
            ("<=", Relation::AtMost, false),
            (">=", Relation::AtMost, true),
            ("!=", Relation::Unequal, false),
            ("==", Relation::Equal, false),
            ("\\not=", Relation::Unequal, false),
            ("\\not =", Relation::Unequal, false),
        ] {
            if self.eat(text) {
                return Some(Lexeme::Relation(relation, is_swapped));
            }
        }
        if self.eat("..") {
            self.run(|letter| letter == '.');
            return Some(Lexeme::Sign('…'));
        }
        self.position += 1;
        match first {
            '\\' => self.command(),
            '.' | '。' if !self.ahead(0).is_ascii_lowercase() => Some(Lexeme::Stop),
            _ if first.is_whitespace() || first == '~' => self.space(),
            _ => Some(sign(first)),
        }
    }

    fn space(&mut self) -> Option<Lexeme> {
        self.is_spaced = true;
        None
    }

    fn number(&mut self) -> Lexeme {
        let mut digits = self.run(|letter| letter.is_ascii_digit());
        let is_exponent =
            self.position > digits.len() && self.letters[self.position - digits.len() - 1] == '^';
        // Groups of three digits may be set apart: 200,000 and 200\,000 and 200 000.
        let mut may_group = digits.len() <= 3 && !is_exponent;
        while may_group {
            let start = self.position;
            let has_gap = [
                "\\,", "{,}", "\\ ", " \\ ", " \\, ", "\\;", "~", ",", " ", "\u{2009}", "\u{a0}",
                "'",
            ]
            .iter()
            .any(|gap| self.eat(gap));
            let group = self.run(|letter| letter.is_ascii_digit());
            may_group = has_gap && group.len() == 3;
            if may_group { digits += &group } else { self.position = start }
        }
        if matches!(self.ahead(0), '.' | 'e') && self.ahead(1).is_ascii_digit() {
            digits.push(self.ahead(0));
            self.position += 1;
            digits += &self.run(|letter| letter.is_ascii_digit());
        }
        Lexeme::Number(digits)
    }

    fn word_or_name(&mut self, base: String, is_math: bool) -> Lexeme {
        let subscript = self.subscript();
        let is_function =
            ["min", "max", "gcd", "sum", "abs", "len", "and", "or", "is", "if", "for", "th"]
                .contains(&&*base);
        let is_name = base.len() == 1
            || !is_function && (!subscript.is_empty() || is_math && base.len() <= 3);
        if is_name { Lexeme::Name(Name { base, subscript }) } else { Lexeme::Word(base) }
    }

    fn subscript(&mut self) -> String {
        let mut parts = Vec::new();
        loop {
            let part = match () {
                _ if self.eat("_{") => self.up_to('{', '}'),
                _ if self.eat("[") => self.up_to('[', ']'),
                _ if self.ahead(0) == '_' && self.ahead(1).is_ascii_digit() && self.eat("_") => {
                    self.run(|letter| letter.is_ascii_digit())
                }
                _ if self.ahead(0) == '_' && self.ahead(1).is_ascii_alphabetic() => {
                    self.position += 2;
                    self.letters[self.position - 1].into()
                }
                _ => return parts.join(","),
            };
            parts.push(
                part.replace(|letter: char| letter.is_whitespace() || "\\{}".contains(letter), ""),
            );
        }
    }

    /// The text up to the bracket that closes the one just read.
    fn up_to(&mut self, opening: char, closing: char) -> String {
        let (mut text, mut depth) = (String::new(), 1);
        while self.position < self.letters.len() {
            let letter = self.ahead(0);
            self.position += 1;
            depth += i32::from(letter == opening) - i32::from(letter == closing);
            if depth == 0 {
                break;
            }
            text.push(letter);
        }
        text
    }

    fn quoted(&mut self, is_math: bool) -> Option<String> {
        let is_after_letter =
            self.position > 0 && self.letters[self.position - 1].is_alphanumeric();
        let closing = match self.ahead(0) {
            '\'' if is_math || is_after_letter => return None,
            quote @ ('`' | '"' | '\'') => quote,
            '«' => '»',
            '“' => '”',
            '‘' => '’',
            _ => return None,
        };
        let length = (2..60).find(|&distance| self.ahead(distance) == closing)?;
        let text = String::from_iter(&self.letters[self.position + 1..self.position + length]);
        self.position += length + 1;
        let inner = text.trim_matches('`');
        Some(if inner.is_empty() { text } else { inner.into() })
    }

    fn command(&mut self) -> Option<Lexeme> {
        let name = self.run(|letter| letter.is_ascii_alphabetic());
        if name.is_empty() {
            self.position += 1;
            return match self.letters.get(self.position - 1)? {
                '{' => Some(Lexeme::Sign('⟨')),
                '}' => Some(Lexeme::Sign('⟩')),
                &letter @ ('#' | '%' | '_' | '|') => Some(Lexeme::Sign(letter)),
                _ => self.space(),
            };
        }
        Some(sign(match &*name {
            "le" | "leq" | "leqq" | "leqslant" => '≤',
            "ge" | "geq" | "geqq" | "geqslant" => '≥',
            "lt" => '<',
            "gt" => '>',
            "ne" | "neq" => '≠',
            "times" | "cdot" => '*',
            "in" => '∈',
            "lvert" | "rvert" | "vert" | "mid" => '|',
            "lfloor" => '(',
            "rfloor" => ')',
            "lbrace" => '⟨',
            "rbrace" => '⟩',
            _ if name.starts_with("dots") || name.ends_with("dots") => '…',
            "left" | "right" | "displaystyle" | "limits" | "rm" | "it" | "bf" | "big" | "Big"
            | "quad" | "qquad" | "space" => return self.space(),
            "hspace" | "phantom" if self.eat("{") => {
                self.up_to('{', '}');
                return self.space();
            }
            "texttt" | "mathtt" | "t" if self.eat("{") => {
                return Some(Lexeme::Quoted(self.up_to('{', '}').replace('\\', "")));
            }
            "text" | "mathrm" | "textrm" | "mathit" | "operatorname" | "mathbf" | "textbf"
            | "textit" | "emph"
                if self.eat("{") =>
            {
                let (start, text) = (self.position, self.up_to('{', '}'));
                if text.chars().all(|letter| letter.is_ascii_alphabetic()) && !text.is_empty() {
                    return Some(self.word_or_name(text, true));
                }
                // Read a phrase as prose, without its closing brace.
                let end = self.position.min(self.letters.len());
                self.in_math[start..end].fill(false);
                (self.letters[end - 1], self.position) = (' ', start);
                return None;
            }
            "sum" => {
                self.eat("\\limits");
                self.subscript();
                return Some(Lexeme::Word("∑".into()));
            }
            "dfrac" | "tfrac" => return Some(Lexeme::Word("frac".into())),
            "ell" => return Some(self.word_or_name("l".into(), true)),
            _ => return Some(Lexeme::Word(name)),
        }))
    }
}

fn sign(letter: char) -> Lexeme {
    match letter {
        '≤' | '≦' | '⩽' => Lexeme::Relation(Relation::AtMost, false),
        '≥' | '≧' | '⩾' => Lexeme::Relation(Relation::AtMost, true),
        '<' | '＜' => Lexeme::Relation(Relation::Less, false),
        '>' => Lexeme::Relation(Relation::Less, true),
        '=' => Lexeme::Relation(Relation::Equal, false),
        '≠' => Lexeme::Relation(Relation::Unequal, false),
        '×' | '·' | '⋅' | '∙' => Lexeme::Sign('*'),
        '−' => Lexeme::Sign('-'),
        '–' => Lexeme::Sign('—'),
        '⋯' | '⋮' => Lexeme::Sign('…'),
        '，' | '、' => Lexeme::Sign(','),
        '∑' | 'Σ' => Lexeme::Word("∑".into()),
        _ => Lexeme::Sign(letter),
    }
}
