//! Decides which files belong to an untrusted solution. The compiler gets copies of only these.

use std::cell::Cell;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

use super::sources::{Search, SourceFile, Sources};
use super::{Language, notebook};
use crate::base::files;
use crate::base::units::{MIB, show_size};

const LARGEST_FILE: u64 = 2 * MIB;
const LARGEST_NOTEBOOK: u64 = 16 * MIB;
const ALL_FILES: u64 = 8 * MIB;

/// The most bytes that an untrusted source may have. A notebook also holds its pictures.
pub fn largest_source(path: &Path) -> u64 {
    if notebook::is_notebook(path) { LARGEST_NOTEBOOK } else { LARGEST_FILE }
}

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
    /// Whether `folder` has the name of a project's folder of sources, so that the project's headers
    /// and data may lie beside it.
    pub fn is_source_folder(folder: &Path) -> bool {
        ["src", "source", "sources"].contains(&&*files::name_of(folder).to_lowercase())
    }

    /// Reads `main` and the allowed files that it imports. Returns each path with its content.
    pub fn read(&self, language: &Language, main: &Path) -> Result<Vec<(PathBuf, Vec<u8>)>> {
        let sources = self.sources(language, main, &[])?.0;
        Ok(sources.into_iter().map(|file| (file.path, file.content)).collect())
    }

    /// Like [`Self::read`]. `roots` are more folders in which imports are looked for.
    pub fn sources(&self, language: &Language, main: &Path, roots: &[PathBuf]) -> Result<Sources> {
        let refusal = |why: &str| SourceRefused(format!("{} {why}", files::name_of(main)));
        ensure!(
            !main.is_symlink() || self.holds(main),
            refusal("is a link that leads out of the submission, so it is not followed")
        );
        let size = |path: &Path| path.metadata().map_or(0, |found| found.len());
        let is_notebook = notebook::is_notebook(main);
        let largest = largest_source(main);
        let too_large = format!("is larger than the {} that a source may be", show_size(largest));
        ensure!(size(main) <= largest, refusal(&too_large));
        if is_notebook && let Err(error) = SourceFile::read(main.into()) {
            bail!(refusal(&format!(
                "cannot be used: {}",
                error.chain().nth(1).map(ToString::to_string).unwrap_or_default()
            )));
        }
        let total = Cell::new(size(main).min(LARGEST_FILE));
        let is_allowed = &|path: &Path| {
            let fits = size(path) <= LARGEST_FILE.min(ALL_FILES - total.get());
            let is_admitted = fits && self.holds(path);
            total.set(ALL_FILES.min(total.get() + if is_admitted { size(path) } else { 0 }));
            is_admitted
        };
        Sources::scan(
            language,
            main,
            Search { roots, is_allowed, takes_packages: true, ..Search::USUAL },
        )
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
