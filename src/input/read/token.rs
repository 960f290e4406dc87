//! Reads single tokens and the spaces and line ends between them.

use super::{Read, Reader, reject};
use crate::input::expr::HUGE;
use crate::input::narrowing::Span;
use crate::input::print::quote;
use crate::input::syntax::{Item, Kind};

fn ends_token(byte: u8) -> bool {
    matches!(byte, b' ' | b'\n' | b'\r' | b'\t')
}

impl<'a> Reader<'a> {
    pub(super) fn token_ahead(&self) -> &'a [u8] {
        let rest = &self.input[self.position..];
        &rest[..rest.iter().position(|&byte| ends_token(byte)).unwrap_or(rest.len())]
    }

    /// The value of an item that the next one follows with no space.
    pub(super) fn joined_ahead(&self, item: &Item, (_, longest): Span) -> &'a [u8] {
        let rest = self.token_ahead();
        let sign = usize::from(rest.starts_with(b"-") && !matches!(item.kind, Kind::Word(_)));
        let fits = |&&byte: &&u8| match &item.kind {
            Kind::Word(alphabet) => alphabet.contains[usize::from(byte)],
            _ => byte.is_ascii_digit() || byte == b'.' && item.decimals() > 0,
        };
        let run = rest[sign..].iter().take_while(fits).count();
        let length = match (&item.kind, item.width) {
            (Kind::Choice(tokens), _) => {
                let found = tokens.iter().filter(|token| rest.starts_with(token.as_bytes()));
                found.map(String::len).max().unwrap_or(rest.len())
            }
            (_, Some(width)) => sign + run.min(width),
            _ if item.is_text() && !item.has_free_length() => {
                sign + (run as i128).min(longest.max(0)) as usize
            }
            _ => sign + run,
        };
        &rest[..length]
    }

    pub(super) fn is_at_line(&self, line: &str) -> bool {
        let rest = self.input[self.position..].strip_prefix(line.as_bytes());
        matches!(rest, Some([b'\n', ..])) || rest == Some(&[]) && !line.is_empty()
    }

    /// Consumes the space before a token, unless the token starts a line.
    /// Returns false if the space is missing.
    pub(super) fn separator(&mut self) -> bool {
        if std::mem::take(&mut self.is_joined) {
            return true;
        }
        if !std::mem::replace(&mut self.inside_line, true) {
            self.last_line_start = self.position;
            return true;
        }
        let found = self.input.get(self.position) == Some(&b' ');
        self.position += usize::from(found);
        found
    }

    pub(super) fn end_line(&mut self) -> Read<()> {
        match self.input.get(self.position) {
            Some(b'\n') => self.position += 1,
            None if !self.lacks_newline => self.lacks_newline = true,
            None => return self.unexpected("another line"),
            Some(_) => return self.unexpected("the end of the line"),
        }
        self.inside_line = false;
        Ok(())
    }

    #[cold]
    pub(super) fn unexpected<T>(&self, expected: &str) -> Read<T> {
        let at_line_start = self.position == 0 || self.input[self.position - 1] == b'\n';
        let found = match &self.input[self.position..] {
            [] => "the end of the input".into(),
            [b'\n', ..] if at_line_start => "an empty line".into(),
            [b'\n', ..] => "the end of the line".into(),
            [b'\r', ..] => "a carriage return; lines must end with LF alone".into(),
            [b'\t', ..] => "a tab".into(),
            [b' ', rest @ ..] => {
                let next = rest.split(|&byte| ends_token(byte)).next().unwrap_or_default();
                match next {
                    [_, ..] if expected.starts_with("the end of the line") => quote(next),
                    _ => "an extra space".into(),
                }
            }
            _ => quote(self.token_ahead()),
        };
        reject(self.position, format!("expected {expected}, found {found}"))
    }
}

/// Parses a number in units of `10^-decimals`, or says what is wrong with how it is written.
/// A number too long to store is returned as a value outside every bound.
#[inline]
pub fn parse_number(token: &[u8], decimals: u32, fixed: bool) -> Result<i128, String> {
    let unsigned = token.strip_prefix(b"-").unwrap_or(token);
    let point = if decimals > 0 { memchr::memchr(b'.', unsigned) } else { None };
    let (whole, fraction) = unsigned.split_at(point.unwrap_or(unsigned.len()));
    let malformed = || format!("is not {}", if decimals > 0 { "a number" } else { "an integer" });
    let mut value = parse_digits(whole).ok_or_else(malformed)?;
    if decimals > 0 {
        let written = fraction.len().saturating_sub(1);
        let units = if point.is_some() { parse_digits(&fraction[1..]) } else { Some(0) };
        let units = units.ok_or_else(malformed)?;
        if written > decimals as usize || (fixed && written != decimals as usize) {
            let rule = if fixed { "exactly" } else { "at most" };
            return Err(format!("must have {rule} {decimals} decimals"));
        }
        value = value.saturating_mul(10i128.pow(decimals)).min(HUGE + 1)
            + units * 10i128.pow(decimals - written as u32);
    }
    match (unsigned.len() < token.len(), whole) {
        (_, [b'0', _, ..]) => Err("has a leading zero".into()),
        (true, _) if value == 0 => Err("is zero with a minus sign".into()),
        (negative, _) => Ok(if negative { -value } else { value }),
    }
}

/// Parses an integer that is padded with zeros to `width` digits.
pub fn parse_padded(token: &[u8], width: usize) -> Result<i128, String> {
    let value = parse_digits(token).filter(|_| token.len() == width);
    value.ok_or_else(|| format!("must have exactly {width} digits"))
}

#[inline]
fn parse_digits(digits: &[u8]) -> Option<i128> {
    if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
        return None;
    }
    let (head, tail) = digits.split_at(digits.len().min(19));
    let head = head.iter().fold(0, |value, digit| value * 10 + u64::from(digit - b'0'));
    let append = |value: i128, digit: &u8| (value * 10 + i128::from(digit - b'0')).min(HUGE + 1);
    Some(tail.iter().fold(head.into(), append))
}
