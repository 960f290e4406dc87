//! Keeps a failing input as one of the problem's tests.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::examine::Failing;
use crate::formats::contest::{Finder, NewTest, TestPlace};
use crate::problem::StressName;
use crate::toolchain::Languages;

/// Writes the input and its answer among the tests. For a package, the files go to the current
/// folder. No existing file is changed.
pub fn save(place: &TestPlace, failing: &Failing, languages: &Languages) -> Result<PathBuf> {
    let name = StressName {
        is_inferred: place.problem.may_make_invalid_inputs(),
        is_unchecked: failing.is_unanswered,
    };
    let test = if place.problem.is_read_only() {
        let folder = std::env::current_dir()?;
        ensure!(
            !folder.starts_with(&place.problem.folder),
            "a package is never written into; run this from outside it"
        );
        NewTest::by_hash(&folder, name, &failing.input)?
    } else {
        place.new_test(&failing.input, Finder::Stress(name), languages)?
    };
    let answer = failing.answer.as_ref().map(|answer| answer.bytes()).transpose()?;
    test.write(&failing.input, answer.as_deref())?;
    Ok(test.input)
}
