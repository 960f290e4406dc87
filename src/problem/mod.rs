//! Defines `Problem`, the model that every format is loaded into. Later stages know no formats.

mod expectation;
mod input_format;
mod recipe;
mod score_tree;
mod stress_name;
mod test;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

pub use expectation::{Expectation, Rule, ScoreRule};
pub use input_format::{InputFormat, Place};
pub use recipe::Recipe;
pub use score_tree::{Acceptance, Part, ScoreTree, Total};
pub use stress_name::StressName;
pub use test::{
    Answer, Group, Origin, Scoring, SelfTest, SelfTestKind, Test, TestSettings, ValidatorCall,
};

use crate::base::data::Data;
use crate::base::files;
use crate::base::units::MIB;
use crate::check::{Comparison, Mode, Protocol};
use crate::toolchain::BuildSettings;

/// A problem, loaded from any format. Every path in it is absolute. A program is a source file; in
/// a package it may also be a folder.
pub struct Problem {
    pub name: String,
    pub title: Option<String>,
    pub folder: PathBuf,
    pub statement: Option<PathBuf>,
    /// The folders that a solution may not read, because they hold answers and other solutions.
    pub secrets: Vec<PathBuf>,
    pub limits: Limits,
    pub checker: Checker,
    pub interactor: Option<Interactor>,
    /// The most times that a solution may run on one test, if the checker or the interactor asks.
    pub passes: u32,
    pub files: NamedFiles,
    pub format: Option<InputFormat>,
    /// Whether stress testing may make inputs from the format, or only check and shrink them.
    pub draws_from_format: bool,
    pub reference: Option<PathBuf>,
    pub validators: Vec<PathBuf>,
    /// The program that scores the groups of `score_tree` that ask for it.
    pub grader: Option<PathBuf>,
    /// The tests in order. The first one that fails decides the verdict.
    pub tests: Vec<Test>,
    pub groups: Vec<Group>,
    /// How points add up, if the groups' own points cannot describe that.
    pub score_tree: Option<ScoreTree>,
    /// The problem's own solutions. An error here is reported only when the user names no solution.
    pub solutions: Result<Vec<Solution>, String>,
    /// Messages that say which of the problem's own solutions were left out, and why.
    pub notices: Vec<String>,
    pub warnings: Vec<String>,
    pub rules: PackageRules,
    /// Whether results go to students, so that a package's secret tests count as hidden.
    pub is_for_students: bool,
}

/// The settings in which packages differ from the judge's own problems.
pub struct PackageRules {
    /// A package is never written into, and its programs work in a scratch folder.
    pub is_package: bool,
    /// Whether tests reach programs byte for byte, with no change of line ends or encoding.
    pub keeps_bytes: bool,
    /// Why some of the package's tests are missing, if any are.
    pub missing_tests: Option<String>,
    /// Whether `--test` has left some of the tests out.
    pub is_partial: bool,
    /// The files in the problem's folder that are known not to be data for its programs.
    pub not_data: HashSet<PathBuf>,
    /// Other tools' files that tests or settings were read from.
    pub tool_files: Vec<PathBuf>,
    /// The folders in the cache that hold the tests from `tool_files`.
    pub extracted: Vec<PathBuf>,
    /// The exit codes with which a validator passes a test.
    pub valid_codes: &'static [i32],
    /// The programs that `verify` checks the answers with.
    pub answer_validators: Vec<PathBuf>,
    /// Whether the package has validators that cannot be run here.
    pub has_skipped_validators: bool,
    /// Whether the highest possible score is known.
    pub has_best_score: bool,
    /// How to build each of these programs. Any other program uses `default_setup`.
    pub setups: HashMap<PathBuf, BuildSettings>,
    pub default_setup: BuildSettings,
    /// The settings for a test that is not one of the package's own.
    pub default_settings: Arc<TestSettings>,
    /// How stress testing calls the package's generators.
    pub stress_recipes: Vec<Recipe>,
    /// The SHA-256 of each `<test>.in` and `<test>.out`, in hexadecimal.
    pub hashes: Option<HashMap<String, String>>,
    pub self_tests: Vec<SelfTest>,
}

/// The limits on time, memory and output that a problem sets.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Limits {
    pub time: Duration,
    pub memory: u64,
    pub output: u64,
    /// Multipliers of the time, by the name of a language.
    pub factors: Vec<(String, f64)>,
    /// The time for generators, validators, the reference and the checker.
    pub helper_time: Duration,
    /// If this is set, `time` is temporary until the engine has timed the accepted solutions.
    pub derivation: Option<Derivation>,
    /// Replaces `memory` for a package's own solutions, if the package's format sets no limit.
    pub own_memory: Option<u64>,
}

