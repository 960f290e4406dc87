//! Works out which problems, solutions and tests the user's names stand for.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};

use crate::base::{files, text};
use crate::formats;
use crate::problem::{Expectation, Problem, Solution};

/// Lists the named problems, and the problems inside the named folders, without repeats.
pub fn problem_folders(named: &[PathBuf]) -> Result<indexmap::IndexSet<PathBuf>> {
    let mut folders = indexmap::IndexSet::new();
    for typed in named {
        let folder = files::canonical(&formats::locate(typed)?)?;
        let inside = formats::all_at(&folder)?;
        folders.extend(if inside.is_empty() { vec![folder] } else { inside });
    }
    Ok(folders)
}

/// Finds a solution by its path, or by the name of one of the problem's own solutions. In both
/// cases, the solution is expected to get AC.
pub fn named_solution(problem: &Problem, typed: &Path) -> Result<Solution> {
    let solution = |source: &Path| {
        Ok(Solution { source: files::absolute(source)?, expect: Expectation::default() })
    };
    if typed.is_file() || typed.is_dir() && problem.rules.is_package {
        return solution(typed);
    }
    let listed = problem.solutions.iter().flatten().map(|solution| &solution.source);
    let own = listed.chain(&problem.reference);
    let is_meant = |source: &&PathBuf| {
        source.ends_with(typed)
            || files::shown(source) == files::shown(typed)
            || source.file_stem() == Some(typed.as_os_str())
    };
    let mut matching: Vec<_> = own.clone().filter(is_meant).collect();
    matching.sort();
    matching.dedup();
    match matching[..] {
        [only] => return solution(only),
        [first, second, ..] => bail!(
            "`{}` could be {} or {}; give the path",
            typed.display(),
            files::shown(first),
            files::shown(second)
        ),
        [] => {}
    }
    ensure!(!typed.is_dir(), "{} is a folder; name a solution's source file", typed.display());
    let mut in_secrets = problem.secrets.iter().map(|folder| folder.join(typed));
    if let Some(inside) = in_secrets.find(|path| path.is_file()) {
        return solution(&inside);
    }
    let neighbours = files::list_folder(files::folder_of(typed)).unwrap_or_default();
    let candidates = own.chain(neighbours.iter().filter(|path| path.is_file()));
    let names: Vec<_> = candidates.map(|path| files::name_of(path)).collect();
    let hint = text::did_you_mean(&files::name_of(typed), names.iter().map(String::as_str));
    bail!("there is no solution {}{hint}", typed.display())
}

/// The named solutions, or else the problem's own.
pub fn solutions(problem: &Problem, named: &[PathBuf]) -> Result<Vec<Solution>> {
    match named {
        [] => own_solutions(problem),
        _ => named.iter().map(|typed| named_solution(problem, typed)).collect(),
    }
}

pub fn own_solutions(problem: &Problem) -> Result<Vec<Solution>> {
    problem.solutions.clone().map_err(|message| anyhow!(message))
}

fn require_tests(problem: &Problem) -> Result<()> {
    if !problem.tests.is_empty() {
        return Ok(());
    }
    let folder = files::shown(&problem.folder);
    let folder = if folder == "." { "the current folder".into() } else { folder };
    bail!(
        "there are no tests in {folder}; add one with `judge add`, or as tests/1.in with its answer in tests/1.out, or name a problem first"
    )
}

/// Keeps the tests that any of `patterns` matches, or all if there are none.
pub fn keep_tests(problem: &mut Problem, patterns: &[String]) -> Result<()> {
    if let Some(cause) = &problem.rules.missing_tests {
        ensure!(!problem.tests.is_empty(), "{} has no tests: {cause}", problem.name);
        ensure!(
            !patterns.is_empty(),
            "some tests of {} are missing: {cause}\nTo judge only the tests that are here, pass --test '*'",
            problem.name
        );
    }
    require_tests(problem)?;
    let mut kept = vec![patterns.is_empty(); problem.tests.len()];
    for typed in patterns {
        let names = || problem.tests.iter().map(|test| &*test.name);
        // A test's full name selects only that test, even if the name is also a valid pattern.
        let bare = typed.trim_start_matches("./").trim_end_matches('/');
        let mut matched: Vec<_> =
            names().map(|name| name == typed || Some(name) == bare.strip_suffix(".in")).collect();
        if !matched.contains(&true) {
            let pattern = glob::Pattern::new(bare)
                .with_context(|| format!("`--test {typed}` is not a valid pattern"))?;
            matched =
                names().map(|name| subpaths(name).any(|part| pattern.matches(part))).collect();
        }
        ensure!(
            matched.contains(&true),
            "no test of {} matches `{typed}`{}",
            problem.name,
            text::did_you_mean(typed, names())
        );
        kept.iter_mut().zip(matched).for_each(|(kept, matched)| *kept |= matched);
    }
    problem.rules.is_partial = kept.contains(&false) || problem.rules.missing_tests.is_some();
    let mut kept = kept.into_iter();
    problem.tests.retain(|_| kept.next() == Some(true));
    Ok(())
}

/// Lists every sequence of neighbouring parts of `name`. For `a/b`: `a`, `a/b` and `b`.
fn subpaths(name: &str) -> impl Iterator<Item = &str> {
    let slashes = || name.match_indices('/').map(|(at, _)| at);
    let starts = [0].into_iter().chain(slashes().map(|at| at + 1));
    starts.flat_map(move |start| {
        slashes().chain([name.len()]).filter_map(move |end| name.get(start..end))
    })
}
