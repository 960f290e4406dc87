//! Finds the user's own libraries, which a trusted program reads in place.

use std::ffi::OsString;
use std::path::PathBuf;

use super::{Request, Role};
use crate::base::files;

/// The library folders that one program uses. An untrusted program has none.
#[derive(Clone, Default)]
pub struct Libraries {
    /// Environment variables such as `PYTHONPATH`, with their paths made absolute.
    pub variables: Vec<(OsString, OsString)>,
    /// The folders in `variables` that the program may read.
    pub open_folders: Vec<PathBuf>,
    /// The other folders in `variables`. They contain the program itself, and so may contain
    /// answers. The program gets copies of the modules that it imports from them.
    pub own_folders: Vec<PathBuf>,
    /// Each `node_modules` at or above the source.
    pub package_folders: Vec<PathBuf>,
}

impl Libraries {
    pub fn of(request: &Request) -> Self {
        let mut libraries = Self::default();
        if matches!(request.role, Role::Untrusted(_)) {
            return libraries;
        }
        for name in &request.language.path_variables {
            let Some(value) = std::env::var_os(name).filter(|value| !value.is_empty()) else {
                continue;
            };
            let folders = std::env::split_paths(&value)
                .flat_map(|path| PathBuf::from(".").join(path).canonicalize());
            let folders = Vec::from_iter(folders);
            if let Ok(joined) = std::env::join_paths(&folders) {
                libraries.variables.push((name.into(), joined));
            }
            let (own, open): (Vec<_>, Vec<_>) =
                folders.into_iter().partition(|folder| request.source.starts_with(folder));
            libraries.own_folders.extend(own);
            libraries.open_folders.extend(open);
        }
        if let Some(name) =
            request.language.package_folder.as_ref().filter(|_| request.extras.assembled.is_none())
        {
            let places =
                files::folder_of(&request.source).ancestors().map(|folder| folder.join(name));
            libraries.package_folders.extend(places.filter(|path| path.is_dir()));
        }
        libraries
    }

    pub fn readable(&self) -> impl Iterator<Item = &PathBuf> {
        self.open_folders.iter().chain(&self.package_folders)
    }
}
