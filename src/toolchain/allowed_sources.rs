//! Decides which files belong to an untrusted solution. The compiler gets copies of only these.

use std::cell::Cell;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::Language;
use super::sources::{Search, Sources};
use crate::base::files;
use crate::base::units::{MIB, show_size};

const LARGEST_FILE: u64 = 2 * MIB;
const ALL_FILES: u64 = 8 * MIB;

/// The folder from which an untrusted solution may take its source files.
#[derive(Clone)]
pub struct AllowedSources {
    /// The author's own folder, with links resolved.
    pub folder: PathBuf,
    /// Other people's files and folders. They may not be read, even if they are inside `folder`.
    pub closed: Vec<PathBuf>,
}

/// The error for an untrusted source that is too large, or is a link to a forbidden file.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct SourceRefused(String);

impl AllowedSources {
    /// Reads `main` and the allowed files that it imports. Returns each path with its content.
    pub fn read(&self, language: &Language, main: &Path) -> Result<Vec<(PathBuf, Vec<u8>)>> {
        let sources = self.sources(language, main)?.0;
        Ok(sources.into_iter().map(|file| (file.path, file.content)).collect())
    }

    pub fn sources(&self, language: &Language, main: &Path) -> Result<Sources> {
        let refusal = |why: &str| SourceRefused(format!("{} {why}", files::name_of(main)));
        ensure!(
            !main.is_symlink() || self.holds(main),
            refusal("is a link that leads out of the submission, so it is not followed")
        );
        let size = |path: &Path| path.metadata().map_or(0, |found| found.len());
        let too_large =
            format!("is larger than the {} that a source may be", show_size(LARGEST_FILE));
        ensure!(size(main) <= LARGEST_FILE, refusal(&too_large));
        let total = Cell::new(size(main));
        let is_allowed = &|path: &Path| {
            let fits = size(path) <= LARGEST_FILE.min(ALL_FILES - total.get());
            let is_admitted = fits && self.holds(path);
            total.set(ALL_FILES.min(total.get() + if is_admitted { size(path) } else { 0 }));
            is_admitted
        };
        Sources::scan(language, main, Search { is_allowed, takes_packages: true, ..Search::USUAL })
    }

    /// Whether `path` belongs to the author, both as written and after links are resolved.
    pub fn holds(&self, path: &Path) -> bool {
        let is_inside = |path: &Path| {
            // Hidden files are refused, because a checkout's `.git` and `.env` hold secrets.
            let is_hidden =
                |inside: &Path| inside.iter().any(|part| part.as_encoded_bytes().starts_with(b"."));
            let closes =
                |closed: &PathBuf| path.starts_with(closed) && closed.starts_with(&self.folder);
            path.strip_prefix(&self.folder).is_ok_and(|inside| !is_hidden(inside))
                && !self.closed.iter().any(closes)
        };
        is_inside(path) && path.canonicalize().is_ok_and(|real| is_inside(&real))
    }
}
