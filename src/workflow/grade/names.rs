//! Compares the names that people give to files, problems and themselves.

use std::ffi::OsStr;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// `name` with each accent joined to its letter. A Mac writes them apart.
pub fn composed(name: &str) -> String {
    name.nfc().collect()
}

/// The words of a person's name in lower case, without accents or punctuation.
pub fn plain_words(name: &str) -> Vec<String> {
    let plain =
        String::from_iter(name.nfkd().filter(|&c| !is_combining_mark(c) && c != '\'' && c != '’'))
            .to_lowercase();
    plain
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(Into::into)
        .collect()
}

pub fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `TwoSum`, `two_sum` and a browser's `two-sum (1)` all stand for `two-sum`.
pub fn is_named(stem: &str, problem: &str) -> bool {
    let copy = stem.strip_suffix(')').and_then(|rest| rest.rsplit_once('('));
    let original = copy.filter(|(_, number)| is_number(number)).map_or(stem, |(first, _)| first);
    folded(stem) == folded(problem) || folded(original) == folded(problem)
}

/// Makes a name lower case and removes its separators. A separator between digits is kept, so that
/// `1-12` differs from `11-2`.
fn folded(name: &str) -> String {
    let mut folded = String::new();
    for part in composed(name).to_lowercase().split(['-', '_', ' ']) {
        if folded.ends_with(char::is_numeric) && part.starts_with(char::is_numeric) {
            folded.push('-');
        }
        folded.push_str(part);
    }
    folded
}

/// Whether a system or a tool made this file or folder. Such a name is never a student's work.
pub fn is_machine_made(name: &OsStr) -> bool {
    const MADE: [&str; 7] = [
        "__macosx",
        "__pycache__",
        "thumbs.db",
        "desktop.ini",
        "node_modules",
        "site-packages",
        "cmakefiles",
    ];
    matches!(name.as_encoded_bytes(), [b'.', ..] | [b'~', b'$', ..])
        || MADE.iter().any(|made| name.eq_ignore_ascii_case(made))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_a_name_match_but_other_numbers_do_not() {
        assert!(["TwoSum", "TWO_SUM", "two-sum (1)"].iter().all(|stem| is_named(stem, "two-sum")));
        assert!(is_named("ex1_12", "ex-1-12") && !is_named("ex11_2", "ex-1-12"));
    }
}
