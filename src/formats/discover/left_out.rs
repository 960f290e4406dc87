//! Warns about files that look like tests, checkers or interactors, but are not used.

use std::collections::{HashSet, VecDeque};
use std::path::{Path, PathBuf};

use super::{SAMPLE_FOLDERS, TEST_FOLDERS, is_named_like_a_helper, names};
use crate::base::{files, text};
use crate::problem::{Problem, Test};
use crate::toolchain::Languages;

/// Only this many folders are searched for stray tests, the nearest first. One problem has far fewer.
const MOST_FOLDERS: usize = 300;
/// The extensions of files that describe tests, but are not tests themselves.
const NOTES: [&str; 17] = [
    "md",
    "pdf",
    "png",
    "jpg",
    "svg",
    "html",
    "tex",
    "json",
    "yaml",
    "yml",
    "toml",
    "sh",
    "h",
    "desc",
    "hint",
    "interaction",
    "real",
];

/// A warning about unused tests. `listed` is the content of the problem's folder.
pub fn unused_tests(
    problem: &Problem,
    listed: &[PathBuf],
    languages: &Languages,
) -> Option<String> {
    let left_out = test_like_files(problem, listed, languages);
    let names = text::first_few(left_out.len(), left_out.iter().map(|path| files::shown(path)));
    (!left_out.is_empty()).then(|| format!("not judged: {names}; a test is an input such as tests/1.in with its answer in tests/1.ans"))
}

/// The files in `folders` and below, without those of other problems and of build tools.
fn files_below(folders: Vec<PathBuf>, languages: &Languages) -> Vec<PathBuf> {
    let (mut waiting, mut found) = (VecDeque::from(folders), Vec::new());
    for _ in 0..MOST_FOLDERS {
        let Some(folder) = waiting.pop_front() else { break };
        let inside = files::list_folder(&folder).unwrap_or_default();
        let marks_it = |path: &PathBuf| {
            languages.of(path).is_some() && !is_named_like_a_helper(path)
                || path.ends_with("problem.toml")
                || ["CACHEDIR.TAG", "pyvenv.cfg", "package.json"]
                    .iter()
                    .any(|mark| path.ends_with(mark))
        };
        if !inside.iter().any(marks_it) && !folder.ends_with("node_modules") {
            let (folders, files): (Vec<_>, Vec<_>) =
                inside.into_iter().partition(|path| path.is_dir());
            waiting.extend(folders);
            found.extend(files);
        }
    }
    found
}

pub fn unused_checker(
    problem: &Problem,
    listed: &[PathBuf],
    languages: &Languages,
) -> Option<String> {
    if problem.has_checker_program() || problem.interactor.is_some() {
        return None;
    }
    let helpers = problem.helpers();
    let is_unused = |path: &&PathBuf| {
        languages.of(path).is_some() && helpers.iter().all(|(_, own)| own != path)
    };
    listed.iter().filter(is_unused).find_map(|path| {
        let key = match &*files::stem_of(path).to_lowercase() {
            "checker" | "check" | "chk" | "spj" => "program",
            "interactor" => "interactor",
            _ => return None,
        };
        let (shown, name) = (files::shown(path), files::name_of(path));
        Some(format!("{shown} is not used; to use it, write {key} = \"{name}\" under [checker] in problem.toml"))
    })
}

/// The files that look like tests of `problem`, but are not among its tests.
fn test_like_files(problem: &Problem, listed: &[PathBuf], languages: &Languages) -> Vec<PathBuf> {
    let data = problem.rules.default_setup.data.iter().map(|file| &*file.path);
    let judged =
        HashSet::<&Path>::from_iter(problem.tests.iter().flat_map(Test::files).chain(data));
    let is_source = |path: &PathBuf| languages.of(path).is_some();
    let (folders, mut elsewhere): (Vec<_>, Vec<_>) =
        listed.iter().cloned().partition(|path| path.is_dir());
    let (mut left_out, mut unjudged) = (Vec::new(), Vec::new());
    for folder in folders {
        let name = files::name_of(&folder).to_lowercase();
        if SAMPLE_FOLDERS.iter().chain(&TEST_FOLDERS).any(|own| *own == name) {
            let mut unknown = files::files_under(&folder).unwrap_or_default();
            unknown.retain(|path| {
                !judged.contains(&**path)
                    && !problem.rules.tool_files.contains(path)
                    && !is_source(path)
                    && may_be_a_test(path)
            });
            left_out.extend(unknown);
        } else {
            unjudged.push(folder);
        }
    }
    elsewhere.extend(files_below(unjudged, languages));
    let named = [&problem.files.input, &problem.files.output];
    elsewhere
        .retain(|path| !named.contains(&&Some(files::name_of(path))) && !judged.contains(&**path));
    let Ok(pairs) = names::pair_up(elsewhere.clone()) else {
        // Two of these files have the name of one test, so they cannot be paired. Name them all.
        left_out.extend(elsewhere.into_iter().filter(|path| names::is_named_like_a_test(path)));
        left_out.sort();
        return left_out;
    };
    for pair in pairs {
        let has_answer = pair.answer.is_some_and(|(_, answer)| !names::is_compiled(&answer));
        let is_numbered_and_loose = |input: &PathBuf| {
            files::folder_of(input) == problem.folder
                && files::name_of(input).contains(|c: char| c.is_ascii_digit())
        };
        left_out.extend(
            pair.input
                .filter(|input| input.is_file() && (has_answer || is_numbered_and_loose(input))),
        );
    }
    left_out.sort();
    left_out
}

/// Whether an unused file in a test folder may be meant as a test. An unused file that is named
/// like an answer is only a spare output.
pub fn may_be_a_test(path: &Path) -> bool {
    let is_note =
        path.extension().is_some_and(|own| NOTES.iter().any(|end| own.eq_ignore_ascii_case(end)));
    !is_note
        && !files::stem_of(path).eq_ignore_ascii_case("readme")
        && names::label_of(path).is_none_or(|label| label.is_input)
}
