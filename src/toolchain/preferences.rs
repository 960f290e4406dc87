//! The user's compiler flags and templates, from `judge.toml` or from the config file.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::Result;
use indexmap::IndexMap;
use serde::Deserialize;
use toml::Spanned;

use super::{Language, Languages, flags};
use crate::base::files;
use crate::base::toml_file::TomlFile;

pub const FILE_NAME: &str = "judge.toml";

/// A table whose keys are the names of languages.
pub type ByLanguage<T> = IndexMap<Spanned<String>, T>;

/// The whole of `judge.toml`. The config file has the same two tables.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Tables {
    pub flags: ByLanguage<Flags>,
    pub templates: ByLanguage<String>,
}

/// Compiler flags, as a list or as one line.
#[derive(Deserialize)]
#[serde(untagged, expecting = "write the flags as a list of strings, such as [\"-DLOCAL\"]")]
pub enum Flags {
    Line(String),
    List(Vec<String>),
}

/// Who may have written a file of settings.
#[derive(Clone, Copy, PartialEq)]
pub enum Author {
    User,
    /// The file may have come with a cloned repository.
    Anyone,
}

/// The flags and the templates of one file, each with the name of its language.
#[derive(Default)]
pub struct Preferences {
    flags: Vec<(String, OsString)>,
    pub templates: Vec<(String, PathBuf)>,
}

impl Preferences {
    /// Reads the nearest `judge.toml` at or above `folder`, which must be absolute.
    pub fn nearest(folder: &Path, languages: &Languages) -> Result<Self> {
        let Some(path) = nearest_file(folder) else { return Ok(Self::default()) };
        let file = TomlFile::read(&path)?;
        Self::new(&file.parse()?, (&file, files::folder_of(&path)), languages, Author::Anyone)
    }

    /// Checks the tables of `file`, which is in `folder`.
    pub fn new(
        tables: &Tables,
        (file, folder): (&TomlFile, &Path),
        languages: &Languages,
        author: Author,
    ) -> Result<Self> {
        let mut templates = Vec::new();
        for (name, written) in &tables.templates {
            let language = named(name, file, languages)?;
            let path = match written.strip_prefix("~/").zip(std::env::home_dir()) {
                Some((inside, home)) => home.join(inside),
                None => folder.join(written.replace('\\', "/")),
            };
            // Otherwise a repository could have any of the user's files copied into a solution.
            let real = path.canonicalize().unwrap_or(path.clone());
            if languages.of(&real).is_none_or(|own| own.family() != language.family()) {
                let message = format!("the template must be a {} source file", language.title);
                return Err(file.error_at(name.span().start, &message));
            }
            templates.push((language.family().into(), path));
        }
        Ok(Self { flags: read_flags(&tables.flags, (file, folder), languages, author)?, templates })
    }

    pub fn flags_for(&self, language: &Language) -> impl Iterator<Item = OsString> {
        let own = self.flags.iter().filter(|(name, _)| name == language.family());
        own.map(|(_, flag)| flag.clone())
    }
}

pub fn nearest_file(folder: &Path) -> Option<PathBuf> {
    folder.ancestors().map(|above| above.join(FILE_NAME)).find(|path| path.is_file())
}

/// Checks a table of flags. Returns each flag with the name of its language.
pub fn read_flags(
    table: &ByLanguage<Flags>,
    (file, folder): (&TomlFile, &Path),
    languages: &Languages,
    author: Author,
) -> Result<Vec<(String, OsString)>> {
    let mut all = Vec::new();
    for (name, written) in table {
        let language = named(name, file, languages)?;
        let error = |message: &str| file.error_at(name.span().start, message);
        let words = match written {
            Flags::List(words) => words.clone(),
            Flags::Line(line) => {
                shlex::split(line).ok_or_else(|| error("a quote is never closed"))?
            }
        };
        if !words.is_empty() && !language.takes_compile_flags() {
            return Err(error(&format!(
                "{} has no compiler flags; to pass flags to its interpreter, set `flags` under [languages.{}] in your config file",
                language.title, language.name
            )));
        }
        if author == Author::Anyone
            && let Some(flag) = flags::first_unsafe(language, &words)
        {
            return Err(error(&format!(
                "`{flag}` is not among the flags that are known to be safe, and this file may have come with a repository; if you want the flag, put it under [flags] in your own config file, ~/.config/judge/config.toml"
            )));
        }
        let own = flags::with_absolute_paths(language, &words, folder);
        all.extend(own.into_iter().map(|flag| (language.family().into(), flag)));
    }
    Ok(all)
}

fn named<'a>(name: &Spanned<String>, file: &TomlFile, all: &'a Languages) -> Result<&'a Language> {
    let found = all.named(name.get_ref()).map(|language| &**language);
    found.map_err(|error| file.error_at(name.span().start, &error.to_string()))
}
