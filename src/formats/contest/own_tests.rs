//! Decides whether a folder holds one problem or several, and which tests are one solution's.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::owners;
use super::scan::{self, Item, Kind, Scan};
use super::tools::{self, Reader, Stated};
use crate::base::files;
use crate::formats::discover::left_out;
use crate::problem::StressName;
use crate::toolchain::Languages;

/// With more problems than this in a folder, their names no longer matter.
const MOST_OWNERS: usize = 8;

/// What a folder holds for one solution, besides what the usual search for tests finds.
#[derive(Clone, Default, PartialEq)]
pub struct OwnTests {
    /// Set if the folder is shared with other problems. Then only `files` and `suites` are tests.
    pub shared_as: Option<String>,
    /// Inputs and answers.
    pub files: Vec<PathBuf>,
    pub suites: Vec<(PathBuf, Reader)>,
    /// Files that look like tests, and that may or may not be this problem's.
    pub left_out: Vec<PathBuf>,
    /// Whether a `reference.*` in the folder can only be meant for this problem.
    pub takes_reference: bool,
    /// What the comments of the solution say about its problem.
    pub header: Stated,
}

/// How clearly a folder has tests for a solution.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Evidence {
    Nothing,
    /// Only files such as `input.txt`, which may hold anything that the user last tried.
    Scratch,
    Tests,
}

impl Scan {
    /// The tests of `source` in this folder.
    pub fn tests_of(&self, source: &Path, languages: &Languages) -> Result<(OwnTests, Evidence)> {
        let stem = scan::name_of(source);
        let with_tests = self.owners_with_tests(languages);
        let keys = self.keys_for(&stem, &with_tests);
        let is_own = |item: &&Item| item.owner.as_ref().is_some_and(|owner| keys.contains(owner));
        let is_shared = self.is_shared(&stem, &keys, &with_tests);
        let unowned =
            || self.items.iter().filter(|item| self.is_unowned(item, &with_tests) && !is_own(item));

        let mut items = Vec::from_iter(self.items.iter().filter(is_own));
        if is_shared && keys.is_empty() && with_tests.len() == 1 {
            items.extend(
                unowned().filter(|item| owners::is_generic(&item.label) && !is_scratch(item)),
            );
        } else if let [only] =
            Vec::from_iter(unowned().filter(|item| matches!(item.kind, Kind::Folder)))[..]
            && !is_shared
            && (self.sources.len() == 1 || self.problem_names().next().is_none())
        {
            items.push(only);
        }
        let mut own = OwnTests {
            shared_as: is_shared.then(|| {
                keys.last()
                    .filter(|key| **key != owners::key_of(&stem))
                    .map_or(stem.clone(), Clone::clone)
            }),
            takes_reference: !is_shared || with_tests.len() == 1 && !keys.is_empty(),
            ..OwnTests::default()
        };
        for item in &items {
            match item.kind {
                Kind::Suite(reader) => own.suites.push((item.path.clone(), reader)),
                Kind::Folder => own.files.extend(scan::tests_in(&item.path, languages)?),
                // The usual search finds the others, and knows which of them are scratch files.
                _ if !is_shared && !is_in_hidden_folder(item, &self.home) => {}
                Kind::Unknown if left_out::may_be_a_test(&item.path) && !is_note(item) => {
                    own.left_out.push(item.path.clone())
                }
                Kind::Unknown => {}
                Kind::Input | Kind::Answer => own.files.push(item.path.clone()),
            }
        }
        own.suites = tools::fitting(own.suites, source);
        let has_tests = !own.files.is_empty() || !own.suites.is_empty();
        if is_shared && has_tests {
            let has_answer = |input: &Item| {
                self.items
                    .iter()
                    .any(|item| matches!(item.kind, Kind::Answer) && item.label == input.label)
            };
            let may_be_own = |item: &&Item| {
                let is_doubtful =
                    owners::is_generic(&item.label) || with_tests.len() == 1 && !item.is_loose;
                is_doubtful
                    && (!item.is_loose || has_answer(item))
                    && !is_scratch(item)
                    && !own.files.contains(&item.path)
            };
            let inputs = unowned().filter(|item| matches!(item.kind, Kind::Input));
            own.left_out
                .extend(Vec::from_iter(inputs.filter(may_be_own).map(|item| item.path.clone())));
        }
        own.files.sort();
        own.left_out.sort();

        let mut inputs = self
            .items
            .iter()
            .filter(|item| matches!(item.kind, Kind::Input) && !is_shared)
            .peekable();
        let evidence = match inputs.peek().copied() {
            _ if has_tests => Evidence::Tests,
            None => Evidence::Nothing,
            Some(_) if inputs.all(is_scratch) => Evidence::Scratch,
            Some(_) => Evidence::Tests,
        };
        Ok((own, evidence))
    }

