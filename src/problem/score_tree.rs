//! How packages add up points: a tree of groups, each with its own rules.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct ScoreTree {
    /// That of the problem's group which it scores, if any.
    pub name: String,
    pub parts: Vec<Part>,
    pub total: Total,
    pub acceptance: Acceptance,
    /// Whether the parts after a rejected one count for nothing.
    pub stops_at_rejection: bool,
    /// Tests, by name, that must all be accepted for it to score.
    pub requires: Vec<String>,
    /// The most that it can score, where its tests do not show that.
    pub most: Option<f64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Part {
    Test { name: String, if_accepted: f64, if_rejected: f64 },
    Group(ScoreTree),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Total {
    #[default]
    Sum,
    Average,
    Least,
    Greatest,
}

/// When a group counts as accepted. One that is not scores nothing.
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