/// How a time limit is computed from the time of the slowest accepted solution.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Derivation {
    pub multiplier: f64,
    /// The limit is a multiple of this.
    pub resolution: Duration,
}

/// How an output is checked: by a built-in comparison, or by checker programs.
#[derive(Clone, Serialize, Deserialize)]
pub enum Checker {
    Comparison(Comparison),
    /// Every one of these programs must accept the output.
    Program {
        sources: Vec<PathBuf>,
        #[serde(with = "crate::check::AnyProtocol")]
        protocol: Protocol,
    },
}

/// The program that talks to the solution in an interactive problem.
#[derive(Clone, Serialize, Deserialize)]
pub struct Interactor {
    pub source: PathBuf,
    pub protocol: Protocol,
    /// Set for the protocol of CMS, in which the interactor is called a manager.
    pub pipes: Option<Pipes>,
}

/// How a manager is connected to the solution.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Pipes {
    /// How many copies of the solution run at once.
    pub processes: u16,
    /// Whether a solution gets the pipes' names as arguments. If not, they are its standard streams.
    pub are_named: bool,
}

impl Pipes {
    pub const MOST_PROCESSES: u16 = 64;
}

impl Interactor {
    /// An interactor for one copy of the solution, which uses its standard streams.
    pub fn new(source: PathBuf, protocol: Protocol) -> Self {
        let pipes = (protocol == Protocol::Cms).then_some(Pipes { processes: 1, are_named: false });
        Self { source, protocol, pipes }
    }
}

/// The files that solutions use in place of stdin and stdout.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct NamedFiles {
    pub input: Option<String>,
    pub output: Option<String>,
}

/// The job of one of a problem's own programs. Messages spell it in lower case.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum HelperRole {
    Generator,
    Validator,
    Reference,
    Checker,
    Interactor,
    Grader,
}

impl std::fmt::Display for HelperRole {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// A program to judge, and the result that is expected of it.
#[derive(Clone)]
pub struct Solution {
    pub source: PathBuf,
    pub expect: Expectation,
}

impl Problem {
    /// A problem with every default, and no tests.
    pub fn blank(folder: &Path) -> Self {
        let (time, helper_time) = (Duration::from_secs(2), Duration::from_secs(60));
        Self {
            name: files::name_of(folder),
            title: None,
            folder: folder.into(),
            statement: None,
            secrets: vec![folder.into()],
            limits: Limits {
                time,
                memory: 256 * MIB,
                output: 64 * MIB,
                factors: Vec::new(),
                helper_time,
                derivation: None,
                own_memory: None,
            },
            checker: Checker::Comparison(Comparison::default()),
            interactor: None,
            passes: 1,
            files: NamedFiles::default(),
            format: None,
            draws_from_format: true,
            reference: None,
            validators: Vec::new(),
            grader: None,
            tests: Vec::new(),
            groups: Vec::new(),
            score_tree: None,
            solutions: Ok(Vec::new()),
            notices: Vec::new(),
            warnings: Vec::new(),
            is_for_students: false,
            rules: PackageRules {
                is_package: false,
                keeps_bytes: false,
                missing_tests: None,
                is_partial: false,
                not_data: HashSet::new(),
                tool_files: Vec::new(),
                extracted: Vec::new(),
                valid_codes: &[0, 42],
                answer_validators: Vec::new(),
                has_skipped_validators: false,
                has_best_score: true,
                setups: HashMap::new(),
                default_setup: BuildSettings::default(),
                default_settings: Arc::default(),
                stress_recipes: Vec::new(),
                hashes: None,
                self_tests: Vec::new(),
            },
        }
    }

    /// Makes `recipes` the only tests, for stress testing.
    pub fn keep_only(&mut self, recipes: Vec<Recipe>) {
        let test = |recipe| {
            let input = Origin::Generated { recipe: Arc::new(recipe), seed: 0 };
            Test::new("generated".into(), input, Answer::Any)
        };
        self.tests = recipes.into_iter().map(test).collect();
    }

    /// Makes a test that is not one of the problem's own. The reference answers it, if there is a
    /// reference and the problem needs answers.
    pub fn extra_test(&self, name: String, input: Origin) -> Test {
        let has_answer = self.reference.is_some() && self.needs_answers();
        let answer = if has_answer { Answer::Reference } else { Answer::Any };
        let settings = Arc::clone(&self.rules.default_settings);
        Test { settings, ..Test::new(name, input, answer) }
    }

