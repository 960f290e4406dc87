//! Gathers the files of one program, in the way that its language needs.

use std::path::Path;

use anyhow::Result;

use super::model::{Project, Scope};
use super::{c_program, driver, go_program, java_program, script_program};
use crate::base::files;
use crate::toolchain::Language;
use crate::toolchain::request::Reach;
use crate::toolchain::sources::SourceFile;

/// The program that `source` is part of, together with the problem's `provided` files.
pub fn gather(
    source: &Path,
    language: &Language,
    scope: &Scope,
    provided: &[SourceFile],
    reach: Reach,
) -> Result<Project> {
    let mut own = scope.imports(language, source, &[])?;
    // Java's import patterns take any word for a class, even in a comment.
    if language.named_after_class && reach == Reach::Whole {
        own.truncate(1);
    }
    let mut project = Project::of(own);
    if !provided.is_empty() {
        driver::add_provided(&mut project, provided, scope, language)?;
    }
    let replaced = Vec::from_iter(provided.iter().map(|file| files::name_of(&file.path)));
    match language.family() {
        "c" | "cpp" => c_program::complete(&mut project, scope, language, &replaced, reach),
        "java" => java_program::complete(&mut project, scope, &replaced, reach),
        "go" if reach == Reach::Whole => {
            go_program::complete(&mut project, scope, language, &replaced)
        }
        "python" if project.entry == source => {
            script_program::complete_python(&mut project, scope, language)?
        }
        "rust" if scope.is_untrusted() => {
            script_program::complete_rust(&mut project, scope, language)?
        }
        _ => {}
    }
    Ok(project)
}

/// Whether a program may need more than its imports, in a way that no compile error would show.
pub fn may_need_gathering(source: &Path, language: &Language, scope: &Scope) -> bool {
    let is_in_package = |file: SourceFile| {
        !script_program::starting_folders(source, &file.text(), scope).is_empty()
    };
    match language.family() {
        "python" => scope.read(source).is_some_and(is_in_package),
        "rust" => scope.is_untrusted(),
        _ => false,
    }
}
