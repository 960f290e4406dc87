//! Finds a problem's solutions and its reference solver.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::settings::Loader;
use crate::base::{files, text};
use crate::formats::discover::is_named_like_a_helper;
use crate::problem::{Expectation, Problem, Solution};
use crate::toolchain::{self, SourceFile, project};

/// The problem's folder, then the folders that hold only its solutions.
pub fn folders(problem: &Path) -> Vec<PathBuf> {
    let name = problem.file_name().unwrap_or_default();
    let beside =
        problem.ancestors().skip(1).take(2).map(|above| above.join("solutions").join(name));
    let all = [problem.into(), problem.join("solutions"), problem.join("solutions").join(name)]
        .into_iter()
        .chain(beside);
    let mut folders = Vec::new();
    for folder in all.filter_map(|folder| folder.canonicalize().ok()) {
        if !folders.contains(&folder) {
            folders.push(folder);
        }
    }
    folders
}

fn sources_in(loader: &Loader, folder: &Path) -> Result<Vec<PathBuf>> {
    let mut sources = files::list_folder(folder)?;
    sources.retain(|path| loader.languages.of(path).is_some() && path.is_file());
    Ok(sources)
}

pub fn reference(loader: &Loader) -> Result<Option<PathBuf>> {
    let folders = folders(&loader.folder);
    if let Some(name) = &loader.manifest.reference {
        let mut places = folders.iter().map(|folder| folder.join(name.get_ref()));
        return match places.find(|path| path.is_file() && loader.languages.of(path).is_some()) {
            Some(path) => files::absolute(&path),
            None => loader.program(name),
        }
        .map(Some);
    }
    for folder in folders {
        let mut sources = sources_in(loader, &folder)?;
        sources.retain(|path| files::stem_of(path).eq_ignore_ascii_case("reference"));
        match &sources[..] {
            [] => {}
            [only] => return Ok(Some(only.clone())),
            [first, second, ..] => bail!(
                "both {} and {} could be the reference solver; choose one with `reference` in problem.toml",
                files::shown(first),
                files::shown(second)
            ),
        }
    }
    Ok(None)
}

/// Finds all the solutions. The reference counts as one only if `[expect]` names it, or if there is
/// no other solution.
pub fn all(loader: &Loader, problem: &Problem) -> Result<Vec<Solution>> {
    let mut sources = Vec::new();
    for folder in folders(&loader.folder) {
        sources.extend(sources_in(loader, &folder)?);
    }
    let helpers: Vec<_> = problem.helpers().into_iter().map(|(_, source)| source).collect();
    let importers = sources.iter().chain(helpers.iter().copied());
    let imported: Vec<_> =
        importers.flat_map(|source| toolchain::imported_files(loader.languages, source)).collect();
    let is_solution = |source: &PathBuf| {
        let looks_like_helper =
            files::folder_of(source) == loader.folder && is_named_like_a_helper(source);
        // An imported file is still a solution if it has an entry point. A solution may be called
        // `bisect.py`, or share a class name with another solution.
        let is_program = || {
            let file = loader.languages.of(source).zip(SourceFile::read(source.clone()).ok());
            file.is_some_and(|(language, file)| project::has_entry_point(language, &file.text()))
        };
        let is_module = imported.contains(source) && !is_program();
        !(helpers.contains(&source)
            || problem.rules.answer_validators.contains(source)
            || is_module
            || problem.rules.default_setup.provided.contains(source)
            || looks_like_helper
            || problem.reference.as_ref() == Some(source))
    };
    let plain = |source| Solution { source, expect: Expectation::default() };
    let mut solutions: Vec<_> =
        sources.iter().filter(|source| is_solution(source)).cloned().map(plain).collect();

    for (name, expected) in &loader.manifest.expect {
        let passes = expected
            .passes
            .iter()
            .map(|group| loader.group_index(&problem.groups, group, name.span().start));
        let expect = Expectation {
            verdicts: expected.verdicts.clone(),
            passes: passes.collect::<Result<_>>()?,
            ..Expectation::default()
        };
        let mut named: Vec<_> =
            sources.iter().filter(|source| source.ends_with(name.get_ref())).cloned().collect();
        if named.is_empty() {
            named.extend(loader.program(name).ok());
        }
        if named.is_empty() {
            let known: Vec<_> = sources.iter().map(|source| files::name_of(source)).collect();
            let hint = text::did_you_mean(name.get_ref(), known.iter().map(String::as_str));
            let message = format!("[expect] names `{name}`, but there is no such solution{hint}");
            return Err(loader.error(name, &message));
        }
        for source in named {
            match solutions.iter_mut().find(|solution| solution.source == source) {
                Some(solution) => solution.expect = expect.clone(),
                None => solutions.push(Solution { source, expect: expect.clone() }),
            }
        }
    }
    if solutions.is_empty() {
        solutions.extend(problem.reference.clone().map(plain));
    }
    // Solutions that are expected to pass are shown first.
    solutions.sort_by_key(|solution| solution.expect.allows_failure());
    Ok(solutions)
}
