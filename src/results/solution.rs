//! What judging finds.

use std::path::PathBuf;
use std::time::Duration;

use super::TestResult;
use crate::base::units::trimmed;
use crate::base::verdict::Verdict;
use crate::problem::{Expectation, Problem, Rule, ScoreRule, Test};

#[derive(Clone)]
pub struct SolutionResult<'a> {
    pub problem: &'a Problem,
    pub source: PathBuf,
    pub expect: Expectation,
    pub verdict: Verdict,
    pub score: f64,
    pub max_score: f64,
    /// Whether the tests that were not judged could have raised the score.
    pub is_cut_short: bool,
    /// With its language's factor.
    pub time_limit: Duration,
    pub compile_error: Option<String>,
    /// Says so if it was built for another standard than the usual one.
    pub build_note: Option<String>,
    /// The test after which its expectation was met, so that the rest ran only for the score.
    pub settled_at: Option<usize>,
    /// One for each of the problem's tests.
    pub results: Vec<TestResult>,
}

impl SolutionResult<'_> {
    pub fn tests(&self) -> impl Iterator<Item = (&Test, &TestResult)> {
        self.problem.tests.iter().zip(&self.results)
    }

    pub fn slowest(&self) -> Option<&TestResult> {
        self.results.iter().filter(|result| result.has_usage).max_by_key(|result| result.cpu)
    }

    pub fn has_judge_error(&self) -> bool {
        self.results.iter().any(|result| result.verdict == Verdict::JudgeError)
    }

    pub fn is_as_expected(&self) -> bool {
        let has_verdict = if self.expect.rules.is_empty() {
            self.expect.verdicts.contains(&self.verdict)
        } else {
            self.compile_error.is_none()
        };
        has_verdict
            && self.forbidden_failure().is_none()
            && self.unmet_demand().is_none()
            && !self.has_judge_error()
    }

    /// The failing test that says most: the first, unless that one was expected.
    pub fn main_failure(&self) -> Option<usize> {
        let first = |wanted: &dyn Fn(Verdict) -> bool| {
            self.results.iter().position(|result| wanted(result.verdict))
        };
        let is_first_excused =
            self.expect.verdicts.contains(&self.verdict) || !self.expect.rules.is_empty();
        first(&|verdict| verdict == Verdict::JudgeError)
            .or(self.forbidden_failure().filter(|_| is_first_excused))
            .or(first(&Verdict::is_failure))
    }

    /// The first test with a failure that the solution may not have there.
    fn forbidden_failure(&self) -> Option<usize> {
        self.tests().enumerate().position(|(index, (test, result))| {
            let counts = self.settled_at.is_none_or(|last| index <= last);
            let forbids =
                |rule: &Rule| counts && rule.covers(test) && !rule.permits(result.verdict);
            result.verdict.is_failure()
                && (self.expect.must_pass(test) || self.expect.rules.iter().any(forbids))
        })
    }

    /// What a package expects to happen that did not.
    pub fn unmet_demand(&self) -> Option<String> {
        let unmet = |rule: &Rule| {
            let own: Vec<_> = self
                .tests()
                .filter(|(test, _)| rule.covers(test))
                .map(|(_, result)| result)
                .collect();
            let scope =
                if rule.tests.is_some() { "some test that a rule names" } else { "some test" };
            let is_required = |result: &&TestResult| rule.required.contains(&result.verdict);
            match &rule.message {
                _ if own.is_empty() => None,
                _ if own.iter().any(|result| {
                    result.verdict == Verdict::Accepted && !rule.permits(result.verdict)
                }) =>
                {
                    Some(format!("AC is not permitted on {scope}"))
                }
                _ if !rule.required.is_empty() && !own.iter().any(is_required) => {
                    Some(format!("{} was expected on {scope}", Verdict::any_of(&rule.required)))
                }
                Some(message) if !own.iter().any(|result| result.message.contains(message)) => {
                    Some(format!("the checker was expected to say `{message}`"))
                }
                _ => None,
            }
        };
        let score = trimmed(self.score, 6);
        self.expect.rules.iter().find_map(unmet).or(match &self.expect.score {
            Some(ScoreRule::Within(range))
                if !(range.start() - 1e-6..=range.end() + 1e-6).contains(&self.score) =>
            {
                Some(format!(
                    "it scores {score}, but {} to {} was expected",
                    range.start(),
                    range.end()
                ))
            }
            Some(ScoreRule::Partial)
                if self.verdict.is_failure() && score == 0.0
                    || self.score >= self.max_score && self.problem.rules.has_best_score =>
            {
                Some(format!("it scores {score}, but part of the points was expected"))
            }
            _ => None,
        })
    }
}
