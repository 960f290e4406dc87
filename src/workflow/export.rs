//! Writes a problem's tests and answers as plain files.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::base::data::Data;
use crate::base::files;
use crate::engine::{self, BuildTask, Engine};
use crate::problem::Problem;

/// Writes nothing if a file in `folder` would be overwritten with other content.
pub fn write_tests(engine: &Engine, problem: &Problem, folder: &Path) -> Result<()> {
    let built = engine::build_one(engine, BuildTask::for_tests(problem))?;
    let prepared = engine::prepare_one(built.programs)?;
    let (mut taken, mut pending) = (HashSet::new(), Vec::new());
    for (test, ready) in problem.tests.iter().zip(prepared.tests.into_iter().flatten()) {
        let mut stem = test.name.replace('/', "-");
        while !taken.insert(stem.to_lowercase()) {
            stem.push('_');
        }
        for (extension, data) in [("in", Some(ready.input)), ("ans", ready.answer)] {
            pending.extend(data.map(|data| (folder.join(format!("{stem}.{extension}")), data)));
        }
    }
    for (path, data) in pending.iter().filter(|(path, _)| path.symlink_metadata().is_ok()) {
        ensure!(
            Data::Written(path.clone()).digest().ok() == Some(data.digest()?),
            "{} exists with other content, so nothing is written; name another folder",
            path.display()
        );
    }
    fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
    engine.in_order("writing", &pending, |(path, data)| {
        files::create_atomically(path, &data.bytes()?)
    })?;
    Ok(())
}
