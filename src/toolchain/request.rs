//! A request to build one program.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use super::{AllowedSources, Language};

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

#[derive(Clone)]
pub enum Role {
    /// It runs from a copy of its own files, which never include the `forbidden` ones.
    Solution { forbidden: Vec<PathBuf> },
    /// A solution that is also compiled from a copy, by a confined compiler, and never by Cargo.
    Untrusted(AllowedSources),
    /// It may read its problem's folder, and starts there if it `works_there`.
    Helper { folder: PathBuf, works_there: bool },
}

impl Role {
    /// A helper's folder, and whether it works there.
    pub fn home(&self) -> (Option<PathBuf>, bool) {
        match self {
            Self::Helper { folder, works_there } => (Some(folder.clone()), *works_there),
            _ => (None, false),
        }
    }
}

/// What a [`BuildSettings`] adds to a request.
#[derive(Clone, Default)]
pub struct Extras {
    pub flags: Vec<OsString>,
    pub first_flags: Vec<OsString>,
    pub assembled: Option<Arc<AssembledSources>>,
    pub prebuilt: Option<PathBuf>,
}

pub struct AssembledSources {
    pub folder: PathBuf,
    /// The sources besides the main one.
    pub others: Vec<PathBuf>,
    /// Every other file, which the program finds in its working folder.
    pub data: Vec<PathBuf>,
    /// A file that the package laid over the program, and that seems to start a process.
    pub forking_driver: Option<PathBuf>,
}
