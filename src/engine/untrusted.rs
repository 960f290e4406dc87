//! Decides which files the compiler of an untrusted solution may see.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::Engine;
use crate::base::files;
use crate::problem::{Problem, Solution, Test};
use crate::sandbox;
use crate::toolchain::{self, AllowedSources};

/// Refuses to run untrusted code where it cannot be confined.
pub fn require_confinement(even_unconfined: bool) -> Result<()> {
    if let Some(gap) = sandbox::confinement_gap().filter(|_| !even_unconfined) {
        let is_by_choice = cfg!(target_os = "linux") && sandbox::confinement().is_portable;
        let advice = if is_by_choice {
            "unset JUDGE_SANDBOX"
        } else {
            "use Linux 5.13 or later with Landlock"
        };
        bail!(
            "untrusted code is not run, because {gap}; {advice}, or pass --no-sandbox on a machine that you can throw away"
        );
    }
    Ok(())
}

/// An untrusted solution may use the files in its own folder, except for the problem's files and
/// the other solutions.
pub fn allowed(
    engine: &Engine,
    problem: &Problem,
    judged: &[Solution],
    source: &Path,
) -> AllowedSources {
    let tests = problem.tests.iter().flat_map(Test::files);
    let test_folders: indexmap::IndexSet<_> = tests.map(files::folder_of).collect();
    let solutions = problem.solutions.iter().flatten().chain(judged);
    let others = solutions.map(|solution| &solution.source).filter(|other| !other.is_symlink());
    let programs = problem.helpers().into_iter().map(|(_, source)| source);
    let owned = others.chain(programs).chain(&problem.reference).map(PathBuf::as_path);
    let mut closed = closed_folders(engine, problem);
    closed.extend(owned.chain(test_folders).flat_map(Path::canonicalize));
    let mut allowed = AllowedSources { folder: files::folder_of(source).into(), closed };
    // Of the project around `src/`, only the headers and the manifest of a Cargo package are opened.
    if AllowedSources::is_source_folder(&allowed.folder)
        && !allowed.closed.contains(&allowed.folder)
    {
        let top = files::folder_of(&allowed.folder).to_owned();
        let is_open = |path: &PathBuf| {
            *path == allowed.folder
                || ["include", "includes", "inc", "headers", "Cargo.toml"]
                    .iter()
                    .any(|name| path.ends_with(name))
        };
        if let Ok(beside) = std::fs::read_dir(&top)
            .and_then(|listed| listed.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, _>>())
            && !allowed.closed.contains(&top)
        {
            allowed.closed.extend(beside.into_iter().filter(|path| !is_open(path)));
            allowed.folder = top;
        }
    }
    let imports = || toolchain::imported_files(engine.languages(), source);
    if allowed.closed.contains(&allowed.folder) && !source.is_symlink() && !imports().is_empty() {
        engine.warn(&format!(
            "{} is among the problem's files, so it is built without the files beside it; give it a folder of its own",
            files::shown(source)
        ));
    }
    allowed
}

/// The folders that no untrusted solution may read.
pub fn closed_folders(engine: &Engine, problem: &Problem) -> Vec<PathBuf> {
    // The other problems of a course have answers too.
    let course = Some(files::folder_of(&problem.folder)).filter(|up| up.ends_with("problems"));
    let solutions = course.map(|course| course.with_file_name("solutions"));
    let mut closed = problem.secrets.clone();
    closed.extend(course.map(Into::into).into_iter().chain(solutions));
    closed.push(engine.cache.folder().into());
    closed
}
