//! Computes a digest of the files in a problem's folder that its programs might read.
//!
//! A program may compute a file's name, so its source does not tell which files it needs.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::time::SystemTime;

use anyhow::Result;
use walkdir::{DirEntry, WalkDir};

use crate::base::files;
use crate::base::units::KIB;
use crate::cache::{Key, Stamp};
use crate::engine::Engine;
use crate::problem::Problem;

/// If a folder has more entries than this, the cached outputs of its programs are never reused.
const MOST_ENTRIES: usize = 20_000;
/// Only this much of a file is read. The time of its last change stands for the rest.
const LARGEST_READ: u64 = 64 * KIB;
/// The extensions of headers, which the compiler already tracks.
const HEADERS: [&str; 3] = ["h", "hh", "hpp"];
/// Directly in the problem's folder, these files are statements and reports, and not data.
const DOCUMENTS: [&str; 3] = ["html", "md", "pdf"];

pub fn data_digest(engine: &Engine, problem: &Problem) -> Result<blake3::Hash> {
    engine.data_digests.get(&problem.folder.to_string_lossy(), || {
        let mut key = Key::new("data");
        if !problem.helpers_work_in_its_folder() {
            return Ok(key.digest());
        }
        let walk = WalkDir::new(&problem.folder).follow_links(true).sort_by_file_name();
        let wanted = |entry: &DirEntry| entry.depth() == 0 || may_be_data(engine, problem, entry);
        for (count, entry) in walk.into_iter().filter_entry(wanted).flatten().enumerate() {
            if count == MOST_ENTRIES {
                return Ok(key.text(format!("{:?}", SystemTime::now())).digest());
            }
            if entry.file_type().is_file()
                && let Some(state) = state_of(entry.path())
            {
                key = key.text(entry.path().strip_prefix(&problem.folder)?).bytes(state);
            }
        }
        Ok(key.digest())
    })
}

/// Leaves out solutions, tests and build folders. They change often, and are not data for a helper.
fn may_be_data(engine: &Engine, problem: &Problem, entry: &DirEntry) -> bool {
    let path = entry.path();
    if files::is_ignored_name(entry.file_name()) || problem.rules.not_data.contains(path) {
        return false;
    }
    if entry.file_type().is_dir() {
        let is_built = ["CACHEDIR.TAG", "pyvenv.cfg"].iter().any(|mark| path.join(mark).exists());
        let is_closed = problem.secrets.iter().any(|secret| secret == path);
        let is_cache = path == engine.cache.folder();
        return !(is_built || is_closed || is_cache || path.ends_with("node_modules"));
    }
    let is_among =
        |all: [&str; 3]| path.extension().is_some_and(|own| all.iter().any(|end| own == *end));
    let is_other = is_among(HEADERS) || is_among(DOCUMENTS) && entry.depth() == 1;
    !is_other && engine.languages().of(path).is_none()
}

/// Bytes that change whenever the file does. `None` for a compiled program.
fn state_of(path: &Path) -> Option<Vec<u8>> {
    let mut start = Vec::new();
    File::open(path).ok()?.take(LARGEST_READ).read_to_end(&mut start).ok()?;
    if files::is_machine_code(&start) {
        return None;
    }
    if start.len() as u64 == LARGEST_READ {
        start.extend(format!("{:?}", Stamp::of(path)).bytes());
    }
    Some(start)
}
