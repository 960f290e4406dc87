//! Tells inputs from answers by their names, and puts them in pairs.

use std::collections::HashSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use crate::base::files;

/// In order of preference. If `X.ans` exists, `X.out` is taken to be a solution's output.
const ANSWER_ENDINGS: [&str; 7] = [".ans", ".a", ".expected", ".ok", ".out", ".answer", ".output"];
const INPUT_ENDINGS: [&str; 3] = [".in", ".input", ".inp"];
const ANSWER_BEGINNINGS: [&str; 5] = ["answer", "ans", "expected", "output", "out"];
const INPUT_BEGINNINGS: [&str; 2] = ["input", "in"];

#[derive(Debug, PartialEq)]
enum Part {
    Input,
    /// Holds the name's rank in the order of preference. The lowest rank wins.
    Answer(usize),
}

/// The input and the answer of one test. The answer comes with its rank of preference.
#[derive(Default)]
pub struct Pair {
    pub input: Option<PathBuf>,
    pub answer: Option<(usize, PathBuf)>,
}

impl Pair {
    pub fn is_complete(&self) -> bool {
        self.input.is_some() && self.answer.is_some()
    }
}

/// A test's name: the path of its input, without the ending.
pub fn test_name(input: &str) -> &str {
    let stem = without_ending(input, ".txt").unwrap_or(input);
    INPUT_ENDINGS.iter().find_map(|ending| without_ending(stem, ending)).unwrap_or(stem)
}

/// Whether a folder's name says that it holds only inputs, or only answers.
pub fn is_side_folder(folder: &Path) -> bool {
    side_of(folder).is_some()
}

fn side_of(folder: &Path) -> Option<Part> {
    let name = files::name_of(folder).to_lowercase();
    let is_named = |word: &&str| [&*name, name.trim_end_matches('s')].contains(word);
    let answer = ANSWER_BEGINNINGS.iter().position(is_named).map(Part::Answer);
    answer.or(INPUT_BEGINNINGS.iter().any(is_named).then_some(Part::Input))
}

/// Whether `path` is a compiled file that is named like an answer, such as `a.out` or `lib.a`.
pub fn is_compiled(path: &Path) -> bool {
    let mut start = [0; 4];
    classify(path).is_some_and(|(_, part)| part != Part::Input)
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && [b"\x7fELF", b"!<ar"].contains(&&start)
}

pub fn is_named_like_a_test(path: &Path) -> bool {
    classify(path).is_some()
}

pub fn pair_up(paths: impl IntoIterator<Item = PathBuf>) -> Result<Vec<Pair>> {
    let mut pairs: indexmap::IndexMap<PathBuf, Pair> = indexmap::IndexMap::new();
    let mut unmarked = HashSet::new();
    for path in paths {
        let Some((key, part)) = classify(&path) else {
            unmarked.insert(path);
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
    // A file with any name is an input if there is an answer such as `<that name>.a`.
    for pair in pairs.values_mut().filter(|pair| pair.input.is_none()) {
        let Some((_, answer)) = &pair.answer else { continue };
        pair.input = unmarked.take(&answer.with_extension(""));
    }
    Ok(pairs.into_values().collect())
}

/// Decides by name whether a file is an input or an answer. Also returns a key, which is the same
/// for all the files of one test.
fn classify(path: &Path) -> Option<(PathBuf, Part)> {
    let name = files::name_of(path);
    let stem = without_ending(&name, ".txt").unwrap_or(&name);
    let mut folder = files::folder_of(path);
    let marked_at_end = || {
        let mut answers = ANSWER_ENDINGS.iter().enumerate();
        let answer = answers
            .find_map(|(rank, ending)| Some((without_ending(stem, ending)?, Part::Answer(rank))));
        let input = INPUT_ENDINGS.iter().find_map(|ending| without_ending(stem, ending));
        answer.or(input.map(|key| (key, Part::Input)))
    };
    let marked_at_start = || {
        let answers =
            ANSWER_BEGINNINGS.iter().enumerate().map(|(rank, word)| (word, Part::Answer(rank)));
        let inputs = INPUT_BEGINNINGS.iter().map(|word| (word, Part::Input));
        inputs.chain(answers).find_map(|(word, part)| {
            let (start, rest) = stem.split_at_checked(word.len())?;
            let number = rest.trim_start_matches(['_', '-', '.', ' ']);
            let is_number = number.bytes().all(|byte| byte.is_ascii_digit());
            let is_text = stem.len() < name.len();
            let rest_fits = is_number && (is_text || !rest.is_empty())
                || is_text && rest.starts_with(['_', '-', '.']);
            (start.eq_ignore_ascii_case(word) && rest_fits).then_some((rest, part))
        })
    };
    let is_bare_number = name.bytes().all(|byte| byte.is_ascii_digit());
    let (key, part) = match (marked_at_end(), marked_at_start()) {
        (Some((key, part)), _) => (format!("={key}"), part),
        (None, Some((key, part))) => (format!("-{key}"), part),
        _ if is_bare_number => (format!("={name}"), side_of(folder).unwrap_or(Part::Input)),
        _ if stem.len() < name.len() && stem.contains(|c: char| c.is_ascii_digit()) => {
            (format!("={stem}"), side_of(folder)?)
        }
        _ => return None,
    };
    // Some tools keep inputs and answers in two folders.
    if is_side_folder(folder) {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_input_and_its_answer_share_a_key() {
        for (input, answer) in [
            ("t/1.in", "t/1.ans"),
            ("t/big.IN.txt", "t/big.Out.txt"),
            ("t/a.inp", "t/a.output"),
            ("t/01", "t/01.a"),
            ("input3.txt", "expected3.txt"),
            ("in_big.txt", "out_big.txt"),
            ("in/7.txt", "out/7.txt"),
            ("inputs/7", "outputs/7"),
        ] {
            let [(key, first), (other, second)] =
                [input, answer].map(|name| classify(name.as_ref()).expect(name));
            assert!(
                key == other && first == Part::Input && second != Part::Input,
                "{input} {answer}"
            );
        }
    }

    #[test]
    fn other_files_are_no_tests() {
        for name in ["index.txt", "outline.txt", "input.py", "input", "notes1.txt", "sol.cpp"] {
            assert_eq!(classify(name.as_ref()), None, "{name}");
        }
    }
}
