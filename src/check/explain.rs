//! Describes a difference in words, with a small diff of the lines around it.

use std::io::Read;

use anyhow::Result;
use similar::{Algorithm, ChangeTag};

use super::compare::Difference;
use super::rules::{Comparison, Mode, is_space};
use crate::base::data::Data;
use crate::base::text::{cut, escape, is_continuation_byte};

/// Bytes kept on each side of a difference.
const KEPT: u64 = 8192;
const CONTEXT_LINES: usize = 2;
/// How many characters to show before a difference that is far into a token or a line.
const LEAD_IN: usize = 24;
const LINE_WIDTH: usize = 64;

/// A description, for the user, of how an output differs from the answer.
#[derive(Clone, Debug, Default)]
pub struct Mismatch {
    pub message: String,
    pub diff: Vec<DiffLine>,
}

/// One line of the diff between the answer and the output.
#[derive(Clone, Debug)]
pub struct DiffLine {
    pub side: Side,
    pub number: u64,
    /// The line, escaped and shortened for display.
    pub text: String,
}

/// Where a diff line occurs: in the answer (`Expected`), the output (`Received`) or both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Both,
    Expected,
    Received,
}

pub fn explain(
    rules: &Comparison,
    difference: Difference,
    only_whitespace: bool,
    output: &Data,
    answer: &Data,
) -> Result<Mismatch> {
    let received = Excerpt::read(output, difference.in_output, difference.within_token)?;
    let expected = Excerpt::read(answer, difference.in_answer, difference.within_token)?;
    let place = format!("line {}, column {}", received.line, received.token_column());
    let by_character = || {
        let (line, column) = (received.line, received.column);
        let (expected, received) = (expected.next_character(), received.next_character());
        format!("line {line}, column {column}: expected {expected}, received {received}")
    };
    let message = match (received.token(), expected.token()) {
        _ if only_whitespace => format!("only whitespace differs: {}", by_character()),
        (None, Some(token)) if received.is_at_end() && received.blank_so_far => {
            format!("no output: expected `{token}`")
        }
        (None, Some(token)) if received.is_at_end() => {
            format!(
                "missing output: it ends where line {} of the answer has `{token}`",
                expected.line
            )
        }
        (Some(token), None) if expected.is_at_end() => {
            format!("extra output: {place}: received `{token}`")
        }
        (None, Some(token)) if received.is_at_line_end() => {
            format!("missing output: {place}: expected `{token}`")
        }
        (Some(token), None) if expected.is_at_line_end() => {
            format!("extra output: {place}: received `{token}`")
        }
        (Some(got), Some(wanted)) if got != wanted => {
            format!("{place}: expected `{wanted}`, received `{got}`")
        }
        _ => by_character(),
    };
    Ok(Mismatch { message, diff: diff(&expected, &received, rules.mode) })
}

fn diff(expected: &Excerpt, received: &Excerpt, mode: Mode) -> Vec<DiffLine> {
    let ((old_start, old), (new_start, new)) = (expected.lines(mode), received.lines(mode));
    let operations = similar::capture_diff_slices(Algorithm::Myers, &old, &new);
    let changes = operations.iter().flat_map(|operation| operation.iter_changes(&old, &new));
    let lines = changes.map(|change| {
        let in_output = new_start + change.new_index().unwrap_or(0) as u64;
        let (side, number) = match change.tag() {
            ChangeTag::Equal => (Side::Both, in_output),
            ChangeTag::Insert => (Side::Received, in_output),
            ChangeTag::Delete => {
                (Side::Expected, old_start + change.old_index().unwrap_or(0) as u64)
            }
        };
        DiffLine { side, number, text: change.value() }
    });
    lines.collect()
}

/// A position in the output or the answer, and the bytes around that position.
struct Excerpt {
    line: u64,
    /// Counted in characters, starting at 1.
    column: u64,
    blank_so_far: bool,
    bytes: Vec<u8>,
    at: usize,
    within_token: bool,
    /// Whether `bytes` starts at the beginning of the stream.
    from_start: bool,
}

impl Excerpt {
    fn read(data: &Data, offset: u64, within_token: bool) -> Result<Self> {
        let from_start = offset <= KEPT;
        let mut spot = Self {
            line: 1,
            column: 1,
            blank_so_far: true,
            bytes: Vec::new(),
            at: 0,
            within_token,
            from_start,
        };
        let mut reader = data.open()?;
        let mut far = (&mut reader).take(offset.saturating_sub(KEPT));
        let mut chunk = Vec::new();
        while (&mut far).take(1 << 17).read_to_end(&mut chunk)? > 0 {
            spot.pass(&chunk);
            chunk.clear();
        }
        reader.take(2 * KEPT).read_to_end(&mut chunk)?;
        spot.at = chunk.len().min(offset.min(KEPT) as usize);
        // Move back to the start of the UTF-8 character: two characters may differ
        // only in their last byte.
        for _ in 0..3 {
            if spot.at > 0 && chunk.get(spot.at).is_some_and(|&byte| is_continuation_byte(byte)) {
                spot.at -= 1;
            }
        }
        spot.pass(&chunk[..spot.at]);
        spot.bytes = chunk;
        Ok(spot)
    }

