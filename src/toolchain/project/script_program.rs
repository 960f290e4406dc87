//! Completes the programs that name all their files: Python packages, and Rust with a library.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::model::{Project, Scope};
use crate::base::files;
use crate::toolchain::Language;

const STARTER: &str = "judge_start.py";
const FOLDERS_ABOVE: usize = 4;

/// The folders above a Python file from which its author may start it, the nearest first.
pub fn starting_folders(source: &Path, text: &str, scope: &Scope) -> Vec<PathBuf> {
    let lines = || text.lines().map(str::trim_start);
    let is_imported = |name: &str| {
        let mut names =
            lines().filter_map(|line| line.strip_prefix("from ").or(line.strip_prefix("import ")));
        names.any(|rest| {
            rest.trim_start()
                .strip_prefix(name)
                .is_some_and(|rest| rest.starts_with('.') || rest.starts_with(" import"))
        })
    };
    let dots = lines()
        .filter_map(|line| line.strip_prefix("from "))
        .map(|rest| rest.len() - rest.trim_start_matches('.').len())
        .max();
    let packages = source.ancestors().skip(1).take(FOLDERS_ABOVE).enumerate();
    let is_package = |&(index, folder): &(usize, &Path)| {
        // An editor puts the whole project on the path. A contestant's other folders are no project.
        let is_in_project =
            scope.is_untrusted() && folder != scope.root && folder.starts_with(&scope.root);
        index + 1 >= dots.unwrap_or(0)
            && (Some(index + 1) == dots || is_in_project || is_imported(&files::name_of(folder)))
    };
    packages.filter(is_package).filter_map(|(_, folder)| folder.parent()).map(Into::into).collect()
}

/// Starts a Python file from a folder above, if its imports need that.
pub fn complete_python(project: &mut Project, scope: &Scope, language: &Language) -> Result<()> {
    let (main, text) = (project.entry.clone(), project.text_of(&project.entry));
    let is_relative = text.lines().any(|line| line.trim_start().starts_with("from ."));
    let mut best = None;
    for folder in starting_folders(&main, &text, scope) {
        let found = scope.imports(language, &main, std::slice::from_ref(&folder))?;
        if found.len() > project.own.len() || is_relative && best.is_none() {
            found.into_iter().for_each(|file| project.add_own(file));
            best = Some(folder);
        }
    }
    let Some(top) = best else { return Ok(()) };
    let inside = main.strip_prefix(&top)?;
    for package in main.ancestors().skip(1).take_while(|folder| *folder != top) {
        if let Some(file) = scope.read(&package.join("__init__.py")) {
            scope
                .imports(language, &file.path, std::slice::from_ref(&top))?
                .into_iter()
                .for_each(|file| project.add_own(file));
        }
    }
    // A JSON string is also a valid Python string.
    let quoted = |text: &str| serde_json::Value::from(text).to_string();
    let path =
        format!("os.path.join(os.path.dirname(__file__), {})", quoted(&inside.to_string_lossy()));
    let call = match is_relative {
        true => format!(
            "run_module({}, alter_sys=True",
            quoted(&inside.with_extension("").to_string_lossy().replace('/', "."))
        ),
        false => "run_path(main".into(),
    };
    let starter = format!(
        "import os, runpy, sys\nmain = {path}\nsys.path.append(os.path.dirname(main))\nrunpy.{call}, run_name='__main__')\n"
    );
    project.entry = top.join(STARTER);
    project.files.insert(project.entry.clone(), starter.into());
    Ok(())
}

/// Makes the `lib.rs` of a Cargo package a module of its program, because untrusted code is built
/// without Cargo.
pub fn complete_rust(project: &mut Project, scope: &Scope, language: &Language) -> Result<()> {
    let main = project.entry.clone();
    let Some(sources) = main.ancestors().skip(1).take(3).find(|folder| folder.ends_with("src"))
    else {
        return Ok(());
    };
    let (Some(manifest), Some(library)) =
        (scope.read(&sources.with_file_name("Cargo.toml")), scope.read(&sources.join("lib.rs")))
    else {
        return Ok(());
    };
    let table = manifest.text().parse::<toml::Table>().unwrap_or_default();
    let name = ["lib", "package"].into_iter().find_map(|key| table.get(key)?.get("name")?.as_str());
    let name = name.unwrap_or_default().replace('-', "_");
    let is_a_name = !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    let mut text = project.text_of(&main);
    if !is_a_name
        || !text.contains(&format!("{name}::"))
        || project.files.contains_key(&library.path)
    {
        return Ok(());
    }
    let up = "../".repeat(main.iter().count() - library.path.iter().count());
    text = text.replace(&format!("extern crate {name};"), "");
    text += &format!("\n#[path = \"{up}lib.rs\"]\nmod {name};\n");
    for file in scope.imports(language, &library.path, &[])? {
        let (path, content) =
            (file.path.clone(), file.text().replace("crate::", &format!("crate::{name}::")));
        project.add_own(file);
        project.files.insert(path, content.into());
    }
    project.add_own(manifest);
    project.files.insert(main, text.into());
    Ok(())
}
