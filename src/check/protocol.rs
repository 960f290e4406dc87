//! The two conventions in which a checker program gives its ruling.

use serde::Deserialize;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Protocol {
    /// `check INPUT OUTPUT ANSWER`, exiting with 0 for a right output.
    #[default]
    Testlib,
    /// `check INPUT ANSWER FEEDBACK/ < OUTPUT`, exiting with 42 or 43.
    Icpc,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ruling {
    Right,
    Wrong,
    /// Worth this share of the test's points, between 0 and 1 exclusive.
    Partial(f64),
}

impl Protocol {
    /// `None` if the checker reported a fault of the problem, or said nothing that it may say.
    pub fn ruling(self, exit_code: i32, message: &str) -> Option<Ruling> {
        let number_after = |prefix| {
            let rest = message.lines().find_map(|line| line.strip_prefix(prefix))?;
            rest.split([' ', ')']).next()?.parse::<f64>().ok()
        };
        match (self, exit_code) {
            (Self::Icpc, 42) => Some(Ruling::Right),
            (Self::Icpc, 43) => Some(Ruling::Wrong),
            (Self::Icpc, _) => None,
            // Partial results reuse the ordinary exit codes, so the message decides.
            _ if message.starts_with("partially correct (") => {
                share(number_after("partially correct (")? / 100.0)
            }
            (Self::Testlib, 0) => Some(Ruling::Right),
            (Self::Testlib, 1 | 2 | 4 | 8) => Some(Ruling::Wrong),
            (Self::Testlib, 7) => share(number_after("points ")?),
            (Self::Testlib, _) => None,
        }
    }

    /// What the exit codes mean, for an error about one that means nothing.
    pub fn exit_codes(self) -> &'static str {
        match self {
            Self::Testlib => {
                "in testlib's convention 0 is right, 1 and 2 are wrong, 3 is a fault of the problem, and 7 gives points from 0 to 1; set protocol = \"icpc\" for 42 and 43"
            }
            Self::Icpc => "in the ICPC convention 42 is right and 43 is wrong",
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
