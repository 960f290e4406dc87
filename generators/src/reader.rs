//! A reader that accepts only the exact bytes a validator asks for.

use std::fmt::{self, Display};
use std::io::{self, Read};
use std::ops::RangeInclusive;
use std::process::ExitCode;
use std::str::{self, FromStr};

/// Tokens can be megabytes long, so errors quote only this many bytes.
const QUOTED_BYTES: usize = 24;

/// Runs `format` on standard input, which must end where the format does.
/// The exit code is 0 for a valid input, 1 for an invalid one and 2 for an unreadable one.
pub fn validate(format: impl FnOnce(&mut Reader) -> Result<(), InvalidInput>) -> ExitCode {
    let mut input = Vec::new();
    if let Err(error) = io::stdin().read_to_end(&mut input) {
        eprintln!("cannot read the input: {error}");
        return ExitCode::from(2);
    }
    let mut reader = Reader::new(&input);
    match format(&mut reader).and_then(|()| reader.end()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

/// Where an input breaks its format, and how. Lines and columns count from 1.
#[derive(Debug, PartialEq, Eq)]
pub struct InvalidInput {
    pub line: usize,
    pub column: usize,
    pub message: String,
}

impl Display for InvalidInput {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}: {}", self.line, self.column, self.message)
    }
}

impl std::error::Error for InvalidInput {}

/// Never skips whitespace: every space and newline must be asked for.
#[derive(Debug)]
pub struct Reader<'a> {
    input: &'a [u8],
    position: usize,
}

impl<'a> Reader<'a> {
    pub fn new(input: &'a [u8]) -> Self {
        Self { input, position: 0 }
    }

    pub fn space(&mut self) -> Result<(), InvalidInput> {
        self.separator(b' ', "a space")
    }

    /// A line feed, with no carriage return before it.
    pub fn newline(&mut self) -> Result<(), InvalidInput> {
        self.separator(b'\n', "a newline")
    }

    pub fn at_end(&self) -> bool {
        self.position == self.input.len()
    }

    pub fn end(&self) -> Result<(), InvalidInput> {
        if self.at_end() { Ok(()) } else { Err(self.expected("the end of the file")) }
    }

    /// An integer in its shortest form: no `+`, no leading zeros and no `-0`.
    pub fn integer<T>(&mut self, name: &str, bounds: RangeInclusive<T>) -> Result<T, InvalidInput>
    where
        T: FromStr + Display + PartialOrd,
    {
        let token = self.peek_token();
        let value = str::from_utf8(token)
            .ok()
            .and_then(|text| text.parse::<T>().ok())
            .filter(|value| bounds.contains(value) && value.to_string().as_bytes() == token)
            .ok_or_else(|| {
                let (low, high) = (bounds.start(), bounds.end());
                self.expected(&format!("{name}, a plain integer from {low} to {high}"))
            })?;
        self.position += token.len();
        Ok(value)
    }

