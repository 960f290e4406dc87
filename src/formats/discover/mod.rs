//! Finds the tests that are stored as files, under the names that people and tools give them.

pub mod left_out;
pub mod names;

use std::path::Path;

use anyhow::{Result, bail};

use self::names::{Pair, pair_up};
use crate::base::files;
use crate::problem::{Answer, Group, NamedFiles, Origin, Test};

pub const SAMPLE_FOLDERS: [&str; 2] = ["samples", "sample"];
pub const TEST_FOLDERS: [&str; 2] = ["tests", "test"];
/// Other names that people give to a folder of tests.
const OTHER_FOLDERS: [&str; 7] =
    ["testcases", "testdata", "cases", "data", "secret", "hidden", "examples"];

/// The names of tests saved by `judge stress` start with this.
pub const STRESS_PREFIX: &str = "stress-";

/// The facts about a problem that decide which of its files are tests.
pub struct Search<'a> {
    pub groups: &'a [Group],
    /// Whether a test is allowed to have no answer file.
    pub has_reference: bool,
    pub has_other_tests: bool,
    pub has_manifest: bool,
    pub named_files: &'a NamedFiles,
}

impl Search<'_> {
    /// Finds the samples, then the tests in test folders, then those directly in `problem`.
    pub fn fixed_tests(&self, problem: &Path, warnings: &mut Vec<String>) -> Result<Vec<Test>> {
        let listed = files::list_folder(problem)?;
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
            // Such a folder may not be meant for tests, so errors are ignored here. `left_out`
            // warns about unused files later.
            others.extend(files::files_under(folder).unwrap_or_default());
        }
        others.retain(|path| !names::is_compiled(path));
        let mut others = pair_up(others)?;
        others.retain(Pair::is_complete);
        tests.extend(self.complete(problem, others, warnings)?);

        let loose = listed.into_iter().filter(|path| path.is_file() && !self.is_working_file(path));
        let mut loose = pair_up(loose)?;
        if self.has_other_tests || !tests.is_empty() {
            let has_real_tests = self.has_other_tests || !tests.iter().all(is_from_stress);
            loose.retain(|pair| {
                let Some(input) = &pair.input else { return false };
                // If there are other real tests, a loose file counts only when its name clearly
                // marks a test. The rest are probably the user's scratch files.
                let name = files::name_of(input).to_lowercase();
                let is_plain = name.contains(|c: char| c.is_ascii_digit())
                    || pair.is_complete()
                        && ["sample", "example"].iter().any(|word| name.contains(word));
                (is_plain || !has_real_tests) && (pair.is_complete() || self.has_reference)
            });
        }
        tests.extend(self.complete(problem, loose, warnings)?);
        Ok(tests)
    }

    /// Whether `folder` has one of the other usual names for tests. Always false with a
    /// problem.toml, because the folder may then hold data for the problem's programs.
    fn may_hold_tests(&self, folder: &Path) -> bool {
        let name = files::name_of(folder).to_lowercase().replace(['-', '_', ' '], "");
        let is_named_so = OTHER_FOLDERS.contains(&&*name) || names::is_side_folder(folder);
        !self.has_manifest && is_named_so && folder.is_dir()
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
            let answer = pair.answer.map(|(_, path)| path);
            let Some(input) = pair.input else {
                let answer = files::shown(&answer.unwrap_or_default());
                bail!("{answer} is an answer without an input; add the input or remove it");
            };
            let answer = match answer {
                Some(path) => Answer::File(path),
                None if self.has_reference => Answer::Reference,
                // `judge stress` saves no answer when it finds a crash without a reference.
                None if files::name_of(&input).starts_with(STRESS_PREFIX) => {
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

fn is_from_stress(test: &Test) -> bool {
    test.name.rsplit('/').next().is_some_and(|name| name.starts_with(STRESS_PREFIX))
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
