//! Fast input and output: one read for the whole input, and buffered writes.
//!
//! A judge's inputs are validated, so malformed input panics.

use std::fmt::{Debug, Display};
use std::io::{self, BufWriter, StdoutLock, Write};
use std::str::FromStr;

const WRITE_FAILED: &str = "cannot write to standard output";

/// The whole input, read as whitespace-separated tokens.
pub struct Input {
    text: String,
    position: usize,
}

impl Input {
    pub fn stdin() -> Self {
        Self::new(io::read_to_string(io::stdin()).expect("cannot read standard input"))
    }

    pub fn new(text: String) -> Self {
        Self { text, position: 0 }
    }

    /// Whether any token is left.
    pub fn has_more(&self) -> bool {
        !self.text[self.position..].trim_ascii_start().is_empty()
    }

    pub fn token(&mut self) -> &str {
        let rest = self.text[self.position..].trim_ascii_start();
        assert!(!rest.is_empty(), "the input ends too early");
        let length = rest.bytes().position(|byte| byte.is_ascii_whitespace());
        let (token, rest) = rest.split_at(length.unwrap_or(rest.len()));
        self.position = self.text.len() - rest.len();
        token
    }

    /// Parses the next token.
    pub fn read<T: FromStr<Err: Debug>>(&mut self) -> T {
        self.token().parse().expect("malformed input")
    }
}

/// Standard output, flushed when dropped instead of at every line.
pub struct Output(BufWriter<StdoutLock<'static>>);

impl Output {
    pub fn stdout() -> Self {
        Self(BufWriter::with_capacity(1 << 16, io::stdout().lock()))
    }

    pub fn line(&mut self, value: impl Display) {
        writeln!(self.0, "{value}").expect(WRITE_FAILED);
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        // `BufWriter` would flush too, but it would hide a failure.
        if !std::thread::panicking() {
            self.0.flush().expect(WRITE_FAILED);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tokens_are_separated_by_any_whitespace() {
        let mut input = Input::new(" 12\r\n-3\tword \n\n".to_owned());
        assert_eq!((input.read::<u8>(), input.read::<i64>()), (12, -3));
        assert!(input.has_more());
        assert_eq!(input.token(), "word");
        assert!(!input.has_more());
    }

    #[test]
    fn the_last_token_needs_no_newline() {
        assert_eq!(Input::new("7".to_owned()).token(), "7");
    }
}
