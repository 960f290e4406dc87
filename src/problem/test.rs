//! A test, and the group that it may belong to.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Recipe;
use crate::base::files;
use crate::check::Comparison;

#[derive(Clone)]
pub struct Test {
    pub name: String,
    /// An index into `Problem::groups`.
    pub group: Option<usize>,
    pub is_sample: bool,
    pub input: Origin,
    pub answer: Answer,
    pub settings: Arc<TestSettings>,
}

#[derive(Clone)]
pub enum Origin {
    File(PathBuf),
    Generated { recipe: Arc<Recipe>, seed: u32 },
}

#[derive(Clone, PartialEq)]
pub enum Answer {
    File(PathBuf),
    Reference,
    /// There is none: an interactor decides, or else the solution need only end well.
    Any,
}

/// What packages can set for one test.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct TestSettings {
    /// In place of the problem's.
    pub comparison: Option<Comparison>,
    /// For the checker and the interactor.
    pub checker_args: Vec<String>,
    /// For the validator of that name; with no name, for all.
    pub validator_args: Vec<(Option<String>, Vec<String>)>,
    /// For the solution.
    pub args: Vec<String>,
    /// A folder whose files the solution finds in its own.
    pub files: Option<PathBuf>,
    /// What a checker's points are out of. With 0, they are out of those that the answer gets.
    pub full_points: Option<f64>,
    /// Whether the package keeps it from contestants, though not from whoever has the package.
    pub is_secret: bool,
}

/// A package's own check of its validators and its checker.
pub struct SelfTest {
    pub name: String,
    pub input: PathBuf,
    /// An answer, an output, and whether that is right. With none, the input is invalid.
    pub output: Option<(PathBuf, PathBuf, bool)>,
    pub settings: Arc<TestSettings>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Group {
    pub name: String,
    pub points: f64,
    pub scoring: Scoring,
    /// Groups that must be passed in full for this one to score.
    pub requires: Vec<usize>,
    pub hidden: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Scoring {
    /// The worst test decides.
    #[default]
    All,
    /// The tests share the points.
    Each,
}

impl Test {
    pub fn new(name: String, input: Origin, answer: Answer) -> Self {
        Self { name, group: None, is_sample: false, input, answer, settings: Arc::default() }
    }

    /// Its input and its answer, where they are files.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let input = if let Origin::File(path) = &self.input { Some(&**path) } else { None };
        let answer = if let Answer::File(path) = &self.answer { Some(&**path) } else { None };
        input.into_iter().chain(answer)
    }
}

impl TestSettings {
    pub fn validator_args(&self, validator: &Path) -> &[String] {
        let is_meant =
            |name: &String| [files::name_of(validator), files::stem_of(validator)].contains(name);
        let found = self.validator_args.iter().find(|(name, _)| name.as_ref().is_none_or(is_meant));
        found.map_or(&[], |(_, words)| words)
    }
}

impl Group {
    /// The index of the group called `name`, which is added if need be.
    pub fn index_in(groups: &mut Vec<Self>, name: &str) -> usize {
        groups.iter().position(|group| group.name == name).unwrap_or_else(|| {
            groups.push(Self { name: name.into(), ..Self::default() });
            groups.len() - 1
        })
    }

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
