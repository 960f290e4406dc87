//! Defines the exit codes, and chooses the one for a result.

use crate::base::units::trimmed;
use crate::results::{ResultRow, Status};

/// An exit code. When several apply, the largest is used.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    AsExpected = 0,
    NotAsExpected = 1,
    Inconclusive = 2,
    Interrupted = 130,
}

/// Whether `--min-score` applies. A solution that is meant to fail must fail, whatever its score.
pub fn is_scored(row: &ResultRow) -> bool {
    !row.expected.iter().any(|verdict| verdict.is_failure())
}

/// The exit code for one row of `judge run`.
pub fn for_row(row: &ResultRow, min_score: Option<f64>) -> Exit {
    let passes = match min_score.filter(|_| is_scored(row)) {
        // Round the score, because three thirds may add up to slightly less than the whole.
        Some(least) => trimmed(row.record.score, 6) >= least,
        None => row.as_expected,
    };
    match passes {
        _ if row.status == Status::Error => Exit::Inconclusive,
        true => Exit::AsExpected,
        false => Exit::NotAsExpected,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::verdict::Verdict::{Accepted, TimeLimit};
    use crate::problem::Problem;
    use crate::results::Record;

    #[test]
    fn the_exit_code_follows_from_the_row_and_the_minimum_score() {
        let problem = Problem::blank("".as_ref());
        for (status, expected, as_expected, score, min_score, code) in [
            (Status::Graded, Accepted, true, 100.0, None, 0),
            (Status::Graded, Accepted, false, 99.0, None, 1),
            (Status::Graded, Accepted, false, 60.0, Some(60.0), 0),
            (Status::Graded, Accepted, false, 59.999_999_99, Some(60.0), 0),
            (Status::Graded, Accepted, true, 59.0, Some(60.0), 1),
            (Status::Graded, TimeLimit, true, 0.0, Some(60.0), 0),
            (Status::Graded, TimeLimit, false, 100.0, Some(60.0), 1),
            (Status::Error, Accepted, false, 100.0, Some(60.0), 2),
        ] {
            let record = Record { score, ..Record::unjudged(&problem, Accepted, String::new()) };
            let row = ResultRow {
                status,
                expected: vec![expected],
                as_expected,
                ..ResultRow::of(record)
            };
            assert_eq!(
                for_row(&row, min_score) as u8,
                code,
                "{status:?} {expected} {score} {min_score:?}"
            );
        }
    }
}
