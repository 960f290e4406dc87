//! Derives a time limit from the accepted solutions, for packages that state none.

use std::time::Duration;

use anyhow::Result;

use super::add_settings;
use crate::base::verdict::Verdict;
use crate::cache::Key;
use crate::engine::{BuildTask, Engine, Spacing, build_one, prepare_tests, run_test};
use crate::problem::Problem;

/// Measured once and remembered, so that the limit is the same from run to run.
pub fn slowest_accepted(engine: &Engine, problem: &Problem) -> Result<Option<Duration>> {
    let solutions = problem
        .solutions
        .iter()
        .flatten()
        .filter(|solution| solution.expect.sets_time_limit)
        .cloned()
        .collect();
    let built = build_one(engine, BuildTask { solutions, ..BuildTask::for_tests(problem) })?;
    let cases: Vec<_> = prepare_tests(engine, &[&built.programs], Spacing::Forgiven)?
        .into_iter()
        .flatten()
        .flatten()
        .collect();
    let runnables: Vec<_> = built.solutions.iter().flat_map(|built| &built.runnable).collect();
    let mut key =
        runnables.iter().fold(Key::new("times"), |key, runnable| key.with(runnable.program.digest));
    for case in &cases {
        key = add_settings(key.with(case.input.digest()?), &case.settings)?;
    }
    if let Some(known) = engine.cache.note(&key) {
        return Ok(Some(known));
    }
    let queue: Vec<_> = runnables
        .iter()
        .flat_map(|runnable| cases.iter().map(move |case| (runnable, case)))
        .collect();
    let times = engine.in_order("timing accepted solutions", &queue, |(runnable, case)| {
        let result = run_test(runnable, &built.programs, case)?;
        Ok(matches!(result.verdict, Verdict::Accepted | Verdict::WrongAnswer).then_some(result.cpu))
    })?;
    let slowest = times.into_iter().flatten().max();
    slowest.iter().for_each(|slowest| engine.cache.set_note(&key, slowest));
    Ok(slowest)
}