    /// The programs that the tests need, each with its role. The reference is not included.
    pub fn helpers(&self) -> Vec<(HelperRole, &PathBuf)> {
        let validators = self.validators.iter().filter(|source| !is_checktestdata(source));
        let mut helpers = Vec::from_iter(validators.map(|source| (HelperRole::Validator, source)));
        helpers.extend(self.grader.iter().map(|source| (HelperRole::Grader, source)));
        if let Checker::Program { sources, .. } = &self.checker {
            helpers.extend(sources.iter().map(|source| (HelperRole::Checker, source)));
        }
        helpers.extend(self.interactor.iter().map(|own| (HelperRole::Interactor, &own.source)));
        let generators: IndexSet<_> =
            self.recipes().into_iter().filter_map(|recipe| recipe.generator.as_ref()).collect();
        helpers.extend(generators.into_iter().map(|source| (HelperRole::Generator, source)));
        helpers
    }

    /// The recipes of the generated tests, in order and without repeats.
    pub fn recipes(&self) -> IndexSet<&Recipe> {
        let recipes = self.tests.iter().filter_map(|test| match &test.input {
            Origin::Generated { recipe, .. } => Some(&**recipe),
            Origin::File(_) => None,
        });
        recipes.collect()
    }

    /// Whether the problem has a format or a generator that can make new inputs.
    pub fn makes_inputs(&self) -> bool {
        self.format.is_some() || self.recipes().iter().any(|recipe| recipe.generator.is_some())
    }

    pub fn has_inferred_format(&self) -> bool {
        self.format.as_ref().is_some_and(InputFormat::is_inferred)
    }

    /// Whether the inputs of the format may be invalid, with no validator to say so.
    pub fn may_make_invalid_inputs(&self) -> bool {
        self.has_inferred_format() && self.validators.is_empty()
    }

    pub fn input_at(&self, path: &Path) -> Data {
        if self.rules.keeps_bytes { Data::Written(path.into()) } else { Data::Saved(path.into()) }
    }

    pub fn answer_at(&self, path: &Path, settings: &TestSettings) -> Data {
        match &settings.comparison {
            Some(comparison) if comparison.mode != Mode::Exact => Data::Saved(path.into()),
            _ => self.input_at(path),
        }
    }

    pub fn setup(&self, source: &Path) -> &BuildSettings {
        self.rules.setups.get(source).unwrap_or(&self.rules.default_setup)
    }

    /// Whether the judge must not write into the problem: true for a package or an unpacked
    /// archive.
    pub fn is_read_only(&self) -> bool {
        self.rules.is_package || self.secrets.iter().any(|secret| secret.is_file())
    }

    /// Whether `source` is a whole program, apart from what it imports and what the problem provides.
    /// The files beside a package's own program are other programs, which define the same functions.
    pub fn stands_alone(&self, source: &Path) -> bool {
        self.rules.is_package && self.rules.setups.contains_key(source) && source.is_file()
    }

    /// False for a package, whose programs work in a scratch folder with only their own files.
    pub fn helpers_work_in_its_folder(&self) -> bool {
        !self.rules.is_package
    }

    pub fn has_checker_program(&self) -> bool {
        matches!(self.checker, Checker::Program { .. })
    }

    /// Whether the problem is interactive or multi-pass. A solution's output then depends on more
    /// than the test, so an answer file is not an example of a right output.
    pub fn has_dialogue(&self) -> bool {
        self.interactor.is_some() || self.passes > 1
    }

    /// Whether tests need answers. With a dialogue they do only if there is a reference, and a
    /// checker program reads the interactor's output file.
    pub fn needs_answers(&self) -> bool {
        !self.has_dialogue()
            || self.interactor.is_some() && self.has_checker_program() && self.reference.is_some()
    }

    /// Whether any output passes `test`, because nothing says what the right one is.
    pub fn is_unchecked(&self, test: &Test) -> bool {
        test.answer == Answer::Any && !self.has_dialogue()
    }

    pub fn is_hidden(&self, test: &Test) -> bool {
        test.group.is_some_and(|group| self.groups[group].hidden)
            || self.is_for_students && test.settings.is_secret
    }
}

impl Limits {
    pub fn time_for(&self, language: &str) -> Duration {
        let factor = self.factors.iter().find(|(name, _)| name == language);
        factor.map_or(self.time, |(_, factor)| self.time.mul_f64(*factor))
    }
}

impl Derivation {
    pub fn limit(self, slowest: Duration) -> Duration {
        let steps = slowest.div_duration_f64(self.resolution) * self.multiplier;
        self.resolution.mul_f64(steps.ceil().max(1.0))
    }
}

/// Whether a validator is a Checktestdata script, which the judge runs by itself.
pub fn is_checktestdata(validator: &Path) -> bool {
    validator.extension().is_some_and(|extension| extension == "ctd")
}

/// The name of the folder that holds a collection of problems.
pub const COLLECTION: &str = "problems";
