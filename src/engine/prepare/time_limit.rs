//! Derives a time limit from the accepted solutions, for packages that state none.

use std::time::Duration;

use anyhow::Result;

use super::add_settings;
use crate::base::verdict::Verdict;
use crate::cache::Key;
use crate::engine::{BuildTask, Engine, Spacing, build_one, prepare_tests, run_test};
use crate::problem::Problem;

/// Returns the longest CPU time of the accepted solutions. The time is measured once and cached, so
/// that the limit is the same from run to run.
pub fn slowest_accepted(engine: &Engine, problem: &Problem) -> Result<Option<Duration>> {
    let solutions = problem.solutions.iter().flatten();
    let solutions = solutions.filter(|solution| solution.expect.sets_time_limit).cloned().collect();
    let built = build_one(engine, BuildTask { solutions, ..BuildTask::for_tests(problem) })?;
    let prepared = prepare_tests(engine, &[&built.programs], Spacing::Lenient)?;
    let tests: Vec<_> = prepared.into_iter().flatten().flatten().collect();
    let runnables: Vec<_> = built.solutions.iter().flat_map(|built| &built.runnable).collect();
    let mut key =
        runnables.iter().fold(Key::new("times"), |key, runnable| key.with(runnable.program.digest));
    for test in &tests {
        key = add_settings(key.with(test.input.digest()?), &test.settings)?;
    }
    if let Some(known) = engine.cache.note(&key) {
        return Ok(Some(known));
    }
    let runs = runnables.iter().flat_map(|runnable| tests.iter().map(move |test| (runnable, test)));
    let queue: Vec<_> = runs.collect();
    let times = engine.in_order("timing accepted solutions", &queue, |(runnable, test)| {
        let result = run_test(runnable, &built.programs, test)?;
        Ok(matches!(result.verdict, Verdict::Accepted | Verdict::WrongAnswer).then_some(result.cpu))
    })?;
    let slowest = times.into_iter().flatten().max();
    if let Some(slowest) = &slowest {
        engine.cache.set_note(&key, slowest);
    }
    Ok(slowest)
}
