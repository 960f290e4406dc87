//! Collects what is known about a build before the compiler runs, and makes its cache key.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::libraries::Libraries;
use super::linked::Linked;
use super::request::DataFile;
use super::sources::{Search, SourceFile, Sources};
use super::tool::Tool;
use super::{AllowedSources, Request, Role};
use crate::cache::{Key, Stamp};

/// A request with everything that is known before compiling.
pub struct Plan<'a> {
    pub request: &'a Request,
    pub tool: Arc<Tool>,
    pub sources: Sources,
    /// Data files to put beside the copy of the main source. Their paths are relative.
    pub beside: Vec<SourceFile>,
    pub linked: Linked,
    pub libraries: Libraries,
    /// Covers the compiler, the flags and `sources`, but not files that only the compiler can find.
    pub key: Key,
    pub cargo_target: Option<CargoTarget>,
}

impl<'a> Plan<'a> {
    pub fn new(request: &'a Request, tool: Arc<Tool>) -> Result<Self> {
        let libraries = Libraries::of(request);
        let scan = |roots: &[PathBuf], forbidden: &[PathBuf]| {
            let is_allowed =
                &|path: &Path| !path.canonicalize().is_ok_and(|real| forbidden.contains(&real));
            let roots = &[roots, &libraries.own_folders].concat();
            let search = Search { roots, is_allowed, ..Search::USUAL };
            Sources::scan(&request.language, &request.source, search)
        };
        let mut sources = match &request.role {
            _ if request.extras.assembled.is_some() => assembled_sources(request)?,
            Role::Helper { runs_in_folder: false, .. } => scan(&[], &[])?,
            Role::Solution { forbidden } => scan(&[], forbidden)?,
            Role::Untrusted(allowed) => allowed.sources(&request.language, &request.source, &[])?,
            Role::Helper { folder, .. } => {
                // A helper may add any folder that it names to its search path.
                let mut roots = Vec::from_iter(scan(&[], &[])?.mentioned(folder));
                roots.retain(|path| path.is_dir() && path.starts_with(folder));
                roots.push(folder.clone());
                // A helper's output is cached, so a change in the user's library must change the
                // key.
                roots.extend_from_slice(&libraries.open_folders);
                scan(&roots, &[])?
            }
        };
        if let Some(edit) = &request.extras.edit
            && let Some(file) = sources.0.iter_mut().find(|file| file.path == edit.path)
        {
            file.content = edit.text.clone().into();
        }
        let flags = [&request.extras.flags[..], &request.extras.own_flags].concat();
        let linked = Linked::by(&request.language, &flags);
        let mut key = sources.add_to(
            Key::new("dependencies")
                .with(tool.identity)
                .bytes([u8::from(request.sanitize)])
                .texts(&request.extras.flags)
                .texts(&request.extras.first_flags)
                .texts(&request.extras.own_flags)
                .texts(linked.files.iter().chain(&linked.folders))
                .texts(&libraries.package_folders),
        );
        let beside = data_beside(request)?;
        key = beside.iter().fold(key, |key, file| key.text(&file.path).bytes(&file.content));
        if let Role::Untrusted(_) = request.role {
            // Never reuse a less confined build: it may contain files that this one must not read.
            key = key.text("untrusted").texts(crate::sandbox::confinement_gap());
        }
        Ok(Self { request, tool, sources, beside, linked, libraries, key, cargo_target: None })
    }

    pub fn allowed(&self) -> Option<&AllowedSources> {
        if let Role::Untrusted(allowed) = &self.request.role { Some(allowed) } else { None }
    }

    /// Whether two plans belong in one batch. Cargo builds a package's programs faster together,
    /// and plans with the same key need only one build.
    pub fn shares_build_with(&self, other: &Self) -> bool {
        match (&self.cargo_target, &other.cargo_target) {
            (Some(own), Some(target)) => {
                let has_flags = |plan: &&Self| !plan.request.extras.own_flags.is_empty();
                own.manifest == target.manifest
                    && self.request.sanitize == other.request.sanitize
                    && ![self, other].iter().any(has_flags)
            }
            _ => self.key.digest() == other.key.digest(),
        }
    }

