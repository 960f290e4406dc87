//! Splits C and C++ source into lines as the preprocessor does.

use std::ops::Range;

/// A line that may span several in the file, through a comment, a raw string or a backslash.
pub struct Line {
    /// Where the line is in the source, with its line break.
    pub range: Range<usize>,
    /// The line without its comments and without the spaces around it.
    pub code: String,
}

/// The header that an `#include` names.
pub struct Include<'a> {
    pub name: &'a str,
    pub is_quoted: bool,
}

impl Line {
    /// The name of a directive, and the text after the name: `("define", "N 5")`.
    pub fn directive(&self) -> Option<(&str, &str)> {
        let rest = self.code.strip_prefix('#')?.trim_start();
        let end = rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len());
        Some((&rest[..end], rest[end..].trim_start()))
    }

    pub fn include(&self) -> Option<Include<'_>> {
        let ("include", rest) = self.directive()? else { return None };
        let is_quoted = rest.starts_with('"');
        let (name, _) = match is_quoted {
            true => rest[1..].split_once('"')?,
            false => rest.strip_prefix('<')?.split_once('>')?,
        };
        Some(Include { name, is_quoted })
    }
}

/// The lines of `source`, which must have LF line ends.
pub fn lines(source: &[u8]) -> impl Iterator<Item = Line> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let rest = source.get(start..).filter(|rest| !rest.is_empty())?;
        let (length, code) = first_line(rest);
        let range = start..start + length;
        start = range.end;
        Some(Line { range, code: String::from_utf8_lossy(&code).trim().into() })
    })
}

/// The length of the first line of `text`, and its code.
fn first_line(text: &[u8]) -> (usize, Vec<u8>) {
    let (mut at, mut code) = (0, Vec::new());
    while let Some(rest @ [first, ..]) = text.get(at..) {
        let (length, is_code) = match rest {
            [b'\n', ..] => return (at + 1, code),
            [b'\\', ..] if splice(rest) > 0 => (splice(rest), false),
            [b'/', b'/', ..] => (until_line_end(rest, None), false),
            [b'/', b'*', inside @ ..] => {
                code.push(b' ');
                (memchr::memmem::find(inside, b"*/").map_or(rest.len(), |end| end + 4), false)
            }
            [b'"' | b'\'', inside @ ..] => (1 + until_line_end(inside, Some(*first)), true),
            _ => (word_length(rest), true),
        };
        if is_code {
            code.extend(&rest[..length]);
        }
        at += length;
    }
    (text.len(), code)
}

/// The length of a backslash that joins two lines, with its line break. 0 if `text` starts otherwise.
fn splice(text: &[u8]) -> usize {
    let [b'\\', rest @ ..] = text else { return 0 };
    let spaces = rest.iter().take_while(|byte| b" \t".contains(byte)).count();
    if rest.get(spaces) == Some(&b'\n') { spaces + 2 } else { 0 }
}

/// The length up to the line break, or up to and with the closing `quote`.
fn until_line_end(text: &[u8], quote: Option<u8>) -> usize {
    let mut at = 0;
    while let Some(&byte) = text.get(at).filter(|byte| **byte != b'\n') {
        if Some(byte) == quote {
            return at + 1;
        }
        let is_escape = byte == b'\\' && quote.is_some();
        at += splice(&text[at..]).max(1 + usize::from(is_escape));
    }
    at.min(text.len())
}

/// The length of the name, number or raw string that `text` starts with, or else 1.
fn word_length(text: &[u8]) -> usize {
    // An apostrophe in a number separates digits, as in 1'000'000.
    let is_inside = |byte: &&u8| {
        byte.is_ascii_alphanumeric()
            || **byte == b'_'
            || **byte == b'\'' && text[0].is_ascii_digit()
    };
    let (word, rest) = text.split_at(text.iter().take_while(is_inside).count().max(1));
    let is_raw = matches!(word, b"R" | b"LR" | b"uR" | b"UR" | b"u8R");
    let raw_length = || {
        let inside = rest.strip_prefix(b"\"")?;
        let mark = &inside[..inside.iter().take(17).position(|&byte| byte == b'(')?];
        let end = [b")", mark, b"\""].concat();
        Some(memchr::memmem::find(rest, &end)? + end.len())
    };
    word.len() + is_raw.then(raw_length).flatten().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::testing::seeded;

    #[test]
    fn only_real_includes_are_found() {
        let source = r##"// no \
#include "a"
int n = 1'000; /*
#include "b"
*/ char q = '"'; auto s = R"x()"
#include "c"
)x";
/* yes */ # include \
  <d> // "e"
#error don't
#include"f""##;
        let found =
            lines(source.as_bytes()).filter_map(|line| Some(line.include()?.name.to_owned()));
        assert_eq!(Vec::from_iter(found), ["d", "f"]);
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn the_lines_cover_any_source(source in "[#R1é\"'()/*\\\\ \n]{0,40}") {
            let covered = lines(source.as_bytes()).flat_map(|line| line.range);
            prop_assert!(covered.eq(0..source.len()));
        }
    }
}
