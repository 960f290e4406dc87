//! Adds a test that the user has typed, for `judge add`.

use anyhow::{Result, bail, ensure};

use super::subject::Subject;
use crate::base::data::Data;
use crate::base::files;
use crate::engine::{self, BuildTask, Engine};
use crate::formats::{
    self,
    contest::{Finder, NewTest, TestPlace},
};
use crate::problem::Problem;

/// A test that is now among the problem's tests.
pub struct Added {
    pub test: NewTest,
    /// False if a test with this input was there already.
    pub is_new: bool,
}

/// Saves the test where the problem's other tests are. Writes nothing if that would break the problem.
pub fn add(
    engine: &Engine,
    (subject, problem): (&Subject, &Problem),
    input: &[u8],
    answer: Option<&[u8]>,
) -> Result<Added> {
    let name = &problem.name;
    let is_declared = formats::is_declared(&problem.folder);
    ensure!(
        answer.is_some() || !is_declared || problem.reference.is_some() || !problem.needs_answers(),
        "{name} has no reference to answer this test; give the answer with --answer"
    );
    if let Some(reason) = why_invalid(engine, problem, input)? {
        bail!("this input is not valid for {name}, so it was not added: {reason}");
    }
    let source = subject.source();
    let place = TestPlace {
        problem,
        tests: &problem.tests,
        found: &subject.found,
        source: source.as_deref(),
    };
    let test = place.new_test(input, Finder::User, engine.languages())?;
    if let Some(answer) = answer.filter(|_| test.answer.exists()) {
        ensure!(
            Data::Saved(test.answer.clone()).bytes()?.trim_ascii() == answer.trim_ascii(),
            "{} has this input already, with another answer; to change the answer, edit {}",
            files::shown(&test.input),
            files::shown(&test.answer)
        );
    }
    let is_new = !test.input.exists() || answer.is_some() && !test.answer.exists();
    test.write(input, answer)?;
    Ok(Added { test, is_new })
}

fn why_invalid(engine: &Engine, problem: &Problem, input: &[u8]) -> Result<Option<String>> {
    if problem.format.is_none() && problem.validators.is_empty() {
        return Ok(None);
    }
    let programs = engine::build_one(engine, BuildTask::for_tests(problem))?.programs;
    let (input, settings) = (Data::from(input), &problem.rules.default_settings);
    match programs.why_invalid(&input, settings)? {
        Some(_) => Ok(engine::tidied(&programs, &input, settings)?.err()),
        None => Ok(None),
    }
}
