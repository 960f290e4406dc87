//! A program's files, and the place in which they are looked for.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use anyhow::Result;
use indexmap::IndexMap;
use walkdir::WalkDir;

use super::entry::is_aside;
use crate::base::files;
use crate::toolchain::sources::{Search, SourceFile, Sources};
use crate::toolchain::{AllowedSources, Language, Role};

/// The search for a program's files stops after this many names.
const MOST_ENTRIES: usize = 6000;
const LARGEST_FILE: u64 = 2 << 20;

/// The files that a program may take.
pub struct Scope<'a> {
    pub root: PathBuf,
    role: &'a Role,
    listed: OnceCell<Vec<PathBuf>>,
}

/// A program of one or more files. All paths are absolute, but those in `files` need not exist.
pub struct Project {
    /// The author's files as they are, with the one that was named first.
    pub own: Vec<SourceFile>,
    /// What the compiler gets: the author's files, the problem's, and some that the judge writes.
    pub files: IndexMap<PathBuf, Vec<u8>>,
    /// The file that starts the program.
    pub entry: PathBuf,
    /// The other files that are named to the compiler.
    pub linked: Vec<PathBuf>,
    /// A folder for the compiler to search for `#include <…>`.
    pub header_folder: Option<PathBuf>,
    /// Two files that define the same thing, of which neither is the likelier.
    pub rivals: Option<[PathBuf; 2]>,
}

impl<'a> Scope<'a> {
    pub fn new(source: &Path, role: &'a Role) -> Self {
        let folder = files::folder_of(source);
        let root = match role {
            Role::Untrusted(allowed) => &allowed.folder,
            _ if AllowedSources::is_source_folder(folder) => files::folder_of(folder),
            _ => folder,
        };
        Self { root: root.into(), role, listed: OnceCell::new() }
    }

    pub fn is_untrusted(&self) -> bool {
        matches!(self.role, Role::Untrusted(_))
    }

    pub fn allows(&self, path: &Path) -> bool {
        path.is_file()
            && match self.role {
                Role::Untrusted(allowed) => allowed.holds(path),
                Role::Solution { forbidden } => {
                    !path.canonicalize().is_ok_and(|real| forbidden.contains(&real))
                }
                Role::Helper { .. } => true,
            }
    }

    /// Reads a file of the author's, if it is allowed and not too large.
    pub fn read(&self, path: &Path) -> Option<SourceFile> {
        let is_small = path.metadata().is_ok_and(|found| found.len() <= LARGEST_FILE);
        (is_small && self.allows(path)).then(|| SourceFile::read(path.into()).ok())?
    }

    /// `main` and the files that it imports. `roots` are more folders to search.
    pub fn imports(
        &self,
        language: &Language,
        main: &Path,
        roots: &[PathBuf],
    ) -> Result<Vec<SourceFile>> {
        let sources = match self.role {
            Role::Untrusted(allowed) => allowed.sources(language, main, roots)?,
            _ => Sources::scan(
                language,
                main,
                Search { roots, is_allowed: &|path| self.allows(path), ..Search::USUAL },
            )?,
        };
        Ok(sources.0)
    }

    /// The files for which `is_wanted` is true, those most likely to go with `near` first.
    pub fn files_near(&self, near: &Path, is_wanted: impl Fn(&Path) -> bool) -> Vec<&PathBuf> {
        let listed = self.listed.get_or_init(|| {
            let is_kept = |found: &walkdir::DirEntry| {
                let is_environment =
                    found.file_type().is_dir() && found.path().join("pyvenv.cfg").exists();
                found.depth() == 0
                    || !files::is_ignored_name(found.file_name())
                        && !is_environment
                        && found.file_name() != "node_modules"
            };
            let walk = WalkDir::new(&self.root)
                .max_depth(12)
                .sort_by_file_name()
                .into_iter()
                .filter_entry(is_kept);
            walk.flatten().take(MOST_ENTRIES).map(walkdir::DirEntry::into_path).collect()
        });
        let mut wanted =
            Vec::from_iter(listed.iter().filter(|path| is_wanted(path) && self.allows(path)));
        wanted.sort_by_cached_key(|path| self.distance(near, path));
        wanted
    }

    /// How far `path` is from `near`. A test or an old copy is farther than any other file.
    pub fn distance(&self, near: &Path, path: &Path) -> (bool, usize) {
        let shared = common_folder([near, path]);
        let below = |own: &Path| own.iter().count() - shared.iter().count();
        (path.strip_prefix(&shared).is_ok_and(is_aside), below(near) + below(path))
    }
}

impl Project {
    /// A program that is built just as its author's files are.
    pub fn of(own: Vec<SourceFile>) -> Self {
        let files = own.iter().map(|file| (file.path.clone(), file.content.clone())).collect();
        Self {
            entry: own[0].path.clone(),
            own,
            files,
            linked: Vec::new(),
            header_folder: None,
            rivals: None,
        }
    }

    pub fn add_own(&mut self, file: SourceFile) {
        if !self.files.contains_key(&file.path) {
            self.files.insert(file.path.clone(), file.content.clone());
            self.own.push(file);
        }
    }

    /// Gives one of `files` another path.
    pub fn rename(&mut self, from: &Path, to: PathBuf) {
        if !self.files.contains_key(&to)
            && let Some(content) = self.files.shift_remove(from)
        {
            let paths = self.linked.iter_mut().chain([&mut self.entry]);
            paths.filter(|path| *path == from).for_each(|path| path.clone_from(&to));
            self.files.insert(to, content);
        }
    }

    pub fn text_of(&self, path: &Path) -> String {
        SourceFile { path: path.into(), content: self.files.get(path).cloned().unwrap_or_default() }
            .text()
    }

    /// Whether the compiler needs nothing but the file that was named.
    pub fn is_plain(&self) -> bool {
        let is_unchanged = |file: &SourceFile| self.files.get(&file.path) == Some(&file.content);
        self.linked.is_empty()
            && self.entry == self.own[0].path
            && self.files.len() == self.own.len()
            && self.own.iter().all(is_unchanged)
    }
}

/// The deepest folder that holds all of `paths`.
pub fn common_folder<'a>(paths: impl IntoIterator<Item = &'a Path>) -> PathBuf {
    let shared = |a: PathBuf, b: PathBuf| {
        a.iter().zip(&b).take_while(|(a, b)| a == b).map(|(part, _)| part).collect()
    };
    paths
        .into_iter()
        .map(|path| files::folder_of(path).to_owned())
        .reduce(shared)
        .unwrap_or_default()
}

pub fn is_header(path: &Path) -> bool {
    has_extension(path, &["h", "hh", "hpp", "hxx", "h++", "tpp", "ipp", "inl"])
}

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension()
        .is_some_and(|own| extensions.iter().any(|known| own.eq_ignore_ascii_case(known)))
}
