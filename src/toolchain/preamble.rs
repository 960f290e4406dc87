//! Finds the opening lines of a C++ source that can be precompiled.
//!
//! The compiler loads the precompiled lines, and then reads the whole unchanged source. So these
//! lines are read twice, and only lines that mean the same the second time may be among them.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fmt::Write;
use std::path::PathBuf;

use super::c_lines::{self, Line};

/// Fewer headers than this compile too quickly to be worth a precompiled header.
const FEWEST_HEADERS: usize = 4;
/// The text is passed to the background process as an argument.
const LONGEST: usize = 16 << 10;

/// What to precompile.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Header {
    pub language: String,
    /// The opening lines of a source. Empty for the language's usual header.
    pub preamble: String,
    pub own_flags: Vec<OsString>,
}

/// The text to precompile for `source`. `None` if there is no gain over precompiling only `usual`,
/// the header that most solutions start with. `own_folders` hold the user's own headers.
pub fn preamble(source: &[u8], usual: &str, own_folders: &[PathBuf]) -> Option<String> {
    let is_library = |name: &str| {
        let is_own = own_folders.iter().any(|folder| folder.join(name).exists());
        let is_standard =
            !name.contains('/') || name.starts_with("bits/") || name.starts_with("ext/");
        name.starts_with("atcoder/") || is_standard && !is_own
    };
    let lines = repeatable_lines(source, is_library);
    let headers = Vec::from_iter(lines.iter().filter_map(Line::include).map(|found| found.name));
    let starts_as_usual = lines.first()?.include().is_some_and(|first| first.name == usual);
    if starts_as_usual && headers.iter().all(|name| *name == usual || !name.contains('/'))
        || !headers.contains(&usual) && headers.len() < FEWEST_HEADERS
    {
        return None;
    }
    with_checks(&lines).filter(|text| text.len() <= LONGEST && !text.contains('\0'))
}

/// The opening lines, up to the last library header that comes before any other kind of line.
fn repeatable_lines(source: &[u8], is_library: impl Fn(&str) -> bool) -> Vec<Line> {
    let (mut lines, mut depth, mut kept) = (Vec::new(), 0, 0);
    let (mut has_header, mut has_new_header) = (false, false);
    for line in c_lines::lines(source).filter(|line| !line.code.is_empty()) {
        let words =
            Vec::from_iter(line.code.split([' ', '\t', ';']).filter(|word| !word.is_empty()));
        match line.directive() {
            Some(("include", _)) => match line.include() {
                Some(found) if !found.is_quoted && is_library(found.name) => {
                    (has_header, has_new_header) = (true, true);
                }
                _ => break,
            },
            // A later macro would also apply to the headers above it, when they are read again.
            Some(("define" | "undef", _)) if !has_header => {}
            Some(("pragma", text)) if is_repeatable_pragma(text) => {}
            Some(("if" | "ifdef" | "ifndef", text)) if is_plain_condition(text) => depth += 1,
            Some(("elif", text)) if depth > 0 && is_plain_condition(text) => {}
            Some(("else", _)) if depth > 0 => {}
            Some(("endif", _)) if depth > 0 => depth -= 1,
            None if matches!(words[..], ["using", "namespace", _]) && line.code.ends_with(';') => {}
            _ => break,
        }
        lines.push(line);
        if depth == 0 && std::mem::take(&mut has_new_header) {
            kept = lines.len();
        }
    }
    lines.truncate(kept);
    lines
}

fn is_repeatable_pragma(text: &str) -> bool {
    let mut words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    match words.next() {
        Some("GCC") => matches!(
            words.find(|word| !word.is_empty()),
            Some("optimize" | "target" | "optimization")
        ),
        first => matches!(first, Some("comment" | "warning" | "region" | "endregion")),
    }
}

/// Whether a condition depends only on which macros are defined, and not on values or on files.
fn is_plain_condition(text: &str) -> bool {
    let words = Vec::from_iter(names_in(text));
    let is_one_name = words.len() == 1 && words[0] == text;
    let are_all_tests = words.chunks(2).all(|pair| matches!(pair, ["defined", _]));
    is_one_name || are_all_tests
}

fn names_in(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    words.filter(|word| word.starts_with(|c: char| !c.is_ascii_digit()))
}

/// The lines as a header. The header fails to compile if it defines a macro that one of its
/// conditions tests, because that condition could then go the other way when it is read again.
fn with_checks(lines: &[Line]) -> Option<String> {
    let (mut tested, mut changed) = (BTreeSet::new(), BTreeSet::new());
    for (name, text) in lines.iter().filter_map(Line::directive) {
        match name {
            "if" | "ifdef" | "ifndef" | "elif" => tested.extend(names_in(text)),
            "define" | "undef" => changed.extend(names_in(text).next()),
            _ => {}
        }
    }
    tested.remove("defined");
    let mut text = String::new();
    for name in &tested {
        let _ = writeln!(text, "#ifdef {name}\n#define JUDGE_HAD_{name}\n#endif");
    }
    text.extend(lines.iter().map(|line| format!("{}\n", line.code)));
    for name in &tested {
        let _ = writeln!(text, "#if defined {name} != defined JUDGE_HAD_{name}\n#error\n#endif");
        let _ = writeln!(text, "#undef JUDGE_HAD_{name}");
    }
    tested.is_disjoint(&changed).then_some(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_lines_that_can_be_read_twice_are_precompiled() {
        const PRAGMA: &str = "#pragma GCC optimize(\"O3\")\n";
        const ALL: &str = "#include <all.h>\n";
        let of = |parts: &[&str]| preamble(parts.concat().as_bytes(), "all.h", &[]);
        let opening = Some([PRAGMA, ALL].concat());
        assert_eq!(of(&["/* by me */\n", PRAGMA, ALL, "using namespace std;\nint n;"]), opening);
        assert_eq!(of(&[PRAGMA, ALL, "#define int long\n#include <cassert>\n"]), opening);
        assert_eq!(
            of(&[PRAGMA, ALL, "#ifdef L\n#include <map>\n#include \"my.h\"\n#endif\n"]),
            opening
        );
        assert!(
            of(&["#ifndef L\n", PRAGMA, "#endif\n", ALL])
                .is_some_and(|text| text.contains("#error"))
        );
        for parts in [
            &[ALL, "#include <map>\n", PRAGMA][..],
            &["#include <map>\n"],
            &["int n;\n", PRAGMA, ALL],
            &["#pragma GCC push_options\n", ALL],
            &["#ifndef L\n#define L\n#else\n#define M\n#endif\n", ALL],
            &["#if __has_include(\"my.h\")\n#endif\n", ALL],
        ] {
            assert_eq!(of(parts), None, "{parts:?}");
        }
    }
}
