//! Chooses the files of a new test, in the layout that the problem's other tests have.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::home::Found;
use super::owners;
use super::scan::{self, Kind, Scan};
use crate::base::files;
use crate::formats::discover::names;
use crate::problem::{Answer, Origin, Problem, StressName, Test};
use crate::toolchain::Languages;

/// Who came up with a new test.
#[derive(Clone, Copy, PartialEq)]
pub enum Finder {
    User,
    Stress(StressName),
}

/// The paths for a new test. Either neither exists, or the input is there with the same content.
pub struct NewTest {
    pub input: PathBuf,
    pub answer: PathBuf,
}

/// A file's path, split where its number goes.
struct Pattern {
    before: PathBuf,
    number: usize,
    width: usize,
    after: String,
}

/// The problem that gets a new test.
pub struct TestPlace<'a> {
    pub problem: &'a Problem,
    /// The tests that the problem was loaded with.
    pub tests: &'a [Test],
    pub found: &'a Found,
    /// The solution that the test is for, if one was named.
    pub source: Option<&'a Path>,
}

impl TestPlace<'_> {
    /// Chooses where to save the input `content`.
    pub fn new_test(
        &self,
        content: &[u8],
        finder: Finder,
        languages: &Languages,
    ) -> Result<NewTest> {
        let has_content = |test: &NewTest| {
            fs::metadata(&test.input).is_ok_and(|own| own.len() == content.len() as u64)
                && fs::read(&test.input).is_ok_and(|own| own == content)
        };
        if let Some(known) =
            self.tests.iter().filter_map(|test| files_of(test, self.problem)).find(has_content)
        {
            return Ok(known);
        }
        let (home, name) = (self.home(), self.name());
        let scan =
            self.found.own.as_ref().map(|_| Scan::of(home, self.source, languages)).transpose()?;
        let by_model = self.model(finder).and_then(|test| like(test, &name, None));
        let by_neighbour =
            || like_a_neighbour(scan.as_ref().filter(|_| self.shared_as().is_some())?, &name);
        // A name that marks a doubt about the test must not be lost.
        let is_marked = matches!(finder, Finder::Stress(name) if name != StressName::default());
        if let Some([input, answer]) = by_model.or_else(by_neighbour).filter(|_| !is_marked) {
            return first_free(&input, &answer, scan.as_ref(), &name);
        }
        let mut folder = home.join("tests");
        if scan.is_some_and(|scan| self.needs_own_folder(&scan, finder)) {
            folder.push(&name);
        }
        if let Finder::Stress(name) = finder {
            return NewTest::by_hash(&folder, name, content);
        }
        let [input, answer] = [".in", ".ans"].map(|after| Pattern {
            before: folder.join(""),
            number: 0,
            width: 1,
            after: after.into(),
        });
        first_free(&input, &answer, None, &name)
    }

    fn shared_as(&self) -> Option<&str> {
        self.found.own.as_ref()?.shared_as.as_deref()
    }

    /// The name that the solution's tests have, or would have.
    fn name(&self) -> String {
        self.shared_as().map(Into::into).or(self.source.map(scan::name_of)).unwrap_or_default()
    }

    /// The problem's folder, or the solution's if nothing so far has made a folder the problem's.
    fn home(&self) -> &Path {
        let is_by_name = |own: &PathBuf| files::stem_of(own).eq_ignore_ascii_case("reference");
        let is_open = self.found.own.is_some()
            && self.tests.is_empty()
            && self.shared_as().is_none()
            && !self.problem.reference.as_ref().is_some_and(is_by_name);
        self.source.filter(|_| is_open).map_or(&self.problem.folder, files::folder_of)
    }

    /// The test whose names the new one follows. In the judge's own layout, a test from stress
    /// testing follows none, so that its name says where it is from.
    fn model(&self, finder: Finder) -> Option<NewTest> {
        let is_model = |test: &&Test| {
            let is_scratch = ["in", "input", "tmp", "temp"].contains(&&*test.name.to_lowercase());
            test.group.is_none() && StressName::of(&test.name).is_none() && !is_scratch
        };
        let in_files = self
            .tests
            .iter()
            .filter(is_model)
            .filter_map(|test| Some((test, files_of(test, self.problem)?)));
        let (test, files) =
            in_files.max_by_key(|(test, _)| test.name.contains(|c: char| c.is_ascii_digit()))?;
        let is_usual = self.found.own.is_none()
            || self.shared_as().is_none()
                && matches!(test.name.split_once('/'), Some(("tests" | "samples", rest)) if !rest.contains('/'));
        (finder == Finder::User || !is_usual).then_some(files)
    }

    /// Whether a test directly in `tests/` could go to the solution of another problem, now or later.
    fn needs_own_folder(&self, scan: &Scan, finder: Finder) -> bool {
        let own = owners::problem_name(&self.name());
        let is_another = |other: &PathBuf| {
            let name = owners::problem_name(&scan::name_of(other));
            name != own
                && name.is_some_and(|name| owners::is_like_a_problem(&name))
                && self.problem.reference.as_ref() != Some(other)
                && self.problem.helpers().iter().all(|(_, helper)| *helper != other)
        };
        let is_named_apart =
            own.as_ref().is_some_and(|own| *own != owners::key_of(&files::name_of(&scan.home)));
        let is_first = self.source.is_some()
            && self.tests.iter().all(|test| files_of(test, self.problem).is_none());
        self.shared_as().is_some()
            || is_first
                && own.is_some()
                && (finder == Finder::User && is_named_apart || scan.sources.iter().any(is_another))
    }
}

