//! Builds the solutions, prepares the tests and judges, for `judge run`.

mod debug;
mod own_input;
mod polled;
mod watch;

use std::path::PathBuf;

use anyhow::Result;

pub use debug::debugger;
pub use own_input::OwnInput;
pub use watch::Watcher;

use crate::engine::{self, BuildTask, BuiltTask, Engine, JudgeOptions, PreparedProblem};
use crate::results::{Event, SolutionResult};

/// A solution, and the name of the test that it failed.
pub type FailedTest = (PathBuf, String);

/// Builds the solutions of all the tasks, and then judges one problem after another.
pub fn judge_tasks<'a>(
    engine: &'a Engine,
    tasks: &[BuildTask<'a>],
    input: Option<&OwnInput>,
    last_failure: Option<&FailedTest>,
    options: JudgeOptions,
) -> Result<Vec<SolutionResult<'a>>> {
    let mut results = Vec::new();
    for built in engine::build_all(engine, tasks)? {
        results.extend(judge_built(engine, built?, input, last_failure, options)?);
    }
    Ok(results)
}

/// Prepares the tests, and judges. Under `--watch`, the test that failed last time is tried first,
/// so that the user sees at once whether it is fixed.
fn judge_built<'a>(
    engine: &'a Engine,
    BuiltTask { programs, solutions }: BuiltTask<'a>,
    input: Option<&OwnInput>,
    last_failure: Option<&FailedTest>,
    options: JudgeOptions,
) -> Result<Vec<SolutionResult<'a>>> {
    let problem = programs.problem;
    let named = Vec::from_iter(solutions.iter().map(|built| built.solution.clone()));
    let nothing_compiles = solutions.iter().all(|built| built.runnable.is_err());
    let prepared = match input {
        _ if nothing_compiles => PreparedProblem { programs, tests: Vec::new() },
        Some(input) => {
            PreparedProblem { tests: vec![Some(input.prepare(engine, &programs)?)], programs }
        }
        None => engine::prepare_one(programs)?,
    };
    if let Some((source, name)) = last_failure
        && let Some(built) = solutions.iter().find(|built| built.solution.source == *source)
        && let Some(index) = problem.tests.iter().position(|test| test.name == *name)
        && let (Ok(runnable), Some(Some(test))) = (&built.runnable, prepared.tests.get(index))
    {
        let result = engine::run_test(runnable, &prepared.programs, test)?;
        engine.emit(Event::LastFailure(name, result.verdict));
    }
    engine.emit(Event::Judging(problem, &named));
    engine::judge(engine, &[(&prepared, &solutions)], options)
}

/// Finds the main failed test of the first solution that failed unexpectedly.
pub fn first_failure(results: &[SolutionResult]) -> Option<FailedTest> {
    results.iter().filter(|result| !result.is_as_expected()).find_map(|result| {
        Some((result.source.clone(), result.problem.tests[result.main_failure()?].name.clone()))
    })
}
