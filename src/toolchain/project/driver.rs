//! Joins an author's files to the files that a problem provides, such as a driver with `main`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::c_symbols::Symbols;
use super::entry::has_entry_point;
use super::java_program::JavaFile;
use super::model::{Project, Scope, common_folder, is_header};
use crate::base::files;
use crate::toolchain::sources::{Search, SourceFile, Sources};
use crate::toolchain::{Language, Languages, c_lines, imports};

/// What one of the author's files gives to a driver.
pub struct Supply {
    /// Whether the file has the name that the driver expects.
    pub is_named_so: bool,
    /// The functions, classes or modules that the driver takes from it.
    pub names: BTreeSet<String>,
}

/// Reads those of a problem's `provided` files that are for `language`.
pub fn provided_for(
    provided: &[PathBuf],
    language: &Language,
    languages: &Languages,
) -> Result<Vec<SourceFile>> {
    let is_for_it = |path: &&PathBuf| match languages.of(path) {
        Some(own) => own.family() == language.family(),
        None => language.has_headers() && is_header(path),
    };
    provided.iter().filter(is_for_it).cloned().map(SourceFile::read).collect()
}

/// The provided file that starts the program, if there is one.
pub fn driver_of<'a>(provided: &'a [SourceFile], language: &Language) -> Option<&'a SourceFile> {
    provided.iter().find(|file| !is_header(&file.path) && has_entry_point(language, &file.text()))
}

/// What `file` has of the things that the `provided` files use and lack.
pub fn supply_of(file: &SourceFile, provided: &[SourceFile], language: &Language) -> Supply {
    let (text, theirs) = (file.text(), String::from_iter(provided.iter().map(SourceFile::text)));
    let (name, stem) = (files::name_of(&file.path), files::stem_of(&file.path));
    let missing = missing_files(provided, language);
    let (is_named_so, names) = match language.family() {
        "c" | "cpp" if missing.contains(&name) => (true, BTreeSet::from([name])),
        "c" | "cpp" if is_header(&file.path) => (false, missing.into_iter().take(1).collect()),
        "c" | "cpp" => {
            let (used, own) = (Symbols::of(&theirs).used, Symbols::of(&text).defined.into_iter());
            let has_header = provided
                .iter()
                .map(|own| files::stem_of(&own.path))
                .chain(missing.iter().map(|own| files::stem_of(own.as_ref())))
                .any(|own| own == stem);
            (
                has_header,
                own.filter(|own| own.is_function && used.contains(&own.name))
                    .map(|own| own.name)
                    .collect(),
            )
        }
        "java" => {
            let (used, declared) = (JavaFile::of(&theirs).used, JavaFile::of(&text).declared);
            (
                declared.contains(&stem),
                declared.into_iter().filter(|own| used.contains(own)).collect(),
            )
        }
        _ if missing.contains(&name) => (true, BTreeSet::from([name])),
        "python" => (
            false,
            missing
                .into_iter()
                .filter(|module| defines_its_names(&text, module, &theirs))
                .take(1)
                .collect(),
        ),
        _ => (false, missing.into_iter().take(1).collect()),
    };
    Supply { is_named_so, names }
}

/// The names of the files that the provided ones import, and that are not provided. For Python, this
/// includes the standard modules.
fn missing_files(provided: &[SourceFile], language: &Language) -> Vec<String> {
    let mut names = Vec::new();
    for text in provided.iter().map(SourceFile::text) {
        if language.has_headers() {
            names.extend(c_lines::lines(text.as_bytes()).filter_map(|line| {
                Some(line.include().filter(|own| own.is_quoted)?.name.to_owned())
            }));
        } else {
            let named = imports::named_files(language, &text).unwrap_or_default().into_iter();
            let is_source = |name: &String| {
                language.extensions.iter().any(|end| name.ends_with(&format!(".{end}")))
                    || name.ends_with(".py")
            };
            names.extend(
                named.map(|name| name.trim_start_matches("./").to_owned()).filter(is_source),
            );
        }
    }
    names.retain(|name| {
        files::is_plain_name(name)
            && !name.contains(".js.")
            && provided.iter().all(|file| !file.path.ends_with(name))
    });
    names
}

