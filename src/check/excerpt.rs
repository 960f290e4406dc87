//! Reads the bytes around the place where an output differs from the answer.

use std::io::Read;

use anyhow::Result;

use super::rules::is_space;
use crate::base::data::Data;
use crate::base::text::{cut, escape, is_continuation_byte};

/// Bytes kept on each side of a difference.
const KEPT: u64 = 8192;
/// How many characters to show before a difference that is far into a token or a line.
const LEAD_IN: usize = 24;

/// A position in the output or the answer, and the bytes around that position.
pub struct Excerpt {
    pub line: u64,
    /// Counted in characters, starting at 1.
    pub column: u64,
    pub blank_so_far: bool,
    bytes: Vec<u8>,
    at: usize,
    within_token: bool,
    /// Whether `bytes` starts at the beginning of the stream.
    from_start: bool,
}

impl Excerpt {
    pub fn read(data: &Data, offset: u64, within_token: bool) -> Result<Self> {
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

    pub fn is_at_end(&self) -> bool {
        self.bytes[self.at..].iter().all(|&byte| is_space(byte))
    }

    pub fn is_at_line_end(&self) -> bool {
        self.bytes.get(self.at) == Some(&b'\n')
    }

    fn token_start(&self) -> usize {
        if !self.within_token {
            return self.at;
        }
        self.bytes[..self.at].iter().rposition(|&byte| is_space(byte)).map_or(0, |space| space + 1)
    }

    /// The column where the token starts, or the column of the difference if the start is far back.
    pub fn token_column(&self) -> u64 {
        let behind = characters(&self.bytes[self.token_start()..self.at]);
        if behind <= LEAD_IN { self.column - behind as u64 } else { self.column }
    }

    pub fn token(&self) -> Option<String> {
        let ahead = self.bytes[self.at..].iter().take_while(|&&byte| !is_space(byte)).count();
        let (before, after) =
            (&self.bytes[self.token_start()..self.at], &self.bytes[self.at..self.at + ahead]);
        let lead_in = if characters(before) <= LEAD_IN {
            escape(before)
        } else {
            format!("…{}", escape(last_characters(before, 8)))
        };
        Some(lead_in + &cut(&escape(after), 24)).filter(|token| !token.is_empty())
    }

    pub fn next_character(&self) -> String {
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

    /// Up to `most` whole lines before the position's line.
    pub fn lines_before(&self, most: usize) -> Vec<&[u8]> {
        let mut before = Vec::from_iter(self.bytes[..self.at].split(|&byte| byte == b'\n'));
        before.pop();
        let first_whole = usize::from(!self.from_start).min(before.len());
        before.split_off(before.len().saturating_sub(most).max(first_whole))
    }

    /// The position's line and the lines after it, as far as they were read. The start of a long
    /// first line is left out, and is marked with `…`.
    pub fn lines_from_here(&self) -> Vec<Vec<u8>> {
        let head = self.bytes[..self.at].rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
        let mut text = if characters(head) > LEAD_IN + 8 {
            ["…".as_bytes(), last_characters(head, LEAD_IN)].concat()
        } else {
            head.to_vec()
        };
        text.extend(&self.bytes[self.at..]);
        text.split_inclusive(|&byte| byte == b'\n')
            .map(|line| line.strip_suffix(b"\n").unwrap_or(line).to_vec())
            .collect()
    }
}

fn characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| !is_continuation_byte(byte)).count()
}

fn last_characters(bytes: &[u8], count: usize) -> &[u8] {
    let mut starts =
        (0..bytes.len()).rev().take(4 * count).filter(|&at| !is_continuation_byte(bytes[at]));
    &bytes[starts.nth(count - 1).unwrap_or(bytes.len().saturating_sub(count))..]
}
