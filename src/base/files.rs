//! Small file-system helpers.

use std::ffi::OsStr;
use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result};
use parking_lot::RwLock;
use walkdir::WalkDir;

/// Replaces `path` in one step, so that a reader sees the old content or the new.
pub fn write_atomically(path: &Path, content: &[u8]) -> Result<()> {
    let write = || -> io::Result<()> {
        // A device or a pipe must be written to, never replaced.
        if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
            return fs::write(path, content);
        }
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        temp_beside(&target, content)?.persist(target)?;
        Ok(())
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// Creates `path` in one step. Does nothing if the file already exists.
pub fn create_atomically(path: &Path, content: &[u8]) -> Result<()> {
    let create = || temp_beside(path, content)?.persist_noclobber(path).map_err(io::Error::from);
    match create() {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Ok(()),
        created => created.map(drop).with_context(|| format!("cannot write {}", shown(path))),
    }
}

fn temp_beside(path: &Path, content: &[u8]) -> io::Result<tempfile::NamedTempFile> {
    let mut file = tempfile::Builder::new()
        .prefix(".judge-")
        .permissions(Permissions::from_mode(0o666))
        .tempfile_in(folder_of(path))?;
    file.write_all(content)?;
    Ok(file)
}

/// Whether a file with these first bytes is machine code for Linux or for macOS.
pub fn is_machine_code(start: &[u8]) -> bool {
    // The last mark is that of a program for several processors. A Java class has it too.
    [b"\x7fELF", b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe"]
        .iter()
        .any(|mark| start.starts_with(*mark))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."))
}

pub fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

pub fn stem_of(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// Whether `name` is only a file name, with no folder part.
pub fn is_plain_name(name: &str) -> bool {
    Path::new(name).file_name().is_some_and(|last| last == name) && !name.contains('\0')
}

pub fn canonical(path: &Path) -> Result<PathBuf> {
    fs::canonicalize(path).with_context(|| format!("cannot open {}", path.display()))
}

/// Whether `name` is a hidden file, or a file that an editor or an archiver left behind.
pub fn is_ignored_name(name: &OsStr) -> bool {
    let name = name.to_string_lossy().to_lowercase();
    name.starts_with(['.', '#'])
        || name.starts_with("~$")
        || ["~", ".bak", ".swp", ".orig", ".tmp"].iter().any(|end| name.ends_with(end))
        || ["__macosx", "__pycache__", "thumbs.db", "desktop.ini"].contains(&name.as_str())
}

/// Lists a folder in natural order (`2` before `10`), without the names that [`is_ignored_name`]
/// matches. A missing folder gives an empty list.
pub fn list_folder(folder: &Path) -> Result<Vec<PathBuf>> {
    if !folder.is_dir() {
        return Ok(Vec::new());
    }
    let mut paths: Vec<PathBuf> = fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>())
        .with_context(|| format!("cannot read {}", folder.display()))?;
    paths.retain(|path| !path.file_name().is_some_and(is_ignored_name));
    paths.sort_by(|a, b| natord::compare(&a.to_string_lossy(), &b.to_string_lossy()));
    Ok(paths)
}

/// Pairs of a folder in the cache and the user's path that it came from, such as a zip file.
static ALIASES: RwLock<Vec<(PathBuf, PathBuf)>> = RwLock::new(Vec::new());

/// Makes later messages show the path `real` as `alias`.
pub fn show_as(real: &Path, alias: &Path) {
    let mut aliases = ALIASES.write();
    aliases.retain(|(known, _)| known != real);
    aliases.insert(0, (real.into(), alias.into()));
}

/// `path` as the user would type it: relative, if the path is inside the current folder.
pub fn shown(path: &Path) -> String {
    let mut path = path.to_owned();
    for (real, alias) in ALIASES.read().iter() {
        if let Ok(inside) = path.strip_prefix(real) {
            path = alias.iter().chain(inside).collect();
        }
    }
    let here = std::env::current_dir().unwrap_or_default();
    match path.strip_prefix(&here) {
        Ok(inside) if inside == Path::new("") => ".".into(),
        Ok(inside) => inside.display().to_string(),
        Err(_) => path.display().to_string(),
    }
}

/// `path` as a word of a command line, so that the path does not look like a flag.
pub fn as_word(path: &Path) -> String {
    let shown = shown(path);
    if shown.starts_with('-') { format!("./{shown}") } else { shown }
}

/// Shortens every path in a tool's message, as [`shown`] does for one path.
pub fn shorten_paths(message: &str) -> String {
    let mut message = message.to_owned();
    for (real, alias) in ALIASES.read().iter() {
        message = message.replace(&*real.to_string_lossy(), &alias.to_string_lossy());
    }
    match std::env::current_dir() {
        Ok(here) if here.parent().is_some() => message.replace(&format!("{}/", here.display()), ""),
        _ => message,
    }
}

/// Lists the files at or below `root`, sorted by name.
/// Follows links, and skips the names that [`is_ignored_name`] matches.
pub fn files_under(root: &Path) -> Result<Vec<PathBuf>> {
    let walk = WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter();
    let mut found = Vec::new();
    for entry in
        walk.filter_entry(|entry| entry.depth() == 0 || !is_ignored_name(entry.file_name()))
    {
        let entry = match entry {
            // Ignore this error: some editors create a broken link as a lock on an open file.
            Err(error) if error.path().and_then(Path::file_name).is_some_and(is_ignored_name) => {
                continue;
            }
            entry => entry.with_context(|| format!("cannot read {}", shown(root)))?,
        };
        if entry.file_type().is_file() {
            found.push(entry.into_path());
        }
    }
    Ok(found)
}

/// Copies the files below `from` into `to`. Returns their estimated disk use in bytes.
pub fn copy_tree(from: &Path, to: &Path) -> Result<u64> {
    copy_files(&files_under(from)?, from, to)
}

/// Like [`copy_tree`], but copies only `paths`, which must be below `from`.
pub fn copy_files(paths: &[PathBuf], from: &Path, to: &Path) -> Result<u64> {
    let mut room = 0;
    for path in paths {
        let copy = to.join(path.strip_prefix(from)?);
        let copied = fs::create_dir_all(folder_of(&copy)).and_then(|()| fs::copy(path, &copy));
        room += copied.with_context(|| format!("cannot copy {}", shown(path)))? + 8192;
    }
    Ok(room)
}

/// Makes `path` absolute by resolving only its folder.
/// A link keeps its own name, because the name decides the programming language.
pub fn absolute(path: &Path) -> Result<PathBuf> {
    Ok(canonical(folder_of(path))?.join(path.file_name().unwrap_or_default()))
}

/// Removes `.` and `..` from an absolute path.
pub fn normalized(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        if component == Component::ParentDir {
            normal.pop();
        } else {
            normal.push(component);
        }
    }
    normal
}

/// Where `path` lies under `root`, which it cannot leave.
pub fn place_under(root: &Path, path: &Path) -> PathBuf {
    root.components()
        .chain(path.components().filter(|part| matches!(part, Component::Normal(_))))
        .collect()
}
