//! The result of one solution on all tests, and whether that result was expected.

use std::path::PathBuf;
use std::time::Duration;

use super::TestResult;
use super::score::Graded;
use crate::base::units::trimmed;
use crate::base::verdict::Verdict;
use crate::problem::{Expectation, Problem, Rule, ScoreRule, Test};

/// The verdict and the score of one solution, with its result on each test.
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
    /// The time limit, multiplied by the factor of the solution's language.
    pub time_limit: Duration,
    pub compile_error: Option<String>,
    /// A note for the user, if the solution was built for another language standard than usual.
    pub build_note: Option<String>,
    /// The compiler's warnings that may explain a failure, escaped.
    pub warnings: Vec<String>,
    /// The name of the debugger for the solution's language, if there is one.
    pub debugger: Option<String>,
    /// The test at which the expectation was met. Later tests ran only for the score.
    pub settled_at: Option<usize>,
    pub graded: Graded,
    /// One for each of the problem's tests.
    pub results: Vec<TestResult>,
}

impl SolutionResult<'_> {
    pub fn tests(&self) -> impl Iterator<Item = (&Test, &TestResult)> + Clone {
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
            && self.unmet_expectation().is_none()
            && !self.has_judge_error()
    }

    /// The failed test that best explains the result: the first JE, or else the first failure. If
    /// that failure was expected, the first failure that is not allowed is preferred.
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

    /// The first test on which the solution failed in a way that its expectation does not allow.
    fn forbidden_failure(&self) -> Option<usize> {
        self.tests().enumerate().position(|(index, (test, result))| {
            let counts = self.settled_at.is_none_or(|last| index <= last);
            let forbids =
                |rule: &Rule| counts && rule.covers(test) && !rule.permits(result.verdict);
            result.verdict.is_failure()
                && (self.expect.must_pass(test) || self.expect.rules.iter().any(forbids))
        })
    }

    /// Describes the first thing that a package expects of the solution, and that did not happen.
    pub fn unmet_expectation(&self) -> Option<String> {
        self.expect.rules.iter().find_map(|rule| self.unmet_rule(rule)).or(self.unmet_score())
    }

    fn unmet_rule(&self, rule: &Rule) -> Option<String> {
        let covered = self.tests().filter(|(test, _)| rule.covers(test));
        let (tests, results): (Vec<_>, Vec<_>) = covered.unzip();
        let (first, last) = (&tests.first()?.name, &tests.last()?.name);
        let scope = match tests.len() {
            _ if rule.tests.is_none() => "some test".into(),
            1 => first.clone(),
            count => format!("one of {count} tests from {first} to {last}"),
        };
        let occurs = |verdict: &Verdict| results.iter().any(|result| result.verdict == *verdict);
        if occurs(&Verdict::Accepted) && !rule.permits(Verdict::Accepted) {
            return Some(format!("AC is not permitted on {scope}"));
        }
        if !rule.required.is_empty() && !rule.required.iter().any(occurs) {
            return Some(format!("{} was expected on {scope}", Verdict::any_of(&rule.required)));
        }
        let worst = results.iter().map(|result| result.credit).fold(1.0, f64::min);
        if rule.is_partial && (worst == 0.0 || worst == 1.0) {
            return Some(format!(
                "a part of the points was expected on {scope}, and no worse result"
            ));
        }
        let message = rule.message.as_ref()?;
        let was_said = results.iter().any(|result| result.message.contains(message));
        (!was_said).then(|| format!("the checker was expected to say `{message}`"))
    }

    fn unmet_score(&self) -> Option<String> {
        let score = trimmed(self.score, 6);
        match self.expect.score.as_ref()? {
            ScoreRule::Within(range) => {
                let (low, high) = (range.start(), range.end());
                let is_met = (low - 1e-6..=high + 1e-6).contains(&self.score);
                (!is_met).then(|| format!("it scores {score}, but {low} to {high} was expected"))
            }
            ScoreRule::Partial => {
                let has_none = self.verdict.is_failure() && score == 0.0;
                let has_all = self.score >= self.max_score && self.problem.rules.has_best_score;
                (has_none || has_all)
                    .then(|| format!("it scores {score}, but part of the points was expected"))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::verdict::Verdict::{
        Accepted as AC, JudgeError as JE, TimeLimit as TLE, WrongAnswer as WA,
    };
    use crate::problem::{Answer, Origin};

    #[test]
    fn a_result_is_as_expected_if_it_meets_the_verdicts_or_the_rules() {
        let test = Test::new(String::new(), Origin::File(PathBuf::new()), Answer::Any);
        let problem = Problem { tests: vec![test; 2], ..Problem::blank("".as_ref()) };
        let listed = |verdict| Expectation { verdicts: vec![verdict], ..Expectation::default() };
        let by_rule = |required, permitted: &[Verdict]| {
            Expectation::from_rules(vec![Rule::new(&[required], permitted)])
        };
        for (expect, verdicts, settled_at, is_expected) in [
            (listed(AC), [AC, AC], None, true),
            (listed(AC), [AC, WA], None, false),
            (listed(WA), [WA, TLE], None, true),
            (listed(TLE), [WA, TLE], None, false),
            (listed(WA), [WA, JE], None, false),
            (by_rule(TLE, &[WA]), [WA, TLE], None, true),
            (by_rule(TLE, &[WA]), [WA, AC], None, false),
            (by_rule(WA, &[]), [WA, TLE], None, false),
            (by_rule(WA, &[]), [WA, TLE], Some(0), true),
        ] {
            let result = SolutionResult {
                problem: &problem,
                source: PathBuf::new(),
                expect,
                verdict: verdicts.into_iter().find(|verdict| verdict.is_failure()).unwrap_or(AC),
                score: 0.0,
                max_score: 100.0,
                is_cut_short: false,
                time_limit: Duration::ZERO,
                compile_error: None,
                build_note: None,
                warnings: Vec::new(),
                debugger: None,
                settled_at,
                graded: Graded::new(),
                results: verdicts
                    .map(|verdict| TestResult { verdict, ..TestResult::SKIPPED })
                    .into(),
            };
            assert_eq!(result.is_as_expected(), is_expected, "{:?} {verdicts:?}", result.expect);
        }
    }
}