/// Whether the Python source `text` defines a name that `user` takes from `module`.
fn defines_its_names(text: &str, module: &str, user: &str) -> bool {
    let module = module.trim_end_matches(".py");
    let is_name = |c: char| c.is_alphanumeric() || c == '_';
    let definitions =
        text.lines().filter_map(|line| line.strip_prefix("def ").or(line.strip_prefix("class ")));
    let import = user
        .lines()
        .find_map(|line| line.trim_start().strip_prefix(&format!("from {module} import")));
    let alias = user
        .lines()
        .find_map(|line| line.trim_start().strip_prefix(&format!("import {module} as ")));
    definitions.filter_map(|rest| rest.split(|c| !is_name(c)).next()).any(|name| {
        let is_listed = |list: &str| {
            list.split(|c| !is_name(c)).any(|own| own == name)
                || list.contains(['*', '(']) && user.contains(name)
        };
        user.contains(&format!("{}.{name}", alias.map_or(module, str::trim)))
            || import.is_some_and(is_listed)
    })
}

/// Puts the `provided` files beside the file that was named, in place of any of the same name.
pub fn add_provided(
    project: &mut Project,
    provided: &[SourceFile],
    scope: &Scope,
    language: &Language,
) -> Result<()> {
    let named = project.own[0].path.clone();
    let (folder, top) =
        (files::folder_of(&named), common_folder(provided.iter().map(|file| &*file.path)));
    let place = |file: &SourceFile| folder.join(file.path.strip_prefix(&top).unwrap_or(&file.path));
    let driver = driver_of(provided, language);
    if let Some(driver) = driver.filter(|_| !language.has_headers() && !language.named_after_class)
    {
        let is_allowed = &|path: &Path| path.starts_with(folder) && scope.read(path).is_some();
        let search =
            Search { roots: &[folder.into()], is_allowed, guesses: false, ..Search::USUAL };
        Sources::scan(language, &driver.path, search)?
            .0
            .into_iter()
            .skip(1)
            .for_each(|file| project.add_own(file));
    }
    let is_replaced =
        |path: &Path| provided.iter().any(|file| file.path.file_name() == path.file_name());
    project.files.retain(|path, _| !is_replaced(path));
    let supply = supply_of(&project.own[0], provided, language);
    let missing = missing_files(provided, language);
    // Platforms rename files, and so do students, but the driver imports one name.
    let is_unresolved =
        |name: &&String| scope.files_near(&named, |path| path.ends_with(name)).is_empty();
    let is_included = language.has_headers() && !is_header(&named);
    let expected = missing
        .iter()
        .filter(is_unresolved)
        .find(|name| supply.names.contains(*name) || is_included && !is_header(name.as_ref()));
    let mut own = named.clone();
    if let Some(name) = expected.filter(|_| driver.is_some()) {
        own = folder.join(name);
        project.rename(&named, own.clone());
    }
    project.files.extend(provided.iter().map(|file| (place(file), file.content.clone())));
    project.entry = driver.map_or(own.clone(), place);
    if language.has_headers() {
        let sources = provided.iter().map(place).chain((!is_replaced(&named)).then(|| own.clone()));
        project.linked =
            sources.filter(|path| !is_header(path) && *path != project.entry).collect();
        // A `main` with which the author tried the functions must not clash with the driver's.
        if driver.is_some()
            && !is_replaced(&named)
            && has_entry_point(language, &project.text_of(&own))
        {
            let text = format!(
                "#define main unused_main\n#line 1\n{}\n#undef main\n",
                project.text_of(&own)
            );
            project.files.insert(own, text.into());
        }
    }
    Ok(())
}
