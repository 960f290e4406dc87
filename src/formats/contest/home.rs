//! Finds the folder that holds a solution's tests.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::own_tests::{Evidence, OwnTests};
use super::scan::{self, Scan};
use super::{owners, tools};
use crate::base::files;
use crate::formats::discover;
use crate::problem::COLLECTION;
use crate::toolchain::Languages;

/// The tests of a solution in a folder with one of these names may be in the folder above.
const SOURCE_FOLDERS: [&str; 16] = [
    "src",
    "bin",
    "examples",
    "source",
    "code",
    "main",
    "solutions",
    "solution",
    "sol",
    "sols",
    "cpp",
    "c++",
    "python",
    "py",
    "java",
    "rust",
];
/// How many folders above a solution its problem may be.
const FOLDERS_ABOVE: usize = 4;
const MOST_PROBLEMS: usize = 100;

/// Where a solution's problem is.
#[derive(Clone, PartialEq)]
pub struct Found {
    /// A folder or a zip file.
    pub place: PathBuf,
    /// `None` if the problem describes itself, as with a `problem.toml`.
    pub own: Option<OwnTests>,
    /// Whether the solution has no tests of its own, and gets those of the current folder.
    pub is_borrowed: bool,
}

impl Found {
    pub fn at(place: PathBuf) -> Self {
        Self { place, own: None, is_borrowed: false }
    }

    fn with(home: &Path, own: OwnTests, source: &Path) -> Self {
        Self {
            own: Some(OwnTests { header: tools::header_of(source), ..own }),
            ..Self::at(home.into())
        }
    }
}

/// Finds the problem of `source`, which must be absolute. `is_declared` tells whether a folder has a
/// file that describes its problem. If nothing is found, the result is the current folder.
pub fn find(source: &Path, languages: &Languages, is_declared: fn(&Path) -> bool) -> Result<Found> {
    let (folder, here) = (files::folder_of(source), files::canonical(".".as_ref())?);
    // Tests that a solution brings into a problem's folder do not replace the problem's.
    let enclosing = Some(&*here).filter(|here| folder.starts_with(here) && *here != folder);
    if let Some(place) = [folder].into_iter().chain(enclosing).find(|place| is_declared(place)) {
        return Ok(Found::at(place.into()));
    }
    let mut seen = Vec::new();
    for home in homes(source) {
        if home != folder && is_declared(&home) {
            return Ok(Found::at(home));
        }
        let (own, evidence) =
            Scan::of(&home, Some(source), languages)?.tests_of(source, languages)?;
        if evidence == Evidence::Tests {
            return Ok(Found::with(&home, own, source));
        }
        seen.push((home, own, evidence));
    }
    if let Some((home, suite)) = tools::distant_suite(source) {
        let own = OwnTests {
            shared_as: Some(scan::name_of(source)),
            suites: vec![suite],
            ..OwnTests::default()
        };
        return Ok(Found::with(&home, own, source));
    }
    if let Some(place) =
        folder.ancestors().skip(1).take(FOLDERS_ABOVE).find(|place| is_declared(place))
    {
        return Ok(Found::at(place.into()));
    }
    let is_here_seen = seen.iter().any(|(home, ..)| *home == here);
    let are_two_problems = folder.parent() == here.parent()
        && [folder, &here].iter().all(|own| owners::is_like_a_problem(&files::name_of(own)));
    if !is_here_seen && !are_two_problems {
        if is_declared(&here) {
            return Ok(Found::at(here));
        }
        let (own, evidence) =
            Scan::of(&here, Some(source), languages)?.tests_of(source, languages)?;
        let is_among_problems =
            || enclosing.is_some() && has_neighbours_with_tests(folder, languages);
        // A tool's file of tests is for one source file, not for every file of that name.
        if !own.suites.is_empty() || evidence != Evidence::Nothing && is_among_problems() {
            return Ok(Found::with(folder, seen.swap_remove(0).1, source));
        }
        if evidence == Evidence::Tests {
            return Ok(Found { is_borrowed: true, ..Found::with(&here, own, source) });
        }
        seen.push((here.clone(), own, evidence));
    }
    // With no tests anywhere, the current folder may still have the reference and the generators.
    let with_scratch = seen.iter().position(|(.., evidence)| *evidence == Evidence::Scratch);
    let current = seen.iter().position(|(home, own, _)| *home == here && own.shared_as.is_none());
    let (home, own, _) = seen.swap_remove(with_scratch.or(current).unwrap_or(0));
    Ok(Found::with(&home, own, source))
}

