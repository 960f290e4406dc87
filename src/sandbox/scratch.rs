//! Creates, measures and empties scratch folders, whatever a program left in them.

use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use anyhow::{Context, Result};
use tempfile::TempDir;
use walkdir::WalkDir;

use super::os;
use crate::base::units::{KIB, MIB};

/// An empty file still takes room on a disk, so each counts for at least this.
const SMALLEST_FILE: u64 = 4 * KIB;
const DEEPEST_FOLDER: usize = 32;

pub fn create() -> Result<TempDir> {
    let parent = std::env::temp_dir();
    let private = Permissions::from_mode(0o700);
    parent
        .canonicalize()
        .and_then(|parent| {
            tempfile::Builder::new().prefix("judge-").permissions(private).tempdir_in(parent)
        })
        .with_context(|| {
            format!("cannot make a folder in {}; set TMPDIR to a writable one", parent.display())
        })
}

/// Whether the size of `folder` plus `extra` bytes is over `limit`.
/// A folder that is unreadable or too deep to measure counts as over the limit.
pub fn holds_more_than(folder: &Path, limit: u64, extra: u64) -> bool {
    // The first few files count at their real size, so that a tiny limit still allows them.
    let mut free_files = 16u32;
    let mut total = extra;
    for entry in WalkDir::new(folder).min_depth(1) {
        let size = match entry.and_then(|entry| Ok((entry.depth(), entry.metadata()?))) {
            Ok((depth, _)) if depth > DEEPEST_FOLDER => return true,
            Ok((_, found)) if found.is_dir() => 0,
            Ok((_, found)) => found.len(),
            Err(error) => match error.io_error().map(io::Error::kind) {
                Some(io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => continue,
                _ => return true,
            },
        };
        total = total.saturating_add(if free_files > 0 { size } else { size.max(SMALLEST_FILE) });
        free_files = free_files.saturating_sub(1);
        if total > limit {
            return true;
        }
    }
    total > limit
}

/// Removes everything in `folder`. Nested folders are moved up instead of entered, so that deep
/// nesting cannot overflow the stack or make a path too long.
pub fn empty(folder: &Path) -> io::Result<()> {
    let open_up = |path: &Path| fs::set_permissions(path, Permissions::from_mode(0o700));
    let mut moved = 0u64;
    loop {
        let entries: Vec<_> = fs::read_dir(folder)?.collect::<io::Result<_>>()?;
        if entries.is_empty() {
            return Ok(());
        }
        for entry in entries {
            let path = entry.path();
            if !entry.file_type()?.is_dir() {
                fs::remove_file(path)?;
                continue;
            }
            let _ = open_up(&path);
            for inner in fs::read_dir(&path)? {
                let inner = inner?;
                if !inner.file_type()?.is_dir() {
                    fs::remove_file(inner.path())?;
                    continue;
                }
                let _ = open_up(&inner.path());
                let mut target = path.clone();
                while target.symlink_metadata().is_ok() {
                    moved += 1;
                    target = folder.join(moved.to_string());
                }
                fs::rename(inner.path(), target)?;
            }
            fs::remove_dir(path)?;
        }
    }
}

pub fn remove(folder: &Path) {
    let _ = empty(folder).and_then(|()| fs::remove_dir(folder));
}

/// Whether a program may have failed to write because the disk that holds `folder` is nearly full,
/// or because `ulimit -f` is low.
pub fn is_nearly_full(folder: &Path) -> bool {
    const ENOUGH: u64 = 32 * MIB;
    let has_room = |file| {
        os::reserve(&file, ENOUGH).unwrap_or_else(|| {
            rustix::fs::statvfs(folder).is_ok_and(|disk| disk.f_bavail * disk.f_frsize >= ENOUGH)
        })
    };
    !tempfile::tempfile_in(folder).is_ok_and(has_room)
}

/// Whether the disk that holds `folder` is full. This check is much cheaper than `is_nearly_full`.
pub fn is_full(folder: &Path) -> bool {
    rustix::fs::statvfs(folder)
        .is_ok_and(|disk| disk.f_blocks > 0 && disk.f_bavail * disk.f_frsize < MIB)
}
