//! Sources that were not saved as UTF-8.

use encoding_rs::{BIG5, Encoding, GBK, SHIFT_JIS, WINDOWS_1252};

/// Text in an unknown code page. Any reading will do for comments, if it keeps their ends.
pub fn legacy_as_utf8(bytes: &[u8]) -> Vec<u8> {
    let text = with_false_backslash(bytes)
        .unwrap_or_else(|| WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned());
    text.into_bytes()
}

/// Whether a compiler that takes the bytes as they are would misread them.
pub fn misleads_compilers(bytes: &[u8]) -> bool {
    std::str::from_utf8(bytes).is_err()
        && (Encoding::for_bom(bytes).is_some() || with_false_backslash(bytes).is_some())
}

/// In East Asian code pages a character's second byte can be that of `\`. At the end of a
/// `//` comment, it would silently make the next line part of the comment.
fn with_false_backslash(bytes: &[u8]) -> Option<String> {
    let ends_a_line = |three: &[u8]| matches!(three, [0x80..=0xff, b'\\', b'\r' | b'\n']);
    if !bytes.windows(3).any(ends_a_line) {
        return None;
    }
    let read = |encoding: &'static Encoding| {
        encoding.decode_without_bom_handling_and_without_replacement(bytes)
    };
    [SHIFT_JIS, BIG5, GBK].into_iter().find_map(read).map(Into::into)
}
