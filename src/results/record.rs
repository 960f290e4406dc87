//! One solution's result as plain data, which can be saved, sent and reported.
//!
//! The grading journal stores records as JSON. If a change makes old records unreadable, raise the
//! version in `workflow/grade/journal.rs`.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{FailureDetails, SolutionResult, TestResult, first_errors, score};
use crate::base::text;
use crate::base::verdict::Verdict;
use crate::problem::Problem;

/// The result of one solution on one problem. Names are not escaped; all other text already is.
#[derive(Clone, Serialize, Deserialize)]
pub struct Record {
    pub verdict: Verdict,
    pub score: f64,
    pub max_score: f64,
    /// Whether the tests that were not judged could have raised the score.
    #[serde(default)]
    pub is_cut_short: bool,
    pub time_limit: Duration,
    pub memory_limit: u64,
    /// Why no test ran: the compiler's message, or what is wrong with the submission.
    pub message: String,
    /// The compiler's warnings that may explain a failure.
    #[serde(default)]
    pub warnings: Vec<String>,
    /// The index of the failed test that best explains the verdict.
    #[serde(rename = "telling_failure")]
    pub main_failure: Option<usize>,
    pub groups: Vec<GroupRecord>,
    pub tests: Vec<TestRecord>,
}

/// The points that a solution earned in one group.
#[derive(Clone, Serialize, Deserialize)]
pub struct GroupRecord {
    pub name: String,
    pub score: f64,
    pub max_score: f64,
    pub hidden: bool,
}

/// A solution's result on one test.
#[derive(Clone, Serialize, Deserialize)]
pub struct TestRecord {
    pub name: String,
    pub group: Option<String>,
    pub hidden: bool,
    pub verdict: Verdict,
    /// Whether the test has no answer, so that any output passes.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_unchecked: bool,
    /// `None` if the test did not run, or if its usage is hidden from the reader.
    pub usage: Option<Usage>,
    pub message: String,
    pub details: Option<Box<Details>>,
}

/// The time and the memory that a run used.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Usage {
    pub cpu: Duration,
    pub wall: Duration,
    pub memory: u64,
    pub was_stopped: bool,
}

/// The texts that explain a failed test.
#[derive(Clone, Serialize, Deserialize)]
pub struct Details {
    /// Pairs of a heading and a text: the input, the answer and the output if there is no diff, and
    /// the dialogue if there is one.
    pub excerpts: Vec<(String, String)>,
    /// Line numbers and lines, marked `-` if expected, `+` if received, and ` ` if both.
    pub diff: Vec<(u64, char, String)>,
    pub stderr: String,
    pub sanitizer: Option<String>,
}

impl Record {
    pub fn new(result: &SolutionResult) -> Self {
        Self {
            verdict: result.verdict,
            score: result.score,
            max_score: result.max_score,
            is_cut_short: result.is_cut_short,
            time_limit: result.time_limit,
            message: result.compile_error.as_deref().map(first_errors).unwrap_or_default(),
            warnings: result.warnings.clone(),
            main_failure: result.main_failure(),
            ..Self::of(result.problem, &result.results, &result.graded)
        }
    }

    /// A record with no points, for a submission that could not be run at all.
    pub fn unjudged(problem: &Problem, verdict: Verdict, message: String) -> Self {
        let skipped = vec![TestResult::SKIPPED; problem.tests.len()];
        Self { verdict, message, ..Self::of(problem, &skipped, &score::Graded::new()) }
    }

