//! The conventions in which a checker or an interactor gives its ruling.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Protocol {
    /// `check INPUT OUTPUT ANSWER`, exiting with 0 for a right output.
    #[default]
    Testlib,
    /// `check INPUT ANSWER FEEDBACK/ < OUTPUT`, exiting with 42 or 43.
    Icpc,
    /// Called like testlib's, but every way of failing means a wrong output.
    #[serde(skip)]
    PassOrFail,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ruling {
    Right,
    Wrong,
    /// Not right, yet worth this share of the test's points.
    Partial(f64),
    /// Right, and worth this share of them.
    Scaled(f64),
    /// Right, and worth this many.
    Scored(f64),
}

impl Ruling {
    pub fn accepts(self) -> bool {
        !matches!(self, Self::Wrong | Self::Partial(_))
    }

    pub fn credit(self) -> f64 {
        match self {
            Self::Right | Self::Scored(_) => 1.0,
            Self::Wrong => 0.0,
            Self::Partial(share) | Self::Scaled(share) => share,
        }
    }
}

impl Protocol {
    /// `exit_code` is `None` for a crash. A checker's points are out of `full_points`, or else
    /// a share of 1. `None` means that it reported a fault, or said nothing that it may say.
    pub fn ruling(
        self,
        exit_code: Option<i32>,
        message: &str,
        full_points: Option<f64>,
    ) -> Option<Ruling> {
        let number_after = |prefix| {
            let rest = message.lines().find_map(|line| line.strip_prefix(prefix))?;
            rest.split([' ', ')']).next()?.parse::<f64>().ok()
        };
        if self == Self::PassOrFail {
            return Some(if exit_code == Some(0) { Ruling::Right } else { Ruling::Wrong });
        }
        match (self, exit_code?) {
            (Self::Icpc, 42) => Some(Ruling::Right),
            (Self::Icpc, 43) => Some(Ruling::Wrong),
            (Self::Icpc, _) => None,
            // Partial results reuse the ordinary exit codes, so the message decides.
            _ if message.starts_with("partially correct (") => {
                share(number_after("partially correct (")? / 100.0)
            }
            (_, 0) => Some(Ruling::Right),
            (_, 1 | 2 | 4 | 8) => Some(Ruling::Wrong),
            (_, 7) => match (number_after("points ")?, full_points) {
                (points, None) => share(points),
                (points, Some(full)) if points > full => Some(Ruling::Scored(points)),
                (points, Some(full)) => share(if points == 0.0 { 0.0 } else { points / full }),
            },
            _ => None,
        }
    }

    /// What the exit codes mean, for an error about one that means nothing.
    pub fn exit_codes(self) -> &'static str {
        match self {
            Self::Icpc => "in the ICPC convention 42 is right and 43 is wrong",
            _ => {
                "in testlib's convention 0 is right, 1 and 2 are wrong, 3 is a fault of the problem, and 7 gives points from 0 to 1; set protocol = \"icpc\" for 42 and 43"
            }
        }
    }
}

fn share(share: f64) -> Option<Ruling> {
    match share {
        0.0 => Some(Ruling::Wrong),
        1.0 => Some(Ruling::Right),
        0.0..1.0 => Some(Ruling::Partial(share)),
        _ => None,
    }
}
