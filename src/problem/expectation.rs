//! What is expected of one of a problem's own solutions.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use super::Test;
use crate::base::verdict::Verdict;

#[derive(Clone, Debug)]
pub struct Expectation {
    /// The solution must get one of these. Where there are `rules`, they only sum those up.
    pub verdicts: Vec<Verdict>,
    /// Groups that it must pass whatever its verdict.
    pub passes: Vec<usize>,
    /// What packages ask for: not a verdict, but which verdicts its tests may and must get.
    pub rules: Vec<Rule>,
    pub score: Option<ScoreRule>,
    /// Whether a time limit that is derived must leave room for it.
    pub sets_time_limit: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Rule {
    /// The names of the tests that it is about; all, if `None`.
    pub tests: Option<HashSet<String>>,
    /// No test gets anything else. Empty, it permits everything.
    pub permitted: Vec<Verdict>,
    /// Some test gets one of these, unless there are none.
    pub required: Vec<Verdict>,
    /// The checker says this on some test.
    pub message: Option<String>,
}

#[derive(Clone, Debug)]
pub enum ScoreRule {
    Within(RangeInclusive<f64>),
    /// Accepted by the problem's scheme, but short of the most.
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
        let mut verdicts = Vec::from(&Verdict::EARNED[..Verdict::EARNED.len() - 1]);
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

    /// Whether a test that fails like this leaves nothing to learn from the rest.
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
