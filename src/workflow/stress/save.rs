//! Keeps a failing input as one of the problem's tests.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::examine::Failing;
use crate::base::files;
use crate::formats::STRESS_PREFIX;
use crate::problem::Problem;

/// Writes `tests/stress-<hash>.in` and its answer. For a package, the files go to the current
/// folder. No existing file is changed.
pub fn save(problem: &Problem, failing: &Failing) -> Result<PathBuf> {
    let mut folder = problem.folder.join("tests");
    if problem.is_read_only() {
        folder = std::env::current_dir()?;
        ensure!(
            !folder.starts_with(&problem.folder),
            "a package is never written into; run this from outside it"
        );
    }
    fs::create_dir_all(&folder)
        .with_context(|| format!("cannot make {}", files::shown(&folder)))?;
    let hash = blake3::hash(&failing.input).to_hex();
    let is_free = |path: &PathBuf| match fs::read(path) {
        Ok(content) => *content == *failing.input,
        Err(_) => !path.with_extension("ans").exists(),
    };
    let mut names = (8..=hash.len())
        .map(|digits| folder.join(format!("{STRESS_PREFIX}{}.in", &hash[..digits])));
    let input = names.find(is_free).context("every name for the test is taken")?;
    // Write the input first. An input alone is still a test, but an answer alone is an error.
    files::create_atomically(&input, &failing.input)?;
    if let Some(answer) = &failing.answer {
        files::create_atomically(&input.with_extension("ans"), &answer.bytes()?)?;
    }
    Ok(input)
}
