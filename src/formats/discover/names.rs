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

/// Where a file's name says that the file is an input or an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Form {
    /// `X.in`, or `in/X1.txt`.
    Ending,
    /// `input_X.txt`.
    Beginning,
    /// `X.in1`.
    NumberedEnding,
    /// `X_input1.txt`.
    LastWord,
    /// `in/X.txt`, with no digit.
    FolderOnly,
}

/// What an input and its answer have in common.
#[derive(Debug, PartialEq, Eq, Hash)]
struct TestKey {
    folder: PathBuf,
    form: Form,
    name: String,
    number: String,
}

/// The part of a test file's name that may say which problem the test is for.
pub struct Label {
    pub name: String,
    /// Whether the test's number is known to be no part of `name`.
    pub is_whole: bool,
    pub is_input: bool,
}

/// The input and the answer of one test. The answer comes with its rank of preference.
#[derive(Default)]
pub struct Pair {
    pub input: Option<PathBuf>,
    pub answer: Option<(usize, PathBuf)>,
    /// Whether files that are not tests have such names too. Only a complete pair is then surely a
    /// test.
    pub is_doubtful: bool,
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
    let name = folder.file_name()?.to_str()?;
    let is_named = |word: &&str| {
        [name, name.trim_end_matches(['s', 'S'])].iter().any(|own| own.eq_ignore_ascii_case(word))
    };
    let answer = ANSWER_BEGINNINGS.iter().position(is_named).map(Part::Answer);
    answer.or(INPUT_BEGINNINGS.iter().any(is_named).then_some(Part::Input))
}

/// Whether `path` is a compiled file that is named like an answer, such as `a.out` or `lib.a`.
pub fn is_compiled(path: &Path) -> bool {
    let mut start = [0; 4];
    classify(path).is_some_and(|(_, part)| part != Part::Input)
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && (crate::base::files::is_machine_code(&start) || start == *b"!<ar")
}

pub fn is_named_like_a_test(path: &Path) -> bool {
    classify(path).is_some()
}

pub fn label_of(path: &Path) -> Option<Label> {
    let (key, part) = classify(path)?;
    Some(Label { name: key.name, is_whole: !key.number.is_empty(), is_input: part == Part::Input })
}

