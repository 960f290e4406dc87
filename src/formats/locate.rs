//! Finds a problem's folder from what the user typed.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::detect::{is_archive, is_problem};
use crate::base::{files, text};
use crate::problem::COLLECTION;

/// Finds the problem that `typed` names: a path, or a name under the nearest `problems/`.
pub fn locate(typed: &Path) -> Result<PathBuf> {
    let collection = nearest_collection();
    let named =
        collection.as_ref().map(|collection| collection.join(typed)).filter(|path| path.is_dir());
    if is_package_file(typed) {
        return Ok(if is_archive(typed) { typed } else { files::folder_of(typed) }.into());
    }
    // Inside `solutions/`, a problem's name is also the name of a folder of solutions. Such a bare
    // name means the problem.
    if typed.is_dir()
        && (named.is_none()
            || is_problem(typed)
            || !typed.starts_with(typed.file_name().unwrap_or("/".as_ref())))
    {
        return Ok(typed.into());
    }
    if let Some(named) = named {
        return Ok(named);
    }
    let mut known = files::list_folder(files::folder_of(typed)).unwrap_or_default();
    known.retain(|path| path.is_file() || is_problem(path));
    known.extend(collection.iter().flat_map(|collection| all_in(collection)).flatten());
    let known = Vec::from_iter(known.iter().map(|path| files::name_of(path)));
    let hint = text::did_you_mean(&files::name_of(typed), known.iter().map(String::as_str));
    let typed = typed.to_string_lossy();
    let Some(collection) = collection else {
        let hint =
            if hint.is_empty() { "; give the path of a problem's folder".into() } else { hint };
        bail!("there is no problem or solution at `{typed}`{hint}")
    };
    let hint = if hint.is_empty() { "; `judge list` shows what is there".into() } else { hint };
    bail!("there is no problem `{typed}`, here or in {}{hint}", files::shown(&collection))
}

/// The nearest `problems/` at or above the current folder.
pub fn nearest_collection() -> Option<PathBuf> {
    let here = std::env::current_dir().ok()?;
    here.ancestors().map(|folder| folder.join(COLLECTION)).find(|path| path.is_dir())
}

/// Whether `path` is a file that names a whole problem: an archive or a manifest.
pub fn is_package_file(path: &Path) -> bool {
    let manifests = ["problem.toml", "problem.yaml", "problem.xml", "info.toml", "task.yaml"];
    is_archive(path) || path.is_file() && manifests.contains(&&*files::name_of(path).to_lowercase())
}

/// The problem in `folder`, or else the problems directly inside it.
pub fn all_at(folder: &Path) -> Result<Vec<PathBuf>> {
    if is_problem(folder) { Ok(vec![folder.into()]) } else { all_in(folder) }
}

fn all_in(collection: &Path) -> Result<Vec<PathBuf>> {
    let mut folders = files::list_folder(collection)?;
    folders.retain(|folder| is_problem(folder));
    Ok(folders)
}
