//! Unpacks untrusted zip and tar files safely.

mod entry;
mod tar_file;
mod zip_file;

use std::fs::{self, File, Permissions};
use std::io::{self, Read};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};

use self::entry::{Archive, Entry, Kind};
use super::units::{GIB, KIB, show_size};
use super::{files, text};

const MOST_BYTES: u64 = 4 * GIB;
const MOST_ENTRIES: usize = 100_000;
const DEEPEST: usize = 40;
const TAR_ENDINGS: [&str; 3] = [".tar.gz", ".tgz", ".tar"];

/// Limits on what is unpacked. The sizes are in bytes.
#[derive(Clone, Copy)]
pub struct Allowance {
    pub each: u64,
    pub total: u64,
    /// How many entries the archive may list, wanted or not.
    pub entries: usize,
    /// How much of a tar file may be read. Its unwanted entries cannot be skipped unread.
    pub tar_size: u64,
}

/// An entry that was not unpacked.
pub struct LeftOut {
    /// `None` if the entry's name is unreadable, too deep or outside the folder.
    pub path: Option<PathBuf>,
    pub error: anyhow::Error,
}

/// Takes the names of all entries, and says of each whether to unpack it.
pub type Choice<'a> = &'a dyn Fn(&[&str]) -> Result<Vec<bool>>;

/// If `name` is that of an archive, the name without its ending.
pub fn stem_of(name: &str) -> Option<&str> {
    let lower = name.to_ascii_lowercase();
    let ending = TAR_ENDINGS.iter().chain(&[".zip"]).find(|ending| lower.ends_with(*ending))?;
    Some(&name[..name.len() - ending.len()])
}

/// Unpacks `archive` into the empty folder `into`.
/// Nothing is written outside that folder, and no link points outside it.
pub fn extract(archive: &Path, into: &Path) -> Result<()> {
    let unpack = || {
        let by_hand = "unpack it yourself and name the folder";
        let mut allowance = Allowance {
            each: MOST_BYTES,
            total: u64::MAX,
            entries: MOST_ENTRIES,
            tar_size: MOST_BYTES,
        };
        let mut archive = open(archive, allowance)?;
        let entries = archive.list()?;
        let declared =
            entries.iter().flatten().fold(0u64, |sum, entry| sum.saturating_add(entry.size));
        ensure!(declared <= MOST_BYTES, "it holds more than {}; {by_hand}", show_size(MOST_BYTES));
        let left_out = unpack(&mut *archive, entries, into, &mut allowance, &|names| {
            Ok(vec![true; names.len()])
        })?;
        left_out.into_iter().next().map_or(Ok(()), |first| Err(first.error))
    };
    unpack().with_context(|| format!("cannot unpack {}", files::shown(archive)))
}

/// Like [`extract`], but unpacks only the chosen entries and goes on when one fails. Takes what it
/// uses from `allowance`, and returns the entries that failed.
pub fn extract_some(
    archive: &Path,
    into: &Path,
    allowance: &mut Allowance,
    choose: Choice,
) -> Result<Vec<LeftOut>> {
    let mut archive = open(archive, *allowance)?;
    let entries = archive.list()?;
    allowance.entries = allowance.entries.saturating_sub(entries.len());
    allowance.tar_size = allowance.tar_size.saturating_sub(archive.bytes_to_read());
    unpack(&mut *archive, entries, into, allowance, choose)
}

/// Tells the format by the content, because people rename archives.
fn open(path: &Path, allowance: Allowance) -> Result<Box<dyn Archive>> {
    let mut start = Vec::new();
    File::open(path)?.take(262).read_to_end(&mut start)?;
    let is_compressed = start.starts_with(b"\x1f\x8b");
    Ok(match is_compressed || !start.starts_with(b"PK") && start.ends_with(b"ustar") {
        true => Box::new(tar_file::TarFile::new(
            path,
            is_compressed,
            allowance.entries,
            allowance.tar_size,
        )),
        false => Box::new(zip_file::ZipFile::open(path, allowance.entries)?),
    })
}

