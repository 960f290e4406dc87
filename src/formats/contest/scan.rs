//! Lists what looks like a test in a folder, each with the solution that it is named after.
//!
//! A folder may hold thousands of problems, so this reads only names, and sorts nothing.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use memchr::memmem::Finder;

use super::owners::{self, Owners};
use super::tools::{self, Reader};
use crate::base::files;
use crate::formats::discover::{self, names};
use crate::toolchain::Languages;

/// The hidden folders in which tools keep tests.
const HIDDEN_FOLDERS: [&str; 3] = [".cph", ".testcases", ".tests"];
const DEEPEST: usize = 6;
/// In a folder with more files than this, only the files that may be one solution's are examined.
const MANY_FILES: usize = 1000;
const SAMPLED_SOURCES: usize = 6;

/// The solutions and the test-like files of a folder.
pub struct Scan {
    pub home: PathBuf,
    pub sources: Vec<PathBuf>,
    pub owners: Owners,
    pub items: Vec<Item>,
}

/// A file or a folder that may hold tests.
pub struct Item {
    pub path: PathBuf,
    pub kind: Kind,
    /// The name that tells its problem. That of its folder, for a file such as `tests/b/1.in`.
    pub label: String,
    /// The key of the solution that it is named after.
    pub owner: Option<String>,
    /// Whether it lies directly in the folder that was scanned.
    pub is_loose: bool,
}

#[derive(Clone, Copy)]
pub enum Kind {
    Input,
    Answer,
    /// A file in a folder of tests, with a name that is neither an input's nor an answer's.
    Unknown,
    /// A folder that is named after a problem. It has not been read.
    Folder,
    /// Another tool's file, which holds all the tests of one solution.
    Suite(Reader),
}

/// The names in a folder, each with whether it is a folder itself.
type Names = Vec<(OsString, bool)>;

