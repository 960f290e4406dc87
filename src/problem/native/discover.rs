//! Finds fixed tests under the names that people and other tools give them.

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use crate::base::files;
use crate::problem::{Answer, Group, NamedFiles, Origin, Test};

pub const SAMPLE_FOLDERS: [&str; 2] = ["samples", "sample"];
pub const TEST_FOLDERS: [&str; 2] = ["tests", "test"];

/// How the tests that stress testing saves are named.
pub const STRESS_PREFIX: &str = "stress-";

/// In order of preference: beside an `X.ans`, an `X.out` is somebody's output.
const ANSWER_ENDINGS: [&str; 5] = [".ans", ".a", ".expected", ".ok", ".out"];
const ANSWER_BEGINNINGS: [&str; 5] = ["answer", "ans", "expected", "output", "out"];
const INPUT_BEGINNINGS: [&str; 2] = ["input", "in"];

pub struct Search<'a> {
    pub groups: &'a [Group],
    /// Whether a test may lack its answer.
    pub has_reference: bool,
    pub has_other_tests: bool,
    pub named_files: &'a NamedFiles,
}

#[derive(Debug, PartialEq)]
enum Part {
    Input,
    /// With its rank in the order of preference.
    Answer(usize),
}

/// The files that share one key.
#[derive(Default)]
struct Pair {
    input: Option<PathBuf>,
    answer: Option<(usize, PathBuf)>,
}

impl Search<'_> {
    /// Samples, then the test folders, then loose files.
    pub fn fixed_tests(&self, problem: &Path, warnings: &mut Vec<String>) -> Result<Vec<Test>> {
        let listed = files::list_folder(problem)?;
        let mut tests = Vec::new();
        for name in SAMPLE_FOLDERS.iter().chain(&TEST_FOLDERS) {
            for folder in listed
                .iter()
                .filter(|path| files::name_of(path).eq_ignore_ascii_case(name) && path.is_dir())
            {
                let mut found =
                    self.complete(problem, pair_up(files::files_under(folder)?)?, warnings)?;
                self.sort_into_groups(&mut found, SAMPLE_FOLDERS.contains(name), warnings);
                tests.extend(found);
            }
        }
        let loose = listed.into_iter().filter(|path| path.is_file() && !self.is_working_file(path));
        let mut loose = pair_up(loose)?;
        if self.has_other_tests || !tests.is_empty() {
            // Beside real tests, only what is plainly a test counts: the rest is scratch work.
            loose.retain(|pair| {
                let is_numbered =
                    |path: &PathBuf| files::name_of(path).contains(|c: char| c.is_ascii_digit());
                pair.input.as_ref().is_some_and(is_numbered)
                    && (pair.answer.is_some() || self.has_reference)
            });
        }
        tests.extend(self.complete(problem, loose, warnings)?);
        Ok(tests)
    }

    /// A solution's own input or output file, or a compiled `a.out`.
    fn is_working_file(&self, path: &Path) -> bool {
        let name = Some(files::name_of(path));
        let is_binary = || {
            let mut start = [0; 4];
            File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
                && [b"\x7fELF", b"!<ar"].contains(&&start)
        };
        name == self.named_files.input
            || name == self.named_files.output
            || classify(path).is_some_and(|(_, part)| part != Part::Input && is_binary())
    }

    fn complete(
        &self,
        problem: &Path,
        pairs: Vec<Pair>,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Test>> {
        let mut tests = Vec::new();
        for pair in pairs {
            let answer = pair.answer.map(|(_, path)| path);
            let Some(input) = pair.input else {
                let answer = files::shown(&answer.unwrap_or_default());
                bail!("{answer} is an answer without an input; add the input or remove it");
            };
            let answer = match answer {
                Some(path) => Answer::File(path),
                None if self.has_reference => Answer::Reference,
                // A crash that was found without a reference.
                None if files::name_of(&input).starts_with(STRESS_PREFIX) => {
                    warnings.push(format!(
                        "{} has no answer, so any output passes it",
                        files::shown(&input)
                    ));
                    Answer::Any
                }
                None => bail!(
                    "{} has no answer and the problem has no reference solver; add the answer beside it, or a reference.* program",
                    files::shown(&input)
                ),
            };
            let relative = input.strip_prefix(problem).unwrap_or(&input).to_string_lossy();
            let name = [".txt", ".in"]
                .iter()
                .fold(&*relative, |name, ending| without_ending(name, ending).unwrap_or(name));
            let is_sample = files::name_of(&input).starts_with("sample");
            tests.push(Test {
                is_sample,
                ..Test::new(name.into(), Origin::File(input.clone()), answer)
            });
        }
        // A folder's own tests come before those of its subfolders.
        let folder = |test: &Test| test.name.rsplit_once('/').map_or(0, |(folder, _)| folder.len());
        tests.sort_by(|a, b| {
            natord::compare(&a.name[..folder(a)], &b.name[..folder(b)])
                .then_with(|| natural(&a.name, &b.name))
        });
        Ok(tests)
    }

    fn sort_into_groups(&self, tests: &mut [Test], are_samples: bool, warnings: &mut Vec<String>) {
        let index = |name: &str| self.groups.iter().position(|group| group.name == name);
        for test in tests.iter_mut() {
            let parts: Vec<_> = test.name.split('/').collect();
            if are_samples {
                test.is_sample = true;
                test.group = SAMPLE_FOLDERS.into_iter().find_map(index);
            } else if let [root, subfolder, _, ..] = parts[..] {
                test.group = index(subfolder);
                let warning = format!(
                    "{root}/{subfolder}/ is in no group, so its tests earn no points; add [groups.{subfolder}]"
                );
                if test.group.is_none()
                    && self.groups.iter().any(|group| group.points > 0.0)
                    && !warnings.contains(&warning)
                {
                    warnings.push(warning);
                }
            }
        }
        tests.sort_by_key(|test| test.group);
    }
}