    /// The bytes up to the next whitespace, each of which must be `allowed`.
    pub fn token(
        &mut self,
        name: &str,
        lengths: RangeInclusive<usize>,
        allowed: impl Fn(&u8) -> bool,
    ) -> Result<&'a [u8], InvalidInput> {
        let token = self.peek_token();
        if let Some(offset) = token.iter().position(|byte| !allowed(byte)) {
            self.position += offset;
            let byte = token[offset].escape_ascii();
            return Err(self.error(format!("`{byte}` is not allowed in {name}")));
        }
        if !lengths.contains(&token.len()) {
            let (low, high) = lengths.into_inner();
            return Err(self.expected(&format!("{name}, {low} to {high} characters")));
        }
        self.position += token.len();
        Ok(token)
    }

    /// A token equal to one of `words`.
    pub fn one_of<'w>(&mut self, name: &str, words: &[&'w str]) -> Result<&'w str, InvalidInput> {
        let token = self.peek_token();
        let word = words
            .iter()
            .find(|word| word.as_bytes() == token)
            .ok_or_else(|| self.expected(&format!("{name}, one of {}", words.join(" "))))?;
        self.position += token.len();
        Ok(word)
    }

    /// An error at the current position, for rules that a validator checks itself.
    pub fn error(&self, message: impl Into<String>) -> InvalidInput {
        let lines = || self.input[..self.position].rsplit(|&byte| byte == b'\n');
        InvalidInput {
            line: lines().count(),
            column: lines().next().map_or(0, <[u8]>::len) + 1,
            message: message.into(),
        }
    }

    fn separator(&mut self, byte: u8, name: &str) -> Result<(), InvalidInput> {
        if self.input.get(self.position) != Some(&byte) {
            return Err(self.expected(name));
        }
        self.position += 1;
        Ok(())
    }

    fn peek_token(&self) -> &'a [u8] {
        let rest = &self.input[self.position..];
        let length = rest.iter().position(u8::is_ascii_whitespace);
        &rest[..length.unwrap_or(rest.len())]
    }

    fn expected(&self, wanted: &str) -> InvalidInput {
        let token = self.peek_token();
        let found = match self.input.get(self.position) {
            None => "the end of the file".to_owned(),
            Some(b' ') => "a space".to_owned(),
            Some(b'\n') => "a newline".to_owned(),
            Some(whitespace) if token.is_empty() => format!("`{}`", whitespace.escape_ascii()),
            Some(_) if token.len() > QUOTED_BYTES => {
                let start = token[..QUOTED_BYTES].escape_ascii();
                format!("`{start}...` ({} characters)", token.len())
            }
            Some(_) => format!("`{}`", token.escape_ascii()),
        };
        self.error(format!("expected {wanted}, found {found}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(input: &str) -> Result<(i32, &str, &[u8]), InvalidInput> {
        let mut reader = Reader::new(input.as_bytes());
        let number = reader.integer("n", -5..=20)?;
        reader.space()?;
        let sign = reader.one_of("sign", &["<", "<="])?;
        reader.newline()?;
        let word = reader.token("word", 1..=3, u8::is_ascii_lowercase)?;
        reader.newline()?;
        reader.end()?;
        Ok((number, sign, word))
    }

    #[test]
    fn accepts_an_exact_input() {
        assert_eq!(read("-5 <=\nabc\n"), Ok((-5, "<=", &b"abc"[..])));
        assert_eq!(read("20 <\na\n"), Ok((20, "<", &b"a"[..])));
    }

    #[test]
    fn rejects_integers_out_of_bounds_or_oddly_written() {
        for number in ["21", "-6", "+1", "01", "-0", "1.0", "99999999999999999999"] {
            assert_eq!(
                read(&format!("{number} <\na\n")).unwrap_err().message,
                format!("expected n, a plain integer from -5 to 20, found `{number}`")
            );
        }
    }

    #[test]
    fn errors_give_line_and_column() {
        for (input, line, column, ending) in [
            ("", 1, 1, "found the end of the file"),
            ("1\t<\na\n", 1, 2, "expected a space, found `\\t`"),
            ("1  <\na\n", 1, 3, "one of < <=, found a space"),
            ("1 <\r\na\n", 1, 4, "expected a newline, found `\\r`"),
            ("1 <\n\n", 2, 1, "1 to 3 characters, found a newline"),
            ("1 <\nabcd\n", 2, 1, "1 to 3 characters, found `abcd`"),
            ("1 <\naB\n", 2, 2, "`B` is not allowed in word"),
            ("1 <\na", 2, 2, "a newline, found the end of the file"),
            ("1 <\na\n\n", 3, 1, "the end of the file, found a newline"),
        ] {
            let error = read(input).unwrap_err();
            assert_eq!((error.line, error.column), (line, column), "{input:?}");
            assert!(error.message.ends_with(ending), "{error}");
        }
    }

    #[test]
    fn long_tokens_are_shortened_in_errors() {
        let error = read(&"7".repeat(1000)).unwrap_err().to_string();
        assert!(error.starts_with("line 1, column 1: "));
        assert!(error.ends_with("7...` (1000 characters)") && error.len() < 150);
    }
}
