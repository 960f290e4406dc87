//! Reads who handed in what from the names that people and course platforms give to files.

use std::ffi::OsStr;
use std::sync::LazyLock;

use regex_lite::Regex;

/// What the name of a file or folder at the top of the submissions says.
#[derive(Debug, Default, PartialEq)]
pub struct Label {
    pub student: String,
    /// The platform's number for the student, which separates students with the same name.
    pub id: Option<String>,
    /// What the student called the file, where the platform renamed it.
    pub file: Option<String>,
    pub is_late: bool,
}

static PLATFORMS: LazyLock<Vec<Regex>> = LazyLock::new(|| {
    let moodle = r"^(?<who>.+?)_(?<id>\d+)_assignsubmission_[a-z]+(?:_(?<file>.+)?)?$";
    let canvas = r"^(?<who>.+?)(?<late>_(?i:late))?_(?<id>\d+)_(?:\d+_(?<file>.+\.\w+)|(?:text|link)\.html)$";
    [moodle, canvas].into_iter().flat_map(Regex::new).collect()
});

impl Label {
    /// Parses a name that Moodle or Canvas gave.
    pub fn by_platform(name: &str, problems: &[&str]) -> Option<Self> {
        let mut patterns = PLATFORMS.iter().enumerate();
        let (platform, found) =
            patterns.find_map(|(at, regex)| Some((at, regex.captures(name)?)))?;
        let part = |name| found.name(name).map(|part| part.as_str().to_owned());
        let is_canvas = platform == 1;
        let file = part("file")
            .map(|file| if is_canvas { without_attempt(&file, problems) } else { file });
        Some(Self { student: part("who")?, id: part("id"), file, is_late: part("late").is_some() })
    }

    /// Parses `<student>.<ext>`, or `<student>_<problem>.<ext>` if there are several problems.
    pub fn of_file(name: &str, problems: &[&str]) -> Self {
        let original = name.strip_suffix(".bak").or(name.strip_suffix(".orig"));
        if let Some(original) = original {
            return Self { file: None, ..Self::of_file(original, problems) };
        }
        let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
        let mut splits = stem.match_indices(['_', '-', '.', ' ']).map(|(at, _)| at);
        let names_problem = |&at: &usize| {
            at > 0 && problems.iter().any(|problem| is_named(&stem[at + 1..], problem))
        };
        match splits.find(names_problem).filter(|_| problems.len() > 1) {
            Some(at) => Self {
                student: stem[..at].into(),
                file: Some(format!("{}.{extension}", &stem[at + 1..])),
                ..Self::default()
            },
            None => Self { student: stem.into(), ..Self::default() },
        }
    }
}

/// Removes the number that Canvas adds to a repeated upload: `sum-1.py` becomes `sum.py`.
fn without_attempt(file: &str, problems: &[&str]) -> String {
    let (stem, extension) = file.rsplit_once('.').unwrap_or((file, ""));
    match stem.rsplit_once('-') {
        Some((first, attempt))
            if is_number(attempt) && !problems.iter().any(|problem| is_named(stem, problem)) =>
        {
            format!("{first}.{extension}")
        }
        _ => file.into(),
    }
}

fn is_number(text: &str) -> bool {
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
    for part in name.to_lowercase().split(['-', '_', ' ']) {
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
    fn canvas_loses_its_attempt_number_but_a_problem_keeps_its_own() {
        let file = |name| Label::by_platform(name, &["task-1"]).unwrap().file.unwrap();
        assert_eq!(file("doejane_LATE_11_22_task-1.py"), "task-1.py");
        assert_eq!(file("doejane_11_22_task-1-3.py"), "task-1.py");
        assert_eq!(file("Jane Doe_11_assignsubmission_file_util-2.py"), "util-2.py");
    }

    #[test]
    fn spellings_of_a_name_match_but_other_numbers_do_not() {
        assert!(["TwoSum", "TWO_SUM", "two-sum (1)"].iter().all(|stem| is_named(stem, "two-sum")));
        assert!(is_named("ex1_12", "ex-1-12") && !is_named("ex11_2", "ex-1-12"));
    }
}
