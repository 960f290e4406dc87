//! The build settings that a problem gives for a program.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::language::SCRIPTS;
use super::request::DataFile;
use super::{Language, Languages, notebook, project};
use crate::base::data::Data;
use crate::base::files;
use crate::cache::Key;

/// A problem's instructions for building one program.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct BuildSettings {
    pub language: Option<String>,
    /// The main file of a folder.
    pub entry: Option<String>,
    /// Extra compiler flags, each with the language that it is for.
    pub flags: Vec<(String, OsString)>,
    /// Like `flags`, but only for the first try. They select the standard that the package names.
    pub first_flags: Vec<(String, OsString)>,
    /// Folders whose files are added to the program, each with its language. An empty language name
    /// stands for all other languages.
    pub overlays: Vec<(String, PathBuf)>,
    /// Text to find, and what replaces it.
    pub constants: Vec<(String, String)>,
    /// The problem's files that every solution in their language is built with.
    pub provided: Vec<PathBuf>,
    /// The files that lie in the working folder of every run.
    pub data: Vec<DataFile>,
    /// The program's executable, if another machine has built it.
    pub prebuilt: Option<PathBuf>,
}

impl BuildSettings {
    /// The language that the package names, or else the one that the file extensions suggest.
    /// `source` is a file or a folder.
    pub fn language<'a>(
        &self,
        languages: &'a Languages,
        source: &Path,
    ) -> Result<&'a Arc<Language>> {
        if let Some(name) = &self.language {
            return languages.named(name);
        }
        if !source.is_dir() {
            return self
                .language_of_file(languages, source)
                .map_or_else(|| languages.require(source), Ok);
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

    /// The language of a source, a notebook, or a header that a provided source includes.
    pub fn language_of_file<'a>(
        &self,
        languages: &'a Languages,
        file: &Path,
    ) -> Option<&'a Arc<Language>> {
        if notebook::is_notebook(file) {
            return languages.named("python").ok();
        }
        let provided = self
            .provided
            .iter()
            .filter(|_| project::is_header(file))
            .filter_map(|path| languages.of(path));
        languages.of(file).or(provided.filter(|own| own.has_headers()).max_by_key(|own| &own.name))
    }

    /// Adds the flags, the constants and the content of all the files to `key`.
    pub fn add_to(&self, key: Key) -> Result<Key> {
        let mut key = key.text(format!("{:?}", (&self.flags, &self.first_flags, &self.constants)));
        let provided = self
            .provided
            .iter()
            .map(|path| (Path::new(path.file_name().unwrap_or_default()), path));
        for (name, path) in provided.chain(self.data.iter().map(|file| (&*file.name, &file.path))) {
            key = key.text(name).with(Data::Written(path.clone()).digest()?);
        }
        self.overlays.iter().try_fold(key, |key, (name, folder)| add_folder(key.text(name), folder))
    }

    /// Replaces the constants in `content`. A file that is not UTF-8 is left as it is.
    pub fn filled(&self, content: Vec<u8>) -> Vec<u8> {
        let fill = |text: String, (mark, value): &(String, String)| text.replace(mark, value);
        match String::from_utf8(content) {
            Ok(text) => self.constants.iter().fold(text, fill).into(),
            Err(binary) => binary.into_bytes(),
        }
    }
}

/// Reads one file, or all the files under a folder. Returns each relative path with its content.
pub fn files_at(root: &Path) -> Result<Vec<(PathBuf, Vec<u8>)>> {
    let base = if root.is_dir() { root } else { files::folder_of(root) };
    let read = |path: PathBuf| Ok((path.strip_prefix(base)?.to_owned(), fs::read(&path)?));
    files::files_under(root)?.into_iter().map(read).collect()
}

/// Adds the names and contents of a folder's files to `key`, but not the folder's own path.
pub fn add_folder(key: Key, folder: &Path) -> Result<Key> {
    Ok(files_at(folder)?.iter().fold(key, |key, (name, content)| key.text(name).bytes(content)))
}

fn has_scripts(folder: &Path) -> bool {
    ["build", "run"].iter().any(|name| folder.join(name).is_file())
}