/// Whether the folders beside `folder` are problems, each with a solution and its tests. Tests further
/// up are then not for `folder` either.
fn has_neighbours_with_tests(folder: &Path, languages: &Languages) -> bool {
    let beside = files::list_folder(files::folder_of(folder)).unwrap_or_default().into_iter();
    let beside = beside.filter(|other| other.is_dir() && !discover::is_test_folder(other));
    let has_tests = |scan: &Scan| {
        let tests = scan.sources.first().and_then(|source| scan.tests_of(source, languages).ok());
        tests.is_some_and(|(_, evidence)| evidence == Evidence::Tests)
    };
    let scans = beside.take(MOST_PROBLEMS).flat_map(|other| Scan::of(&other, None, languages));
    scans.filter(has_tests).nth(1).is_some()
}

/// The problem of `source` in a folder that the user named. All its tests count, unless the source
/// lies in the folder and some of them are named after it.
pub fn find_in(folder: &Path, source: &Path, languages: &Languages) -> Result<Found> {
    if !homes(source).iter().any(|home| home == folder) {
        return Ok(Found::at(folder.into()));
    }
    let (own, evidence) = Scan::of(folder, Some(source), languages)?.tests_of(source, languages)?;
    Ok(Found::with(
        folder,
        if evidence == Evidence::Tests { own } else { OwnTests::default() },
        source,
    ))
}

/// If the solutions in `folder` do not all have the same tests, those that have any, and the rest.
pub fn solutions_with_own_tests(
    folder: &Path,
    languages: &Languages,
) -> Result<Option<[Vec<PathBuf>; 2]>> {
    let scan = Scan::of(folder, None, languages)?;
    let has_folders = scan.items.iter().any(|item| matches!(item.kind, scan::Kind::Folder));
    if scan.owners_with_tests(languages).is_empty() && !has_folders {
        return Ok(None);
    }
    ensure!(
        scan.sources.len() <= MOST_PROBLEMS,
        "{} holds more than {MOST_PROBLEMS} solutions of different problems; name one, as in `judge run {}`",
        files::shown(folder),
        files::shown(&scan.sources[0])
    );
    let (mut with_tests, mut without, mut are_special) = (Vec::new(), Vec::new(), false);
    let mut sources = scan.sources.clone();
    sources.retain(|source| {
        !discover::is_named_like_a_helper(source)
            && !files::stem_of(source).eq_ignore_ascii_case("reference")
    });
    sources.sort_by(|a, b| natord::compare(&a.to_string_lossy(), &b.to_string_lossy()));
    for source in sources {
        let (own, evidence) = scan.tests_of(&source, languages)?;
        are_special |= own.shared_as.is_some() || !own.files.is_empty() || !own.suites.is_empty();
        if evidence == Evidence::Tests { with_tests.push(source) } else { without.push(source) }
    }
    Ok((are_special && !with_tests.is_empty()).then_some([with_tests, without]))
}

/// The folders that may hold the tests of `source`, the nearest first.
pub fn homes(source: &Path) -> Vec<PathBuf> {
    let folder = files::folder_of(source);
    let mut homes = vec![folder.to_owned()];
    let is_for_sources = |folder: &&Path| {
        SOURCE_FOLDERS.contains(&&*files::name_of(folder).to_lowercase())
            || files::folder_of(folder).ends_with("src/bin")
    };
    let above = folder.ancestors().take(FOLDERS_ABOVE).take_while(is_for_sources);
    homes.extend(above.filter_map(Path::parent).map(Into::into));
    // `solutions/sum/a.cpp` solves `problems/sum` or `sum`, or it lies inside `sum`.
    if let (Some(name), Some(parent)) = (folder.file_name(), folder.parent())
        && parent.ends_with("solutions")
    {
        let top = files::folder_of(parent);
        let named = [top.join(COLLECTION).join(name), top.join(name), top.into()];
        homes.extend(named.into_iter().filter(|place| place.ends_with(name) && place.is_dir()));
    }
    homes
}
