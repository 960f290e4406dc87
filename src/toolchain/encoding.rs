//! Converts sources that were not saved as UTF-8.

use encoding_rs::{BIG5, Encoding, GBK, SHIFT_JIS, WINDOWS_1252};

/// Converts text in an unknown encoding to UTF-8. A wrong guess does no harm to comments, as long
/// as each comment still ends in the same place.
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

/// Decodes the text if a line seems to end in a backslash that is really part of a character. In
/// East Asian encodings, the second byte of a character can equal `\`. At the end of a `//`
/// comment, that byte would silently make the next line part of the comment.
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
