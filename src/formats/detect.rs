//! Recognises a problem's format, and calls the loader for it.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::{LoadOptions, cms, icpc, library_checker, native, package, polygon, unsupported};
use crate::base::data::Data;
use crate::base::{archive, files};
use crate::cache::Key;
use crate::problem::Problem;
use crate::toolchain::Languages;

/// Loads the problem at `place`, which is a folder or a zip file.
pub fn load(place: &Path, languages: &Languages, options: LoadOptions) -> Result<Problem> {
    let place = files::canonical(place)?;
    let folder = if place.is_file() { unpack(&place)? } else { place.clone() };
    let mut problem = match loader(&folder) {
        Some(load) => load(&folder, languages).map(|problem| Problem {
            reference: options.reference.or(problem.reference),
            ..problem
        })?,
        None => native::load(&folder, languages, options)?,
    };
    if place.is_file() {
        problem.name = files::stem_of(&place);
        problem.secrets.push(place);
    }
    Ok(problem)
}

type Loader = fn(&Path, &Languages) -> Result<Problem>;

/// The loader for the package in `folder`, or `None` if the folder is not a package.
fn loader(folder: &Path) -> Option<Loader> {
    let marks: [(&str, Loader); 5] = [
        ("problem.yaml", icpc::load),
        ("domjudge-problem.ini", icpc::load),
        ("problem.xml", polygon::load),
        ("info.toml", library_checker::load),
        ("data/secret", icpc::load),
    ];
    let found = marks.into_iter().find(|(mark, _)| folder.join(mark).exists());
    // The Hydro format also has a problem.yaml, and must not be read as an ICPC package.
    let found = found
        .filter(|_| folder.join("data").exists() || !folder.join("testdata/config.yaml").exists());
    let found = found.map(|(_, loader)| loader);
    let found = found.or_else(|| cms::manifest(folder).map(|_| cms::load as Loader));
    let found =
        found.or_else(|| unsupported::is_in(folder).then_some(unsupported::refuse as Loader));
    found.filter(|_| !native::has_manifest(folder))
}

pub fn is_archive(path: &Path) -> bool {
    path.extension().is_some_and(|extension| {
        ["zip", "kpp"].iter().any(|known| extension.eq_ignore_ascii_case(known))
    }) && path.is_file()
}

/// Unpacks the archive into the cache, and returns the folder that holds its problem.
fn unpack(zip: &Path) -> Result<PathBuf> {
    let key = Key::new("archives").with(Data::Written(zip.into()).digest()?);
    let mut folder = package::cached_folder(&key, |draft| archive::extract(zip, draft))?;
    files::show_as(&folder, zip);
    while let ([only], false) = (&files::list_folder(&folder)?[..], is_problem(&folder)) {
        ensure!(only.is_dir(), "{} holds no problem in a known format", files::shown(zip));
        folder = only.clone();
    }
    Ok(folder)
}

pub fn is_problem(place: &Path) -> bool {
    is_archive(place) || loader(place).is_some() || native::is_in(place)
}

/// Whether `place` has a file that describes its problem. This is quick even for a huge folder.
pub fn is_declared(place: &Path) -> bool {
    let names = ["problem.toml", "Problem.toml", "PROBLEM.TOML", "Problem.TOML", "problem.TOML"];
    place.is_file()
        || names.iter().any(|name| place.join(name).is_file())
        || loader(place).is_some()
}
