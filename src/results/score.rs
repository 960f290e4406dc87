//! Turns the tests' results into points.

use std::collections::HashMap;

use anyhow::Result;

use super::TestResult;
use crate::base::verdict::Verdict;
use crate::problem::{Acceptance, Group, Part, Problem, ScoreTree, Scoring, Test, Total};

/// The points of a problem that has no scored groups. Its worst test decides the share earned.
const WHOLE: f64 = 100.0;

/// The points that were earned, and the most that could be earned.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Score {
    pub earned: f64,
    pub most: f64,
}

/// What one test or one group of a score tree adds to the group above it.
#[derive(Clone, Copy)]
pub struct PartScore {
    pub verdict: Verdict,
    pub points: f64,
}

/// What the problem's grader has made of each group that it scores, by the group's name.
pub type Graded = HashMap<String, PartScore>;

type ResultOf<'a> = dyn Fn(&str) -> Option<&'a TestResult> + 'a;

/// The score for the whole problem. A group with no test in `problem` is not counted at all.
pub fn score(problem: &Problem, results: &[TestResult], graded: &Graded) -> Score {
    if let Some(score_tree) = &problem.score_tree {
        return by_score_tree(problem, score_tree, results, graded);
    }
    let groups = by_own_points(problem, results);
    let earned = groups.iter().fold(0.0, |sum, (_, score)| sum + score.earned);
    let most = groups.iter().fold(0.0, |sum, (_, score)| sum + score.most);
    if most > 0.0 {
        return Score { earned, most };
    }
    let worst = results.iter().map(|result| result.credit).fold(1.0, f64::min);
    Score { earned: WHOLE * worst, most: WHOLE }
}

/// The score of each group that is scored separately.
pub fn by_group<'a>(
    problem: &'a Problem,
    results: &[TestResult],
    graded: &Graded,
) -> Vec<(&'a Group, Score)> {
    let Some(score_tree) = &problem.score_tree else {
        return by_own_points(problem, results);
    };
    let scored = |group: &'a Group| {
        Some((group, by_score_tree(problem, score_tree.named(&group.name)?, results, graded)))
    };
    problem.groups.iter().filter_map(scored).collect()
}

/// Calls `grade` for each group that the problem's grader scores, with the grader's arguments and the
/// group's parts. Inner groups come first.
pub fn graded(
    problem: &Problem,
    results: &[TestResult],
    grade: impl Fn(&[String], &[PartScore]) -> Result<PartScore>,
) -> Result<Graded> {
    let (mut graded, mut groups) = (
        Graded::new(),
        Vec::from_iter(problem.score_tree.iter().filter(|_| problem.grader.is_some())),
    );
    let (by_name, mut next) = (by_name(problem, results), 0);
    while let Some(&group) = groups.get(next) {
        groups.extend(
            group
                .parts
                .iter()
                .filter_map(|part| if let Part::Group(inner) = part { Some(inner) } else { None }),
        );
        next += 1;
    }
    for group in groups.into_iter().rev() {
        let parts = parts_of(group, &|name| by_name.get(name).copied(), &graded);
        if let Some(arguments) = group.grader_args.as_ref().filter(|_| !parts.is_empty()) {
            graded.insert(group.name.clone(), grade(arguments, &parts)?);
        }
    }
    Ok(graded)
}

fn by_name<'a>(
    problem: &'a Problem,
    results: &'a [TestResult],
) -> HashMap<&'a str, &'a TestResult> {
    problem.tests.iter().map(|test| &*test.name).zip(results).collect()
}

fn by_score_tree(
    problem: &Problem,
    score_tree: &ScoreTree,
    results: &[TestResult],
    graded: &Graded,
) -> Score {
    let (by_name, flawless) = (by_name(problem, results), flawless());
    let earned = add_up(score_tree, &|name| by_name.get(name).copied(), graded);
    let earned = earned.map_or(0.0, |whole| whole.points.max(0.0));
    let at_best = add_up(score_tree, &|name| by_name.get(name).map(|_| &flawless), &Graded::new());
    let most = score_tree.most.or(at_best.map(|whole| whole.points)).unwrap_or(0.0);
    // If the package sets no maximum, a checker can give more points than `at_best` has.
    Score { earned, most: most.max(earned) }
}

/// Whether the tests that were not judged could have raised the score.
pub fn is_cut_short(problem: &Problem, results: &[TestResult]) -> bool {
    let is_open =
        |result: &TestResult| matches!(result.verdict, Verdict::Skipped | Verdict::JudgeError);
    if !results.iter().any(is_open) || problem.grader.is_some() {
        return results.iter().any(is_open);
    }
    let score = |problem, results: &[TestResult]| score(problem, results, &Graded::new());
    let at_best =
        results.iter().map(|result| if is_open(result) { best() } else { result.score_only() });
    score(problem, &Vec::from_iter(at_best)).earned > score(problem, results).earned
}

