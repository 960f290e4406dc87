//! Decodes text files that have a byte-order mark, UTF-16 encoding or CRLF line ends.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// Wraps `raw` in a reader that gives UTF-8 with LF line ends.
/// Without a byte-order mark, only the line ends change.
pub fn clean_reader(raw: impl Read) -> impl Read {
    let decoded = DecodeReaderBytesBuilder::new()
        .utf8_passthru(true)
        .strip_bom(true)
        .build_with_buffer(raw, [0; 4096])
        .expect("the buffer holds more than one character");
    LineEnds { inner: decoded, after_cr: false }
}

pub fn read_clean(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| clean_reader(file).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {}", path.display()))?;
    Ok(bytes)
}

/// Turns CRLF, and a CR on its own, into LF.
struct LineEnds<R> {
    inner: R,
    after_cr: bool,
}

impl<R: Read> Read for LineEnds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.inner.read(buffer)?;
            if !self.after_cr && memchr::memchr(b'\r', &buffer[..count]).is_none() {
                return Ok(count);
            }
            let mut kept = 0;
            for index in 0..count {
                let byte = buffer[index];
                if byte != b'\n' || !self.after_cr {
                    buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                    kept += 1;
                }
                self.after_cr = byte == b'\r';
            }
            if kept > 0 || count == 0 {
                return Ok(kept);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::testing::{ShortReader, seeded};

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn every_way_of_saving_reads_the_same(
            text in "[a-c1 Σ語\n]{0,3000}", crlf: bool, form in 0..4, step in 1..9000usize,
        ) {
            let saved = if crlf { text.replace('\n', "\r\n") } else { text.clone() };
            let marked = format!("\u{feff}{saved}");
            let bytes: Vec<u8> = match form {
                0 => saved.into_bytes(),
                1 => marked.into_bytes(),
                2 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                _ => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            };
            let mut read = String::new();
            clean_reader(ShortReader(&bytes, step)).read_to_string(&mut read).unwrap();
            prop_assert_eq!(read, text);
        }
    }

    #[test]
    fn bytes_that_are_not_text_pass_unchanged() {
        let mut read = Vec::new();
        clean_reader(&b"a\xff\0b"[..]).read_to_end(&mut read).unwrap();
        assert_eq!(read, b"a\xff\0b");
    }
}
