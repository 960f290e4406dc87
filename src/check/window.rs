//! Reads a stream through a buffer that can look a short way back and ahead.

use std::io::{self, Read};

use super::rules::is_space;

/// A token of this many bytes or more is never treated as a number.
pub const REACH: usize = 4096;
const LARGEST_BUFFER: usize = 1 << 17;

/// A buffered reader that keeps some bytes before its position, to find a token's start.
pub struct Window<R> {
    source: R,
    buffer: Vec<u8>,
    position: usize,
    end: usize,
    /// How many bytes have been removed from the front of the buffer.
    dropped: u64,
}

impl<R: Read> Window<R> {
    pub fn new(source: R) -> Self {
        Self { source, buffer: vec![0; 256], position: 0, end: 0, dropped: 0 }
    }

    pub fn offset(&self) -> u64 {
        self.dropped + self.position as u64
    }

    /// The bytes ahead: at least one, unless the stream has ended.
    #[inline]
    pub fn ahead(&mut self) -> io::Result<&[u8]> {
        if self.position == self.end {
            self.read_more()?;
        }
        Ok(&self.buffer[self.position..self.end])
    }

    #[inline]
    pub fn peek(&mut self) -> io::Result<Option<u8>> {
        Ok(self.ahead()?.first().copied())
    }

    #[inline]
    pub fn advance(&mut self, count: usize) {
        self.position += count;
    }

    #[inline]
    pub fn is_inside_token(&self) -> bool {
        self.position > 0 && !is_space(self.buffer[self.position - 1])
    }

    /// Skips the `unwanted` bytes, and returns the next byte without consuming it.
    #[inline]
    pub fn skip(&mut self, unwanted: impl Fn(u8) -> bool) -> io::Result<Option<u8>> {
        loop {
            match self.peek()? {
                Some(byte) if unwanted(byte) => self.position += 1,
                next => return Ok(next),
            }
        }
    }

    /// Returns the whole token around the position, and how many of its bytes are still ahead.
    /// Returns `None` if the token has [`REACH`] bytes or more.
    pub fn token(&mut self) -> io::Result<Option<(&[u8], usize)>> {
        let mut ahead = 0;
        while ahead <= REACH
            && (self.position + ahead < self.end || self.read_more()?)
            && !is_space(self.buffer[self.position + ahead])
        {
            ahead += 1;
        }
        let before = self.buffer[..self.position].iter().rev().take(REACH + 1);
        let behind = before.take_while(|&&byte| !is_space(byte)).count();
        let token = &self.buffer[self.position - behind..self.position + ahead];
        Ok((token.len() < REACH).then_some((token, ahead)))
    }

    #[cold]
    fn read_more(&mut self) -> io::Result<bool> {
        if self.end > self.buffer.len() / 2 {
            if self.buffer.len() < LARGEST_BUFFER {
                // Most outputs are tiny, so the buffer grows only when it is needed.
                self.buffer.resize(self.buffer.len() * 8, 0);
            } else {
                let surplus = self.position.saturating_sub(REACH);
                self.buffer.copy_within(surplus..self.end, 0);
                self.dropped += surplus as u64;
                self.position -= surplus;
                self.end -= surplus;
            }
        }
        loop {
            match self.source.read(&mut self.buffer[self.end..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                count => {
                    let count = count?;
                    self.end += count;
                    return Ok(count > 0);
                }
            }
        }
    }
}
