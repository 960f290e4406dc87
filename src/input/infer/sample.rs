//! Splits a sample into lines and tokens, and tells what kind of value a token is.

use crate::input::expr::HUGE;

/// One sample input.
pub struct Sample<'s> {
    pub lines: Vec<Vec<&'s str>>,
    /// The sample with exactly the spacing that a format asks for.
    pub tidy: String,
}

impl<'s> Sample<'s> {
    pub fn new(text: &'s str, keeps_blank_lines: bool) -> Self {
        let lines = text.lines().map(|line| Vec::from_iter(line.split_ascii_whitespace()));
        let lines = Vec::from_iter(lines.filter(|line| keeps_blank_lines || !line.is_empty()));
        let tidy = lines.iter().map(|line| line.join(" ") + "\n").collect();
        Self { lines, tidy }
    }
}

/// The token's value, if it is an integer in its usual spelling.
pub fn integer(token: &str) -> Option<i128> {
    if matches!(token.as_bytes(), [b'+', ..] | [b'0', _, ..] | [b'-', b'0', ..]) {
        return None;
    }
    token.parse().ok().filter(|value| (-HUGE..HUGE).contains(value))
}

pub fn is_digits(token: &str) -> bool {
    !token.is_empty() && token.bytes().all(|byte| byte.is_ascii_digit())
}

/// How many decimals the token has, if it is a number.
pub fn decimals(token: &str) -> Option<usize> {
    let unsigned = token.strip_prefix('-').unwrap_or(token);
    match unsigned.split_once('.') {
        Some((whole, fraction)) => {
            (is_digits(whole) && is_digits(fraction)).then_some(fraction.len())
        }
        None => is_digits(unsigned).then_some(0),
    }
}
