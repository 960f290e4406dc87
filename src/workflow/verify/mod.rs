//! Checks that problems are fit to be given out.
//!
//! A *fault* could give somebody a wrong verdict. A *warning* is a weakness that the setter may
//! accept. Every stage takes all the problems at once, so that no core waits for one of them.

mod checker;
mod package;
mod review;
mod test_data;
mod timing;

use anyhow::Result;

pub use review::{Review, result_table};

use crate::engine::{
    self, BuildTask, BuiltSolution, BuiltTask, Engine, InvalidTest, JudgeOptions, PreparedProblem,
    Spacing,
};

/// A problem that could be built and prepared, and so can be checked.
struct Subject<'a> {
    /// Its place among the reviews.
    index: usize,
    /// An invalid test is `None` in it.
    prepared: PreparedProblem<'a>,
    solutions: Vec<BuiltSolution<'a>>,
}

pub fn verify<'a>(
    engine: &'a Engine,
    tasks: &[BuildTask<'a>],
    options: JudgeOptions,
) -> Result<Vec<Review<'a>>> {
    let mut reviews: Vec<_> = tasks.iter().map(|task| Review::new(task.problem)).collect();
    let subjects = prepare(engine, tasks, &mut reviews)?;

    let problems = Vec::from_iter(subjects.iter().map(|own| (&own.prepared, &own.solutions[..])));
    let mut results = engine::judge(engine, &problems, options)?.into_iter();
    let each_test = |(index, subject): (usize, &Subject)| {
        (0..subject.prepared.tests.len()).map(move |test| (index, test))
    };
    let queue: Vec<_> = subjects.iter().enumerate().flat_map(each_test).collect();
    let inspect = |&(subject, test): &(usize, usize)| {
        Ok(test_data::inspect(&subjects[subject].prepared, test))
    };
    let mut inspections = engine.in_order("checking tests", &queue, inspect)?.into_iter();
    let checker_faults = engine.in_order("checking checkers", &subjects, |subject| {
        let prepared = &subject.prepared;
        Ok([checker::faults_on_junk(prepared)?, package::self_test_faults(prepared)?].concat())
    })?;

    for (subject, checker_faults) in subjects.iter().zip(checker_faults) {
        let review = &mut reviews[subject.index];
        review.results = results.by_ref().take(subject.solutions.len()).collect();
        let own: Vec<_> = inspections.by_ref().take(subject.prepared.tests.len()).collect();
        match own.into_iter().collect::<Result<Vec<_>>>() {
            Ok(inspections) => test_data::sum_up(review, inspections),
            Err(error) => review.broken = Some(error),
        }
        review.faults.extend(checker_faults);
        timing::review(review);
    }
    Ok(reviews)
}

fn prepare<'a>(
    engine: &'a Engine,
    tasks: &[BuildTask<'a>],
    reviews: &mut [Review],
) -> Result<Vec<Subject<'a>>> {
    let mut subjects = Vec::new();
    for (index, built) in engine::build_all(engine, tasks)?.into_iter().enumerate() {
        match built {
            Ok(BuiltTask { programs, solutions }) => {
                let prepared = PreparedProblem { programs, tests: Vec::new() };
                subjects.push(Subject { index, prepared, solutions });
            }
            Err(error) => reviews[index].broken = Some(error),
        }
    }
    let all = Vec::from_iter(subjects.iter().map(|subject| &subject.prepared.programs));
    let prepared = engine::prepare_tests(engine, &all, Spacing::Strict)?;
    for (subject, cases) in subjects.iter_mut().zip(prepared) {
        let review = &mut reviews[subject.index];
        for case in cases {
            match case {
                Ok(case) => subject.prepared.tests.push(Some(case)),
                Err(error) if error.is::<InvalidTest>() => {
                    review.faults.push(error.to_string());
                    subject.prepared.tests.push(None);
                }
                Err(error) => drop(review.broken.get_or_insert(error)),
            }
        }
    }
    subjects.retain(|subject| reviews[subject.index].broken.is_none());
    Ok(subjects)
}