fn unpack(
    archive: &mut dyn Archive,
    listed: Vec<Result<Entry>>,
    into: &Path,
    allowance: &mut Allowance,
    choose: Choice,
) -> Result<Vec<LeftOut>> {
    let (mut entries, mut left_out, mut links) = (Vec::new(), Vec::new(), Vec::new());
    for entry in listed {
        match entry.and_then(checked) {
            Ok(entry) => entries.push(entry),
            Err(error) => left_out.push(LeftOut { path: None, error }),
        }
    }
    let mut chosen = choose(&Vec::from_iter(entries.iter().map(|entry| &*entry.name)))?.into_iter();
    entries.retain(|_| chosen.next() == Some(true));
    let mut leave_out = |entry: &Entry, error: anyhow::Error| {
        let error = error.context(format!("`{}` was not unpacked", text::escape(&entry.name)));
        left_out.push(LeftOut { path: Some(into.join(&entry.name)), error });
    };
    // Small files take their share first, so that a zip bomb cannot use up the limit before them.
    entries.sort_by_key(|entry| entry.size);
    entries.retain(|entry| allowance.take(entry).map_err(|error| leave_out(entry, error)).is_ok());
    entries.sort_by_key(|entry| entry.index);
    archive.read(&entries, &mut |entry, content| {
        let path = into.join(&entry.name);
        match content.and_then(|content| write(entry, content, &path)) {
            Ok(target) => links.extend(target.map(|target| (entry.name.clone(), path, target))),
            Err(error) => leave_out(entry, error),
        }
    })?;
    // Create links last, when all folders exist, so that no file is written through a link.
    let made: Vec<_> =
        links.iter().map(|(_, path, target)| symlink(target, path).is_ok()).collect();
    let root = into.canonicalize()?;
    for ((name, path, target), is_made) in links.into_iter().zip(made) {
        let stays = path.canonicalize().is_ok_and(|real| real.starts_with(&root));
        if is_made && stays && Path::new(&target).is_relative() {
            continue;
        }
        if is_made {
            fs::remove_file(&path)?;
        }
        let error =
            anyhow!("the link `{}` leads to nothing inside the archive", text::escape(name));
        left_out.push(LeftOut { path: Some(path), error });
    }
    Ok(left_out)
}

impl Allowance {
    fn take(&mut self, Entry { size, name, .. }: &Entry) -> Result<()> {
        ensure!(*size <= self.each, "it is larger than {}", show_size(self.each));
        // Count at least 4 KiB for each file: empty files and folders use disk space too.
        let rest = self.total.checked_sub((*size).max(4 * KIB * name.split('/').count() as u64));
        self.total = rest.context("the archive holds too much")?;
        Ok(())
    }
}

/// Fails if the entry's path is too deep or leads outside the archive.
fn checked(mut entry: Entry) -> Result<Entry> {
    if !entry.name.contains('/') {
        entry.name = entry.name.replace('\\', "/");
    }
    let is_plain = |part| matches!(part, Component::Normal(_) | Component::CurDir);
    let (mut parts, shown) =
        (Path::new(&entry.name).components(), || text::cut(&text::escape(&entry.name), 200));
    ensure!(parts.clone().count() <= DEEPEST, "the entry `{}` lies too deep", shown());
    ensure!(parts.all(is_plain), "the entry `{}` lies outside the archive", shown());
    Ok(entry)
}

/// Writes a file or a folder. For a link, returns the target and does not create the link.
fn write(entry: &Entry, content: &mut dyn Read, path: &Path) -> Result<Option<String>> {
    if entry.kind == Kind::Folder || entry.name.ends_with('/') {
        fs::create_dir_all(path)?;
        return Ok(None);
    }
    fs::create_dir_all(files::folder_of(path))?;
    ensure!(entry.kind != Kind::Other, "it is not a plain file");
    if entry.kind == Kind::Link {
        return Ok(Some(io::read_to_string(content.take(4096))?));
    }
    let mut file = File::create(path)?;
    let written = io::copy(&mut content.take(entry.size + 1), &mut file)?;
    ensure!(written == entry.size, "it is not the size that it claims");
    file.set_permissions(Permissions::from_mode(if entry.kind == Kind::Program {
        0o755
    } else {
        0o644
    }))?;
    Ok(None)
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn an_entry_that_escapes_fails_an_extraction_but_costs_a_salvage_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let (zip, into) = (folder.path().join("a.zip"), folder.path().join("into"));
        fs::create_dir(&into).unwrap();
        let mut writer = zip::ZipWriter::new(File::create(&zip).unwrap());
        for name in ["../escaped", "kept"] {
            writer.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
            writer.write_all(b"x").unwrap();
        }
        writer.finish().unwrap();
        let allowance = &mut Allowance { each: GIB, total: GIB, entries: 2, tar_size: 0 };
        assert_eq!(
            extract_some(&zip, &into, allowance, &|names| Ok(vec![true; names.len()]))
                .unwrap()
                .len(),
            1
        );
        assert!(format!("{:#}", extract(&zip, &into).unwrap_err()).contains("outside"));
        assert!(into.join("kept").exists() && !folder.path().join("escaped").exists());
    }
}
