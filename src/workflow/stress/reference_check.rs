//! Tries the reference on a few tests, before its failures are taken for invalid inputs.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};

use crate::base::data::Data;
use crate::base::{files, text};
use crate::engine::{self, Engine, HelperFault, PreparedTest, ProblemPrograms};
use crate::problem::Answer;
use crate::sandbox;
use crate::workflow::infer;

const MOST_TESTS: usize = 4;
/// A brute force may be too slow even for a sample, and that is no fault.
const WAIT: Duration = Duration::from_millis(400);

/// Fails if the reference crashes on every test that it ends on. Warns of any other failure.
pub fn check_reference(engine: &Engine, programs: &ProblemPrograms) -> Result<()> {
    let problem = programs.problem;
    let Some(reference) = problem.reference.as_ref().filter(|_| !problem.has_dialogue()) else {
        return Ok(());
    };
    let mut tests = infer::smallest_first(&problem.tests);
    tests.truncate(MOST_TESTS);
    let runs = engine.in_order("checking the reference", &tests, |&(_, test, path)| {
        let (input, output) = (problem.input_at(path), sandbox::memory_file()?);
        if let Err(error) = engine::solve(programs, &input, &test.settings, WAIT, &output) {
            let fault = error.downcast::<HelperFault>()?;
            return Ok((!fault.is_too_hard()).then_some(Err(fault)));
        }
        let Answer::File(answer) = &test.answer else { return Ok(Some(Ok(None))) };
        let answer = Some(problem.answer_at(answer, &test.settings));
        let prepared = PreparedTest { input, answer, settings: Arc::clone(&test.settings) };
        let checked = engine::check_output(programs, &prepared, &Data::Unnamed(output.into()))?;
        Ok(Some(Ok((!checked.ruling.accepts()).then_some(checked.reason.message))))
    })?;
    let always_crashes = runs.iter().flatten().all(Result::is_err);
    for (run, (_, test, _)) in runs.into_iter().zip(tests) {
        let name = text::escape(&test.name);
        match run {
            Some(Err(fault)) if always_crashes => {
                return Err(fault).context(format!("the reference cannot answer {name}"));
            }
            Some(Err(fault)) => engine.warn(&format!("on {name}, {fault}")),
            Some(Ok(Some(reason))) => engine.warn(&format!(
                "the reference {} gets WA on {name}: {reason}\nSo a WA may be the reference's own. If other answers are right too, give --tolerance or --checker",
                files::shown(reference)
            )),
            _ => continue,
        }
        break;
    }
    Ok(())
}