impl NewTest {
    /// `stress-<hash>.in` and its answer, in `folder`.
    pub fn by_hash(folder: &Path, name: StressName, content: &[u8]) -> Result<Self> {
        let (prefix, hash) = (name.prefix(), blake3::hash(content).to_hex());
        let is_free = |path: &PathBuf| match fs::read(path) {
            Ok(own) => own == content,
            Err(_) => !path.with_extension("ans").exists(),
        };
        let mut names =
            (8..=hash.len()).map(|digits| folder.join(format!("{prefix}{}.in", &hash[..digits])));
        let input = names.find(is_free).context("every name for the test is taken")?;
        Ok(Self { answer: input.with_extension("ans"), input })
    }

    /// Writes the files that are not there yet. No existing file is changed.
    pub fn write(&self, input: &[u8], answer: Option<&[u8]>) -> Result<()> {
        // Write the input first. An input alone is still a test, but an answer alone is an error.
        for (path, content) in [(&self.input, Some(input)), (&self.answer, answer)] {
            let (Some(content), folder) = (content, files::folder_of(path)) else { continue };
            fs::create_dir_all(folder)
                .with_context(|| format!("cannot make {}", files::shown(folder)))?;
            files::create_atomically(path, content)?;
        }
        Ok(())
    }
}

/// The files of a test that lies in the problem's folder. The answer may not exist.
fn files_of(test: &Test, problem: &Problem) -> Option<NewTest> {
    let Origin::File(input) = &test.input else { return None };
    let answer = match &test.answer {
        Answer::File(path) => path.clone(),
        _ => answer_for(input)?,
    };
    let is_extracted = problem.rules.extracted.iter().any(|folder| input.starts_with(folder));
    (!is_extracted).then(|| NewTest { input: input.clone(), answer })
}

/// A name for the answer of `input`.
fn answer_for(input: &Path) -> Option<PathBuf> {
    let name = files::name_of(input);
    let replaced = |(from, to): (&str, &str)| {
        let (before, after) = name.rsplit_once(from)?;
        Some(input.with_file_name(format!("{before}{to}{after}")))
    };
    let names = [(".inp", ".out"), (".in", ".ans"), ("input", "output"), ("in", "out")]
        .into_iter()
        .filter_map(replaced);
    let is_pair = |answer: &PathBuf| {
        names::pair_up([input.into(), answer.clone()])
            .is_ok_and(|pairs| matches!(&pairs[..], [only] if only.is_complete()))
    };
    names.chain([input.with_extension("ans")]).find(is_pair)
}