/// 1, 2, 10, and also 09, 10, 011.
fn natural(a: &str, b: &str) -> std::cmp::Ordering {
    let unpadded = |name: &str| {
        let mut in_number = false;
        let mut characters = name.chars().peekable();
        let mut kept = String::new();
        while let Some(character) = characters.next() {
            if in_number || character != '0' || !characters.peek().is_some_and(char::is_ascii_digit)
            {
                in_number = character.is_ascii_digit();
                kept.push(character);
            }
        }
        kept
    };
    if a.contains('0') || b.contains('0') {
        natord::compare(&unpadded(a), &unpadded(b)).then(a.cmp(b))
    } else {
        natord::compare(a, b)
    }
}

fn pair_up(paths: impl IntoIterator<Item = PathBuf>) -> Result<Vec<Pair>> {
    let mut pairs: indexmap::IndexMap<PathBuf, Pair> = indexmap::IndexMap::new();
    let mut unmarked = HashMap::new();
    for path in paths {
        let Some((key, part)) = classify(&path) else {
            unmarked.insert(path.clone(), path);
            continue;
        };
        let pair = pairs.entry(key).or_default();
        match (part, &pair.input) {
            (Part::Input, Some(other)) => bail!(
                "{} and {} are the same test; rename or remove one",
                files::shown(other),
                files::shown(&path)
            ),
            (Part::Input, None) => pair.input = Some(path),
            (Part::Answer(rank), _) => {
                pair.answer = pair.answer.take().into_iter().chain([(rank, path)]).min()
            }
        }
    }
    // An input needs no mark of its own when its answer is `<its name>.a`.
    for pair in pairs.values_mut().filter(|pair| pair.input.is_none()) {
        pair.input = pair
            .answer
            .as_ref()
            .and_then(|(_, answer)| unmarked.remove(&answer.with_extension("")));
    }
    Ok(pairs.into_values().collect())
}

/// What a file is by its name, and a key that it shares with the rest of its test.
fn classify(path: &Path) -> Option<(PathBuf, Part)> {
    let name = files::name_of(path);
    let stem = without_ending(&name, ".txt").unwrap_or(&name);
    let mut folder = files::folder_of(path);
    let marked_at_end = || {
        let mut answers = ANSWER_ENDINGS.iter().enumerate();
        let answer = answers
            .find_map(|(rank, ending)| Some((without_ending(stem, ending)?, Part::Answer(rank))));
        answer.or(without_ending(stem, ".in").map(|key| (key, Part::Input)))
    };
    let marked_at_start = || {
        let answers =
            ANSWER_BEGINNINGS.iter().enumerate().map(|(rank, word)| (word, Part::Answer(rank)));
        INPUT_BEGINNINGS.iter().map(|word| (word, Part::Input)).chain(answers).find_map(
            |(word, part)| {
                let rest = stem
                    .get(word.len()..)
                    .filter(|_| stem[..word.len()].eq_ignore_ascii_case(word))?;
                let is_number = rest
                    .trim_start_matches(['_', '-', '.', ' '])
                    .bytes()
                    .all(|byte| byte.is_ascii_digit());
                let is_text = stem.len() < name.len();
                (is_number && (is_text || !rest.is_empty())
                    || is_text && rest.starts_with(['_', '-', '.']))
                .then_some((rest, part))
            },
        )
    };
    let bare_number =
        || name.bytes().all(|byte| byte.is_ascii_digit()).then_some((&*name, Part::Input));
    let (key, part) = match marked_at_end().or_else(bare_number) {
        Some((key, part)) => (format!("={key}"), part),
        None => marked_at_start().map(|(key, part)| (format!("-{key}"), part))?,
    };
    // Some tools keep inputs and answers in two folders.
    let folder_name = files::name_of(folder).to_lowercase();
    let is_side = |name: &&str| [&*folder_name, folder_name.trim_end_matches('s')].contains(name);
    if INPUT_BEGINNINGS.iter().chain(&ANSWER_BEGINNINGS).any(is_side) {
        folder = files::folder_of(folder);
    }
    Some((folder.join(key), part))
}

fn without_ending<'a>(name: &'a str, ending: &str) -> Option<&'a str> {
    let (rest, end) = name.split_at_checked(name.len().checked_sub(ending.len())?)?;
    end.eq_ignore_ascii_case(ending).then_some(rest)
}

/// Whether `folder` itself holds a file that is named like a test's input.
pub fn has_loose_tests(folder: &Path) -> bool {
    let listed = files::list_folder(folder).unwrap_or_default();
    listed
        .iter()
        .any(|path| classify(path).is_some_and(|(_, part)| part == Part::Input) && path.is_file())
}
