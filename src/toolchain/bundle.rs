//! Programs as problem packages have them: folders, with files laid over and constants filled in.
//!
//! Such a program is put together in the cache, and built from there like any other.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::{Fence, Language, Languages, Request, Role, Toolchain, scripts};
use crate::base::files;
use crate::cache::Key;

/// How a package wants a program built.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Setup {
    pub language: Option<String>,
    /// The main file of a folder.
    pub entry: Option<String>,
    /// More words for the compiler, each with the language that it is for.
    pub flags: Vec<(String, OsString)>,
    /// The same for the first try alone: the standard that the package names.
    pub first_flags: Vec<(String, OsString)>,
    /// Folders to lay over the program, each with its language. An empty name serves the rest.
    pub overlays: Vec<(String, PathBuf)>,
    /// Text to find, and what replaces it.
    pub constants: Vec<(String, String)>,
    /// Its executable, if another machine has built it.
    pub prebuilt: Option<PathBuf>,
}

/// What a [`Setup`] adds to a request.
#[derive(Clone, Default)]
pub struct Extras {
    pub flags: Vec<OsString>,
    pub first_flags: Vec<OsString>,
    pub bundle: Option<Arc<Bundle>>,
    pub prebuilt: Option<PathBuf>,
}

pub struct Bundle {
    pub folder: PathBuf,
    /// The sources besides the main one.
    pub others: Vec<PathBuf>,
    /// Every other file, which the program finds in its working folder.
    pub data: Vec<PathBuf>,
    /// A file that the package laid over the program, and that seems to start a process.
    pub forking_driver: Option<PathBuf>,
}

impl Setup {
    /// By what the package says, or else by the extensions at `source`, a file or a folder.
    pub fn language<'a>(
        &self,
        languages: &'a Languages,
        source: &Path,
    ) -> Result<&'a Arc<Language>> {
        if let Some(name) = &self.language {
            return languages.named(name);
        }
        if !source.is_dir() {
            return languages.require(source);
        }
        if scripts::are_in(source) {
            return languages.named(scripts::LANGUAGE);
        }
        let inside = files::files_under(source)?;
        let found: Vec<_> = inside.iter().filter_map(|path| languages.of(path)).collect();
        let commonest = found.iter().max_by_key(|one| {
            (found.iter().filter(|other| Arc::ptr_eq(one, other)).count(), &one.name)
        });
        commonest.copied().with_context(|| {
            format!("{}: no file in it is in a known language", files::shown(source))
        })
    }

    /// Adds all that it does to a program.
    pub fn add_to(&self, key: Key) -> Result<Key> {
        let key = key.text(format!("{:?}", (&self.flags, &self.first_flags, &self.constants)));
        self.overlays.iter().try_fold(key, |key, (name, folder)| add_folder(key.text(name), folder))
    }

    fn filled(&self, content: Vec<u8>) -> Vec<u8> {
        match String::from_utf8(content) {
            Ok(text) => self
                .constants
                .iter()
                .fold(text, |text, (mark, value)| text.replace(mark, value))
                .into(),
            Err(binary) => binary.into_bytes(),
        }
    }
}

impl Toolchain {
    /// `language` overrules the package and the extension.
    pub fn request(
        &self,
        source: &Path,
        setup: &Setup,
        language: Option<&Arc<Language>>,
        role: Role,
    ) -> Result<Request> {
        let language = Arc::clone(
            language.map_or_else(|| setup.language(&self.config.languages, source), Ok)?,
        );
        let family = language.like.as_ref().unwrap_or(&language.name);
        let own = |flags: &[(String, OsString)]| {
            flags.iter().filter(|(name, _)| name == family).map(|(_, flag)| flag.clone()).collect()
        };
        let extras = Extras {
            flags: own(&setup.flags),
            first_flags: own(&setup.first_flags),
            bundle: None,
            prebuilt: setup.prebuilt.clone(),
        };
        let mut request = Request {
            source: source.into(),
            language: Arc::clone(&language),
            role,
            sanitize: false,
            extras,
        };

        let overlay = [family.as_str(), ""]
            .into_iter()
            .find_map(|name| setup.overlays.iter().find(|(own, _)| own == name));
        let has_constants = || {
            let own = own_files(&request, source).unwrap_or_default();
            own.into_iter().any(|(_, content)| setup.filled(content.clone()) != content)
        };
        if source.is_dir() || overlay.is_some() || !setup.constants.is_empty() && has_constants() {
            let roots: Vec<_> =
                [source].into_iter().chain(overlay.map(|(_, folder)| &**folder)).collect();
            self.assemble(&mut request, setup, &roots)
                .with_context(|| format!("cannot put {} together", files::shown(source)))?;
        }
        Ok(request)
    }

