//! A request to build one program.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{AllowedSources, Language};

/// The program to build, and how to build it.
#[derive(Clone)]
pub struct Request {
    /// An absolute path.
    pub source: PathBuf,
    pub language: Arc<Language>,
    pub role: Role,
    pub sanitize: bool,
    pub extras: Extras,
}

impl Request {
    /// A request for a trusted solution, with no sanitizers and no package settings.
    pub fn plain(source: PathBuf, language: Arc<Language>) -> Self {
        let role = Role::Solution { forbidden: Vec::new() };
        Self { source, language, role, sanitize: false, extras: Extras::default() }
    }
}

/// What a program is used for, which decides the files that it may read.
#[derive(Clone)]
pub enum Role {
    /// A solution. It runs from a copy of its own files, which never include the `forbidden` ones.
    Solution { forbidden: Vec<PathBuf> },
    /// An untrusted solution. A confined compiler builds it from a copy, and Cargo is never used.
    Untrusted(AllowedSources),
    /// A helper. It may read its problem's `folder`, and starts there if `works_there` is set.
    Helper { folder: PathBuf, runs_in_folder: bool },
}

impl Role {
    /// A helper's problem folder, and whether that is also its working folder.
    pub fn home(&self) -> (Option<PathBuf>, bool) {
        match self {
            Self::Helper { folder, runs_in_folder } => (Some(folder.clone()), *runs_in_folder),
            _ => (None, false),
        }
    }
}

/// What a problem's build settings and the user add to a request.
#[derive(Clone, Default)]
pub struct Extras {
    pub flags: Vec<OsString>,
    pub first_flags: Vec<OsString>,
    /// The user's flags, which come after all others.
    pub own_flags: Vec<OsString>,
    /// How far the search for the program's files went.
    pub reach: Reach,
    /// The problem's data files, which a run may not change.
    pub data: Vec<DataFile>,
    /// The author's data files.
    pub own_data: Vec<DataFile>,
    pub assembled: Option<Arc<AssembledSources>>,
    pub prebuilt: Option<PathBuf>,
    pub edit: Option<Arc<Edit>>,
}

/// Other text for one of a program's files. Such a build is made from copies, and is not cached.
pub struct Edit {
    pub path: PathBuf,
    pub text: String,
    /// The flags of the fallback that the unchanged program needed. No other is tried.
    pub fallback: Option<String>,
}

impl Extras {
    /// The problem's data files, and those of the author's that they do not replace.
    pub fn all_data(&self) -> impl Iterator<Item = &DataFile> {
        let is_kept = |own: &&DataFile| self.data.iter().all(|file| file.name != own.name);
        self.data.iter().chain(self.own_data.iter().filter(is_kept))
    }
}

/// How far to look for a program's files.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Reach {
    /// Only the files that the program names.
    #[default]
    Imports,
    /// Also the files that define what the program uses.
    Whole,
}

/// A file that lies in the working folder of every run.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct DataFile {
    /// Its path within the working folder.
    pub name: PathBuf,
    pub path: PathBuf,
}

/// The files of a program that was put together in the cache.
#[derive(Default)]
pub struct AssembledSources {
    pub folder: PathBuf,
    /// The sources besides the main one.
    pub others: Vec<PathBuf>,
    /// The sources that the compiler finds by itself.
    pub imported: Vec<PathBuf>,
    /// A folder in which the compiler also looks for headers.
    pub header_folder: Option<PathBuf>,
    /// The author's files that were added because they define something that the program uses.
    pub companions: Vec<PathBuf>,
    /// Every other file, which the program finds in its working folder.
    pub data: Vec<PathBuf>,
    /// A file that the package added to the program, and that seems to start a process.
    pub forking_driver: Option<PathBuf>,
}
