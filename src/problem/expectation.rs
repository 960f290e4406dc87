//! What is expected of one of a problem's own solutions.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use super::Test;
use crate::base::verdict::Verdict;

/// The verdicts and the score that a solution should get.
#[derive(Clone, Debug)]
pub struct Expectation {
    /// The solution must get one of these. If there are `rules`, this list is only their summary.
    pub verdicts: Vec<Verdict>,
    /// The groups that the solution must pass, whatever its verdict.
    pub passes: Vec<usize>,
    /// A package's rules on which verdicts the solution may and must get on single tests.
    pub rules: Vec<Rule>,
    pub score: Option<ScoreRule>,
    /// Whether a derived time limit must be long enough for this solution.
    pub sets_time_limit: bool,
}

/// A package's rule on the verdicts that a solution gets on a set of tests.
#[derive(Clone, Debug, Default)]
pub struct Rule {
    /// The names of the tests that the rule covers. `None` means all tests.
    pub tests: Option<HashSet<String>>,
    /// Every covered test must get one of these. An empty list permits every verdict.
    pub permitted: Vec<Verdict>,
    /// At least one covered test must get one of these. An empty list requires nothing.
    pub required: Vec<Verdict>,
    /// The checker's message must contain this on at least one covered test.
    pub message: Option<String>,
    /// Whether the worst of the covered tests must earn a part of its points, and not all or none.
    pub is_partial: bool,
}

/// The score that a package expects of a solution.
#[derive(Clone, Debug)]
pub enum ScoreRule {
    Within(RangeInclusive<f64>),
    /// The solution is accepted or earns some points, but does not earn all the points.
    Partial,
}

impl Default for Expectation {
    fn default() -> Self {
        Self {
            verdicts: vec![Verdict::Accepted],
            passes: Vec::new(),
            rules: Vec::new(),
            score: None,
            sets_time_limit: false,
        }
    }
}

impl Expectation {
    pub fn from_rules(rules: Vec<Rule>) -> Self {
        let whole = || rules.iter().filter(|rule| rule.tests.is_none());
        let mut verdicts = Vec::from(&Verdict::OF_SOLUTIONS[..Verdict::OF_SOLUTIONS.len() - 1]);
        verdicts.retain(|&verdict| whole().all(|rule| rule.permits(verdict)));
        if let Some(rule) = whole().find(|rule| !rule.required.is_empty()) {
            verdicts.retain(|verdict| rule.required.contains(verdict));
        }
        Self { verdicts, rules, ..Self::default() }
    }

    pub fn allows_failure(&self) -> bool {
        self.verdicts.iter().any(|verdict| verdict.is_failure())
    }

    pub fn must_pass(&self, test: &Test) -> bool {
        test.group.is_some_and(|group| self.passes.contains(&group))
    }

    /// Whether one test with this failure decides the expectation, so that later tests do not
    /// matter.
    pub fn is_settled_by(&self, failure: Verdict) -> bool {
        let settles = |rule: &Rule| {
            rule.tests.is_none()
                && rule.message.is_none()
                && (rule.required.is_empty() || rule.required.contains(&failure))
        };
        self.allows_failure() && self.score.is_none() && self.rules.iter().all(settles)
    }
}

impl Rule {
    pub fn new(required: &[Verdict], also_permitted: &[Verdict]) -> Self {
        let permitted = [&[Verdict::Accepted], required, also_permitted].concat();
        Self { permitted, required: required.into(), ..Self::default() }
    }

    pub fn covers(&self, test: &Test) -> bool {
        self.tests.as_ref().is_none_or(|names| names.contains(&test.name))
    }

    pub fn permits(&self, verdict: Verdict) -> bool {
        self.permitted.is_empty()
            || self.permitted.contains(&verdict)
            || verdict == Verdict::Skipped
    }
}
