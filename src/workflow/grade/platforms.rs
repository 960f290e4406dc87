//! Reads who handed in what, and when, from the names that course platforms give to files.

use std::sync::LazyLock;

use regex_lite::{Captures, Regex};

use super::names::{is_named, is_number};
use crate::base::archive;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Platform {
    /// The teacher named the file or folder.
    #[default]
    None,
    Moodle,
    Canvas,
    Brightspace,
    Blackboard,
    GitHub,
    Gradescope,
}

/// What the name of a file or folder at the top of the submissions says.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Label {
    pub platform: Platform,
    pub student: String,
    /// What the platform knows the student by. It separates students with the same name.
    pub id: Option<String>,
    pub email: Option<String>,
    /// What the student called the file, where the platform renamed it.
    pub file: Option<String>,
    /// A number that is larger for a later attempt. 0 if it is not known.
    pub attempt: u64,
    /// Canvas's number for the file, which is larger for a later upload.
    pub upload: u64,
    pub is_late: bool,
}

static PATTERNS: LazyLock<Vec<(Platform, Regex)>> = LazyLock::new(|| {
    let patterns = [
        (Platform::Moodle, r"^(?<who>.+?)_(?<id>\d+)_assignsubmission_[a-z]+(?:_(?<file>.+)?)?$"),
        (
            Platform::Blackboard,
            r"^(?<title>.+?)_(?<id>[^_]+)_[^_\d]+_(?<when>\d{4}(?:-\d\d){5})(?:\.txt|_(?<file>.+))$",
        ),
        (
            Platform::Brightspace,
            r"^(?<id>\d+)-\d+ ?- (?<who>.+?) ?- (?<when>[^-]*\b20\d\d\b.*?)(?: - (?<file>.+))?$",
        ),
        (
            Platform::Canvas,
            r"^(?<late>LATE_)?(?<who>anon_(?<id>[A-Za-z0-9]{5}))_(?:(?<upload>\d+)_(?<file>.+)|(?:text|link)\.html)$",
        ),
        (
            Platform::Canvas,
            r"^(?<who>.+?)(?<late>_(?i:late))?_(?<id>\d+)_(?:(?<upload>\d+)_(?<file>.+)|(?:text|link)\.html)$",
        ),
    ];
    patterns
        .into_iter()
        .filter_map(|(platform, pattern)| Some((platform, Regex::new(pattern).ok()?)))
        .collect()
});

/// The first letters of each month in English, French, Spanish, Portuguese, German and Dutch.
const MONTHS: [&[&str]; 12] = [
    &["jan", "ene"],
    &["feb", "fév", "fev"],
    &["mar", "mär", "mrt"],
    &["apr", "avr", "abr"],
    &["may", "mai", "mei"],
    &["jun", "juin"],
    &["jul", "juil"],
    &["aug", "aoû", "ago"],
    &["sep", "set"],
    &["oct", "okt", "out"],
    &["nov"],
    &["dec", "déc", "dic", "dez"],
];

impl Label {
    /// Parses a name that a platform gave to a file, or to a folder.
    pub fn by_platform(name: &str, is_folder: bool) -> Option<Self> {
        let fits = |(platform, found): &(Platform, Captures)| {
            // `team_1_2_final/` is a plain folder: Canvas gives only files.
            *platform != Platform::Canvas
                || !is_folder
                || found.name("file").is_some_and(|file| file.as_str().contains('.'))
        };
        let (platform, found) = PATTERNS
            .iter()
            .filter_map(|(platform, regex)| Some((*platform, regex.captures(name)?)))
            .find(fits)?;
        let part = |name| found.name(name).map(|part| part.as_str().to_owned());
        let attempt = part("when").and_then(|when| match platform {
            Platform::Blackboard => when.replace('-', "").parse().ok(),
            _ => moment(&when),
        });
        Some(Self {
            platform,
            // Until a receipt tells more, the title is kept, because a user name may have a `_` too.
            student: part("who").or_else(|| Some(format!("{}_{}", part("title")?, part("id")?)))?,
            id: part("id"),
            email: None,
            file: part("file"),
            attempt: attempt.unwrap_or(0),
            upload: part("upload").and_then(|number| number.parse().ok()).unwrap_or(0),
            is_late: part("late").is_some(),
        })
    }

