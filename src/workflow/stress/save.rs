//! Keeps a failing input as one of the problem's tests.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::base::data::Data;
use crate::base::files;
use crate::formats::contest::{Finder, NewTest, TestPlace};
use crate::problem::{Problem, StressName};
use crate::toolchain::Languages;

/// The folder to save in, if that is not among the problem's tests. It is the `chosen` one, or else,
/// for a package, the current folder.
pub fn folder_apart(problem: &Problem, chosen: Option<&Path>) -> Result<Option<PathBuf>> {
    let Some(folder) = chosen.or(problem.is_read_only().then_some(".".as_ref())) else {
        return Ok(None);
    };
    let folder = files::normalized(&std::path::absolute(folder)?);
    let real = folder.ancestors().find_map(|above| above.canonicalize().ok()).unwrap_or_default();
    ensure!(real.is_dir(), "{} is not a folder", files::shown(&real));
    ensure!(
        !problem.is_read_only() || !real.starts_with(&problem.folder),
        "a package is never written into; {} outside it",
        if chosen.is_some() { "name a folder" } else { "run this from" }
    );
    Ok(Some(folder))
}

/// Writes the input and its answer into `folder`, or else among the tests. No existing file is changed.
pub fn save(
    place: &TestPlace,
    folder: Option<&Path>,
    name: StressName,
    (input, answer): (&[u8], Option<&Data>),
    languages: &Languages,
) -> Result<PathBuf> {
    let test = match folder {
        Some(folder) => NewTest::by_hash(folder, name, input)?,
        None => place.new_test(input, Finder::Stress(name), languages)?,
    };
    test.write(input, answer.map(Data::bytes).transpose()?.as_deref())?;
    Ok(test.input)
}
