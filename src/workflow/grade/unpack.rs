//! Unpacks a class's or a student's archive, without the files that tools have made.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::names;
use crate::base::archive::{self, Allowance};
use crate::base::files;

/// The file that marks a Python virtual environment.
const ENVIRONMENT_MARK: &str = "pyvenv.cfg";
/// The environment's own folders. Only these are left out, because a student may have made the
/// environment in the project's folder itself.
const ENVIRONMENT_FOLDERS: [&str; 7] =
    ["bin", "scripts", "lib", "lib64", "include", "share", "etc"];

/// Whether `folder` holds what Python or Cargo has installed or built.
pub fn is_installed(folder: &Path) -> bool {
    folder.join("CACHEDIR.TAG").exists()
        || is_environment_folder(folder) && folder.with_file_name(ENVIRONMENT_MARK).exists()
}

fn is_environment_folder(folder: &Path) -> bool {
    ENVIRONMENT_FOLDERS
        .iter()
        .any(|name| folder.file_name().is_some_and(|own| own.eq_ignore_ascii_case(name)))
}

/// Unpacks at most `most_files` files, and returns the entries that failed. An empty file takes the
/// place of each, so that the failure is noticed later. Folders down to `kept_depth` are made even
/// if they hold only machine-made files.
pub fn unpack(
    archive: &Path,
    into: &Path,
    allowance: &mut Allowance,
    (most_files, kept_depth): (usize, usize),
) -> Result<Vec<(Option<PathBuf>, String)>> {
    const MOST_STAND_INS: usize = 10_000;
    fs::create_dir_all(into)?;
    let choose = |names: &[&str]| {
        let beside = |mark| {
            HashSet::<_>::from_iter(
                names
                    .iter()
                    .map(Path::new)
                    .filter(|path| path.ends_with(mark))
                    .filter_map(Path::parent),
            )
        };
        let (environments, built) = (beside(ENVIRONMENT_MARK), beside("CACHEDIR.TAG"));
        let is_installed = |folder: &Path| {
            built.contains(folder)
                || is_environment_folder(folder)
                    && folder.parent().is_some_and(|up| environments.contains(up))
        };
        let is_wanted = |name: &&str| {
            let parts = || Path::new(name).iter().filter(|part| *part != ".");
            let Some(depth) = parts().position(names::is_machine_made) else {
                return !Path::new(name).ancestors().any(is_installed);
            };
            if kept_depth > 0 {
                let _ = fs::create_dir_all(
                    into.join(PathBuf::from_iter(parts().take(depth.min(kept_depth)))),
                );
            }
            false
        };
        let wanted = Vec::from_iter(names.iter().map(is_wanted));
        let count = wanted
            .iter()
            .zip(names)
            .filter(|(wanted, name)| **wanted && !name.ends_with('/'))
            .count();
        ensure!(count <= most_files, "it has {count} files, and only {most_files} are allowed");
        Ok(wanted)
    };
    let left_out = archive::extract_some(archive, into, allowance, &choose)?;
    let stand_in = |path: &PathBuf| {
        let is_behind_link = path.ancestors().take_while(|up| *up != into).any(Path::is_symlink);
        !is_behind_link
            && fs::create_dir_all(files::folder_of(path)).and_then(|()| fs::write(path, "")).is_ok()
    };
    let noted = left_out.into_iter().enumerate().map(|(index, entry)| {
        let path = entry.path.filter(|path| index < MOST_STAND_INS && stand_in(path));
        (path, format!("{:#}", entry.error))
    });
    Ok(noted.collect())
}
