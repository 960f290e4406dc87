//! Finds the tests that are stored as files, under the names that people and tools give them.

pub mod left_out;
pub mod names;

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use self::names::{Pair, pair_up};
use crate::base::files;
use crate::problem::{Answer, Group, NamedFiles, Origin, StressName, Test};
use crate::toolchain::Languages;

pub const SAMPLE_FOLDERS: [&str; 2] = ["samples", "sample"];
pub const TEST_FOLDERS: [&str; 2] = ["tests", "test"];
/// Other names that people give to a folder of tests.
const OTHER_FOLDERS: [&str; 8] =
    ["testcases", "testcase", "testdata", "cases", "data", "secret", "hidden", "examples"];

/// Programs with these names are a problem's helpers, even if they are not declared.
const HELPER_NAMES: [&str; 8] =
    ["gen", "generate", "generator", "check", "checker", "validate", "validator", "interactor"];

/// The facts about a problem that decide which of its files are tests.
pub struct Search<'a> {
    pub groups: &'a [Group],
    /// Whether a test is allowed to have no answer file.
    pub has_reference: bool,
    /// Whether an input with no answer and no reference is run anyway, unchecked.
    pub allows_unchecked: bool,
    pub has_other_tests: bool,
    pub has_manifest: bool,
    pub named_files: &'a NamedFiles,
    pub languages: &'a Languages,
}

