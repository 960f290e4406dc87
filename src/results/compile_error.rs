//! Shortens a compiler's message to its first errors.

use crate::base::text;

/// A message of up to this many rows on a terminal is not shortened.
const MOST_ROWS: usize = 24;
const COLUMNS: usize = 100;
const LONGEST_LINE: usize = 190;

/// One error, with the lines that explain it.
struct Error<'a> {
    /// The lines since the error before it, which say how the compiler got here.
    before: &'a [&'a str],
    /// The error's own line, and all lines up to the next error.
    after: &'a [&'a str],
}

/// `message` if it fits on a screen. Otherwise its first errors, each at a line of the user's code.
pub fn first_errors(message: &str) -> String {
    let lines = Vec::from_iter(message.lines());
    if rows(&lines) <= MOST_ROWS {
        return message.into();
    }
    let starts = Vec::from_iter((0..lines.len()).filter(|&index| is_error(lines[index])));
    let Some(&first) = starts.first() else {
        return text::first_lines(message.as_bytes(), MOST_ROWS);
    };
    // The judge's own advice comes before everything that the compiler said.
    let advice = lines[..first].first().filter(|line| {
        place_of(line).is_none()
            && line.starts_with(char::is_lowercase)
            && !line.starts_with("warning")
    });
    let mut shown = Vec::from_iter(advice.map(|line| text::cut(line, LONGEST_LINE)));
    for (index, &start) in starts.iter().enumerate() {
        let (previous, next) =
            (index.checked_sub(1).map_or(0, |before| starts[before]), starts.get(index + 1));
        let error = Error {
            before: &lines[previous..start],
            after: &lines[start..*next.unwrap_or(&lines.len())],
        };
        let own = error.brief();
        // One mistake in a template gives many errors in the library.
        if index > 0 && (error.is_in_library() || rows(&shown) + rows(&own) >= MOST_ROWS) {
            break;
        }
        shown.extend(own);
    }
    shown.join("\n") + "\n…"
}

impl Error<'_> {
    fn is_in_library(&self) -> bool {
        place_of(self.after[0]).is_some_and(is_library)
    }

    fn brief(&self) -> Vec<String> {
        let is_users = |line: &&str| place_of(line).is_some_and(|place| !is_library(place));
        let mut lines = Vec::new();
        if self.is_in_library() {
            // GCC names the user's line before the error, and Clang after it.
            let is_cause = |line: &&str| is_users(line) && !line.contains("warning: ");
            let before = self
                .before
                .iter()
                .position(|line| is_cause(line) && line.contains("required from"));
            let cause = before
                .map(|at| &self.before[at..])
                .or_else(|| Some(&self.after[self.after.iter().position(is_cause)?..]));
            lines.extend(cause.into_iter().flat_map(|rest| with_code(rest, 2)));
            lines.push(self.after[0]);
        } else {
            lines.extend(with_code(self.after, 12));
        }
        lines
            .into_iter()
            .map(|line| text::cut(without_library_folder(line), LONGEST_LINE))
            .collect()
    }
}

/// The first of `lines`, and at most `most` lines of the code that the compiler quotes under it.
fn with_code<'a>(lines: &[&'a str], most: usize) -> Vec<&'a str> {
    let is_quoted = |line: &&&str| {
        let starts_another = place_of(line).is_some()
            || ["In file included", "warning", "note:"].iter().any(|start| line.starts_with(start));
        !line.is_empty() && !starts_another && !line.contains(": In ")
    };
    lines[..1].iter().chain(lines[1..].iter().take_while(is_quoted).take(most)).copied().collect()
}

fn is_error(line: &str) -> bool {
    let is_summary =
        ["aborting due to", "ld returned", "linker command failed", "could not compile"]
            .iter()
            .any(|words| line.contains(words));
    let is_quoted_code = line.starts_with(' ');
    !is_summary
        && !is_quoted_code
        && (line.starts_with("error")
            || line.contains(" error: ")
            || line.contains("undefined reference"))
}

/// The file in a line such as `a.cpp:6:14: note: …`.
fn place_of(line: &str) -> Option<&str> {
    let (file, rest) = line.split_once(':')?;
    let is_place = rest.starts_with(|c: char| c.is_ascii_digit())
        && !file.starts_with([' ', '\t'])
        && !file.starts_with("In file");
    is_place.then_some(file)
}

fn is_library(file: &str) -> bool {
    file.starts_with("/usr/")
        || file.contains(".sdk/usr/")
        || file.contains("/include/c++/")
        || file.contains("/lib/gcc/")
        || file.contains("/lib/clang/")
}

fn without_library_folder(line: &str) -> &str {
    let folder = place_of(line).filter(|file| is_library(file)).and_then(|file| file.rfind('/'));
    folder.map_or(line, |end| &line[end + 1..])
}

fn rows(lines: &[impl AsRef<str>]) -> usize {
    lines.iter().map(|line| line.as_ref().chars().count() / COLUMNS + 1).sum()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::*;
    use crate::base::testing::seeded;

    const PLACES: &[&str] = &["", "a.cpp:1: ", "/usr/x.h:2: ", "  "];
    const KINDS: &[&str] = &["", "error: ", "note: ", "required from "];

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn any_message_fits_on_a_screen(
            lines in prop::collection::vec((select(PLACES), select(KINDS), 0..=250usize), 0..80),
        ) {
            let line = |(place, kind, length)| format!("{place}{kind}{}", "é".repeat(length));
            let lines = Vec::from_iter(lines.into_iter().map(line));
            let brief = first_errors(&lines.join("\n"));
            prop_assert!(brief.lines().count() <= MOST_ROWS + 1, "{brief}");
        }
    }
}
