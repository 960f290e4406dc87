//! How packages add up points: a tree of groups, each with its own rules.

use serde::{Deserialize, Serialize};

/// A group of tests and smaller groups, with the rules for scoring it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct ScoreTree {
    /// The name of the problem's group that this tree scores, if there is one.
    pub name: String,
    pub parts: Vec<Part>,
    pub total: Total,
    pub acceptance: Acceptance,
    /// Whether the parts after a rejected one count for nothing.
    pub stops_at_rejection: bool,
    /// The names of the tests that must all be accepted for this group to score.
    pub requires: Vec<String>,
    /// The most that the group can score, if that does not follow from its tests.
    pub most: Option<f64>,
    /// If this is set, the problem's grader scores the group, and gets these arguments.
    pub grader_args: Option<Vec<String>>,
}

/// One member of a group: a test, or a smaller group.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Part {
    Test { name: String, if_accepted: f64, if_rejected: f64 },
    Group(ScoreTree),
}

/// How the points of a group's parts are combined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Total {
    #[default]
    Sum,
    Average,
    Least,
    Greatest,
    /// The parts are all worth the same, and their shares of that are multiplied.
    Product,
}

/// When a group counts as accepted. A group that is not accepted scores nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Acceptance {
    IfAll,
    IfAny,
    #[default]
    Always,
}

impl ScoreTree {
    pub fn named(&self, name: &str) -> Option<&Self> {
        if self.name == name {
            return Some(self);
        }
        self.parts.iter().find_map(|part| match part {
            Part::Group(group) => group.named(name),
            Part::Test { .. } => None,
        })
    }
}

impl Part {
    pub fn test(name: &str, points: f64) -> Self {
        Self::Test { name: name.into(), if_accepted: points, if_rejected: 0.0 }
    }
}
