//! Interprets the exit code and the message of a checker or an interactor.

use serde::{Deserialize, Serialize};

/// How a checker or an interactor is called, and how it reports its result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Protocol {
    /// `check INPUT OUTPUT ANSWER`, exiting with 0 for a right output.
    #[default]
    Testlib,
    /// `check INPUT ANSWER FEEDBACK/ < OUTPUT`, exiting with 42 or 43.
    Icpc,
    /// `check INPUT ANSWER OUTPUT`, printing the share of the points, from 0 to 1.
    Cms,
    /// Called like a testlib checker, but any failure, even a crash, means a wrong output.
    #[serde(skip)]
    PassOrFail,
}

/// How a protocol is sent to workers. It includes the one that `problem.toml` cannot name.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Protocol", rename_all = "lowercase")]
pub enum AnyProtocol {
    Testlib,
    Icpc,
    PassOrFail,
    Cms,
}

/// What a checker or an interactor decided about an output.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CheckResult {
    Right,
    Wrong,
    /// Not accepted, but worth this fraction of the test's points.
    Partial(f64),
    /// Accepted, and worth this fraction of the test's points.
    Scaled(f64),
    /// Accepted, and worth this number of points.
    Scored(f64),
}

impl CheckResult {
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
    /// Interprets a checker's result. `exit_code` is `None` for a crash. `said` is its stderr, or its
    /// stdout in the protocol of CMS.
    /// The checker's points are out of `full_points`, or out of 1 if that is not given.
    ///
    /// Returns `None` if the checker reported a fault or gave a result that the
    /// protocol does not allow.
    pub fn ruling(
        self,
        exit_code: Option<i32>,
        said: &str,
        full_points: Option<f64>,
    ) -> Option<CheckResult> {
        match (self, exit_code) {
            (Self::PassOrFail, Some(0)) | (Self::Icpc, Some(42)) => Some(CheckResult::Right),
            (Self::PassOrFail, _) | (Self::Icpc, Some(43)) => Some(CheckResult::Wrong),
            (Self::Cms, Some(0)) => share(said.split_whitespace().next()?.parse().ok()?),
            (Self::Icpc | Self::Cms, _) | (_, None) => None,
            (Self::Testlib, Some(code)) => testlib_ruling(code, said, full_points),
        }
    }

    /// Explains the protocol's exit codes, for the error about an invalid result.
    pub fn exit_codes(self) -> &'static str {
        match self {
            Self::Cms => {
                "in the convention of CMS, it must print a number from 0 to 1 and exit with 0"
            }
            Self::Icpc => "in the ICPC convention 42 is right and 43 is wrong",
            _ => {
                "in testlib's convention 0 is right, 1 and 2 are wrong, 3 is a fault of the problem, and 7 gives points, from 0 to 1 or up to a package's points for the test; the message must agree with the code; set protocol = \"icpc\" for 42 and 43"
            }
        }
    }
}

/// Reads both the exit code and the message, because partial results reuse the ordinary codes. The
/// message may have debug lines or quote the solution's output. So a line is used only if it agrees
/// with the code, and the lowest score is taken.
fn testlib_ruling(code: i32, said: &str, full_points: Option<f64>) -> Option<CheckResult> {
    let has = |starts: &[&str]| {
        let begins = |line: &str, start: &str| {
            line.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start))
                && !line[start.len()..].starts_with(char::is_alphanumeric)
        };
        said.lines().any(|line| starts.iter().any(|start| begins(line, start)))
    };
    let rejects =
        has(&["wrong answer", "wrong output format", "unexpected eof", "translate:wrong"])
            || said.lines().any(|line| line.starts_with("FAIL "));
    let has_own_meaning = matches!(code, 1..=4 | 7 | 8);
    let percent = lowest_after("partially correct (", said)
        .filter(|&percent| !has_own_meaning || percent == f64::from(code) && !rejects);
    match (code, percent, testlib_points(said)) {
        (7, _, Some(points)) => {
            let part = points / full_points.filter(|&full| full > 0.0).unwrap_or(1.0);
            // Testlib rounds the points that it prints.
            share(if (part - 1.0).abs() < 1e-9 { 1.0 } else { part })
        }
        (_, Some(percent), _) => share(percent / 100.0),
        (0, ..) => (!rejects || has(&["ok"])).then_some(CheckResult::Right),
        (1 | 2 | 4 | 8, ..) => Some(CheckResult::Wrong),
        _ => None,
    }
}

/// The points that a testlib checker prints when it exits with 7.
pub fn testlib_points(said: &str) -> Option<f64> {
    lowest_after("points ", said)
}

fn lowest_after(prefix: &str, said: &str) -> Option<f64> {
    let rests = said.lines().filter_map(|line| line.strip_prefix(prefix));
    rests.filter_map(|rest| rest.split([' ', ')']).next()?.parse::<f64>().ok()).reduce(f64::min)
}

fn share(share: f64) -> Option<CheckResult> {
    match share {
        0.0 => Some(CheckResult::Wrong),
        1.0 => Some(CheckResult::Right),
        0.0..1.0 => Some(CheckResult::Partial(share)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::CheckResult::{Partial, Right, Wrong};
    use super::*;

    #[test]
    fn testlib_rulings_follow_the_code_and_the_message() {
        let table = [
            (0, "", None, Some(Right)),
            (0, "ok 3 numbers", None, Some(Right)),
            (0, "wrong answers so far: 0", None, Some(Right)),
            (0, "Wrong answer", None, None),
            (0, "reading\npartially correct (0) far off", None, Some(Wrong)),
            (0, "ok\npartially correct (0) far off", None, Some(Wrong)),
            (25, "reading\npartially correct (25) near", None, Some(Partial(0.25))),
            (1, "partially correct (1) barely", None, Some(Partial(0.01))),
            (1, "partially correct (100)", None, Some(Wrong)),
            (1, "wrong answer got\npartially correct (1)", None, Some(Wrong)),
            (3, "FAIL got\npartially correct (3)", None, None),
            (7, "points 1\npoints 0.5 half", None, Some(Partial(0.5))),
            (7, "points 5", Some(20.0), Some(Partial(0.25))),
            (7, "points 21", Some(20.0), None),
            (7, "points -1", Some(20.0), None),
            (7, "points nan", None, None),
            (150, "partially correct (150)", None, None),
        ];
        for (code, said, full, ruling) in table {
            assert_eq!(Protocol::Testlib.ruling(Some(code), said, full), ruling, "{code} {said}");
        }
    }
}
