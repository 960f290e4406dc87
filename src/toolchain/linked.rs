//! Finds the files that a compiler's flags name. The compiler does not list them as dependencies.

use std::env::consts::DLL_EXTENSION;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use indexmap::IndexSet;

use super::Language;

const USUAL_FOLDERS: [&str; 6] =
    ["/usr/local/lib", "/usr/local/lib64", "/usr/lib", "/usr/lib64", "/lib", "/lib64"];

/// Flags that are joined to the path after them.
const PATH_FLAGS: [&str; 7] = ["-I", "-L", "-isystem", "-iquote", "-include", "-T", "@"];

/// The files and folders that a build's flags refer to.
#[derive(Default)]
pub struct Linked {
    /// Includes every path where a library could be, since the linker may use one added later.
    pub files: Vec<PathBuf>,
    /// Absolute paths, because the meaning of a relative path depends on the current folder.
    pub folders: Vec<PathBuf>,
}

impl Linked {
    pub fn by(language: &Language, more_flags: &[OsString]) -> Self {
        let is_library = |word: &&String| word.to_lowercase().starts_with("-l") && *word != "-lm";
        let own = language.flags.iter().chain(language.compile.iter().filter(is_library)).cloned();
        let flags =
            Vec::from_iter(own.chain(more_flags.iter().map(|flag| flag.to_string_lossy().into())));
        let mut words = flags.iter().flat_map(|flag| match flag.strip_prefix("-Wl,") {
            Some(list) => list.split(',').collect(),
            None => vec![flag.as_str()],
        });
        let (mut paths, mut libraries) = (IndexSet::new(), Vec::new());
        while let Some(word) = words.next() {
            if let Some(name) = word.strip_prefix("-l") {
                libraries.extend(if name.is_empty() { words.next() } else { Some(name) });
                continue;
            }
            let word = PATH_FLAGS.iter().find_map(|flag| word.strip_prefix(flag)).unwrap_or(word);
            // Rust writes `name=path`, and Java `path:path`.
            let named = [word].into_iter().chain(word.split(['=', ':']));
            let named = named.filter(|name| !name.starts_with('-') && Path::new(name).exists());
            paths.extend(named.flat_map(std::path::absolute));
        }
        let (folders, mut files): (Vec<_>, Vec<_>) =
            paths.into_iter().partition(|path| path.is_dir());
        if !libraries.is_empty() {
            for folder in folders.iter().chain(&usual_folders()) {
                let names = libraries.iter().flat_map(|name| file_names(name));
                files.extend(names.map(|name| folder.join(name)));
            }
        }
        Self { files, folders }
    }

    /// The libraries that a program may load when it starts.
    pub fn shared_libraries(&self) -> impl Iterator<Item = &PathBuf> {
        let is_shared = |path: &&PathBuf| {
            crate::base::files::name_of(path).split('.').any(|part| part == DLL_EXTENSION)
        };
        self.files.iter().filter(is_shared).filter(|path| path.exists())
    }
}

fn usual_folders() -> Vec<PathBuf> {
    let chosen = std::env::var_os("LIBRARY_PATH").unwrap_or_default();
    let own_kind = format!("/usr/lib/{}-linux-gnu", std::env::consts::ARCH);
    let usual = USUAL_FOLDERS.into_iter().chain([&*own_kind]).map(PathBuf::from);
    std::env::split_paths(&chosen).flat_map(std::path::absolute).chain(usual).collect()
}

/// What `-lNAME` may stand for. Rust writes `static=NAME`.
fn file_names(name: &str) -> Vec<String> {
    let name = name.rsplit('=').next().unwrap_or(name);
    match name.strip_prefix(':') {
        Some(exact) => vec![exact.into()],
        None => {
            vec![format!("lib{name}.a"), format!("lib{name}.{DLL_EXTENSION}")]
        }
    }
}