/// Whether the tests chosen by `in_question` can no longer change the score after `failure`.
pub fn is_settled(
    problem: &Problem,
    (failed, failure): (usize, &TestResult),
    in_question: impl Fn(&Test) -> bool,
) -> bool {
    let score_with = |those: &TestResult, others: &TestResult| {
        let assumed =
            |test| if in_question(test) { those.score_only() } else { others.score_only() };
        let mut results = Vec::from_iter(problem.tests.iter().map(assumed));
        results[failed] = failure.score_only();
        score(problem, &results, &Graded::new()).earned
    };
    let (best, worst) = (best(), TestResult::SKIPPED);
    let is_same = |others| score_with(&best, others) <= score_with(&worst, others);
    // Nothing is known of what a grader would make of other results.
    problem.grader.is_none() && [&flawless(), &worst].into_iter().all(is_same)
}

fn flawless() -> TestResult {
    TestResult { verdict: Verdict::Accepted, credit: 1.0, ..TestResult::SKIPPED }
}

/// The best possible result. A checker may give any number of points, so this has very many.
fn best() -> TestResult {
    TestResult { points: Some(1e6), ..flawless() }
}

fn by_own_points<'a>(problem: &'a Problem, results: &[TestResult]) -> Vec<(&'a Group, Score)> {
    let groups = &problem.groups;
    let mut credits = vec![Vec::new(); groups.len()];
    for (test, result) in problem.tests.iter().zip(results) {
        if let Some(group) = test.group {
            credits[group].push(result.credit);
        }
    }
    let worst = |credits: &[f64]| credits.iter().copied().fold(1.0, f64::min);
    let mut scores = Vec::new();
    for (index, (group, own)) in groups.iter().zip(&credits).enumerate() {
        if own.is_empty() {
            continue;
        }
        let required = Group::all_required(groups, index);
        let earned = match group.scoring {
            _ if required.iter().any(|&other| worst(&credits[other]) != 1.0) => 0.0,
            Scoring::All => group.points * worst(own),
            Scoring::Product => group.points * own.iter().product::<f64>(),
            Scoring::Each => group.points * own.iter().sum::<f64>() / own.len() as f64,
        };
        scores.push((group, Score { earned, most: group.points }));
    }
    scores
}

impl PartScore {
    fn is_accepted(&self) -> bool {
        self.verdict == Verdict::Accepted
    }
}

/// The scores of a group's parts that count.
fn parts_of(score_tree: &ScoreTree, result_of: &ResultOf, graded: &Graded) -> Vec<PartScore> {
    let mut parts: Vec<PartScore> = Vec::new();
    for part in &score_tree.parts {
        parts.extend(match part {
            Part::Group(group) => add_up(group, result_of, graded),
            Part::Test { name, if_accepted, if_rejected } => result_of(name).map(|result| {
                let points = match result.verdict {
                    Verdict::Skipped | Verdict::JudgeError => 0.0,
                    _ if result.credit > 0.0 => if_accepted * result.credit,
                    _ => *if_rejected,
                };
                let verdict = if result.credit > 0.0 { Verdict::Accepted } else { result.verdict };
                PartScore { verdict, points: result.points.unwrap_or(points) }
            }),
        });
        if score_tree.stops_at_rejection && parts.last().is_some_and(|part| !part.is_accepted()) {
            break;
        }
    }
    parts
}

/// Scores one group of the tree. A group that is not accepted scores 0. Returns `None` if none of
/// the group's tests has a result.
fn add_up(score_tree: &ScoreTree, result_of: &ResultOf, graded: &Graded) -> Option<PartScore> {
    let parts = parts_of(score_tree, result_of, graded);
    let scores = parts.iter().map(|part| part.points);
    let total = match (score_tree.total, score_tree.parts.first()?) {
        (Total::Sum, _) => scores.reduce(|a, b| a + b)?,
        (Total::Average, _) => scores.reduce(|a, b| a + b)? / parts.len() as f64,
        (Total::Product, &Part::Test { if_accepted: whole, .. }) if whole > 0.0 => {
            scores.reduce(|a, b| a * b / whole)?
        }
        (Total::Least | Total::Product, _) => scores.reduce(f64::min)?,
        (Total::Greatest, _) => scores.reduce(f64::max)?,
    };
    let is_accepted = match score_tree.acceptance {
        Acceptance::IfAll => parts.iter().all(PartScore::is_accepted),
        Acceptance::IfAny => parts.iter().any(PartScore::is_accepted),
        Acceptance::Always => true,
    };
    let mut required = score_tree.requires.iter().filter_map(|name| result_of(name));
    let is_accepted = is_accepted && required.all(|result| result.verdict == Verdict::Accepted);
    let failure = parts
        .iter()
        .find(|part| !part.is_accepted())
        .map_or(Verdict::WrongAnswer, |part| part.verdict);
    let own =
        PartScore { verdict: if is_accepted { Verdict::Accepted } else { failure }, points: total };
    // A grader that has not run gives nothing.
    let ungraded = PartScore { verdict: Verdict::Skipped, points: 0.0 };
    let own = score_tree
        .grader_args
        .as_ref()
        .map_or(own, |_| graded.get(&score_tree.name).copied().unwrap_or(ungraded));
    let points =
        if own.is_accepted() { own.points.min(score_tree.most.unwrap_or(own.points)) } else { 0.0 };
    Some(PartScore { points, ..own })
}