    fn pass(&mut self, bytes: &[u8]) {
        self.blank_so_far = self.blank_so_far && bytes.iter().all(|&byte| is_space(byte));
        self.line += memchr::memchr_iter(b'\n', bytes).count() as u64;
        match memchr::memrchr(b'\n', bytes) {
            Some(last) => self.column = 1 + characters(&bytes[last + 1..]) as u64,
            None => self.column += characters(bytes) as u64,
        }
    }

    fn is_at_end(&self) -> bool {
        self.bytes[self.at..].iter().all(|&byte| is_space(byte))
    }

    fn is_at_line_end(&self) -> bool {
        self.bytes.get(self.at) == Some(&b'\n')
    }

    fn token_start(&self) -> usize {
        if !self.within_token {
            return self.at;
        }
        self.bytes[..self.at].iter().rposition(|&byte| is_space(byte)).map_or(0, |space| space + 1)
    }

    /// The column where the token starts, or the column of the difference if the start is far back.
    fn token_column(&self) -> u64 {
        let behind = characters(&self.bytes[self.token_start()..self.at]);
        if behind <= LEAD_IN { self.column - behind as u64 } else { self.column }
    }

    fn token(&self) -> Option<String> {
        let ahead = self.bytes[self.at..].iter().take_while(|&&byte| !is_space(byte)).count();
        let (before, after) =
            (&self.bytes[self.token_start()..self.at], &self.bytes[self.at..self.at + ahead]);
        let lead_in =
            if characters(before) <= LEAD_IN { escape(before) } else { end_of(before, 8) };
        Some(lead_in + &cut(&escape(after), 24)).filter(|token| !token.is_empty())
    }

    fn next_character(&self) -> String {
        match self.bytes.get(self.at) {
            None => "the end of the output".into(),
            Some(b'\n') => "a line break".into(),
            Some(b' ') => "a space".into(),
            Some(&byte) if is_space(byte) => format!("`{}`", escape([byte])),
            Some(_) => {
                let word = self.bytes[self.at..].split(|&byte| is_space(byte)).next();
                format!("`{}`", cut(&escape(word.unwrap_or_default()), 24))
            }
        }
    }

    /// The number of the first line shown, and the lines around the position.
    fn lines(&self, mode: Mode) -> (u64, Vec<String>) {
        let shown =
            |line: &[u8]| escape(if mode == Mode::Exact { line } else { line.trim_ascii_end() });
        let mut before: Vec<_> = self.bytes[..self.at].split(|&byte| byte == b'\n').collect();
        let rest = &self.bytes[self.at..];
        let mut after = rest.strip_suffix(b"\n").unwrap_or(rest).split(|&byte| byte == b'\n');
        let (head, tail) = (before.pop().unwrap_or_default(), after.next().unwrap_or_default());

        let first_whole = usize::from(!self.from_start).min(before.len());
        let before = &before[before.len().saturating_sub(CONTEXT_LINES).max(first_whole)..];
        let mut lines: Vec<_> = before.iter().map(|line| shown(line)).collect();
        if characters(head) > LEAD_IN + 8 {
            lines.push(end_of(head, LEAD_IN) + &shown(tail));
        } else if !head.is_empty() || !rest.is_empty() {
            lines.push(shown(&[head, tail].concat()));
        }
        lines.extend(after.take(CONTEXT_LINES).map(shown));
        (self.line - before.len() as u64, lines.iter().map(|line| cut(line, LINE_WIDTH)).collect())
    }
}

fn characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| !is_continuation_byte(byte)).count()
}

/// The last `count` characters, with `…` in front.
fn end_of(bytes: &[u8], count: usize) -> String {
    let mut starts =
        (0..bytes.len()).rev().take(4 * count).filter(|&at| !is_continuation_byte(bytes[at]));
    let start = starts.nth(count - 1).unwrap_or(bytes.len().saturating_sub(count));
    format!("…{}", escape(&bytes[start..]))
}

impl Side {
    /// The mark before a line of a diff.
    pub fn sign(self) -> char {
        match self {
            Self::Both => ' ',
            Self::Expected => '-',
            Self::Received => '+',
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::testing::seeded;

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn any_difference_is_explained_briefly_and_cleanly(
            parts in [0; 3].map(|_| prop::collection::vec(prop::sample::select(&b"a1 \n\r\0\x1b\xe8\xaa\x9e\xff"[..]), 0..90)),
            mode in prop::sample::select(&[Mode::Tokens, Mode::Lines, Mode::Exact][..]),
        ) {
            let [output, answer] = [1, 2].map(|end| Data::from(&[&parts[0][..], &parts[end]].concat()[..]));
            let rules = Comparison { mode, ..Comparison::default() };
            if let Some(mismatch) = rules.mismatch(&output, &answer).unwrap() {
                prop_assert!(mismatch.message.len() < 600 && mismatch.diff.len() <= 10);
                let texts = mismatch.diff.iter().map(|line| &line.text).chain([&mismatch.message]);
                prop_assert!(texts.flat_map(|text| text.chars()).all(|c| !c.is_control()));
            }
        }
    }
}
