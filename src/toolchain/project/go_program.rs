//! Finds the other files of a Go program's package, and the packages of its own that it imports.

use std::path::{Path, PathBuf};

use super::entry::has_entry_point;
use super::model::{Project, Scope, common_folder, has_extension};
use crate::base::files;
use crate::toolchain::{Language, imports};

pub fn complete(project: &mut Project, scope: &Scope, language: &Language, replaced: &[String]) {
    let named = project.own[0].path.clone();
    let is_source = |path: &Path| {
        has_extension(path, &["go"])
            && !files::stem_of(path).ends_with("_test")
            && !replaced.contains(&files::name_of(path))
    };
    let sources = scope.files_near(&named, is_source);
    let add_package = |project: &mut Project, folder: &Path| {
        let inside = sources
            .iter()
            .filter(|path| files::folder_of(path) == folder)
            .filter_map(|path| scope.read(path));
        inside
            .filter(|file| !has_entry_point(language, &file.text()))
            .for_each(|file| project.add_own(file));
    };
    add_package(project, files::folder_of(&named));
    project.linked = project.files.keys().filter(|path| **path != project.entry).cloned().collect();
    let mut next = 0;
    while let Some(path) = project.files.get_index(next).map(|(path, _)| path.clone()) {
        next += 1;
        let mut text = project.text_of(&path);
        let head = text.split("\nfunc ").next().unwrap_or_default().to_owned();
        for name in imports::quoted(&head) {
            let Some(folder) = own_package(name, &sources) else { continue };
            add_package(project, folder);
            // Modules are turned off, so the import must give the folder's relative path.
            let shared = common_folder([&*path, &folder.join("_")]);
            let up = "../".repeat(files::folder_of(&path).iter().count() - shared.iter().count());
            let relative =
                format!("\"./{up}{}\"", folder.strip_prefix(&shared).unwrap_or(folder).display());
            text = text.replacen(&format!("\"{name}\""), &relative.replace("./../", "../"), 1);
            project.files.insert(path.clone(), text.clone().into());
        }
    }
}

/// The folder among those of `sources` that an import such as `example.org/hw/list` means.
fn own_package<'a>(import: &str, sources: &[&'a PathBuf]) -> Option<&'a Path> {
    const STANDARD: &str = "container crypto encoding go hash io log math net os path regexp runtime sync text time unicode";
    let (first, _) = import.split_once('/')?;
    let shared_parts = |folder: &&Path| {
        folder.iter().rev().zip(import.rsplit('/')).take_while(|(own, part)| own == part).count()
    };
    let best = sources.iter().rev().map(|path| files::folder_of(path)).max_by_key(shared_parts)?;
    (shared_parts(&best) > 0 && !STANDARD.split(' ').any(|name| name == first)).then_some(best)
}
