//! Loads a problem, and applies the user's flags to it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;

use super::checker_overrides::CheckerOverrides;
use crate::base::files;
use crate::engine::{self, Engine};
use crate::formats::{self, LoadOptions};
use crate::problem::{InputFormat, Problem, Recipe};

/// The values of the flags that change a problem.
#[derive(Default)]
pub struct Overrides {
    pub time_limit: Option<Duration>,
    pub memory_limit: Option<u64>,
    /// A report file that the command writes. The file may lie in the problem's folder, but is not
    /// part of the problem's data.
    pub report: Option<PathBuf>,
    pub checker: CheckerOverrides,
}

/// Loads the problem at `place` with its final limits. Select tests only after this, because a
/// derived time limit depends on all of them.
pub fn load(
    engine: &Engine,
    place: &Path,
    options: LoadOptions,
    overrides: &Overrides,
) -> Result<Problem> {
    let checker = &overrides.checker;
    let has_checker = checker.program.is_some() || checker.mode.is_some();
    let options =
        LoadOptions { has_interactor: checker.interactor.is_some(), has_checker, ..options };
    let mut problem = formats::load(place, engine.languages(), options)?;
    checker.apply(&mut problem)?;
    if let Some(time) = overrides.time_limit {
        (problem.limits.time, problem.limits.derivation) = (time, None);
    }
    if let Some(memory) = overrides.memory_limit {
        (problem.limits.memory, problem.limits.own_memory) = (memory, None);
    }
    problem.rules.not_data.extend(overrides.report.iter().flat_map(|path| files::absolute(path)));
    if let Some(derivation) = problem.limits.derivation {
        let slowest = engine::slowest_accepted(engine, &problem)?;
        problem.limits.time = slowest.map_or(Duration::from_secs(10), |own| derivation.limit(own));
        if slowest.is_none() {
            problem.warnings.push("no accepted submission gives a time to derive the limit from, so it is 10 s; --time-limit sets another".into());
        }
    }
    Ok(problem)
}

/// Replaces the problem's tests with the format or generators that make inputs. Used by `stress`
/// and `bench`.
pub fn choose_inputs(
    problem: &mut Problem,
    format: Option<InputFormat>,
    generator: Option<Recipe>,
) {
    if problem.rules.is_package {
        let recipes = std::mem::take(&mut problem.rules.stress_recipes);
        problem.keep_only(recipes);
    }
    if let Some(format) = format {
        problem.warnings.extend(format.warnings());
        problem.format = Some(format);
        problem.keep_only(Vec::new());
    }
    if let Some(recipe) = generator {
        problem.keep_only(vec![recipe]);
        problem.draws_from_format = false;
    }
}
