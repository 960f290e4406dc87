//! How a problem wants a program to be built.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::language::SCRIPTS;
use super::{Language, Languages};
use crate::base::files;
use crate::cache::Key;

/// How a package wants a program built.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct BuildSettings {
    pub language: Option<String>,
    /// The main file of a folder.
    pub entry: Option<String>,
    /// More words for the compiler, each with the language that it is for.
    pub flags: Vec<(String, OsString)>,
    /// The same for the first try alone: the standard that the package names.
    pub first_flags: Vec<(String, OsString)>,
    /// Folders to lay over the program, each with its language. An empty name serves the rest.
    pub overlays: Vec<(String, PathBuf)>,
    /// Text to find, and what replaces it.
    pub constants: Vec<(String, String)>,
    /// Its executable, if another machine has built it.
    pub prebuilt: Option<PathBuf>,
}

impl BuildSettings {
    /// By what the package says, or else by the extensions at `source`, a file or a folder.
    pub fn language<'a>(
        &self,
        languages: &'a Languages,
        source: &Path,
    ) -> Result<&'a Arc<Language>> {
        if let Some(name) = &self.language {
            return languages.named(name);
        }
        if !source.is_dir() {
            return languages.require(source);
        }
        if has_scripts(source) {
            return languages.named(SCRIPTS);
        }
        let inside = files::files_under(source)?;
        let found: Vec<_> = inside.iter().filter_map(|path| languages.of(path)).collect();
        let commonest = found.iter().max_by_key(|language| {
            (found.iter().filter(|other| Arc::ptr_eq(language, other)).count(), &language.name)
        });
        commonest.copied().with_context(|| {
            format!("{}: no file in it is in a known language", files::shown(source))
        })
    }

    /// Adds all that it does to a program.
    pub fn add_to(&self, key: Key) -> Result<Key> {
        let key = key.text(format!("{:?}", (&self.flags, &self.first_flags, &self.constants)));
        self.overlays.iter().try_fold(key, |key, (name, folder)| add_folder(key.text(name), folder))
    }

    pub fn filled(&self, content: Vec<u8>) -> Vec<u8> {
        let fill = |text: String, (mark, value): &(String, String)| text.replace(mark, value);
        match String::from_utf8(content) {
            Ok(text) => self.constants.iter().fold(text, fill).into(),
            Err(binary) => binary.into_bytes(),
        }
    }
}

/// A file, or those in a folder, each under its name there.
pub fn files_at(root: &Path) -> Result<Vec<(PathBuf, Vec<u8>)>> {
    let base = if root.is_dir() { root } else { files::folder_of(root) };
    let read = |path: PathBuf| Ok((path.strip_prefix(base)?.to_owned(), fs::read(&path)?));
    files::files_under(root)?.into_iter().map(read).collect()
}

/// Adds a folder's names and contents, wherever it lies.
pub fn add_folder(key: Key, folder: &Path) -> Result<Key> {
    Ok(files_at(folder)?.iter().fold(key, |key, (name, content)| key.text(name).bytes(content)))
}

fn has_scripts(folder: &Path) -> bool {
    ["build", "run"].iter().any(|name| folder.join(name).is_file())
}