    /// The keys of the problems that have tests named after them. Stops after [`MOST_OWNERS`].
    pub fn owners_with_tests(&self, languages: &Languages) -> BTreeSet<&str> {
        // Beside `3.in`, which has no `3.py`, the files `1.py` and `2.py` are two tries at one problem.
        let are_tests_numbered = self.items.iter().any(|item| {
            matches!(item.kind, Kind::Input)
                && item.owner.is_none()
                && !item.label.is_empty()
                && owners::is_short_number(&item.label)
        });
        let mut found = BTreeSet::new();
        for item in &self.items {
            let Some(owner) = item.owner.as_deref().filter(|owner| !found.contains(owner)) else {
                continue;
            };
            let names_a_problem = || {
                owners::problem_name(owner).is_some()
                    && (!owners::is_generic(owner) || owner.parse::<u64>().is_ok())
                    && !(are_tests_numbered && owners::is_short_number(owner))
            };
            let counts = match item.kind {
                Kind::Suite(_) => true,
                Kind::Input => names_a_problem(),
                Kind::Folder => {
                    names_a_problem()
                        && scan::tests_in(&item.path, languages)
                            .is_ok_and(|tests| !tests.is_empty())
                }
                Kind::Answer | Kind::Unknown => false,
            };
            found.extend(counts.then_some(owner));
            if found.len() > MOST_OWNERS {
                break;
            }
        }
        found
    }

    /// The keys of the tests that the solution `stem` gets. Empty if no test is named after it.
    fn keys_for(&self, stem: &str, with_tests: &BTreeSet<&str>) -> Vec<String> {
        let has_tests = |key: &String| {
            let is_test = |item: &Item| !matches!(item.kind, Kind::Answer | Kind::Unknown);
            self.items.iter().any(|item| item.owner.as_ref() == Some(key) && is_test(item))
        };
        for mut keys in self.owners.keys_of(stem) {
            keys.retain(has_tests);
            if !keys.is_empty() {
                return keys;
            }
        }
        // `brute.py` beside the tests of only one problem is a solution of that problem.
        let borrows = with_tests.len() == 1
            && owners::has_role(stem)
            && !owners::problem_name(stem).is_some_and(|name| owners::is_like_a_problem(&name));
        with_tests.iter().filter(|_| borrows).map(|key| (*key).into()).collect()
    }

    /// Whether the folder holds tests that are not for the problem of the solution `stem`.
    fn is_shared(&self, stem: &str, keys: &[String], with_tests: &BTreeSet<&str>) -> bool {
        let is_real = |item: &&Item| {
            matches!(item.kind, Kind::Input)
                && self.is_unowned(item, with_tests)
                && !is_scratch(item)
                && StressName::of(&item.label).is_none()
        };
        let unowned = || self.items.iter().filter(is_real);
        let foreign = || {
            unowned().filter(|item| {
                owners::is_like_a_problem(&item.label) && !owners::is_generic(&item.label)
            })
        };
        let are_like_problems = with_tests.iter().any(|key| owners::is_like_a_problem(key));
        match with_tests.len() {
            // `c.py` is not for `a1.in` and `b1.in`, even if `a.py` and `b.py` are not there.
            0 => {
                let letters = foreign()
                    .filter(|item| item.is_loose)
                    .filter_map(|item| item.label.to_lowercase().chars().next());
                stem.len() == 1
                    && owners::is_like_a_problem(stem)
                    && BTreeSet::from_iter(letters).len() > 1
                    && foreign().count() == unowned().count()
            }
            1 if unowned().next().is_none() => {
                keys.is_empty()
                    || self.problem_names().any(|name| {
                        !keys.contains(&name)
                            && !with_tests.contains(&*name)
                            && owners::problem_name(stem).as_ref() != Some(&name)
                    })
            }
            1 => {
                are_like_problems
                    && (foreign().next().is_some()
                        || keys.is_empty() && owners::is_like_a_problem(stem))
            }
            // A test in `tests/` may be named after the solution that it is meant to defeat.
            _ => {
                are_like_problems
                    || self.items.iter().any(|item| {
                        matches!(item.kind, Kind::Suite(_) | Kind::Folder) && item.owner.is_some()
                    })
                    || unowned().all(|item| item.is_loose || !owners::is_generic(&item.label))
            }
        }
    }

    /// Whether no problem in the folder has a claim on `item`.
    fn is_unowned(&self, item: &Item, with_tests: &BTreeSet<&str>) -> bool {
        item.owner
            .as_deref()
            .is_none_or(|owner| with_tests.len() <= MOST_OWNERS && !with_tests.contains(owner))
    }

    /// The problems that the folder's solutions are named after.
    pub fn problem_names(&self) -> impl Iterator<Item = String> {
        self.sources.iter().filter_map(|source| owners::problem_name(&scan::name_of(source)))
    }
}

/// Whether `item` is a file such as `input.txt`, `in` or `tmp.in`.
pub fn is_scratch(item: &Item) -> bool {
    let label = item.label.to_lowercase();
    item.is_loose && ["", "in", "input", "output", "tmp", "temp", "data"].contains(&&*label)
}

/// Whether `item` is a file such as `a.txt` beside `a.cpp`, which is usually the statement.
fn is_note(item: &Item) -> bool {
    item.is_loose && item.path.extension().is_some_and(|own| own == "txt" || own == "zip")
}

fn is_in_hidden_folder(item: &Item, home: &Path) -> bool {
    item.path.strip_prefix(home).is_ok_and(|inside| inside.iter().any(files::is_ignored_name))
}