/// The patterns of a test's two files. `owner` is the name that they may start with, and `new_owner`
/// replaces that name.
fn like(test: NewTest, owner: &str, new_owner: Option<&str>) -> Option<[Pattern; 2]> {
    let pattern = |path: &Path| {
        let (name, key) = (files::name_of(path), owners::key_of(owner));
        let owned = (1..name.len())
            .find(|&end| name.get(..end).is_some_and(|start| owners::key_of(start) == key));
        let (start, rest) = name.split_at(owned.filter(|_| !key.is_empty()).unwrap_or(0));
        let start = match new_owner {
            Some(_) if start.is_empty() => return None,
            new_owner => new_owner.unwrap_or(start),
        };
        let (before, digits, after) = match rest.rfind(|c: char| c.is_ascii_digit()) {
            Some(last) => {
                let first = rest[..=last].trim_end_matches(|c: char| c.is_ascii_digit()).len();
                (rest[..first].to_owned(), &rest[first..=last], &rest[last + 1..])
            }
            None => {
                let (before, after) = rest.split_at(rest.find('.')?);
                (format!("{before}_"), "1", after)
            }
        };
        // After a name that ends in a digit, the number needs a separator.
        let gap = if before.is_empty() && start.ends_with(|c: char| c.is_ascii_digit()) {
            "_"
        } else {
            ""
        };
        let before = files::folder_of(path).join(format!("{start}{gap}{before}"));
        let number = if new_owner.is_some() { 0 } else { digits.parse::<u32>().ok()? as usize };
        Some(Pattern { before, number, width: digits.len(), after: after.into() })
    };
    Some([pattern(&test.input)?, pattern(&test.answer)?])
}

/// The patterns for the first test of `name`, taken from the tests of another problem in the folder.
fn like_a_neighbour(scan: &Scan, name: &str) -> Option<[Pattern; 2]> {
    let is_numbered = |path: &Path| files::name_of(path).contains(|c: char| c.is_ascii_digit());
    let inputs =
        scan.items.iter().filter(|item| matches!(item.kind, Kind::Input) && item.owner.is_some());
    let model = inputs.min_by_key(|item| (!is_numbered(&item.path), &item.path))?;
    let own =
        scan.items.iter().filter(|item| item.owner == model.owner).map(|item| item.path.clone());
    let pair = names::pair_up(own)
        .ok()?
        .into_iter()
        .find(|pair| pair.input.as_ref() == Some(&model.path))?;
    let answer = pair.answer.map(|(_, path)| path).or_else(|| answer_for(&model.path))?;
    like(NewTest { input: model.path.clone(), answer }, model.owner.as_ref()?, Some(name))
}

/// The first unused number that does not give the test to another solution, as `a2.in` would go to
/// `a2.py`.
fn first_free(
    input: &Pattern,
    answer: &Pattern,
    scan: Option<&Scan>,
    name: &str,
) -> Result<NewTest> {
    let owner_of = |path: &Path| scan?.owners.of_file(&names::label_of(path)?);
    let keys = scan.map(|scan| scan.owners.keys_of(name).concat()).unwrap_or_default();
    let usual_owner = owner_of(&input.with(1_000_000));
    let is_free = |test: &NewTest| {
        let owner = owner_of(&test.input);
        let is_taken = |path: &PathBuf| path.symlink_metadata().is_ok();
        ![&test.input, &test.answer].into_iter().any(is_taken)
            && (owner == usual_owner || owner.is_some_and(|own| keys.contains(&own)))
    };
    let numbers = (input.number + 1..).take(100_000);
    let mut tests =
        numbers.map(|number| NewTest { input: input.with(number), answer: answer.with(number) });
    tests.find(is_free).context("every name for the test is taken")
}

impl Pattern {
    fn with(&self, number: usize) -> PathBuf {
        let mut path = self.before.clone().into_os_string();
        path.push(format!("{number:0width$}{}", self.after, width = self.width));
        path.into()
    }
}
