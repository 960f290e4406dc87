//! Prints tokens and lines with exactly the spacing that the validator accepts, and quotes
//! tokens for messages.

use super::syntax::{Item, Kind};
use crate::base::text::{cut, escape};

/// Builds the bytes of an input, with one space between the tokens of a line.
#[derive(Default)]
pub struct Printer {
    pub bytes: Vec<u8>,
    /// Whether the next token needs a space before it.
    inside_line: bool,
}

impl Printer {
    fn separate(&mut self) {
        if self.inside_line {
            self.bytes.push(b' ');
        }
        self.inside_line = true;
    }

    pub fn token(&mut self, token: &[u8]) {
        self.separate();
        self.bytes.extend_from_slice(token);
    }

    pub fn integer(&mut self, value: i128) {
        self.separate();
        push_integer(&mut self.bytes, value);
    }

    /// Prints a number, or the token of a choice.
    pub fn value(&mut self, item: &Item, value: i128) {
        match &item.kind {
            Kind::Choice(tokens) => self.token(tokens[value as usize].as_bytes()),
            &Kind::Number { decimals: decimals @ 1.., fixed } => {
                self.separate();
                push_real(&mut self.bytes, value, decimals, fixed);
            }
            _ => match item.width {
                Some(width) => self.token(format!("{value:0width$}").as_bytes()),
                None => self.integer(value),
            },
        }
    }

    /// Ends an item, so that a joined one gets no space after it.
    pub fn end_item(&mut self, item: &Item) {
        self.inside_line &= !item.is_joined;
    }

    pub fn line(&mut self, text: &str) {
        self.token(text.as_bytes());
        self.end_line();
    }

    pub fn end_line(&mut self) {
        self.bytes.push(b'\n');
        self.inside_line = false;
    }

    /// Discards everything after the first `length` bytes, which must end at the start of a line.
    pub fn rewind(&mut self, length: usize) {
        self.bytes.truncate(length);
        self.inside_line = false;
    }
}

fn push_integer(bytes: &mut Vec<u8>, value: i128) {
    let Ok(mut rest) = u64::try_from(value.unsigned_abs()) else {
        return bytes.extend_from_slice(value.to_string().as_bytes());
    };
    if value < 0 {
        bytes.push(b'-');
    }
    let mut digits = [0; 20];
    let mut start = digits.len();
    loop {
        start -= 1;
        digits[start] = b'0' + (rest % 10) as u8;
        rest /= 10;
        if rest == 0 {
            return bytes.extend_from_slice(&digits[start..]);
        }
    }
}

fn push_real(bytes: &mut Vec<u8>, value: i128, decimals: u32, fixed: bool) {
    let unit = 10i128.pow(decimals);
    let (whole, fraction) = (value.abs() / unit, value.abs() % unit);
    if value < 0 {
        bytes.push(b'-');
    }
    push_integer(bytes, whole);
    if fixed || fraction != 0 {
        // Adding `unit` keeps the fraction's leading zeros.
        // The extra `1` is then replaced by the decimal point.
        let point = bytes.len();
        push_integer(bytes, unit + fraction);
        bytes[point] = b'.';
        while !fixed && bytes.pop_if(|digit| *digit == b'0').is_some() {}
    }
}

/// Formats `value / 10^decimals` for a message.
pub fn show(value: i128, decimals: u32) -> String {
    let mut bytes = Vec::new();
    push_real(&mut bytes, value, decimals, false);
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Escapes, shortens and quotes a user's bytes for a message.
pub fn quote(bytes: &[u8]) -> String {
    format!("`{}`", excerpt(bytes))
}

pub fn excerpt(bytes: &[u8]) -> String {
    cut(&escape(&bytes[..bytes.len().min(200)]), 40)
}

pub fn one_of<'a>(tokens: impl IntoIterator<Item = &'a String>) -> String {
    let quoted: Vec<_> = tokens.into_iter().map(|token| quote(token.as_bytes())).collect();
    match &quoted[..] {
        [only] => only.clone(),
        _ => format!("one of {}", cut(&quoted.join(", "), 100)),
    }
}
