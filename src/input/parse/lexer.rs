//! Splits a format's text into tokens.

use super::advice::{for_constraint, line_around};
use crate::base::text::{cut, escape};
use crate::input::FormatError;
use crate::input::expr::HUGE;

pub const MOST_DECIMALS: u32 = 18;

const SYMBOLS: [&str; 23] = [
    "..", "<=", ">=", "==", "!=", "<", ">", "=", "(", ")", "[", "]", "{", "}", ",", ":", "+", "-",
    "*", "/", "%", "^", "~",
];

/// The kind of a token, with the value of a number or a quoted string.
#[derive(Debug, Clone, PartialEq)]
pub enum Lexeme {
    Name,
    Symbol,
    /// `units / 10^decimals`.
    Number {
        units: i128,
        decimals: u32,
    },
    Quoted(String),
    Break,
    End,
}

/// One token of a format, with its text and its byte offset.
#[derive(Debug, Clone)]
pub struct Token<'a> {
    pub lexeme: Lexeme,
    pub text: &'a str,
    pub offset: usize,
}

impl Token<'_> {
    pub fn describe(&self) -> String {
        match self.lexeme {
            Lexeme::Break => "the end of the line".into(),
            Lexeme::End => "the end of the format".into(),
            _ => format!("`{}`", cut(&escape(self.text), 40)),
        }
    }

    pub fn error(&self, message: impl Into<String>) -> FormatError {
        FormatError::new(self.offset, message)
    }
}

/// Splits `text` into tokens. The last token is always [`Lexeme::End`].
pub fn tokens(text: &str) -> Result<Vec<Token<'_>>, FormatError> {
    let mut tokens = Vec::new();
    let mut offset = 0;
    while let Some(first) = text[offset..].chars().next() {
        let rest = &text[offset..];
        if first == '#' {
            let line = &rest[..rest.find('\n').unwrap_or(rest.len())];
            offset += line.find("\\n").unwrap_or(line.len());
        } else if first != '\n' && (first.is_whitespace() || first == '\u{feff}') {
            offset += first.len_utf8();
        } else {
            let (lexeme, length) = lexeme(rest, first).map_err(|message| {
                let line = line_around(text, offset);
                let advice = for_constraint(line)
                    .filter(|_| !line.contains(['(', '"', '\'']) || line.contains('$'));
                FormatError::new(offset, advice.unwrap_or(message))
            })?;
            tokens.push(Token { lexeme, text: &rest[..length], offset });
            offset += length;
        }
    }
    tokens.push(Token { lexeme: Lexeme::End, text: "", offset });
    Ok(tokens)
}

fn lexeme(rest: &str, first: char) -> Result<(Lexeme, usize), String> {
    match first {
        '\n' | ';' => Ok((Lexeme::Break, 1)),
        '\\' if rest.starts_with("\\n") => Ok((Lexeme::Break, 2)),
        '"' | '\'' => quoted(rest, first),
        '0'..='9' => number(rest),
        'a'..='z' | 'A'..='Z' | '_' => {
            Ok((Lexeme::Name, rest.bytes().take_while(is_name_byte).count()))
        }
        _ => match SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol)) {
            Some(symbol) => Ok((Lexeme::Symbol, symbol.len())),
            None if matches!(first, '≤' | '≥' | '≠') => {
                Err("write `<=`, `>=` or `!=`".into())
            }
            None if rest.starts_with("&&") || rest.starts_with("||") => {
                Err("write `and` for `&&`, and `or` for `||`".into())
            }
            None => Err(format!(
                "`{}` means nothing in a format; to match it in the input, put it in quotes",
                escape(first.to_string())
            )),
        },
    }
}

fn is_name_byte(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'_'
}

fn quoted(rest: &str, quote: char) -> Result<(Lexeme, usize), String> {
    let mut content = String::new();
    let mut characters = rest.char_indices().skip(1).peekable();
    while let Some((index, character)) = characters.next() {
        match character {
            '\n' => break,
            _ if character == quote => return Ok((Lexeme::Quoted(content), index + 1)),
            '\\' => {
                let escaped = characters.next_if(|&(_, next)| next == quote || next == '\\');
                content.push(escaped.map_or('\\', |(_, next)| next));
            }
            _ => content.push(character),
        }
    }
    Err(format!("this quote is never closed; add `{quote}` before the end of the line"))
}

fn number(rest: &str) -> Result<(Lexeme, usize), String> {
    let bytes = rest.as_bytes();
    let continues = |index: usize| match bytes[index] {
        b'.' => bytes.get(index + 1).is_some_and(u8::is_ascii_digit),
        b'+' | b'-' => matches!(bytes[index - 1], b'e' | b'E'),
        byte => is_name_byte(&byte),
    };
    let length = (1..bytes.len()).find(|&index| !continues(index)).unwrap_or(bytes.len());
    let shown = cut(&rest[..length], 40);
    let malformed = || format!("`{shown}` is not a number; write it like 200000, 2e5, 0.5 or 2*n");
    let too_large = || format!("`{shown}` is too large; numbers must stay below 1e37");

    let text = rest[..length].replace('_', "").to_lowercase();
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [whole, fraction].concat();
    let exponent: i32 = exponent.parse().map_err(|_| malformed())?;
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(malformed());
    }
    let significant = digits.trim_end_matches('0');
    if significant.is_empty() {
        return Ok((Lexeme::Number { units: 0, decimals: 0 }, length));
    }
    let power = i64::from(exponent) + whole.len() as i64 - significant.len() as i64;
    if -power > MOST_DECIMALS.into() {
        return Err(format!("`{shown}` has more than {MOST_DECIMALS} decimals"));
    }
    let units: i128 = significant.parse().map_err(|_| too_large())?;
    let units = units.saturating_mul(10i128.saturating_pow(power.clamp(0, 99) as u32));
    if units >= HUGE {
        return Err(too_large());
    }
    Ok((Lexeme::Number { units, decimals: (-power).max(0) as u32 }, length))
}