impl Search<'_> {
    /// Finds the samples, then the tests in test folders, then those directly in `problem`.
    /// `listed` is the content of that folder.
    pub fn fixed_tests(
        &self,
        problem: &Path,
        listed: &[PathBuf],
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Test>> {
        let mut tests = Vec::new();
        for name in SAMPLE_FOLDERS.iter().chain(&TEST_FOLDERS) {
            let has_name = |path: &Path| files::name_of(path).eq_ignore_ascii_case(name);
            for folder in listed.iter().filter(|path| has_name(path) && path.is_dir()) {
                let mut found =
                    self.complete(problem, pair_up(files::files_under(folder)?)?, warnings)?;
                self.sort_into_groups(&mut found, SAMPLE_FOLDERS.contains(name), warnings);
                tests.extend(found);
            }
        }
        let mut others = Vec::new();
        for folder in listed.iter().filter(|path| self.may_hold_tests(path)) {
            // Such a folder may not be meant for tests, so an error does not stop the run.
            match files::files_under(folder) {
                Ok(_) if has_own_solution(folder, self.languages) => {}
                Ok(inside) => others.extend(inside),
                Err(error) => warnings.push(format!(
                    "any tests in {} are not judged: {error:#}",
                    files::shown(folder)
                )),
            }
        }
        others.retain(|path| !names::is_compiled(path));
        let mut others = pair_up(others)?;
        // An input with no answer is a test only in a folder that is clearly meant for tests.
        let is_among_tests = |pair: &Pair| {
            pair.input.as_deref().is_some_and(|input| {
                input
                    .strip_prefix(problem)
                    .is_ok_and(|inside| inside.to_string_lossy().to_lowercase().starts_with("test"))
            })
        };
        others.retain(|pair| pair.is_complete() || self.allows_unchecked && is_among_tests(pair));
        tests.extend(self.complete(problem, others, warnings)?);

        let loose = listed.iter().filter(|path| path.is_file() && !self.is_working_file(path));
        let mut loose = pair_up(loose.cloned())?;
        if self.allows_unchecked {
            // An answer with no input is probably what a solution once printed.
            loose.retain(|pair| pair.input.is_some());
            // A file such as `1` with no answer may be anything, even a compiled program.
            let is_bare = |pair: &Pair| {
                pair.input
                    .as_ref()
                    .is_some_and(|input| files::name_of(input).parse::<u64>().is_ok())
            };
            loose.retain(|pair| pair.is_complete() || self.has_reference || !is_bare(pair));
        }
        if self.has_other_tests || !tests.is_empty() {
            let has_real_tests = self.has_other_tests
                || !tests.iter().all(|test| StressName::of(&test.name).is_some());
            loose.retain(|pair| {
                let Some(input) = &pair.input else { return false };
                // If there are other real tests, a loose file counts only when its name clearly
                // marks a test. The rest are probably the user's scratch files.
                let name = files::name_of(input).to_lowercase();
                let is_plain = name.contains(|c: char| c.is_ascii_digit())
                    || pair.is_complete()
                        && ["sample", "example"].iter().any(|word| name.contains(word));
                (is_plain || !has_real_tests)
                    && (pair.is_complete() || self.has_reference || self.allows_unchecked)
            });
        }
        tests.extend(self.complete(problem, loose, warnings)?);
        Ok(tests)
    }

    /// Whether `folder` has one of the other usual names for tests. Always false with a
    /// problem.toml, because the folder may then hold data for the problem's programs.
    fn may_hold_tests(&self, folder: &Path) -> bool {
        !self.has_manifest && has_other_name(folder) && folder.is_dir()
    }

    /// Makes tests of `paths`, which are known to be this problem's. Spare answers are ignored.
    pub fn tests_among(
        &self,
        problem: &Path,
        paths: &[PathBuf],
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Test>> {
        let mut pairs = pair_up(paths.iter().filter(|path| !names::is_compiled(path)).cloned())?;
        for pair in pairs.extract_if(.., |pair| pair.input.is_none()) {
            let answer = pair.answer.map(|(_, path)| files::shown(&path)).unwrap_or_default();
            if !answer.ends_with(".out") {
                warnings.push(format!("not judged: {answer}, because it has no input"));
            }
        }
        // An empty `a.out` beside `a.cpp` is what a failed run left there.
        let is_empty = |path: &Path| path.metadata().is_ok_and(|found| found.len() == 0);
        for pair in &mut pairs {
            pair.answer.take_if(|(_, path)| {
                files::folder_of(path) == problem
                    && path.extension().is_some_and(|own| own == "out")
                    && is_empty(path)
            });
        }
        self.complete(problem, pairs, warnings)
    }

    /// Whether `path` is a solution's own input or output file, or a compiled `a.out`.
    fn is_working_file(&self, path: &Path) -> bool {
        let name = Some(files::name_of(path));
        name == self.named_files.input
            || name == self.named_files.output
            || names::is_compiled(path)
    }

    /// Turns pairs of files into sorted tests, and decides where each missing answer comes from.
    fn complete(
        &self,
        problem: &Path,
        pairs: Vec<Pair>,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Test>> {
        let mut tests = Vec::new();
        for pair in pairs {
            if pair.is_doubtful && !pair.is_complete() && !self.allows_unchecked {
                continue;
            }
            let answer = pair.answer.map(|(_, path)| path);
            let Some(input) = pair.input else {
                let answer = files::shown(&answer.unwrap_or_default());
                bail!("{answer} is an answer without an input; add the input or remove it");
            };
            let from_stress = StressName::of(&files::name_of(&input));
            let answer = match answer {
                Some(path) => Answer::File(path),
                None if self.has_reference && !from_stress.is_some_and(|own| own.is_unchecked) => {
                    Answer::Reference
                }
                None if self.allows_unchecked => Answer::Any,
                // `judge stress` saves no answer for a crash on an input that no reference answered.
                None if from_stress.is_some() => {
                    let input = files::shown(&input);
                    warnings.push(format!("{input} has no answer, so any output passes it"));
                    Answer::Any
                }
                None => bail!(
                    "{} has no answer and the problem has no reference solver; add the answer beside it, or a reference.* program",
                    files::shown(&input)
                ),
            };
            let relative = input.strip_prefix(problem).unwrap_or(&input).to_string_lossy();
            let name = names::test_name(&relative);
            let is_sample = files::name_of(&input).starts_with("sample");
            let test = Test::new(name.into(), Origin::File(input.clone()), answer);
            tests.push(Test { is_sample, ..test });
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

/// Whether a folder with one of the rarer names for tests is really a problem that has that name.
pub fn has_own_solution(folder: &Path, languages: &Languages) -> bool {
    let is_rare = ["hidden", "secret", "cases"].iter().any(|name| folder.ends_with(name));
    let is_solution =
        |path: &PathBuf| languages.of(path).is_some() && !is_named_like_a_helper(path);
    is_rare && files::list_folder(folder).unwrap_or_default().iter().any(is_solution)
}

pub fn is_named_like_a_helper(source: &Path) -> bool {
    let stem = files::stem_of(source).to_lowercase();
    HELPER_NAMES.contains(&stem.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default())
}

/// Whether `folder` has any of the usual names for a folder of tests.
pub fn is_test_folder(folder: &Path) -> bool {
    let name = files::name_of(folder).to_lowercase();
    SAMPLE_FOLDERS.iter().chain(&TEST_FOLDERS).any(|own| *own == name) || has_other_name(folder)
}

fn has_other_name(folder: &Path) -> bool {
    let name = files::name_of(folder).to_lowercase().replace(['-', '_', ' ', '.'], "");
    OTHER_FOLDERS.contains(&&*name) || names::is_side_folder(folder)
}

/// Orders names by the value of their numbers: 1, 2, 10, and also 09, 10, 011.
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
