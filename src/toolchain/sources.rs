//! Finds all the source files of a program by following its imports.

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use indexmap::IndexSet;

use super::language::Pattern;
use super::{Language, Languages, imports, notebook};
use crate::base::{decode, files};
use crate::cache::Key;

const MOST_FILES: usize = 10_000;

/// Larger files are refused. So are devices and pipes, which may never end.
const LARGEST_SOURCE: u64 = 64 << 20;

/// A source file's path and content.
pub struct SourceFile {
    pub path: PathBuf,
    pub content: Vec<u8>,
}

/// A program's sources: the main file first, then every file that it may import, directly or not.
pub struct Sources(pub Vec<SourceFile>);

/// Which files count as a program's own.
#[derive(Clone, Copy)]
pub struct Search<'a> {
    /// Extra folders to search. The folders of the importing file and the main file are searched
    /// too.
    pub roots: &'a [PathBuf],
    pub is_allowed: &'a dyn Fn(&Path) -> bool,
    /// Whether to add every file that an import with a computed name could refer to.
    pub guesses: bool,
    /// Whether to add installed packages, which a trusted program reads in place.
    pub takes_packages: bool,
}

impl Search<'_> {
    pub const USUAL: Search<'static> =
        Search { roots: &[], is_allowed: &|_| true, guesses: true, takes_packages: false };
}

impl Sources {
    pub fn scan(language: &Language, main: &Path, search: Search) -> Result<Self> {
        let mut found = vec![SourceFile::read(main.into())?];
        let mut seen = HashSet::from([main.to_owned()]);
        let mut roots = IndexSet::from([files::folder_of(main).to_owned()]);
        roots.extend(search.roots.iter().cloned());
        let packages = language.package_folder.as_ref().filter(|_| !search.takes_packages);
        let mut next = 0;
        while let Some(file) = found.get(next) {
            let (content, folder) = (file.as_utf8(), files::folder_of(&file.path).to_owned());
            let text = String::from_utf8_lossy(&content);
            let mut names = imports::named_files(language, &text)?;
            names.retain(|name| {
                packages.is_none_or(|packages| !name.split('/').any(|part| part == packages))
            });
            let computed = language.computed_imports.as_ref();
            let computed =
                computed.filter(|imports| search.guesses && imports.pattern.matches(&text));
            names.extend(computed.iter().flat_map(|imports| imports.files.iter().cloned()));
            next += 1;
            if computed.is_some() || Pattern::any_matches(&language.changes_search_path, &text) {
                let known = roots.len();
                roots.extend(imports::reachable_folders(&text, &folder));
                if roots.len() > known {
                    // Start again, because earlier files may import from the new folders too.
                    next = 0;
                }
            }
            let mut folders = IndexSet::from([folder]);
            if language.builds_in_place() {
                // The modules of `a.rs` lie in `a/`.
                folders.insert(file.path.with_extension(""));
            }
            for folder in folders.union(&roots) {
                for path in names.iter().flat_map(|name| imports::existing(folder, name)) {
                    if found.len() < MOST_FILES
                        && seen.insert(path.clone())
                        && (search.is_allowed)(&path)
                    {
                        found.extend(SourceFile::read(path).ok());
                    }
                }
            }
        }
        Ok(Self(found))
    }

    pub fn main(&self) -> &SourceFile {
        &self.0[0]
    }

    pub fn add_to(&self, key: Key) -> Key {
        self.0.iter().fold(key, |key, file| key.text(&file.path).bytes(&file.content))
    }

    /// The existing paths that the sources name in quotes. The program may read them as data.
    pub fn mentioned(&self, folder: &Path) -> BTreeSet<PathBuf> {
        let mut mentioned = BTreeSet::new();
        for file in &self.0 {
            let text = String::from_utf8_lossy(&file.content);
            let names = imports::quoted(&text)
                .map(|name| name.trim_start_matches('/'))
                // In a name such as `data/{n}.txt`, only the folder is known.
                .flat_map(|name| [name, name.split(['{', '%']).next().unwrap_or(name)])
                .filter(|name| name.contains(char::is_alphanumeric));
            for name in names.collect::<BTreeSet<_>>() {
                let places = [folder, files::folder_of(&file.path)]
                    .map(|base| files::normalized(&base.join(name)));
                mentioned.extend(places.into_iter().filter(|path| path.exists()));
            }
        }
        mentioned
    }
}

impl SourceFile {
    /// Reads a source. For a notebook, the content is its Python code.
    pub fn read(path: PathBuf) -> Result<Self> {
        let read = || -> Result<_> {
            let found = fs::metadata(&path)?;
            let is_source = found.is_file() && found.len() <= LARGEST_SOURCE;
            anyhow::ensure!(is_source, "it is not a source file");
            let content = fs::read(&path)?;
            if notebook::is_notebook(&path) { notebook::as_python(&content) } else { Ok(content) }
        };
        let content = read().with_context(|| format!("cannot read {}", files::shown(&path)))?;
        Ok(Self { path, content })
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.as_utf8()).into()
    }

    /// The content as UTF-8, however it was saved, unless it declares its own encoding.
    pub fn as_utf8(&self) -> Vec<u8> {
        let mut clean = Vec::new();
        let _ =
            std::io::Read::read_to_end(&mut decode::clean_reader(&self.content[..]), &mut clean);
        let mut first_lines = clean.split(|&byte| byte == b'\n').take(2);
        let declares = first_lines.any(|line| {
            line.starts_with(b"#")
                && !line.starts_with(b"#[")
                && memchr::memmem::find(line, b"coding").is_some()
        });
        if declares || std::str::from_utf8(&clean).is_ok() {
            return clean;
        }
        super::encoding::legacy_as_utf8(&clean)
    }
}

/// The user's other files that `source` imports by name.
pub fn imported_files(languages: &Languages, source: &Path) -> Vec<PathBuf> {
    let scanned = languages.of(source).and_then(|language| {
        Sources::scan(language, source, Search { guesses: false, ..Search::USUAL }).ok()
    });
    scanned.into_iter().flat_map(|sources| sources.0).skip(1).map(|file| file.path).collect()
}
