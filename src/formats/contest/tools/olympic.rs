//! Reads the `NAME:tests` files of FastOlympicCoding for Sublime Text.

use std::path::Path;

use anyhow::Result;
use serde::Deserialize;

use super::suite::{Case, Suite, read_json};

#[derive(Deserialize)]
struct Test {
    test: String,
    #[serde(default)]
    correct_answers: Vec<String>,
}

pub fn read(path: &Path) -> Result<Suite> {
    let case = |(number, test): (usize, Test)| {
        Case::numbered(
            number,
            test.test.into(),
            test.correct_answers.into_iter().map(Into::into).collect(),
        )
    };
    let cases = (1..).zip(read_json::<Vec<Test>>(path)?).filter_map(case).collect();
    Ok(Suite { cases, ..Suite::default() })
}