    fn assemble(&self, request: &mut Request, setup: &Setup, roots: &[&Path]) -> Result<()> {
        let mut contents = BTreeMap::new();
        let mut forking_driver = None;
        let mut add = |(name, content)| contents.insert(name, setup.filled(content));
        own_files(request, roots[0])?.into_iter().for_each(|file| drop(add(file)));
        for root in &roots[1..] {
            for (name, content) in files_at(root)? {
                if starts_processes(&content) {
                    forking_driver = Some(root.join(&name));
                }
                add((name, content));
            }
        }
        let key =
            contents.iter().fold(Key::new("bundles").text(roots[0]), |key, (name, content)| {
                key.text(name).bytes(content)
            });
        let entry = self.cache.entry_or(&key, |draft| {
            for (name, content) in &contents {
                let path = draft.join(name);
                fs::create_dir_all(files::folder_of(&path))?;
                fs::write(&path, content)?;
                // Archives and Windows lose the mark that a script needs.
                fs::set_permissions(&path, Permissions::from_mode(0o755))?;
            }
            Ok(())
        })?;
        let is_folder = roots[0].is_dir();
        files::show_as(
            &entry.folder,
            if is_folder { roots[0] } else { files::folder_of(roots[0]) },
        );

        let family = request.language.like.as_ref().unwrap_or(&request.language.name);
        let is_source = |name: &&PathBuf| {
            self.config.languages.of(name).is_some_and(|language| language.name == *family)
        };
        let (sources, data): (Vec<_>, Vec<_>) = contents.keys().partition(is_source);
        let is_named_main =
            |name: &&PathBuf| ["main", "__main__"].contains(&&*files::stem_of(name).to_lowercase());
        let main = setup.entry.as_ref().and_then(|entry| {
            sources
                .iter()
                .copied()
                .find(|name| name.ends_with(entry) || files::stem_of(name) == *entry)
        });
        let main = main
            .or_else(|| sources.iter().copied().find(is_named_main))
            .or_else(|| {
                sources.iter().copied().find(|name| super::has_entry_point(&contents[*name]))
            })
            .or_else(|| contents.keys().find(|name| !is_folder && roots[0].ends_with(name)))
            .or(sources.first().or(data.first()).copied())
            .context("it has no files")?;
        let placed = |names: Vec<&PathBuf>| {
            names
                .into_iter()
                .filter(|name| *name != main)
                .map(|name| entry.folder.join(name))
                .collect()
        };
        request.source = entry.folder.join(main);
        request.extras.bundle = Some(Arc::new(Bundle {
            others: placed(sources),
            data: placed(data),
            folder: entry.folder.clone(),
            forking_driver,
        }));
        Ok(())
    }
}

fn starts_processes(source: &[u8]) -> bool {
    let marks = [
        "fork(",
        "fork (",
        "popen(",
        "system(",
        "posix_spawn",
        "subprocess",
        "multiprocessing",
        "ProcessBuilder",
        ".exec(",
        "Command::new",
        "child_process",
        "os/exec",
    ];
    marks.iter().any(|mark| memchr::memmem::find(source, mark.as_bytes()).is_some())
}

/// A file, or those in a folder, each under its name there.
fn files_at(root: &Path) -> Result<Vec<(PathBuf, Vec<u8>)>> {
    let base = if root.is_dir() { root } else { files::folder_of(root) };
    let read = |path: PathBuf| Ok((path.strip_prefix(base)?.to_owned(), fs::read(&path)?));
    files::files_under(root)?.into_iter().map(read).collect()
}

/// The same for a program, which if it is untrusted has only what lies inside its fence.
fn own_files(request: &Request, source: &Path) -> Result<Vec<(PathBuf, Vec<u8>)>> {
    let Role::Untrusted(fence) = &request.role else { return files_at(source) };
    if source.is_dir() {
        let fence = Fence { folder: source.into(), closed: Vec::new() };
        let mut own = files_at(source)?;
        own.retain(|(name, _)| fence.holds(&source.join(name)));
        return Ok(own);
    }
    let own = fence.read(&request.language, source)?.into_iter().filter_map(|(path, content)| {
        Some((path.strip_prefix(files::folder_of(source)).ok()?.to_owned(), content))
    });
    Ok(own.collect())
}

/// Adds a folder's names and contents, wherever it lies.
pub fn add_folder(key: Key, folder: &Path) -> Result<Key> {
    Ok(files_at(folder)?.iter().fold(key, |key, (name, content)| key.text(name).bytes(content)))
}
