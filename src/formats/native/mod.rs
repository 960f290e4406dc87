//! Loads a problem in the judge's own layout, with or without `problem.toml`.

pub mod add_format;
mod build;
pub mod manifest;
mod plan;
mod settings;
mod solutions;

use std::path::{Path, PathBuf};

use anyhow::Result;

use self::manifest::is_manifest;
use self::settings::Loader;
use super::contest::{Imported, OwnTests};
use super::discover::{self, left_out, names};
use crate::base::toml_file::TomlFile;
use crate::base::{files, text};
use crate::problem::{Answer, InputFormat, NamedFiles, Problem, Test};
use crate::toolchain::Languages;

pub fn load(folder: &Path, languages: &Languages, options: LoadOptions) -> Result<Problem> {
    let folder = files::canonical(folder)?;
    let own = options.own.clone().unwrap_or_default();
    // A shared folder may be huge, and only the files in `own` are this problem's.
    let listed = if own.shared_as.is_some() { Vec::new() } else { files::list_folder(&folder)? };
    let has_manifest = listed.iter().any(|path| is_manifest(path));
    let is_informal = options.is_own_work && !has_manifest;
    let file = match listed.iter().rfind(|path| is_manifest(path)) {
        Some(path) => TomlFile::read(path)?,
        None => TomlFile::from_text(manifest::FILE_NAME, ""),
    };
    let loader = Loader { manifest: file.parse()?, folder, file, languages };
    let manifest = &loader.manifest;

    let mut warnings = Vec::new();
    let groups = loader.groups()?;
    let reference = match options.reference {
        None if own.shared_as.is_none() || own.takes_reference => solutions::reference(&loader)?,
        chosen => chosen,
    };
    let format = loader.format()?;
    warnings.extend(format.iter().flat_map(InputFormat::warnings));
    let named_files = NamedFiles {
        input: loader.file_name(&manifest.io.input)?,
        output: loader.file_name(&manifest.io.output)?,
    };
    let generated = plan::generated_tests(&loader, &groups, format.as_ref())?;
    let mut imported = Imported::default();
    if is_informal {
        let with_settings = Some(&*loader.folder).filter(|_| own.shared_as.is_none());
        imported = Imported::read(&own.suites, with_settings, own.header)?;
        if !options.has_own_input {
            imported.require(options.has_interactor, options.has_checker)?;
        }
    }
    let search = discover::Search {
        groups: &groups,
        has_reference: reference.is_some()
            || options.has_own_input
            || options.has_interactor
            || manifest.checker.interactor.is_some()
            || manifest.checker.passes.is_some(),
        allows_unchecked: is_informal,
        has_other_tests: !generated.is_empty() || imported.has_tests() || !own.files.is_empty(),
        has_manifest,
        named_files: &named_files,
        languages,
    };
    let mut tests = search.fixed_tests(&loader.folder, &listed, &mut warnings)?;
    let mut more = search.tests_among(&loader.folder, &own.files, &mut warnings)?;
    more.retain(|new| tests.iter().all(|known| known.name != new.name));
    tests.extend(more);
    let unanswered = if search.has_reference { Answer::Reference } else { Answer::Any };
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
        validators: loader.validators(&manifest.validator)?,
        interactor: loader.interactor()?,
        passes: loader.passes()?,
        tests,
        groups,
        warnings,
        ..Problem::blank(&loader.folder)
    };
    problem.rules.not_data = not_data;
    problem.rules.answer_validators = loader.validators(&manifest.answer_validator)?;
    problem.rules.default_setup = build::settings(&loader)?;
    imported.add_to(&mut problem, &unanswered)?;
    if let Some(name) = own.shared_as {
        problem.name = name;
    }
    if !own.left_out.is_empty() {
        let names =
            text::first_few(own.left_out.len(), own.left_out.iter().map(|path| files::shown(path)));
        let name = &problem.name;
        problem.warnings.push(format!("not judged: {names}; this folder holds several problems, so a test of {name} needs a name such as {name}_1.in"));
    }
    if !options.has_checker && !options.has_interactor {
        problem.warnings.extend(left_out::unused_checker(&problem, &listed, languages));
    }
    problem.warnings.extend(left_out::unused_tests(&problem, &listed, languages));
    if !problem.needs_answers() {
        for test in problem.tests.iter_mut().filter(|test| test.answer == Answer::Reference) {
            test.answer = Answer::Any;
        }
    }
    if !options.skips_solutions {
        problem.solutions = solutions::all(&loader, &problem).map_err(|error| format!("{error:#}"));
    }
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
#[derive(Clone, Default)]
pub struct LoadOptions {
    /// A reference solver to use instead of the problem's own.
    pub reference: Option<PathBuf>,
    /// Set when the user gives the input. The tests are then not run, so they need no answers.
    pub has_own_input: bool,
    /// Whether flags give an interactor, or say how to check outputs.
    pub has_interactor: bool,
    pub has_checker: bool,
    /// Set when people try their own solutions. Without a `problem.toml`, other tools' files are then
    /// read, and an input needs no answer.
    pub is_own_work: bool,
    /// What the folder holds for the solution that is judged.
    pub own: Option<OwnTests>,
    /// Set when the problem's own solutions are not needed. Finding them reads every source file.
    pub skips_solutions: bool,
}
