//! Packs a prepared problem into one zip, so that a worker can judge without generating tests.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use walkdir::WalkDir;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::packed_problem::PackedProblem;
use crate::base::data::Data;
use crate::base::units::MIB;
use crate::base::{archive, files};
use crate::cache::Key;
use crate::engine::{Engine, PreparedProblem, PreparedTest};
use crate::problem::Problem;

const MANIFEST: &str = "problem";
const FILES: &str = "files";

/// A checker may read any file of its problem. So the problem's folder is sent too, if it has at
/// most this many files and bytes.
const SMALL_FOLDER: (usize, u64) = (2000, 64 * MIB);

/// A problem that a worker has received, with its tests.
pub struct UnpackedProblem {
    pub problem: Problem,
    pub tests: Vec<Option<PreparedTest>>,
}

/// Writes the zip to `file`. The same problem always gives the same bytes.
pub fn pack(prepared: &PreparedProblem, file: &File) -> Result<()> {
    let programs = &prepared.programs;
    let (packed, to_send) = PackedProblem::of(programs.problem, |source| {
        Ok(programs.helper(source)?.program.files_to_run())
    })?;
    let mut zip = ZipWriter::new(BufWriter::new(file));
    let mut add = |name: &str, data: &Data, mode: u32| {
        let options = SimpleFileOptions::default()
            .compression_level(Some(1))
            .unix_permissions(mode)
            .large_file(true);
        zip.start_file(name, options)?;
        data.write_to(&mut zip)
    };
    add(MANIFEST, &Data::from(&postcard::to_stdvec(&packed)?[..]), 0o644)?;
    for (index, test) in prepared.tests.iter().flatten().enumerate() {
        add(&format!("{index}.in"), &test.input, 0o644)?;
        test.answer.iter().try_for_each(|answer| add(&format!("{index}.ans"), answer, 0o644))?;
    }
    let mut paths = BTreeSet::from_iter(files_for_checker(programs.problem));
    for path in to_send {
        paths.extend(files::files_under(&path)?);
    }
    for path in paths {
        let (name, mode) =
            (files::place_under(FILES.as_ref(), &path), path.metadata()?.permissions().mode());
        let name = name
            .to_str()
            .with_context(|| format!("the name of {} is not UTF-8; rename it", path.display()))?;
        add(name, &Data::Written(path.clone()), mode)?;
    }
    Ok(zip.finish()?.flush()?)
}

fn files_for_checker(problem: &Problem) -> Vec<PathBuf> {
    if problem.rules.is_package || !problem.has_checker_program() && problem.interactor.is_none() {
        return Vec::new();
    }
    let tests = BTreeSet::from_iter(problem.tests.iter().flat_map(|test| test.files()));
    let is_wanted = |found: &walkdir::DirEntry| {
        let is_secret = problem.secrets.iter().any(|secret| secret == found.path());
        found.depth() == 0
            || !(is_secret
                || files::is_ignored_name(found.file_name())
                || tests.contains(found.path()))
    };
    let walk = WalkDir::new(&problem.folder).follow_links(true).into_iter();
    let walk = walk.filter_entry(is_wanted).flatten();
    let found =
        Vec::from_iter(walk.filter(|found| found.file_type().is_file()).take(SMALL_FOLDER.0 + 1));
    let size: u64 =
        found.iter().flat_map(walkdir::DirEntry::metadata).map(|found| found.len()).sum();
    let is_small = found.len() <= SMALL_FOLDER.0 && size <= SMALL_FOLDER.1;
    found.into_iter().filter(|_| is_small).map(walkdir::DirEntry::into_path).collect()
}

/// Unpacks the problem called `name`. If the problem is not in the cache, `fetch` is called to
/// write its zip into a file.
pub fn unpack(
    engine: &Engine,
    name: &str,
    fetch: impl FnOnce(&File) -> Result<()>,
) -> Result<UnpackedProblem> {
    let entry = engine.cache.entry_or(&Key::new("parcels").text(name), |draft| {
        let zip = tempfile::NamedTempFile::new_in(engine.cache.drafts())
            .with_context(|| engine.cache.cannot_write())?;
        fetch(zip.as_file())?;
        archive::extract(zip.path(), draft)
    })?;
    let packed: PackedProblem = postcard::from_bytes(&fs::read(entry.folder.join(MANIFEST))?)
        .context("the problem was packed by another version of judge")?;
    let root = entry.folder.join(FILES);
    files::show_as(&root, Path::new("/"));
    let problem = packed.into_problem(&root, |index| {
        let [input, answer] =
            ["in", "ans"].map(|extension| entry.folder.join(format!("{index}.{extension}")));
        (input, Some(answer).filter(|answer| answer.exists()))
    });
    fs::create_dir_all(&problem.folder)?;
    // The tests were decoded before they were packed, so they are read byte for byte.
    let tests = problem.tests.iter().map(|test| {
        let mut data = test.files().map(|path| Data::Written(path.into()));
        let settings = Arc::clone(&test.settings);
        Some(PreparedTest { input: data.next()?, answer: data.next(), settings })
    });
    Ok(UnpackedProblem { tests: tests.collect(), problem })
}