    /// The flags of the language, of the package and of the user, in that order.
    pub fn flags(&self) -> Vec<OsString> {
        let (language, extras) = (&self.request.language, &self.request.extras);
        let is_one_file = extras.assembled.as_ref().is_none_or(|own| own.others.is_empty());
        let for_testlib =
            language.testlib_flags.iter().filter(|_| is_one_file && self.has_testlib());
        let usual = language.flags.iter().chain(for_testlib).map(OsString::from);
        usual.chain(extras.flags.iter().chain(&extras.own_flags).cloned()).collect()
    }

    /// The headers in the user's libraries that the other sources include. The compiler lists only
    /// those of the main source.
    pub fn headers_of_others(&self) -> Vec<PathBuf> {
        let roots = super::flags::header_folders(&self.flags(), true);
        let is_possible = !roots.is_empty() && self.allowed().is_none();
        let Some(assembled) = self.request.extras.assembled.as_ref().filter(|_| is_possible) else {
            return Vec::new();
        };
        let mut found = indexmap::IndexSet::<_>::from_iter(assembled.others.iter().cloned());
        let mut next = 0;
        while let Some(path) = found.get_index(next).cloned() {
            next += 1;
            let Ok(text) = SourceFile::read(path.clone()).map(|file| file.text()) else { continue };
            for line in super::c_lines::lines(text.as_bytes()) {
                let Some(include) = line.include() else { continue };
                let folders = path.parent().into_iter().chain(roots.iter().map(PathBuf::as_path));
                found.extend(folders.flat_map(|folder| folder.join(include.name).canonicalize()));
            }
        }
        found.into_iter().filter(|path| !path.starts_with(&assembled.folder)).collect()
    }

    /// Whether the program runs under a sanitizer that needs more time and memory.
    pub fn is_sanitized(&self) -> bool {
        let own = self.request.extras.own_flags.iter().filter_map(|flag| flag.to_str());
        let mut flags = self.request.language.flags.iter().map(|flag| &**flag).chain(own);
        self.request.sanitize && !self.request.language.sanitize.is_empty()
            || flags.any(|flag| flag.starts_with("-fsanitize=") && flag.contains("address"))
    }

    pub fn has_testlib(&self) -> bool {
        memchr::memmem::find(&self.sources.main().content, b"testlib.h").is_some()
    }

    /// A guess at how long the build takes.
    pub fn weight(&self) -> usize {
        let length: usize = self.sources.0.iter().map(|file| file.content.len()).sum();
        if self.has_testlib() || self.cargo_target.is_some() { usize::MAX } else { length }
    }
}

/// Adds the files' stamps to `key`. Used for files that are too large to read on every run.
pub fn add_stamps<'a>(key: Key, paths: impl IntoIterator<Item = &'a PathBuf>) -> Key {
    key.texts(paths.into_iter().map(|path| format!("{:?}", Stamp::of(path))))
}

/// A binary target of a Cargo package.
#[derive(Clone, Serialize, Deserialize)]
pub struct CargoTarget {
    pub name: String,
    pub source: PathBuf,
    pub manifest: PathBuf,
    pub workspace: PathBuf,
    /// Where the user's own Cargo builds, if the package has dependencies.
    pub users_folder: Option<PathBuf>,
}

/// A script may look for its data in its own folder, and not in the working folder.
fn data_beside(request: &Request) -> Result<Vec<SourceFile>> {
    const LARGEST: u64 = 4 << 20;
    let (language, data) = (&request.language, request.extras.all_data());
    let is_script = !language.makes_executables() && !language.named_after_class;
    let is_small = |file: &&DataFile| {
        is_script && file.path.metadata().is_ok_and(|found| found.len() <= LARGEST)
    };
    let read = |file: &DataFile| {
        Ok(SourceFile { path: file.name.clone(), content: std::fs::read(&file.path)? })
    };
    data.filter(is_small).map(read).collect()
}

fn assembled_sources(request: &Request) -> Result<Sources> {
    let assembled = request.extras.assembled.iter();
    let rest = assembled.flat_map(|assembled| {
        assembled.others.iter().chain(&assembled.imported).chain(&assembled.data)
    });
    let paths = [&request.source].into_iter().chain(rest).cloned();
    paths.map(SourceFile::read).collect::<Result<_>>().map(Sources)
}
