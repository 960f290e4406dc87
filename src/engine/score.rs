//! Turns the tests' results into points.

use super::results::TestResult;
use crate::problem::{Group, Problem, Scoring};

/// What a problem without scored groups is worth, all or nothing.
const WHOLE: f64 = 100.0;

/// The score and the most that could be earned. Groups with no test here count for neither.
pub fn score(problem: &Problem, results: &[TestResult]) -> (f64, f64) {
    let groups = &problem.groups;
    let mut credits = vec![Vec::new(); groups.len()];
    for (test, result) in problem.tests.iter().zip(results) {
        if let Some(group) = test.group {
            credits[group].push(result.credit);
        }
    }
    let worst = |credits: &[f64]| credits.iter().copied().fold(1.0, f64::min);
    let (mut earned, mut most) = (0.0, 0.0);
    for (index, group) in groups.iter().enumerate().filter(|(index, _)| !credits[*index].is_empty())
    {
        most += group.points;
        if Group::all_required(groups, index)
            .into_iter()
            .all(|required| worst(&credits[required]) == 1.0)
        {
            earned += match group.scoring {
                Scoring::All => group.points * worst(&credits[index]),
                Scoring::Each => {
                    group.points * credits[index].iter().sum::<f64>() / credits[index].len() as f64
                }
            };
        }
    }
    if most > 0.0 {
        return (earned, most);
    }
    (WHOLE * results.iter().map(|result| result.credit).fold(1.0, f64::min), WHOLE)
}
