//! Turns the tests' results into points.

use std::collections::HashMap;

use super::results::TestResult;
use crate::base::verdict::Verdict;
use crate::problem::{Acceptance, Group, Part, Problem, Scheme, Scoring, Test, Total};

/// What a problem without scored groups is worth, all or nothing.
const WHOLE: f64 = 100.0;

/// The score and the most that could be earned. Groups with no test here count for neither.
pub fn score(problem: &Problem, results: &[TestResult]) -> (f64, f64) {
    if let Some(scheme) = &problem.scheme {
        return by_scheme(problem, scheme, results);
    }
    let add = |(earned, most), (group, own): (&Group, f64)| (earned + own, most + group.points);
    let (earned, most) = by_own_points(problem, results).into_iter().fold((0.0, 0.0), add);
    if most > 0.0 {
        return (earned, most);
    }
    (WHOLE * results.iter().map(|result| result.credit).fold(1.0, f64::min), WHOLE)
}

/// The same for each group that is scored by itself.
pub fn by_group<'a>(problem: &'a Problem, results: &[TestResult]) -> Vec<(&'a Group, (f64, f64))> {
    let Some(scheme) = &problem.scheme else {
        let groups = by_own_points(problem, results).into_iter();
        return groups.map(|(group, earned)| (group, (earned, group.points))).collect();
    };
    let scored =
        |group: &'a Group| Some((group, by_scheme(problem, scheme.named(&group.name)?, results)));
    problem.groups.iter().filter_map(scored).collect()
}

fn by_scheme(problem: &Problem, scheme: &Scheme, results: &[TestResult]) -> (f64, f64) {
    let by_name: HashMap<_, _> =
        problem.tests.iter().map(|test| &*test.name).zip(results).collect();
    let flawless = flawless();
    let earned = add_up(scheme, &|name| by_name.get(name).copied()).flatten().unwrap_or(0.0);
    let most =
        scheme.most.or(add_up(scheme, &|name| by_name.get(name).map(|_| &flawless)).flatten());
    // Only where the package sets no bound can a checker give more than a flawless run earns.
    let earned = earned.max(0.0);
    (earned, most.unwrap_or(0.0).max(earned))
}

/// Whether the tests that were not judged could have raised the score.
pub fn is_cut_short(problem: &Problem, results: &[TestResult]) -> bool {
    let is_open =
        |result: &TestResult| matches!(result.verdict, Verdict::Skipped | Verdict::JudgeError);
    if !results.iter().any(is_open) {
        return false;
    }
    let at_best =
        results.iter().map(|result| if is_open(result) { best() } else { result.marks() });
    score(problem, &Vec::from_iter(at_best)).0 > score(problem, results).0
}

/// Whether, after `failure` on one test, the tests that are `in_question` cannot change the score.
pub fn is_settled(
    problem: &Problem,
    (failed, failure): (usize, &TestResult),
    in_question: impl Fn(&Test) -> bool,
) -> bool {
    let score_with = |those: &TestResult, others: &TestResult| {
        let mut results = Vec::from_iter(
            problem.tests.iter().map(|test| if in_question(test) { those } else { others }.marks()),
        );
        results[failed] = failure.marks();
        score(problem, &results).0
    };
    let (best, worst) = (best(), TestResult::SKIPPED);
    let is_same = |others| score_with(&best, others) <= score_with(&worst, others);
    [&flawless(), &worst].into_iter().all(is_same)
}

fn flawless() -> TestResult {
    TestResult { verdict: Verdict::Accepted, credit: 1.0, ..TestResult::SKIPPED }
}

/// A checker may give any number of points.
fn best() -> TestResult {
    TestResult { points: Some(1e6), ..flawless() }
}

fn by_own_points<'a>(problem: &'a Problem, results: &[TestResult]) -> Vec<(&'a Group, f64)> {
    let groups = &problem.groups;
    let mut credits = vec![Vec::new(); groups.len()];
    for (test, result) in problem.tests.iter().zip(results) {
        if let Some(group) = test.group {
            credits[group].push(result.credit);
        }
    }
    let worst = |credits: &[f64]| credits.iter().copied().fold(1.0, f64::min);
    let mut earned = Vec::new();
    for (index, group) in groups.iter().enumerate().filter(|(index, _)| !credits[*index].is_empty())
    {
        let counts = Group::all_required(groups, index)
            .into_iter()
            .all(|required| worst(&credits[required]) == 1.0);
        let points = match group.scoring {
            _ if !counts => 0.0,
            Scoring::All => group.points * worst(&credits[index]),
            Scoring::Each => {
                group.points * credits[index].iter().sum::<f64>() / credits[index].len() as f64
            }
        };
        earned.push((group, points));
    }
    earned
}

/// `None` if none of the group's tests is here, and `Some(None)` if it is not accepted.
fn add_up<'a>(
    scheme: &Scheme,
    result_of: &dyn Fn(&str) -> Option<&'a TestResult>,
) -> Option<Option<f64>> {
    let mut parts: Vec<(bool, f64)> = Vec::new();
    for part in &scheme.parts {
        parts.extend(match part {
            Part::Group(group) => {
                add_up(group, result_of).map(|score| (score.is_some(), score.unwrap_or(0.0)))
            }
            Part::Test { name, if_accepted, if_rejected } => result_of(name).map(|result| {
                let points = match result.verdict {
                    Verdict::Skipped | Verdict::JudgeError => 0.0,
                    _ if result.credit > 0.0 => if_accepted * result.credit,
                    _ => *if_rejected,
                };
                (
                    result.verdict == Verdict::Accepted || result.credit > 0.0,
                    result.points.unwrap_or(points),
                )
            }),
        });
        if scheme.stops_at_rejection && parts.last().is_some_and(|(accepted, _)| !accepted) {
            break;
        }
    }
    let scores = parts.iter().map(|(_, score)| *score);
    let total = match scheme.total {
        Total::Sum => scores.reduce(|a, b| a + b)?,
        Total::Average => scores.reduce(|a, b| a + b)? / parts.len() as f64,
        Total::Least => scores.reduce(f64::min)?,
        Total::Greatest => scores.reduce(f64::max)?,
    };
    let is_accepted = match scheme.acceptance {
        Acceptance::IfAll => parts.iter().all(|(accepted, _)| *accepted),
        Acceptance::IfAny => parts.iter().any(|(accepted, _)| *accepted),
        Acceptance::Always => true,
    };
    let is_allowed = scheme
        .requires
        .iter()
        .filter_map(|name| result_of(name))
        .all(|result| result.verdict == Verdict::Accepted);
    Some((is_accepted && is_allowed).then_some(total.min(scheme.most.unwrap_or(total))))
}