/// The keys that a name must contain in order to be examined. With none, every name is.
struct Wanted(Vec<Finder<'static>>);

struct Entry {
    path: PathBuf,
    is_folder: bool,
}

impl Scan {
    /// Scans `home`. With a `source`, that file and those beside it count as solutions too.
    pub fn of(home: &Path, source: Option<&Path>, languages: &Languages) -> Result<Self> {
        let names = names_in(home)?;
        let elsewhere =
            source.map(files::folder_of).filter(|own| *own != home && own.starts_with(home));
        let others =
            elsewhere.into_iter().flat_map(|folder| names_in(folder).map(|names| (folder, names)));
        let listed = Vec::from_iter([(home, names)].into_iter().chain(others));
        // In a large folder, a few other problems are enough to show that the folder is shared.
        if let Some(source) =
            source.filter(|_| listed.iter().any(|(_, names)| names.len() > MANY_FILES))
        {
            let mut own = Owners::default();
            own.add(&name_of(source));
            let names = listed.iter().flat_map(|(_, names)| names).map(|(name, _)| Path::new(name));
            let sample = names.filter(|name| languages.of(name).is_some()).take(SAMPLED_SOURCES);
            let keys = own
                .keys_of(&name_of(source))
                .concat()
                .into_iter()
                .chain(sample.map(|name| owners::key_of(&files::stem_of(name))));
            let scan = Self::of_some(&listed, Some(source), languages, &Wanted::with_keys(keys))?;
            if scan.problems_seen() > 2 {
                return Ok(scan);
            }
        }
        Self::of_some(&listed, source, languages, &Wanted(Vec::new()))
    }

    /// `listed` holds the names in the home, and then those in the source's own folder.
    fn of_some(
        listed: &[(&Path, Names)],
        source: Option<&Path>,
        languages: &Languages,
        wanted: &Wanted,
    ) -> Result<Self> {
        let is_source = |entry: &Entry| !entry.is_folder && languages.of(&entry.path).is_some();
        let home = listed[0].0;
        let (mut sources, mut rest): (Vec<_>, Vec<_>) =
            wanted.among(home, &listed[0].1).into_iter().partition(is_source);
        rest.retain(|entry| {
            !(entry.is_folder && discover::has_own_solution(&entry.path, languages))
        });
        sources.extend(
            listed[1..]
                .iter()
                .flat_map(|(folder, names)| wanted.among(folder, names))
                .filter(is_source),
        );
        let sources = Vec::from_iter(sources.into_iter().map(|entry| entry.path));
        let mut owners = Owners::default();
        sources
            .iter()
            .map(PathBuf::as_path)
            .chain(source)
            .for_each(|path| owners.add(&name_of(path)));
        let mut scan = Self { home: home.into(), sources, owners, items: Vec::new() };
        scan.add(rest, (0, None), wanted);
        Ok(scan)
    }

    fn problems_seen(&self) -> usize {
        let tests =
            self.items.iter().filter(|item| !matches!(item.kind, Kind::Answer | Kind::Unknown));
        HashSet::<_>::from_iter(tests.filter_map(|item| owners::problem_name(item.owner.as_ref()?)))
            .len()
    }

    /// Adds the entries of one folder, which is `depth` below the home. `problem` is the name of the
    /// folder above that may be a problem's name.
    fn add(&mut self, all: Vec<Entry>, (depth, problem): (usize, Option<&str>), wanted: &Wanted) {
        let is_loose = depth == 0;
        for Entry { path, is_folder } in all {
            let name = files::name_of(&path);
            let is_hidden = files::is_ignored_name(name.as_ref());
            let (kind, label, owner) = if is_folder {
                let is_for_tests = HIDDEN_FOLDERS.contains(&&*name)
                    || !is_hidden && discover::is_test_folder(&path);
                let owner = self.owners.of_folder(&name).filter(|_| {
                    !is_for_tests && !is_hidden && !owners::is_generic(&name)
                        || name.len() > 2 && name.parse::<u64>().is_ok()
                });
                if owner.is_some()
                    || is_loose && !is_for_tests && owners::is_named_test_folder(&name)
                {
                    (Kind::Folder, name, owner)
                } else {
                    if (is_for_tests || !is_loose && !is_hidden) && depth < DEEPEST {
                        let problem = problem.or((!is_for_tests).then_some(&name));
                        // The usual search for tests reports a folder that cannot be read.
                        let inside = wanted.among(&path, &names_in(&path).unwrap_or_default());
                        self.add(inside, (depth + 1, problem), wanted);
                    }
                    continue;
                }
            } else if let Some((reader, stem)) =
                tools::reader_of(&path).filter(|_| problem.is_none())
            {
                (Kind::Suite(reader), stem.clone(), Some(owners::key_of(&stem)))
            } else if is_hidden {
                continue;
            } else if let Some(label) = names::label_of(&path) {
                let owner = self.owners.of_file(&label).filter(|_| problem.is_none());
                let kind = if label.is_input { Kind::Input } else { Kind::Answer };
                (kind, problem.map_or(label.name, Into::into), owner)
            } else if !is_loose || name.starts_with(|c: char| c.is_alphanumeric()) && is_data(&path)
            {
                let label =
                    names::Label { name: files::stem_of(&path), is_whole: false, is_input: false };
                (Kind::Unknown, label.name.clone(), self.owners.of_file(&label))
            } else {
                continue;
            };
            self.items.push(Item { path, kind, label, owner, is_loose });
        }
    }
}

impl Wanted {
    fn with_keys(keys: impl Iterator<Item = String>) -> Self {
        let letters = |key: String| Vec::from_iter(key.bytes().filter(u8::is_ascii_alphanumeric));
        Self(keys.map(|key| Finder::new(&letters(key)).into_owned()).collect())
    }

    /// The entries of `folder` that may matter. A small folder is taken whole.
    fn among(&self, folder: &Path, names: &Names) -> Vec<Entry> {
        let mut letters = Vec::new();
        let is_wanted = |(name, is_folder): &&(OsString, bool)| {
            letters.clear();
            letters.extend(
                name.as_encoded_bytes()
                    .iter()
                    .filter(|byte| byte.is_ascii_alphanumeric())
                    .map(u8::to_ascii_lowercase),
            );
            self.0.is_empty()
                || names.len() <= MANY_FILES
                || self.0.iter().any(|key| key.find(&letters).is_some())
                || *is_folder
                    && (name.as_encoded_bytes().starts_with(b".")
                        || discover::is_test_folder(name.as_ref()))
        };
        names
            .iter()
            .filter(is_wanted)
            .map(|(name, is_folder)| Entry { path: folder.join(name), is_folder: *is_folder })
            .collect()
    }
}

/// The name of a solution. For Cargo's `src/bin/a/main.rs`, that is `a`.
pub fn name_of(source: &Path) -> String {
    let folder = files::folder_of(source);
    let is_binary_folder = source.ends_with("main.rs") && files::folder_of(folder).ends_with("bin");
    if is_binary_folder { files::name_of(folder) } else { files::stem_of(source) }
}

/// Whether a new or changed `path` could give some solution another test.
pub fn may_hold_a_test(path: &Path) -> bool {
    let name = files::name_of(path);
    let is_visible = !files::is_ignored_name(name.as_ref());
    tools::reader_of(path).is_some()
        || is_visible && names::is_named_like_a_test(path) && !names::is_compiled(path)
        || (HIDDEN_FOLDERS.contains(&&*name) || discover::is_test_folder(path)) && path.is_dir()
}

/// The test files in a folder that is named after a solution. None if it has programs of its own,
/// because it is then another problem's folder, or a collection of problems.
pub fn tests_in(folder: &Path, languages: &Languages) -> Result<Vec<PathBuf>> {
    let is_source =
        |path: &Path| languages.of(path).is_some() && !discover::is_named_like_a_helper(path);
    let walk = walkdir::WalkDir::new(folder).max_depth(3).into_iter().flatten();
    if walk.into_iter().any(|found| is_source(found.path())) {
        return Ok(Vec::new());
    }
    let inside = files::files_under(folder)?;
    let has_inputs =
        inside.iter().any(|path| names::label_of(path).is_some_and(|label| label.is_input));
    Ok(if has_inputs { inside } else { Vec::new() })
}

fn is_data(path: &Path) -> bool {
    path.extension().is_some_and(|own| {
        ["txt", "dat", "res", "zip"].iter().any(|end| own.eq_ignore_ascii_case(end))
    })
}

fn names_in(folder: &Path) -> Result<Names> {
    let entry = |found: std::io::Result<fs::DirEntry>| {
        let (kind, found) = found.and_then(|found| Ok((found.file_type()?, found)))?;
        Ok((found.file_name(), kind.is_dir() || kind.is_symlink() && found.path().is_dir()))
    };
    let listed = fs::read_dir(folder).and_then(|listed| listed.map(entry).collect());
    listed.with_context(|| format!("cannot read {}", files::shown(folder)))
}
