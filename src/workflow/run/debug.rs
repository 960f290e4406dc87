//! Sets up one test of one solution for a debugger, for `judge run --debug`.

use std::fs;

use anyhow::{Context, Result, bail, ensure};

use super::OwnInput;
use crate::base::{files, text};
use crate::cache::Key;
use crate::engine::{self, BuildTask, BuiltTask, Engine};
use crate::toolchain::{self, Debugger};

const INPUT: &str = "input";

pub fn debugger(
    engine: &Engine,
    mut tasks: Vec<BuildTask>,
    input: Option<&OwnInput>,
    shows_hidden: bool,
) -> Result<Debugger> {
    let task = tasks.pop().filter(|task| tasks.is_empty() && task.solutions.len() == 1);
    let task = task.context("--debug takes one solution; name it")?;
    let problem = task.problem;
    let [test] = &problem.tests[..] else {
        bail!("--debug takes one test, not {}; choose it with --test", problem.tests.len());
    };
    ensure!(!problem.has_dialogue(), "--debug cannot run the interactor of {}", problem.name);
    ensure!(shows_hidden || !problem.is_hidden(test), "{} is hidden; add --show-hidden", test.name);
    let BuiltTask { programs, solutions } = engine::build_one(engine, task)?;
    let runnable = solutions[0].runnable.as_ref().or_else(|message| {
        bail!("the solution does not compile:\n{}", text::first_lines(message.as_bytes(), 20))
    })?;
    let prepared = match input {
        Some(input) => input.prepare(engine, &programs)?,
        None => engine::prepare_one(programs)?
            .tests
            .pop()
            .flatten()
            .context("the test was not prepared")?,
    };
    // The debugger replaces this process, so nothing could remove a temporary folder afterwards.
    let folder = engine.cache.tool_folder(&Key::new("debugging").text(&runnable.request.source))?;
    fs::remove_dir_all(&folder)
        .and_then(|()| fs::create_dir(&folder))
        .with_context(|| engine.cache.cannot_write())?;
    if let Some(more) = &prepared.settings.files {
        files::copy_tree(more, &folder)?;
    }
    let name = problem.files.input.as_deref().unwrap_or(INPUT);
    prepared.input.copy_to(&folder.join(name))?;
    let stdin = if problem.files.input.is_some() { "/dev/null" } else { INPUT };
    toolchain::debugger(
        &engine.toolchain,
        &runnable.request,
        (&folder, stdin),
        problem.limits.memory,
    )
}
