//! Chooses the folder that Cargo builds in, and keeps Cargo from reusing a wrong build there.
//!
//! Packages share a folder, so that their dependencies are built once.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use rustix::fs::Access;

use super::plan::{CargoTarget, Plan};
use super::{Toolchain, depfile};
use crate::base::files;
use crate::cache::{Key, Stamp};

/// The file that names the workspace that was last built in the judge's own folder.
const LAST_WORKSPACE: &str = "last-workspace";

/// A target folder that is ready for a build. No other judge uses it until this is dropped.
pub struct CargoFolder {
    pub path: PathBuf,
    _lock: File,
}

impl CargoFolder {
    /// Takes the user's own target folder if it has a release build, or else one in the cache.
    pub fn take(toolchain: &Toolchain, plan: &Plan, targets: &[&CargoTarget]) -> Result<Self> {
        let CargoTarget { workspace, users_folder, .. } = targets[0];
        let is_usable = |folder: &&PathBuf| {
            !plan.request.sanitize
                && rustix::fs::access(folder.join("release"), Access::WRITE_OK).is_ok()
        };
        let users_folder = users_folder.as_ref().filter(is_usable);
        let own = || {
            toolchain
                .cache
                .tool_folder(&Key::new("workshops").text("cargo").with(plan.tool.identity))
        };
        let path = users_folder.cloned().map_or_else(own, Ok)?;
        let lock = File::open(&path).and_then(|file| file.lock().map(|()| file));
        let lock = lock.with_context(|| format!("cannot lock {}", files::shown(&path)))?;

        let (mark, name) = (path.join(LAST_WORKSPACE), workspace.as_os_str().as_encoded_bytes());
        let has_others = match users_folder {
            Some(folder) => !folder.starts_with(workspace),
            None => !fs::read(&mark).is_ok_and(|last| last == name),
        };
        remove_doubtful_outputs(&path, targets, has_others);
        if users_folder.is_none() && has_others {
            files::write_atomically(&mark, name)?;
        }
        Ok(Self { path, _lock: lock })
    }
}

/// Deletes the outputs that Cargo could wrongly take for current, so that Cargo builds them again.
///
/// Cargo compares modification times, so it misses a source that was replaced by an older file. It
/// also knows a workspace's own crates by their relative paths. So if the folder `has_others`, it
/// can mistake the crates of another workspace for those of this one.
fn remove_doubtful_outputs(folder: &Path, targets: &[&CargoTarget], has_others: bool) {
    let workspace = &targets[0].workspace;
    let modified = |path: &Path| fs::metadata(path).and_then(|found| found.modified()).ok();
    let walk = walkdir::WalkDir::new(folder).max_depth(5).into_iter();
    let is_release = |found: &walkdir::DirEntry| {
        !["debug", "doc", "tmp", "incremental", ".fingerprint"]
            .iter()
            .any(|name| found.file_name() == *name)
    };
    let paths = walk.filter_entry(is_release).flatten().map(walkdir::DirEntry::into_path);
    for listing in paths.filter(|path| path.extension() == Some("d".as_ref())) {
        let Some(built_at) = modified(&listing) else { continue };
        let rules = depfile::parse(&fs::read(&listing).unwrap_or_default());
        let is_replaced = |source: PathBuf| {
            Stamp::of(&source).is_some_and(|stamp| stamp.changed > built_at)
                && modified(&source) <= Some(built_at)
        };
        let stem = files::stem_of(&listing);
        let name = stem.rsplit_once('-').map_or(&*stem, |(name, _)| name);
        let is_program = rules.targets.iter().any(|made| made.extension().is_none())
            && !name.starts_with("build_script");
        let is_wanted = targets.iter().any(|target| target.name.replace('-', "_") == name);
        let is_local = rules.sources.iter().any(|source| source.is_relative());
        let is_doubtful = match is_program {
            true => is_wanted,
            false if is_local && has_others => true,
            false => rules.sources.iter().map(|source| workspace.join(source)).any(is_replaced),
        };
        for made in rules.targets.iter().filter(|made| is_doubtful && made.starts_with(folder)) {
            let _ = fs::remove_file(made);
        }
    }
}
