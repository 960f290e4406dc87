//! The one model of a problem, and the loaders that fill it.

mod discover;
mod format;
mod locate;
mod manifest;
mod native;
mod plan;
mod solutions;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use indexmap::IndexSet;

pub use discover::STRESS_PREFIX;
pub use format::{InputFormat, Place};
pub use locate::{all_at, is_package_file, locate, nearest_collection};
pub use plan::Recipe;

use crate::base::verdict::Verdict;
use crate::check::{Comparison, Protocol};
use crate::toolchain::Languages;

/// Every path in it is absolute.
pub struct Problem {
    pub name: String,
    pub title: Option<String>,
    pub folder: PathBuf,
    pub statement: Option<PathBuf>,
    /// The folders that hold its answers and other solutions, which a solution may not read.
    pub secrets: Vec<PathBuf>,
    pub limits: Limits,
    pub checker: Checker,
    pub files: NamedFiles,
    pub format: Option<InputFormat>,
    /// Whether stress testing may make inputs from the format, or only check and shrink them.
    pub draws_from_format: bool,
    pub reference: Option<PathBuf>,
    pub validator: Option<PathBuf>,
    /// In the order that decides a verdict.
    pub tests: Vec<Test>,
    pub groups: Vec<Group>,
    /// A fault here matters only when no solution is named, so it waits until then.
    pub solutions: Result<Vec<Solution>, String>,
    pub warnings: Vec<String>,
}

impl Problem {
    pub fn load(folder: &Path, languages: &Languages) -> Result<Self> {
        Self::load_with_reference(folder, languages, None)
    }

    /// A `reference` takes the place of the problem's own.
    pub fn load_with_reference(
        folder: &Path,
        languages: &Languages,
        reference: Option<PathBuf>,
    ) -> Result<Self> {
        native::load(folder, languages, reference)
    }

    /// Makes `generator` the only source of inputs.
    pub fn use_only_generator(&mut self, generator: PathBuf, size: Option<u64>) {
        let recipe = Arc::new(Recipe::plain(Some(generator), size.unwrap_or(Recipe::DEFAULT_SIZE)));
        let input = Origin::Generated { recipe, seed: 0 };
        self.tests = vec![Test {
            name: "generated".into(),
            group: None,
            is_sample: false,
            input,
            answer: Answer::Reference,
        }];
        self.draws_from_format = false;
    }

    /// The programs that its tests need, the reference aside, each with its role.
    pub fn helpers(&self) -> Vec<(&'static str, &PathBuf)> {
        let mut helpers = Vec::from_iter(self.validator.iter().map(|source| ("validator", source)));
        if let Checker::Program { source, .. } = &self.checker {
            helpers.push(("checker", source));
        }
        let generators: IndexSet<_> =
            self.recipes().into_iter().filter_map(|recipe| recipe.generator.as_ref()).collect();
        helpers.extend(generators.into_iter().map(|source| ("generator", source)));
        helpers
    }

    /// How its generated tests are made, in order and without repeats.
    pub fn recipes(&self) -> IndexSet<&Recipe> {
        let recipes = self.tests.iter().filter_map(|test| match &test.input {
            Origin::Generated { recipe, .. } => Some(&**recipe),
            Origin::File(_) => None,
        });
        recipes.collect()
    }

    pub fn has_checker_program(&self) -> bool {
        matches!(self.checker, Checker::Program { .. })
    }

    pub fn is_hidden(&self, test: &Test) -> bool {
        test.group.is_some_and(|group| self.groups[group].hidden)
    }
}

#[derive(Clone, Debug)]
pub struct Limits {
    pub time: Duration,
    pub memory: u64,
    pub output: u64,
    /// Multipliers of the time, by the name of a language.
    pub factors: Vec<(String, f64)>,
    /// The time for generators, the validator, the reference and the checker.
    pub helper_time: Duration,
}

impl Limits {
    pub fn time_for(&self, language: &str) -> Duration {
        let factor = self.factors.iter().find(|(name, _)| name == language);
        factor.map_or(self.time, |(_, factor)| self.time.mul_f64(*factor))
    }
}

pub enum Checker {
    Comparison(Comparison),
    Program { source: PathBuf, protocol: Protocol },
}

/// The files that solutions use in place of stdin and stdout.
#[derive(Default)]
pub struct NamedFiles {
    pub input: Option<String>,
    pub output: Option<String>,
}

#[derive(Clone)]
pub struct Test {
    pub name: String,
    /// An index into `Problem::groups`.
    pub group: Option<usize>,
    pub is_sample: bool,
    pub input: Origin,
    pub answer: Answer,
}

#[derive(Clone, PartialEq)]
pub enum Answer {
    File(PathBuf),
    Reference,
    /// The solution need only end well and within its limits.
    Any,
}

#[derive(Clone)]
pub enum Origin {
    File(PathBuf),
    Generated { recipe: Arc<Recipe>, seed: u32 },
}

#[derive(Clone, Debug)]
pub struct Group {
    pub name: String,
    pub points: f64,
    pub scoring: Scoring,
    /// Groups that must be passed in full for this one to score.
    pub requires: Vec<usize>,
    pub hidden: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Scoring {
    /// The worst test decides.
    #[default]
    All,
    /// The tests share the points.
    Each,
}

#[derive(Clone)]
pub struct Solution {
    pub source: PathBuf,
    pub expect: Expectation,
}

#[derive(Clone, Debug)]
pub struct Expectation {
    /// The solution must get one of these.
    pub verdicts: Vec<Verdict>,
    /// Groups that it must pass whatever its verdict.
    pub passes: Vec<usize>,
}

impl Default for Expectation {
    fn default() -> Self {
        Self { verdicts: vec![Verdict::Accepted], passes: Vec::new() }
    }
}

impl Expectation {
    pub fn allows_failure(&self) -> bool {
        self.verdicts.iter().any(|verdict| verdict.is_failure())
    }

    pub fn must_pass(&self, test: &Test) -> bool {
        test.group.is_some_and(|group| self.passes.contains(&group))
    }
}

impl Group {
    /// The groups that `groups[index]` requires, directly or through others.
    pub fn all_required(groups: &[Self], index: usize) -> Vec<usize> {
        let mut required = Vec::new();
        let mut waiting = groups[index].requires.clone();
        while let Some(next) = waiting.pop() {
            if !required.contains(&next) {
                required.push(next);
                waiting.extend(&groups[next].requires);
            }
        }
        required
    }
}