#[cfg(test)]
mod tests {
    use std::path::{Path, PathBuf};

    use super::*;
    use crate::problem::{Answer, Origin};

    /// Tests called 0, 1, 2 and so on, in these groups.
    fn problem(groups: &[Option<usize>]) -> Problem {
        let test = |(index, &group): (usize, _)| Test {
            group,
            ..Test::new(index.to_string(), Origin::File(PathBuf::new()), Answer::Any)
        };
        Problem {
            tests: groups.iter().enumerate().map(test).collect(),
            ..Problem::blank(Path::new(""))
        }
    }

    /// `+` is accepted, `-` is wrong, `h` earns half, and `.` is skipped.
    fn results(marks: &str) -> Vec<TestResult> {
        let result = |mark| match mark {
            '+' => flawless(),
            '.' => TestResult::SKIPPED,
            _ => TestResult {
                verdict: Verdict::WrongAnswer,
                credit: if mark == 'h' { 0.5 } else { 0.0 },
                ..TestResult::SKIPPED
            },
        };
        marks.chars().map(result).collect()
    }

    #[test]
    fn groups_earn_their_own_points() {
        let group = |points, scoring, requires: &[usize]| Group {
            points,
            scoring,
            requires: requires.into(),
            ..Group::default()
        };
        let mut problem = problem(&[None, Some(0), Some(0), Some(1), Some(1), Some(2)]);
        // The last group has no test here, so its points are not counted.
        problem.groups = vec![
            group(20.0, Scoring::All, &[]),
            group(30.0, Scoring::Each, &[]),
            group(50.0, Scoring::All, &[0]),
            group(9.0, Scoring::All, &[]),
        ];
        for (marks, earned, is_open) in [
            ("++++++", 100.0, false),
            ("-+++++", 100.0, false),
            ("++-+++", 30.0, false),
            ("++h+++", 40.0, false),
            ("+++-++", 85.0, false),
            ("+++h-+", 77.5, false),
            ("+-.++.", 30.0, false),
            ("+++-..", 20.0, true),
        ] {
            assert_eq!(
                score(&problem, &results(marks), &Graded::new()),
                Score { earned, most: 100.0 },
                "{marks}"
            );
            assert_eq!(is_cut_short(&problem, &results(marks)), is_open, "{marks}");
        }
    }

    #[test]
    fn without_points_the_worst_test_decides() {
        for (marks, earned) in [("++", 100.0), ("+h", 50.0), ("-+", 0.0), ("..", 0.0)] {
            assert_eq!(
                score(&problem(&[None; 2]), &results(marks), &Graded::new()),
                Score { earned, most: 100.0 },
                "{marks}"
            );
        }
    }

    #[test]
    fn a_score_tree_adds_up_by_its_rules() {
        use Acceptance::{Always, IfAll, IfAny};
        use Total::{Average, Greatest, Least, Sum};
        for (total, acceptance, stops_at_rejection, marks, earned, most) in [
            (Sum, Always, false, "+-+", 40.0, 60.0),
            (Sum, Always, true, "+-+", 10.0, 60.0),
            (Sum, Always, false, "h..", 5.0, 60.0),
            (Sum, IfAll, false, "+-+", 0.0, 60.0),
            (Sum, IfAny, false, "-+-", 20.0, 60.0),
            (Sum, IfAny, false, "---", 0.0, 60.0),
            (Average, Always, false, "--+", 10.0, 20.0),
            (Least, Always, false, "h++", 5.0, 10.0),
            (Greatest, Always, false, "++-", 20.0, 30.0),
        ] {
            let parts = vec![Part::test("0", 10.0), Part::test("1", 20.0), Part::test("2", 30.0)];
            let tree =
                ScoreTree { parts, total, acceptance, stops_at_rejection, ..ScoreTree::default() };
            let problem = Problem { score_tree: Some(tree), ..problem(&[None; 3]) };
            assert_eq!(
                score(&problem, &results(marks), &Graded::new()),
                Score { earned, most },
                "{total:?} {acceptance:?} {marks}"
            );
        }
    }
}
