//! Splits a source into tokens, without its comments and the lines that the preprocessor drops.

use super::directives::{Directives, first_word};
use super::token::{DEFINE, END_OF_DEFINE, Kind, Syntax, Token};

/// The signs of several characters, longest first.
const SIGNS: &str = ">>>= <<= >>= >>> <=> ..= ... **= //= <= >= == != && || ++ -- += -= *= /= %= &= |= ^= << >> -> => :: .. ** // :=";

struct Lexer<'s> {
    source: &'s str,
    syntax: Syntax,
    position: usize,
    tokens: Vec<Token<'s>>,
    directives: Directives<'s>,
    is_in_define: bool,
    depth: usize,
}

pub fn tokens<'s>(source: &'s str, syntax: Syntax, macros: &'s [String]) -> Vec<Token<'s>> {
    let (tokens, directives) = (Vec::new(), Directives::new(macros));
    let mut lexer =
        Lexer { source, syntax, position: 0, tokens, directives, is_in_define: false, depth: 0 };
    while let Some(first) = lexer.rest().chars().next() {
        lexer.step(first);
    }
    lexer.end_line();
    lexer.tokens
}

impl<'s> Lexer<'s> {
    fn rest(&self) -> &'s str {
        &self.source[self.position..]
    }

    fn push(&mut self, kind: Kind, text: &'s str, length: usize) {
        let (start, end) = (self.position, self.position + length);
        if self.directives.is_active() {
            self.tokens.push(Token { kind, text, start, end });
        }
        self.position = end;
    }

    fn take(&mut self, kind: Kind, length: usize) {
        self.push(kind, &self.rest()[..length], length);
    }

    fn end_line(&mut self) {
        let ends_statement = self.syntax == Syntax::Python
            && self.depth == 0
            && self.tokens.last().is_some_and(|last| last.text != ";");
        if ends_statement {
            self.push(Kind::Sign, ";", 0);
        } else if std::mem::take(&mut self.is_in_define) {
            self.push(Kind::Close, END_OF_DEFINE, 0);
        }
    }

    fn step(&mut self, first: char) {
        let (rest, is_python) = (self.rest(), self.syntax == Syntax::Python);
        match first {
            '\n' => {
                self.end_line();
                self.position += 1;
            }
            '\\' if rest.starts_with("\\\n") => self.position += 2,
            _ if first.is_whitespace() => self.position += first.len_utf8(),
            '#' if is_python => self.position += rest.find('\n').unwrap_or(rest.len()),
            '#' if self.syntax == Syntax::C && !self.is_in_define => self.directive(),
            '/' if !is_python && rest.starts_with("//") => {
                self.position += line_length(rest, self.syntax == Syntax::C);
            }
            '/' if !is_python && rest.starts_with("/*") => self.position += self.comment_length(),
            '"' | '\'' => self.quoted(0),
            '(' | '[' | '{' => {
                self.depth += 1;
                self.take(Kind::Open, 1);
            }
            ')' | ']' | '}' => {
                self.depth = self.depth.saturating_sub(1);
                self.take(Kind::Close, 1);
            }
            '0'..='9' => self.take(Kind::Number, self.number_length()),
            _ if first.is_alphanumeric() || first == '_' => self.word(),
            _ => {
                let is_own = |sign: &&str| match *sign {
                    "**" | "**=" | ":=" => is_python,
                    "++" | "--" => self.syntax.has_c_statements(),
                    _ => true,
                };
                let sign = SIGNS.split(' ').filter(is_own).find(|sign| rest.starts_with(sign));
                self.take(Kind::Sign, sign.map_or(first.len_utf8(), str::len));
            }
        }
    }

    fn directive(&mut self) {
        let line = &self.rest()[..line_length(self.rest(), true)];
        let after_mark = line[1..].trim_start();
        let (name, rest) = after_mark.split_at(first_word(after_mark).len());
        self.directives.follow(name, rest);
        if name == "define" {
            self.is_in_define = true;
            self.push(Kind::Open, DEFINE, line.len() - rest.len());
        } else {
            // A comment may go on beyond the line.
            self.position +=
                line.find("/*").filter(|&at| !line[..at].contains("//")).unwrap_or(line.len());
        }
    }

    fn comment_length(&self) -> usize {
        let (bytes, mut index, mut depth) = (self.rest().as_bytes(), 2, 1);
        while depth > 0 && index < bytes.len() {
            match bytes.get(index..index + 2) {
                Some(b"*/") => (index, depth) = (index + 2, depth - 1),
                Some(b"/*") if self.syntax == Syntax::Rust => {
                    (index, depth) = (index + 2, depth + 1)
                }
                _ => index += 1,
            }
        }
        index
    }

    fn number_length(&self) -> usize {
        let bytes = self.rest().as_bytes();
        let follows_dot = self.tokens.last().is_some_and(|last| last.text == ".");
        let is_part = |index: usize| {
            let next = bytes.get(index + 1).copied().unwrap_or(b' ');
            match bytes[index] {
                // Rust has `0..n`, `1.max(x)` and `pair.0.1`.
                b'.' if self.syntax == Syntax::Rust => {
                    !follows_dot && next != b'.' && !next.is_ascii_alphabetic()
                }
                b'.' | b'_' => true,
                b'\'' => self.syntax == Syntax::C && next.is_ascii_alphanumeric(),
                b'+' | b'-' => {
                    matches!(bytes[..index], [.., b'0'..=b'9' | b'.', b'e' | b'E'])
                        && !bytes.starts_with(b"0x")
                }
                byte => byte.is_ascii_alphanumeric(),
            }
        };
        (1..bytes.len()).find(|&index| !is_part(index)).unwrap_or(bytes.len())
    }

    fn word(&mut self) {
        let (word, after) = self.rest().split_at(first_word(self.rest()).len());
        let raw_end = match (self.syntax, word) {
            (Syntax::C, "R" | "LR" | "uR" | "UR" | "u8R") => {
                let mark = after.strip_prefix('"').and_then(|inner| inner.split_once('('));
                mark.map(|(mark, _)| (format!("){mark}\""), 1))
            }
            (Syntax::Rust, "r" | "br" | "cr") => {
                let marks = after.len() - after.trim_start_matches('#').len();
                let end = || (format!("\"{}", &after[..marks]), marks + 1);
                after[marks..].starts_with('"').then(end)
            }
            _ => None,
        };
        let is_prefix = word.len() <= 2 && word.chars().all(|letter| "rbfuRBFUL8".contains(letter));
        match raw_end {
            Some((end, skip)) => {
                let length =
                    after[skip..].find(&end).map_or(after.len(), |at| skip + at + end.len());
                self.take(Kind::Text, word.len() + length);
            }
            None if is_prefix && after.starts_with(['"', '\'']) => self.quoted(word.len()),
            None => self.take(Kind::Word, word.len()),
        }
    }

    /// Reads a string or a character, whose quote comes after `prefix` bytes.
    fn quoted(&mut self, prefix: usize) {
        let rest = &self.rest()[prefix..];
        if self.syntax == Syntax::Rust
            && let Some(name) =
                rest.strip_prefix('\'').map(first_word).filter(|name| !name.is_empty())
            && !rest[1 + name.len()..].starts_with('\'')
        {
            // A lifetime or a label.
            return self.take(Kind::Word, prefix + 1 + name.len());
        }
        let is_long = matches!(self.syntax, Syntax::Python | Syntax::Java)
            && (rest.starts_with("\"\"\"") || rest.starts_with("'''"));
        let quote = &rest[..if is_long { 3 } else { 1 }];
        let mut letters = rest.char_indices().skip(quote.len());
        let length = loop {
            match letters.next() {
                None => break rest.len(),
                Some((_, '\\')) => drop(letters.next()),
                Some((at, '\n')) if !is_long && self.syntax != Syntax::Rust => break at,
                Some((at, _)) if rest[at..].starts_with(quote) => break at + quote.len(),
                Some(_) => {}
            }
        };
        self.take(Kind::Text, prefix + length);
    }
}

/// The length of the first line. With `joins`, a backslash at its end adds the next line.
fn line_length(text: &str, joins: bool) -> usize {
    let mut ends = text.match_indices('\n').map(|(at, _)| at);
    ends.find(|&at| !joins || !text[..at].ends_with('\\')).unwrap_or(text.len())
}
