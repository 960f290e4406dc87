//! Checks that problems are fit to be given out.
//!
//! A *fault* could give somebody a wrong verdict. A *warning* is a weakness that the setter may
//! accept. Every stage takes all the problems at once, so that no core waits for one of them.

mod checker;
mod package;
mod tests;
mod timing;

use std::time::Duration;

use anyhow::Result;

use crate::engine::{Case, Cast, Engine, InvalidTest, Match, Rules, SolutionResult, Spacing, Task};
use crate::problem::Problem;

pub struct Review<'a> {
    pub problem: &'a Problem,
    /// Why nothing could be concluded, if that is so.
    pub broken: Option<anyhow::Error>,
    /// Those of the problem itself. A solution's are in `results`.
    pub faults: Vec<String>,
    pub warnings: Vec<String>,
    pub results: Vec<SolutionResult<'a>>,
    pub suggested_time: Option<Duration>,
}

/// A problem whose programs are built and whose tests are made.
struct Subject<'a> {
    /// Its place among the reviews.
    index: usize,
    cast: Cast<'a>,
    /// `None` for an invalid test.
    cases: Vec<Option<Case>>,
}

pub fn verify<'a>(engine: &'a Engine, tasks: &[Task<'a>], rules: Rules) -> Result<Vec<Review<'a>>> {
    let mut reviews: Vec<_> = tasks.iter().map(|task| Review::new(task.problem)).collect();
    let subjects = prepare(engine, tasks, &mut reviews)?;

    let matches: Vec<_> = subjects
        .iter()
        .map(|subject| Match { cast: &subject.cast, cases: &subject.cases })
        .collect();
    let mut results = engine.judge(&matches, rules)?.into_iter();
    let each_test = |(index, subject): (usize, &Subject)| {
        (0..subject.cases.len()).map(move |test| (index, test))
    };
    let queue: Vec<_> = subjects.iter().enumerate().flat_map(each_test).collect();
    let inspect = |&(subject, test): &(usize, usize)| Ok(tests::inspect(&subjects[subject], test));
    let mut inspections = engine.in_order("checking tests", &queue, inspect)?.into_iter();
    let checker_faults = engine.in_order("checking checkers", &subjects, |subject| {
        Ok([checker::faults_on_junk(subject)?, package::self_test_faults(subject)?].concat())
    })?;

    for (subject, checker_faults) in subjects.iter().zip(checker_faults) {
        let review = &mut reviews[subject.index];
        review.results = results.by_ref().take(subject.cast.entrants.len()).collect();
        let own: Vec<_> = inspections.by_ref().take(subject.cases.len()).collect();
        match own.into_iter().collect::<Result<Vec<_>>>() {
            Ok(inspections) => tests::sum_up(review, inspections),
            Err(error) => review.broken = Some(error),
        }
        review.faults.extend(checker_faults);
        timing::review(review);
    }
    Ok(reviews)
}

fn prepare<'a>(
    engine: &'a Engine,
    tasks: &[Task<'a>],
    reviews: &mut [Review],
) -> Result<Vec<Subject<'a>>> {
    let mut subjects = Vec::new();
    for (index, cast) in engine.cast(tasks)?.into_iter().enumerate() {
        match cast {
            Ok(cast) => subjects.push(Subject { index, cast, cases: Vec::new() }),
            Err(error) => reviews[index].broken = Some(error),
        }
    }
    let prepared = engine.prepare(
        &subjects.iter().map(|subject| &subject.cast.jury).collect::<Vec<_>>(),
        Spacing::Strict,
    )?;
    for (subject, cases) in subjects.iter_mut().zip(prepared) {
        let review = &mut reviews[subject.index];
        for case in cases {
            match case {
                Ok(case) => subject.cases.push(Some(case)),
                Err(error) if error.is::<InvalidTest>() => {
                    review.faults.push(error.to_string());
                    subject.cases.push(None);
                }
                Err(error) => drop(review.broken.get_or_insert(error)),
            }
        }
    }
    subjects.retain(|subject| reviews[subject.index].broken.is_none());
    Ok(subjects)
}

impl<'a> Review<'a> {
    fn new(problem: &'a Problem) -> Self {
        let has_solutions = problem.solutions.as_ref().is_ok_and(|solutions| !solutions.is_empty());
        let lacks = [
            (problem.statement.is_none(), "there is no statement; write statement.md"),
            (
                !problem.tests.iter().any(|test| test.is_sample),
                "there are no samples; put one in samples/",
            ),
            (!has_solutions, "there are no solutions, so nothing shows that the answers are right"),
        ];
        let lacks = lacks
            .into_iter()
            .filter(|(is_lacking, _)| *is_lacking)
            .map(|(_, warning)| warning.into());
        let warnings =
            problem.warnings.iter().chain(&problem.notices).cloned().chain(lacks).collect();
        Self {
            problem,
            broken: None,
            faults: Vec::new(),
            warnings,
            results: Vec::new(),
            suggested_time: None,
        }
    }

    pub fn unexpected(&self) -> impl Iterator<Item = &SolutionResult<'a>> {
        self.results.iter().filter(|result| !result.is_as_expected())
    }

    pub fn fault_count(&self) -> usize {
        self.faults.len() + self.unexpected().count()
    }

    /// A JE that no fault explains leaves the matter open.
    pub fn is_inconclusive(&self) -> bool {
        self.broken.is_some()
            || self.faults.is_empty() && self.results.iter().any(SolutionResult::has_judge_error)
    }
}
