//! Reads the `.cph/.NAME_HASH.prob` files of the cph extension for VS Code.
//!
//! The hash is of the solution's path on its author's machine, so files are matched by name.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::Deserialize;

use super::suite::{Case, Need, Stated, Suite, read_json};
use crate::base::files;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Prob {
    tests: Vec<Test>,
    interactive: Option<bool>,
    /// In milliseconds.
    time_limit: Option<f64>,
    /// In megabytes.
    memory_limit: Option<f64>,
    src_path: Option<String>,
    custom_checker_path: Option<String>,
    input: Option<Stream>,
    output: Option<Stream>,
}

#[derive(Deserialize)]
struct Test {
    /// When the test was made, in milliseconds.
    id: Option<f64>,
    input: Option<String>,
    output: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Stream {
    file_name: Option<String>,
}

pub fn read(path: &Path) -> Result<Suite> {
    let prob: Prob = read_json(path)?;
    let case = |(number, test): (usize, Test)| {
        Case::numbered(
            number,
            test.input.unwrap_or_default().into(),
            Vec::from_iter(test.output.map(Into::into)),
        )
    };
    let file = |stream: Option<Stream>| stream?.file_name.filter(|name| files::is_plain_name(name));
    let has_checker = prob.custom_checker_path.is_some_and(|path| !path.is_empty());
    Ok(Suite {
        cases: (1..).zip(prob.tests).filter_map(case).collect(),
        stated: Stated {
            input_file: file(prob.input),
            output_file: file(prob.output),
            ..Stated::limits(prob.time_limit, prob.memory_limit)
        },
        needs: (prob.interactive == Some(true))
            .then_some(Need::Interactor)
            .or(has_checker.then_some(Need::Checker)),
        ..Suite::default()
    })
}

/// Sorts the files that have the name of `source`, the likeliest first. Each move of a folder leaves
/// one behind. Only the first is kept if its path shows that it is the right one.
pub fn likeliest(paths: Vec<PathBuf>, source: &Path) -> Vec<PathBuf> {
    if paths.len() < 2 {
        return paths;
    }
    let rank = |path: PathBuf| {
        let prob = read_json::<Prob>(&path).ok();
        let newest =
            prob.iter().flat_map(|prob| &prob.tests).filter_map(|test| test.id).fold(0.0, f64::max);
        (prob.map_or(0, |prob| shared_parts(&prob, source)), newest as u64, path)
    };
    let mut ranked = Vec::from_iter(paths.into_iter().map(rank));
    ranked.sort_by(|a, b| b.cmp(a));
    let best = ranked[0].0;
    ranked.into_iter().filter(|(shared, ..)| *shared == best).map(|(.., path)| path).collect()
}

/// The file for `source` in a `.cph` folder further up, where cph can be set to keep all its files.
pub fn in_folder_above(source: &Path) -> Option<PathBuf> {
    let start = format!("{}_", files::name_of(source));
    let folders = source.ancestors().skip(2).take(5).map(|folder| folder.join(".cph"));
    let paths = folders.flat_map(fs::read_dir).flatten().flatten().map(|entry| entry.path());
    let named =
        paths.filter(|path| files::name_of(path).trim_start_matches('.').starts_with(&start));
    // The path in the file must agree in every folder from the one that holds `.cph`.
    let is_for_it = |path: &PathBuf| {
        let below = source.iter().count() + 2 - path.iter().count();
        read_json::<Prob>(path).is_ok_and(|prob| shared_parts(&prob, source) >= below)
    };
    likeliest(named.filter(is_for_it).collect(), source).into_iter().next()
}

/// In how many of its last parts the path in `prob` agrees with `source`.
fn shared_parts(prob: &Prob, source: &Path) -> usize {
    let own = prob.src_path.iter().flat_map(|path| path.rsplit(['/', '\\']));
    own.zip(source.iter().rev()).take_while(|(own, part)| part == own).count()
}
