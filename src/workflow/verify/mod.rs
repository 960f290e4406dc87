//! Checks that problems are ready to be given out.
//!
//! A *fault* could give somebody a wrong verdict. A *warning* is a weakness that the setter may
//! accept. Each stage works on all the problems at once, so that all cores stay busy.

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
struct ReadyProblem<'a> {
    /// The index of the problem's review.
    index: usize,
    /// Holds `None` for each invalid test.
    prepared: PreparedProblem<'a>,
    solutions: Vec<BuiltSolution<'a>>,
}

pub fn verify<'a>(
    engine: &'a Engine,
    tasks: &[BuildTask<'a>],
    options: JudgeOptions,
) -> Result<Vec<Review<'a>>> {
    let mut reviews: Vec<_> = tasks.iter().map(|task| Review::new(task.problem)).collect();
    let all_ready = prepare(engine, tasks, &mut reviews)?;

    let problems = Vec::from_iter(all_ready.iter().map(|own| (&own.prepared, &own.solutions[..])));
    let mut results = engine::judge(engine, &problems, options)?.into_iter();
    let each_test = |(index, ready): (usize, &ReadyProblem)| {
        (0..ready.prepared.tests.len()).map(move |test| (index, test))
    };
    let queue: Vec<_> = all_ready.iter().enumerate().flat_map(each_test).collect();
    let inspect =
        |&(ready, test): &(usize, usize)| Ok(test_data::inspect(&all_ready[ready].prepared, test));
    let mut inspections = engine.in_order("checking tests", &queue, inspect)?.into_iter();
    let checker_faults = engine.in_order("checking checkers", &all_ready, |ready| {
        let prepared = &ready.prepared;
        Ok([checker::faults_on_junk(prepared)?, package::self_test_faults(prepared)?].concat())
    })?;

    for (ready, checker_faults) in all_ready.iter().zip(checker_faults) {
        let review = &mut reviews[ready.index];
        review.results = results.by_ref().take(ready.solutions.len()).collect();
        let own: Vec<_> = inspections.by_ref().take(ready.prepared.tests.len()).collect();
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
) -> Result<Vec<ReadyProblem<'a>>> {
    let mut all_ready = Vec::new();
    for (index, built) in engine::build_all(engine, tasks)?.into_iter().enumerate() {
        match built {
            Ok(BuiltTask { programs, solutions }) => {
                let prepared = PreparedProblem { programs, tests: Vec::new() };
                all_ready.push(ReadyProblem { index, prepared, solutions });
            }
            Err(error) => reviews[index].broken = Some(error),
        }
    }
    let all = Vec::from_iter(all_ready.iter().map(|ready| &ready.prepared.programs));
    let prepared = engine::prepare_tests(engine, &all, Spacing::Strict)?;
    for (ready, tests) in all_ready.iter_mut().zip(prepared) {
        let review = &mut reviews[ready.index];
        for test in tests {
            match test {
                Ok(test) => ready.prepared.tests.push(Some(test)),
                Err(error) if error.is::<InvalidTest>() => {
                    review.faults.push(error.to_string());
                    ready.prepared.tests.push(None);
                }
                Err(error) => drop(review.broken.get_or_insert(error)),
            }
        }
    }
    all_ready.retain(|ready| reviews[ready.index].broken.is_none());
    Ok(all_ready)
}
