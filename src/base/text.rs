//! Turns bytes from users and their programs into text that is safe to show.

use std::fmt::Write;

use unicode_width::UnicodeWidthChar;

/// Returns one line in which control characters, invisible characters and invalid UTF-8 are written
/// as escape sequences.
pub fn escape(bytes: impl AsRef<[u8]>) -> String {
    let mut text = String::new();
    for chunk in bytes.as_ref().utf8_chunks() {
        for character in chunk.valid().chars() {
            let _ = match character {
                '\n' => write!(text, "\\n"),
                '\r' => write!(text, "\\r"),
                '\t' => write!(text, "\\t"),
                c if c.is_ascii_control() => write!(text, "\\x{:02x}", c as u32),
                c if is_invisible(c) => write!(text, "\\u{{{:x}}}", c as u32),
                c => write!(text, "{c}"),
            };
        }
        for byte in chunk.invalid() {
            let _ = write!(text, "\\x{byte:02x}");
        }
    }
    text
}

fn is_invisible(character: char) -> bool {
    character.is_control()
        || matches!(character,
            '\u{a0}' | '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}'
            | '\u{2060}'..='\u{2069}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

/// Like [`escape`], for a message of several lines: line breaks and indentation stay.
pub fn escape_lines(bytes: impl AsRef<[u8]>) -> String {
    let lines = bytes.as_ref().trim_ascii_end().split(|&byte| byte == b'\n').map(|line| {
        let cells: Vec<_> =
            line.trim_ascii_end().split(|&byte| byte == b'\t').map(escape).collect();
        cells.join("    ")
    });
    lines.collect::<Vec<_>>().join("\n")
}

/// Shortens `text` to at most `columns` terminal columns. Ends with `…` if anything was removed.
pub fn cut(text: &str, columns: usize) -> String {
    let mut width = 0;
    let mut fits_with_mark = 0;
    for (index, character) in text.char_indices() {
        if width < columns {
            fits_with_mark = index;
        }
        // Count a combining mark as one column, or a long run of them would never be cut.
        width += character.width().unwrap_or(1).max(1);
        if width > columns {
            return format!("{}…", &text[..fits_with_mark]);
        }
    }
    text.into()
}

/// The last `count` lines of a program's message, escaped and of bounded length.
pub fn last_lines(bytes: &[u8], count: usize) -> String {
    let text = escape_lines(bytes);
    let lines: Vec<_> = text.lines().collect();
    let kept = lines[lines.len().saturating_sub(count)..].iter().map(|line| cut(line, 300));
    kept.collect::<Vec<_>>().join("\n")
}

/// The first `count` lines of a program's message, escaped and of bounded length.
pub fn first_lines(bytes: &[u8], count: usize) -> String {
    let text = escape_lines(bytes);
    let mut kept: Vec<_> = text.lines().take(count).map(|line| cut(line, 300)).collect();
    if text.lines().count() > count {
        kept.push("…".into());
    }
    kept.join("\n")
}

pub fn is_continuation_byte(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

/// Formats a number with its noun: `3 tests`, `1 test`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Lists the first three of `count` names: `a, b, c and 9 more`.
pub fn first_few(count: usize, names: impl Iterator<Item = String>) -> String {
    const SHOWN: usize = 3;
    let shown = names.take(SHOWN).collect::<Vec<_>>().join(", ");
    if count > SHOWN { format!("{shown} and {} more", count - SHOWN) } else { shown }
}

/// The candidate most similar to `typed`, if any is similar enough.
pub fn nearest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = typed.to_lowercase();
    candidates
        .into_iter()
        .map(|candidate| (similarity(&typed, &candidate.to_lowercase()), candidate))
        .filter(|(similarity, _)| *similarity > 0.75)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, candidate)| candidate)
}

/// A score from 0 to 1. A single typo scores at least 0.8, because Jaro-Winkler alone would give it
/// too low a score in a short name.
fn similarity(typed: &str, name: &str) -> f64 {
    let is_one_typo = name.len() > 2 && strsim::osa_distance(typed, name) == 1;
    strsim::jaro_winkler(typed, name).max(if is_one_typo { 0.8 } else { 0.0 })
}

/// Returns "; did you mean `x`?", or an empty string if no candidate is similar.
pub fn did_you_mean<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    nearest(typed, candidates).map(|name| format!("; did you mean `{name}`?")).unwrap_or_default()
}

/// Quotes and joins `words`, so that a POSIX shell splits the line into the same words.
pub fn shell_line<S: AsRef<str>>(words: impl IntoIterator<Item = S>) -> String {
    let quoter = shlex::Quoter::new().allow_nul(true);
    let quoted = words.into_iter().map(|word| {
        quoter.quote(word.as_ref()).map(|quoted| quoted.into_owned()).unwrap_or_default()
    });
    quoted.collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use unicode_width::UnicodeWidthStr;

    use super::*;
    use crate::base::testing::seeded;

    #[test]
    fn escapes_what_a_terminal_would_act_on() {
        assert_eq!(escape(b"a\x1b[2J\xff\0\xc2\x9b"), "a\\x1b[2J\\xff\\x00\\u{9b}");
        assert_eq!(escape("語\u{202e}"), "語\\u{202e}");
    }

    #[test]
    fn cuts_wide_characters_whole() {
        assert_eq!(cut("語語語", 6), "語語語");
        assert_eq!(cut("語語語", 5), "語語…");
        assert_eq!(cut("語語語", 4), "語…");
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn any_bytes_become_a_short_clean_line(bytes: Vec<u8>, columns in 1..40usize) {
            let shown = cut(&escape(bytes), columns);
            prop_assert!(shown.width() <= columns);
            prop_assert!(!shown.contains(char::is_control));
        }
    }
}
