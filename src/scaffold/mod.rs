//! Makes new problem folders: from a template, or from what Competitive Companion sends.

pub mod companion;
mod samples;
pub mod server;
pub mod template;

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::base::files;

/// The files of a new problem: each name, and its content.
pub type Draft = Vec<(String, Vec<u8>)>;

/// Where new problems go: into `problems/` if there is one here.
pub fn home() -> PathBuf {
    let collection = Path::new(crate::problem::COLLECTION);
    if collection.is_dir() { collection.into() } else { PathBuf::new() }
}

pub fn is_taken(folder: &Path) -> bool {
    folder.symlink_metadata().is_ok()
}

/// Writes one new file, and replaces nothing.
pub fn create_file(path: &Path, content: &[u8]) -> Result<()> {
    require_free(path)?;
    let folder = files::folder_of(path);
    fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
    files::create_atomically(path, content)
}

fn require_free(path: &Path) -> Result<()> {
    let name = path.display();
    ensure!(!is_taken(path), "{name} exists already, and is not overwritten; choose another name");
    Ok(())
}

/// Writes `draft` to `folder`. The folder appears complete or not at all, and replaces nothing.
pub fn create(folder: &Path, draft: &Draft) -> Result<()> {
    require_free(folder)?;
    let create = || -> Result<()> {
        fs::create_dir_all(files::folder_of(folder))?;
        let mut builder = tempfile::Builder::new();
        let made = builder
            .prefix(".judge-")
            .permissions(Permissions::from_mode(0o777))
            .tempdir_in(files::folder_of(folder))?;
        for (name, content) in draft {
            let path = made.path().join(name);
            fs::create_dir_all(files::folder_of(&path))?;
            fs::write(path, content)?;
        }
        // This fails if anything but an empty folder has appeared there meanwhile.
        Ok(fs::rename(made.path(), folder)?)
    };
    create().with_context(|| format!("cannot make {}", folder.display()))
}