    fn of(problem: &Problem, results: &[TestResult], graded: &score::Graded) -> Self {
        let groups =
            score::by_group(problem, results, graded).into_iter().map(|(group, points)| {
                let (name, hidden) = (group.name.clone(), group.hidden);
                GroupRecord { name, score: points.earned, max_score: points.most, hidden }
            });
        let tests = problem.tests.iter().zip(results).map(|(test, result)| {
            let TestResult { verdict, cpu, wall, memory, was_stopped, .. } = *result;
            let usage = Usage { cpu, wall, memory, was_stopped };
            TestRecord {
                name: test.name.clone(),
                group: test.group.map(|group| problem.groups[group].name.clone()),
                hidden: problem.is_hidden(test),
                verdict,
                is_unchecked: problem.is_unchecked(test),
                usage: result.has_usage.then_some(usage),
                message: result.message.clone(),
                details: result.details.as_ref().map(|found| Details::new(verdict, found).into()),
            }
        });
        Self {
            verdict: Verdict::Skipped,
            score: 0.0,
            is_cut_short: false,
            max_score: score::score(problem, results, graded).most,
            time_limit: problem.limits.time,
            memory_limit: problem.limits.memory,
            message: String::new(),
            warnings: Vec::new(),
            main_failure: None,
            groups: groups.collect(),
            tests: tests.collect(),
        }
    }

    /// A copy in which hidden tests keep only their verdicts. Even a time could leak an input.
    pub fn for_students(&self) -> Self {
        let mut shown = self.clone();
        for test in shown.tests.iter_mut().filter(|test| test.hidden) {
            (test.usage, test.message, test.details) = (None, String::new(), None);
        }
        shown
    }

    /// Keeps the main failure's details, and those of other tests while they fit in about `bytes`.
    pub fn shorten(&mut self, mut bytes: usize) {
        for (index, test) in self.tests.iter_mut().enumerate() {
            let size = test.message.len() + test.details.as_deref().map_or(0, Details::size);
            if size > bytes && self.main_failure != Some(index) {
                test.details = None;
                test.message = text::cut(&test.message, 120);
            }
            bytes = bytes.saturating_sub(size);
        }
    }

    /// Applies `rename` to the messages of compilers and runtimes, which name the solution's files.
    pub fn rename_files(&mut self, rename: impl Fn(&str) -> String) {
        self.message = rename(&self.message);
        self.warnings = self.warnings.iter().map(|line| rename(line)).collect();
        for details in self.tests.iter_mut().filter_map(|test| test.details.as_mut()) {
            details.stderr = rename(&details.stderr);
            details.sanitizer = details.sanitizer.as_deref().map(&rename);
        }
    }

    pub fn main_failed_test(&self) -> Option<&TestRecord> {
        self.tests.get(self.main_failure?)
    }

    /// The longest time and the most memory, over the tests whose usage is shown.
    pub fn peak(&self) -> Option<Usage> {
        let usages = || self.tests.iter().filter_map(|test| test.usage);
        let slowest = usages().max_by_key(|usage| usage.cpu)?;
        Some(Usage { memory: usages().map(|usage| usage.memory).max()?, ..slowest })
    }
}

impl Details {
    fn new(verdict: Verdict, details: &FailureDetails) -> Self {
        let excerpts = details.previews(verdict);
        let excerpts =
            excerpts.map(|(heading, text)| (heading.into(), text.excerpt(usize::MAX, |note| note)));
        let diff =
            details.diff.iter().map(|line| (line.number, line.side.sign(), line.text.clone()));
        let dialogue = details.dialogue.join("\n");
        let dialogue = (!dialogue.is_empty()).then(|| ("dialogue".into(), dialogue));
        Self {
            excerpts: excerpts.chain(dialogue).collect(),
            diff: diff.collect(),
            stderr: details.stderr.clone(),
            sanitizer: details.diagnosis.clone(),
        }
    }

    /// Roughly how many bytes the details take in memory or on a page.
    fn size(&self) -> usize {
        const MARKUP: usize = 100;
        let texts = self.excerpts.iter().map(|(_, text)| text);
        let texts = texts.chain(self.diff.iter().map(|(.., text)| text)).chain([&self.stderr]);
        texts.map(|text| text.len() + MARKUP).sum()
    }
}
