//! Finds what one source file imports, using its language's import patterns.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::Result;
use indexmap::IndexSet;
use walkdir::WalkDir;

use super::language::Import;
use super::{Language, classes};
use crate::base::files;

/// How many folders above its own a source is assumed to search for a library.
const FOLDERS_ABOVE: usize = 3;
/// How many quoted names may be joined into the path of one folder.
const NAMES_IN_A_PATH: usize = 3;
const MOST_FOLDERS: usize = 100;

/// The files that `text` may import by name. The paths are relative to any folder that is searched.
pub fn named_files(language: &Language, text: &str) -> Result<BTreeSet<String>> {
    let package = if language.named_after_class { classes::find(text).package } else { Vec::new() };
    let mut files = BTreeSet::new();
    for import in &language.imports {
        for name in names(import, text)? {
            files.extend(import.files.iter().map(|file| file.replace("$1", &name)));
        }
    }
    if !package.is_empty() {
        files.extend(Vec::from_iter(files.iter().map(|file| from_package(&package, file))));
    }
    Ok(files)
}

fn names(import: &Import, text: &str) -> Result<BTreeSet<String>> {
    let pattern = import.pattern.regex()?;
    let joined;
    let searched: Vec<&str> = match &import.line {
        Some(line) => {
            let line = line.regex()?;
            joined = text.replace("\\\n", " ");
            joined.lines().filter(|text| line.is_match(text)).collect()
        }
        None => vec![text],
    };
    let captures = searched.into_iter().flat_map(|text| pattern.captures_iter(text));
    let mut names = BTreeSet::new();
    for name in captures.filter_map(|found| found.get(1)).map(|name| name.as_str()) {
        if import.dotted {
            names.extend(dotted_paths(name));
        } else {
            names.insert(name.to_owned());
        }
    }
    names.remove("");
    Ok(names)
}

/// `..a.b` gives `./../a` and `./../a/b`, since importing `a.b` imports `a` first.
fn dotted_paths(name: &str) -> Vec<String> {
    let rest = name.trim_start_matches('.');
    let start = match name.len() - rest.len() {
        0 => String::new(),
        dots => format!("./{}", "../".repeat(dots - 1)),
    };
    let ends = rest.match_indices('.').map(|(end, _)| end).chain([rest.len()]);
    ends.map(|end| format!("{start}{}", rest[..end].replace('.', "/")).trim_end_matches('/').into())
        .collect()
}

/// The path of a Java file as seen from the folder of `package`.
fn from_package(package: &[String], file: &str) -> String {
    let parts = Vec::from_iter(file.split('/'));
    let shared = package.iter().zip(&parts).take_while(|(own, other)| own == *other).count();
    "../".repeat(package.len() - shared) + &parts[shared..].join("/")
}

/// The text between each pair of quotes on a line.
pub fn quoted(text: &str) -> impl Iterator<Item = &str> {
    const QUOTES: [char; 3] = ['"', '\'', '`'];
    let between = |line, quote| str::split(line, quote).skip(1).step_by(2);
    let on_line = move |line| QUOTES.into_iter().flat_map(move |quote| between(line, quote));
    text.lines().flat_map(on_line).filter(|name| name.len() < 200)
}

/// The folders that a source in `folder` could add to its search path. They are found by joining
/// the source's quoted strings to `folder` and to the folders above.
pub fn reachable_folders(text: &str, folder: &Path) -> IndexSet<PathBuf> {
    let mut names = BTreeSet::new();
    let mut folders =
        IndexSet::from_iter(folder.ancestors().take(1 + FOLDERS_ABOVE).map(Path::to_owned));
    // In a string such as `f"{here}/lib"`, try each fixed piece.
    for name in quoted(text).flat_map(|name| name.split(['{', '}', '%'])) {
        let before_file = name.rsplit_once('/').map(|(before, _)| before);
        let candidates = [name].into_iter().chain(before_file);
        for name in candidates.filter(|name| name.contains(char::is_alphanumeric)) {
            if name.starts_with('/') && Path::new(name).is_dir() {
                folders.insert(files::normalized(name.as_ref()));
            }
            let name = name.trim_start_matches('/');
            names.extend([name.to_owned(), name.trim_matches('.').replace('.', "/")]);
        }
    }
    names.retain(|name| !name.starts_with('/'));
    let mut done = 0;
    for _ in 0..NAMES_IN_A_PATH {
        let paths =
            folders.iter().skip(done).flat_map(|start| names.iter().map(|name| start.join(name)));
        let found = Vec::from_iter(paths.filter(|path| path.is_dir()).take(MOST_FOLDERS));
        done = folders.len();
        folders.extend(found.iter().map(|path| files::normalized(path)));
    }
    folders
}

/// The files in `folder` that match `name`. A `*` matches any name, and a final `**` matches every
/// file below.
pub fn existing(folder: &Path, name: &str) -> Vec<PathBuf> {
    let mut found = match name.split_once('*') {
        None => vec![files::normalized(&folder.join(name))],
        Some((before, after)) => {
            let start = files::normalized(&folder.join(before));
            if after == "*" {
                let walk = WalkDir::new(start).sort_by_file_name().into_iter().flatten();
                walk.map(walkdir::DirEntry::into_path).collect()
            } else {
                let listed = files::list_folder(&start).unwrap_or_default().into_iter();
                match after.strip_prefix('/') {
                    Some(inner) => listed.map(|path| path.join(inner)).collect(),
                    None => listed.filter(|path| files::name_of(path).ends_with(after)).collect(),
                }
            }
        }
    };
    found.retain(|file| file.is_file());
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dots_lead_up_and_down() {
        assert_eq!(dotted_paths("a.b"), ["a", "a/b"]);
        assert_eq!(dotted_paths("..a"), ["./../a"]);
        assert_eq!(dotted_paths("."), ["."]);
        let package = ["com", "me", "app"].map(String::from);
        assert_eq!(from_package(&package, "com/me/util/A.java"), "../util/A.java");
    }
}
