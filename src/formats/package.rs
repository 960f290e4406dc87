//! Code that is shared by the loaders of other tools' formats.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, ensure};

use crate::base::{decode, files};
use crate::cache::{Cache, Key};
use crate::problem::{Problem, Solution};
use crate::toolchain::{BuildSettings, Languages};

/// A folder in the cache for files that the judge makes or unpacks for a package. If the folder is
/// not there yet, `fill` writes its files.
pub fn cached_folder(key: &Key, fill: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
    // No size limit here: the command that judges the problem also opens the cache, and trims it.
    Ok(Cache::open(u64::MAX)?.entry_or(key, fill)?.folder)
}

/// An empty package problem. Its statement is the first of `statements` that exists.
pub fn blank(folder: &Path, statements: &[&str]) -> Problem {
    let mut problem = Problem::blank(folder);
    problem.rules.is_package = true;
    problem.statement = statements.iter().map(|name| folder.join(name)).find(|path| path.exists());
    problem
}

/// Reads a text file, whatever its encoding and line ends.
pub fn read_text(path: &Path) -> Result<String> {
    Ok(String::from_utf8_lossy(&decode::read_clean(path)?).into_owned())
}

pub fn seconds(seconds: f64) -> Result<Duration> {
    let is_usable = (0.001..1e6).contains(&seconds);
    ensure!(is_usable, "{seconds} s is not a usable time; give a positive one");
    Ok(Duration::from_secs_f64(seconds))
}

pub fn can_build(languages: &Languages, source: &Path, setup: &BuildSettings) -> bool {
    setup.language(languages, source).is_ok_and(|language| language.is_installed())
}

/// Makes the package's submissions the problem's solutions, except those that cannot be built.
pub fn add_solutions(
    problem: &mut Problem,
    languages: &Languages,
    submissions: Vec<(Solution, BuildSettings)>,
) {
    let (mut solutions, mut skipped) = (Vec::new(), Vec::new());
    for (solution, setup) in submissions {
        if can_build(languages, &solution.source, &setup) {
            problem.rules.setups.insert(solution.source.clone(), setup);
            solutions.push(solution);
        } else {
            skipped.push(files::name_of(&solution.source));
        }
    }
    if !skipped.is_empty() {
        let names = skipped.join(", ");
        problem.notices.push(format!("skipped, as their language is not installed: {names}"));
    }
    solutions.sort_by_key(|solution| solution.expect.allows_failure());
    problem.solutions = Ok(solutions);
}

/// Adds the validators that can be built. The rest only get a warning, because verdicts do not
/// depend on them.
pub fn add_validators(
    problem: &mut Problem,
    languages: &Languages,
    validators: Vec<(PathBuf, BuildSettings)>,
) {
    for (source, setup) in validators {
        if can_build(languages, &source, &setup) {
            problem.rules.setups.insert(source.clone(), setup);
            problem.validators.push(source);
            continue;
        }
        problem.rules.has_skipped_validators = true;
        let kind = match source.extension().and_then(|extension| extension.to_str()) {
            Some("ctd") => "Checktestdata is not supported",
            Some("viva") => "VIVA is not supported",
            _ => "its language is not installed",
        };
        let name = files::shown(&source);
        problem.warnings.push(format!("the validator {name} is not run: {kind}"));
    }
}

/// Chooses PyPy if it is installed, because packages set their time limits for PyPy. Chooses
/// CPython if the source mentions NumPy, SciPy or CPython, because PyPy has fewer libraries.
pub fn fastest_python(languages: &Languages, source: &Path) -> String {
    let has_pypy = languages.named("pypy").is_ok_and(|language| language.is_installed());
    let content: Vec<u8> =
        files::files_under(source).iter().flatten().flat_map(std::fs::read).flatten().collect();
    let needs_cpython = ["numpy", "scipy", "cpython"]
        .iter()
        .any(|mark| memchr::memmem::find(&content, mark.as_bytes()).is_some());
    if has_pypy && !needs_cpython { "pypy" } else { "python" }.into()
}
