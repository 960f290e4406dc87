//! Loads a problem in the judge's own layout, with or without `problem.toml`.

pub mod manifest;
mod plan;
mod settings;
mod solutions;

use std::path::{Path, PathBuf};

use anyhow::Result;

use self::manifest::is_manifest;
use self::settings::Loader;
use super::discover::{self, left_out, names};
use crate::base::files;
use crate::base::toml_file::TomlFile;
use crate::problem::{Answer, NamedFiles, Problem, Test};
use crate::toolchain::Languages;

pub fn load(folder: &Path, languages: &Languages, options: LoadOptions) -> Result<Problem> {
    let folder = files::canonical(folder)?;
    let listed = files::list_folder(&folder)?;
    let file = match listed.iter().rfind(|path| is_manifest(path)) {
        Some(path) => TomlFile::read(path)?,
        None => TomlFile::from_text(manifest::FILE_NAME, ""),
    };
    let loader = Loader { manifest: file.parse()?, folder, file, languages };
    let manifest = &loader.manifest;

    let mut warnings = Vec::new();
    let groups = loader.groups()?;
    let reference = match options.reference {
        None => solutions::reference(&loader)?,
        chosen => chosen,
    };
    let format = loader.format()?;
    let named_files = NamedFiles {
        input: loader.file_name(&manifest.io.input)?,
        output: loader.file_name(&manifest.io.output)?,
    };
    let generated = plan::generated_tests(&loader, &groups, format.as_ref())?;
    let search = discover::Search {
        groups: &groups,
        has_reference: reference.is_some()
            || options.has_own_input
            || manifest.checker.interactor.is_some()
            || manifest.checker.passes.is_some(),
        has_other_tests: !generated.is_empty(),
        has_manifest: listed.iter().any(|path| is_manifest(path)),
        named_files: &named_files,
    };
    let mut tests = search.fixed_tests(&loader.folder, &mut warnings)?;
    let not_data = tests.iter().flat_map(Test::files).map(PathBuf::from);
    let not_data = not_data
        .chain(listed.iter().filter(|path| is_manifest(path) || is_statement(path)).cloned())
        .collect();
    tests.extend(generated);
    for (index, (name, _)) in manifest.groups.iter().enumerate() {
        if groups[index].points > 0.0 && tests.iter().all(|test| test.group != Some(index)) {
            let message = format!(
                "the group `{name}` has points but no tests; put some in tests/{name}/, or give a [[tests]] entry this group"
            );
            return Err(loader.error(name, &message));
        }
    }
    let mut problem = Problem {
        title: manifest.title.clone(),
        statement: listed.iter().find(|path| is_statement(path)).cloned(),
        secrets: solutions::folders(&loader.folder),
        limits: loader.limits()?,
        checker: loader.checker(&mut warnings)?,
        files: named_files,
        format,
        reference,
        validators: loader.validators()?,
        interactor: loader.interactor()?,
        passes: loader.passes()?,
        tests,
        groups,
        warnings,
        ..Problem::blank(&loader.folder)
    };
    problem.rules.not_data = not_data;
    problem.warnings.extend(left_out::warnings(&problem, &listed, languages));
    if !problem.needs_answers() {
        for test in problem.tests.iter_mut().filter(|test| test.answer == Answer::Reference) {
            test.answer = Answer::Any;
        }
    }
    problem.solutions = solutions::all(&loader, &problem).map_err(|error| format!("{error:#}"));
    Ok(problem)
}

pub fn is_in(folder: &Path) -> bool {
    let marks = || {
        discover::SAMPLE_FOLDERS.iter().chain(&discover::TEST_FOLDERS).chain([&manifest::FILE_NAME])
    };
    let is_mark =
        |path: &PathBuf| marks().any(|mark| files::name_of(path).eq_ignore_ascii_case(mark));
    files::list_folder(folder).unwrap_or_default().iter().any(is_mark)
        || names::has_loose_tests(folder)
}

pub fn has_manifest(folder: &Path) -> bool {
    files::list_folder(folder).unwrap_or_default().iter().any(|path| is_manifest(path))
}

fn is_statement(path: &Path) -> bool {
    let name = files::name_of(path).to_lowercase();
    let is_named_so = name.starts_with("statement")
        || ["problem.md", "problem.pdf", "task.md", "readme.md"].contains(&&*name);
    is_named_so && path.metadata().is_ok_and(|found| found.len() > 0)
}

/// The command-line flags that affect how a problem is loaded.
#[derive(Default)]
pub struct LoadOptions {
    /// A reference solver to use instead of the problem's own.
    pub reference: Option<PathBuf>,
    /// Set when the user gives the input. The tests are then not run, so they need no answers.
    pub has_own_input: bool,
}