    /// Parses `<student>.<ext>`, or `<student>_<problem>.<ext>` if there are several problems.
    pub fn of_file(name: &str, problems: &[&str]) -> Self {
        let original = name.strip_suffix(".bak").or(name.strip_suffix(".orig"));
        if let Some(original) = original {
            return Self { file: None, ..Self::of_file(original, problems) };
        }
        let (stem, ending) = split_ending(name);
        let mut splits = stem.match_indices(['_', '-', '.', ' ']).map(|(at, _)| at);
        let names_problem = |&at: &usize| {
            at > 0 && problems.iter().any(|problem| is_named(&stem[at + 1..], problem))
        };
        match splits.find(names_problem).filter(|_| problems.len() > 1) {
            Some(at) => Self {
                student: stem[..at].into(),
                file: Some(format!("{}{ending}", &stem[at + 1..])),
                ..Self::default()
            },
            None => Self { student: stem.into(), ..Self::default() },
        }
    }
}

/// Splits `a.tar.gz` into `a` and `.tar.gz`.
pub fn split_ending(name: &str) -> (&str, &str) {
    name.split_at(archive::stem_of(name).map(str::len).or(name.rfind('.')).unwrap_or(name.len()))
}

/// Removes the number that Canvas adds to a repeated upload: `sum-1.py` becomes `sum.py`.
pub fn without_repeat(file: &str, problems: &[&str]) -> String {
    // Canvas writes `a.tar-1.gz`.
    let (stem, ending) = file.split_at(file.rfind('.').unwrap_or(file.len()));
    match stem.rsplit_once('-') {
        Some((first, number))
            if is_number(number) && !problems.iter().any(|problem| is_named(stem, problem)) =>
        {
            format!("{first}{ending}")
        }
        _ => file.into(),
    }
}

/// Reads a time such as `Oct 9, 2025 914 PM` or `9 oct. 2025 21h14`, as the number 202510092114.
fn moment(text: &str) -> Option<u64> {
    let text = text.to_lowercase();
    let mut words = text.split(|c: char| !c.is_alphabetic());
    let month = words.find_map(|word| {
        MONTHS.iter().position(|starts| starts.iter().any(|start| word.starts_with(start)))
    })?;
    let numbers = Vec::from_iter(
        text.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty()),
    );
    let [day, year, time @ ..] = &numbers[..] else { return None };
    let [day, year, time] = [day, year, &&*time[..time.len().min(2)].concat()]
        .map(|digits| digits.parse::<u32>().ok().map(u64::from));
    let time = match text.replace(['.', ' '], "") {
        end if end.ends_with("pm") => time? % 1200 + 1200,
        end if end.ends_with("am") => time? % 1200,
        _ => time?,
    };
    Some(((year? * 100 + month as u64 + 1) * 100 + day?) * 10_000 + time)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn canvas_loses_its_repeat_number_but_a_problem_keeps_its_own() {
        assert_eq!(without_repeat("task-1.py", &["task-1"]), "task-1.py");
        assert_eq!(without_repeat("task-1-3.py", &["task-1"]), "task-1.py");
        assert_eq!(without_repeat("work.tar-2.gz", &[]), "work.tar.gz");
    }

    #[test]
    fn times_sort_as_they_happened() {
        let times = [
            "Dec 31, 2024 1159 PM",
            "Jan 2, 2025 1205 AM",
            "Jan 2, 2025 9:05 AM",
            "Jan 2, 2025 1230 PM",
            "2 janv. 2025 13h05",
            "10 Okt 2025 0800",
        ];
        let moments = times.map(|time| moment(time).expect(time));
        assert!(moments.is_sorted(), "{moments:?}");
    }
}
