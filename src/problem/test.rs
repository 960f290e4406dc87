//! A test, and the group that it may belong to.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Recipe;
use crate::base::files;
use crate::check::Comparison;

/// One test of a problem. It says where the input and the answer come from.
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

/// Where a test's input comes from.
#[derive(Clone)]
pub enum Origin {
    File(PathBuf),
    Generated { recipe: Arc<Recipe>, seed: u32 },
}

/// Where a test's answer comes from.
#[derive(Clone, PartialEq)]
pub enum Answer {
    File(PathBuf),
    Reference,
    /// There is no answer. An interactor decides, or else the solution only has to end normally.
    Any,
}

/// What packages can set for one test.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct TestSettings {
    /// Replaces the problem's comparison.
    pub comparison: Option<Comparison>,
    /// More answers that are right too.
    #[serde(default)]
    pub other_answers: Vec<PathBuf>,
    /// Arguments for the checker and the interactor.
    pub checker_args: Vec<String>,
    /// Arguments for the validator with that name, or for every validator if there is no name.
    pub validator_args: Vec<(Option<String>, Vec<String>)>,
    /// If this is set, it is the only validator of the test.
    pub validator_call: Option<ValidatorCall>,
    pub answer_validator_args: Vec<String>,
    /// The program that makes the answer, in place of the reference.
    pub solver: Option<PathBuf>,
    /// Arguments for the solution.
    pub args: Vec<String>,
    /// A folder whose files are copied into the solution's working folder.
    pub files: Option<PathBuf>,
    /// The most points that a checker can give. 0 means the points that it gives to the answer.
    pub full_points: Option<f64>,
    /// Whether the test is secret in a contest. Someone who has the package may still see it.
    pub is_secret: bool,
}

/// A validator that gets the input as a file, which `$INPUT` in its arguments stands for.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ValidatorCall {
    pub source: PathBuf,
    pub args: Vec<String>,
    pub env: Vec<(String, String)>,
}

/// What a [`SelfTest`] expects. The answer and the output lie beside its input.
#[derive(Clone, Copy, PartialEq)]
pub enum SelfTestKind {
    InvalidInput,
    InvalidAnswer,
    InvalidOutput,
    ValidOutput,
}

/// A test that a package provides for its own validators and its checker.
pub struct SelfTest {
    pub name: String,
    pub input: PathBuf,
    pub kind: SelfTestKind,
    pub settings: Arc<TestSettings>,
}

/// A set of tests that are scored together.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Group {
    pub name: String,
    pub points: f64,
    pub scoring: Scoring,
    /// Groups that must be passed in full for this one to score.
    pub requires: Vec<usize>,
    pub hidden: bool,
}

/// How the results of a group's tests become the group's points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Scoring {
    /// The worst test decides.
    #[default]
    All,
    /// The tests share the points.
    Each,
    /// The tests' shares of their points are multiplied.
    Product,
}

impl Test {
    pub fn new(name: String, input: Origin, answer: Answer) -> Self {
        Self { name, group: None, is_sample: false, input, answer, settings: Arc::default() }
    }

    /// The paths of the input and the answer, for those that are files.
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
    /// The index of the group called `name`. The group is added if it does not exist.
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