pub fn pair_up(paths: impl IntoIterator<Item = PathBuf>) -> Result<Vec<Pair>> {
    let mut pairs: indexmap::IndexMap<TestKey, Pair> = indexmap::IndexMap::new();
    let mut unmarked = HashSet::new();
    for path in paths {
        let Some((key, part)) = classify(&path) else {
            unmarked.insert(path);
            continue;
        };
        let is_doubtful = !matches!(key.form, Form::Ending | Form::Beginning);
        let pair = pairs.entry(key).or_insert_with(|| Pair { is_doubtful, ..Pair::default() });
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
    // cpbooster keeps the answer in `X.ans1`, and the solution's last output in `X.out1`.
    let has_ans = |pair: &Pair| pair.answer.as_ref().is_some_and(|(rank, _)| *rank == 0);
    if pairs.iter().any(|(key, pair)| key.form == Form::NumberedEnding && has_ans(pair)) {
        for (_, pair) in pairs.iter_mut().filter(|(key, _)| key.form == Form::NumberedEnding) {
            pair.answer.take_if(|(rank, _)| *rank != 0);
        }
    }
    Ok(pairs.into_values().filter(|pair| pair.input.is_some() || !pair.is_doubtful).collect())
}

/// Decides by name whether a file is an input or an answer. Also returns a key, which is the same
/// for all the files of one test.
fn classify(path: &Path) -> Option<(TestKey, Part)> {
    let name = files::name_of(path);
    let stem = without_ending(&name, ".txt").unwrap_or(&name);
    let mut folder = files::folder_of(path);
    let is_text = stem.len() < name.len();
    let marked_at_start = || {
        let answers =
            ANSWER_BEGINNINGS.iter().enumerate().map(|(rank, word)| (word, Part::Answer(rank)));
        let inputs = INPUT_BEGINNINGS.iter().map(|word| (word, Part::Input));
        inputs.chain(answers).find_map(|(word, part)| {
            let (start, rest) = stem.split_at_checked(word.len())?;
            let number = rest.trim_start_matches(['_', '-', '.', ' ']);
            let is_number = number.bytes().all(|byte| byte.is_ascii_digit());
            let rest_fits = is_number && (is_text || !rest.is_empty())
                || is_text && rest.starts_with(['_', '-', '.']);
            (start.eq_ignore_ascii_case(word) && rest_fits).then_some((rest, part))
        })
    };
    let (unnumbered, number) =
        stem.split_at(stem.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let plain = |form| move |(key, part)| (form, key, "", part);
    let numbered = |form| move |(key, part)| (form, key, number, part);
    let by_folder = || match side_of(folder) {
        side if number.len() == name.len() => {
            Some((Form::Ending, stem, "", side.unwrap_or(Part::Input)))
        }
        Some(side) if is_text && stem.contains(|c: char| c.is_ascii_digit()) => {
            Some((Form::Ending, stem, "", side))
        }
        _ => None,
    };
    let (form, key, number, part) = (marked_at_end(stem).map(plain(Form::Ending)))
        .or_else(|| marked_at_start().map(plain(Form::Beginning)))
        .or_else(|| {
            marked_by_last_word(unnumbered).filter(|_| is_text).map(numbered(Form::LastWord))
        })
        .or_else(by_folder)
        .or_else(|| {
            marked_at_end(unnumbered)
                .filter(|(_, part)| *part != Part::Answer(1))
                .map(numbered(Form::NumberedEnding))
        })
        .or_else(|| Some((Form::FolderOnly, stem, "", side_of(folder).filter(|_| is_text)?)))?;
    // Some tools keep inputs and answers in two folders.
    if is_side_folder(folder) {
        folder = files::folder_of(folder);
    }
    Some((TestKey { folder: folder.into(), form, name: key.into(), number: number.into() }, part))
}

fn marked_at_end(stem: &str) -> Option<(&str, Part)> {
    let mut answers = ANSWER_ENDINGS.iter().enumerate();
    let answer = answers
        .find_map(|(rank, ending)| Some((without_ending(stem, ending)?, Part::Answer(rank))));
    let input = || INPUT_ENDINGS.iter().find_map(|ending| without_ending(stem, ending));
    answer.or_else(|| input().map(|key| (key, Part::Input)))
}

fn marked_by_last_word(stem: &str) -> Option<(&str, Part)> {
    const SEPARATORS: [char; 3] = ['_', '-', ' '];
    let (key, word) = stem.trim_end_matches(SEPARATORS).rsplit_once(SEPARATORS)?;
    let is_word = |known: &&str| known.eq_ignore_ascii_case(word);
    let answer = ANSWER_BEGINNINGS.iter().position(is_word).map(Part::Answer);
    Some((key, answer.or(INPUT_BEGINNINGS.iter().any(is_word).then_some(Part::Input))?))
}

fn without_ending<'a>(name: &'a str, ending: &str) -> Option<&'a str> {
    let (rest, end) = name.split_at_checked(name.len().checked_sub(ending.len())?)?;
    end.eq_ignore_ascii_case(ending).then_some(rest)
}

/// Whether `folder` itself holds a file that is named like a test's input.
pub fn has_loose_tests(folder: &Path) -> bool {
    let listed = files::list_folder(folder).unwrap_or_default();
    let is_input = |(key, part): (TestKey, Part)| {
        part == Part::Input && matches!(key.form, Form::Ending | Form::Beginning)
    };
    listed.iter().any(|path| classify(path).is_some_and(is_input) && path.is_file())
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
            ("in/big.txt", "out/big.txt"),
            ("C.Two.in12", "C.Two.ans12"),
            ("a_input0.txt", "a_output0.txt"),
            ("ts1_input.txt", "ts1_output.txt"),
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
