//! Lists what looks like a test in a folder, each with the solution that it is named after.
//!
//! A folder may hold thousands of problems, so this reads only names, and sorts nothing.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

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

struct Entry {
    path: PathBuf,
    is_folder: bool,
}

impl Scan {
    /// Scans `home`. With a `source`, that file and those beside it count as solutions too.
    pub fn of(home: &Path, source: Option<&Path>, languages: &Languages) -> Result<Self> {
        let is_source = |entry: &Entry| !entry.is_folder && languages.of(&entry.path).is_some();
        let (mut sources, mut rest): (Vec<_>, Vec<_>) =
            entries(home)?.into_iter().partition(is_source);
        rest.retain(|entry| {
            !(entry.is_folder && discover::has_own_solution(&entry.path, languages))
        });
        let elsewhere =
            source.map(files::folder_of).filter(|own| *own != home && own.starts_with(home));
        sources.extend(elsewhere.into_iter().flat_map(entries).flatten().filter(is_source));
        let sources = Vec::from_iter(sources.into_iter().map(|entry| entry.path));
        let mut owners = Owners::default();
        sources
            .iter()
            .map(PathBuf::as_path)
            .chain(source)
            .for_each(|path| owners.add(&name_of(path)));
        let mut scan = Self { home: home.into(), sources, owners, items: Vec::new() };
        let wanted = source.map(|source| scan.owners.keys_of(&name_of(source)).concat());
        scan.add(rest, (0, None), wanted.as_deref())?;
        Ok(scan)
    }

    /// Adds the entries of one folder, which is `depth` below the home. `problem` is the name of the
    /// folder above that may be a problem's name.
    fn add(
        &mut self,
        all: Vec<Entry>,
        (depth, problem): (usize, Option<&str>),
        wanted: Option<&[String]>,
    ) -> Result<()> {
        let (is_loose, is_large) = (depth == 0, all.len() > MANY_FILES);
        let mut seen_owners = Vec::new();
        for Entry { path, is_folder } in all {
            let name = files::name_of(&path);
            // Two owners prove that the folder is shared, and the other problems no longer matter.
            if is_large
                && seen_owners.len() > 1
                && !is_folder
                && wanted.is_some_and(|keys| !may_have_key(&name, keys))
            {
                continue;
            }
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
                        self.add(entries(&path).unwrap_or_default(), (depth + 1, problem), wanted)?;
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
            if let Some(owner) = owner.as_ref().filter(|own| {
                matches!(kind, Kind::Input | Kind::Suite(_))
                    && seen_owners.len() < 2
                    && !seen_owners.contains(*own)
                    && owners::problem_name(own).is_some()
            }) {
                seen_owners.push(owner.clone());
            }
            self.items.push(Item { path, kind, label, owner, is_loose });
        }
        Ok(())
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

/// A quick test that is true for every name that has one of `keys`, and for few others.
fn may_have_key(name: &str, keys: &[String]) -> bool {
    let letters = |text: &str| String::from_iter(text.chars().filter(|c| c.is_alphanumeric()));
    let name = letters(name).to_lowercase();
    keys.iter().any(|key| {
        if key.contains('_') { name.contains(&letters(key)) } else { name.contains(key) }
    })
}

fn is_data(path: &Path) -> bool {
    path.extension().is_some_and(|own| {
        ["txt", "dat", "res", "zip"].iter().any(|end| own.eq_ignore_ascii_case(end))
    })
}

fn entries(folder: &Path) -> Result<Vec<Entry>> {
    let entry = |found: std::io::Result<fs::DirEntry>| {
        let (kind, path) = found.and_then(|found| Ok((found.file_type()?, found.path())))?;
        Ok(Entry { is_folder: kind.is_dir() || kind.is_symlink() && path.is_dir(), path })
    };
    let listed = fs::read_dir(folder).and_then(|listed| listed.map(entry).collect());
    listed.with_context(|| format!("cannot read {}", files::shown(folder)))
}
