//! Unpacks untrusted zip files safely.

use std::fs::{self, File, Permissions};
use std::io::{self, BufReader, Read};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};

use super::units::{GIB, KIB, show_size};
use super::{files, text};

const MOST_BYTES: u64 = 4 * GIB;
const MOST_ENTRIES: usize = 100_000;
const DEEPEST: usize = 40;

type Archive = zip::ZipArchive<BufReader<File>>;

/// Limits, in bytes, on each unpacked entry and on all entries together.
#[derive(Clone, Copy)]
pub struct Allowance {
    pub each: u64,
    pub total: u64,
}

/// An entry that was not unpacked.
pub struct LeftOut {
    /// `None` if the entry's name is unreadable, too deep or outside the folder.
    pub path: Option<PathBuf>,
    pub error: anyhow::Error,
}

/// Unpacks `zip` into the empty folder `into`.
/// Nothing is written outside that folder, and no link points outside it.
pub fn extract(zip: &Path, into: &Path) -> Result<()> {
    let unpack = || {
        let mut archive = open(zip)?;
        let by_hand = "unpack it yourself and name the folder";
        ensure!(
            archive.len() <= MOST_ENTRIES,
            "it has more than {MOST_ENTRIES} entries; {by_hand}"
        );
        let mut declared = 0u64;
        for index in 0..archive.len() {
            declared = declared.saturating_add(archive.by_index_raw(index)?.size());
        }
        ensure!(declared <= MOST_BYTES, "it holds more than {}; {by_hand}", show_size(MOST_BYTES));
        let allowance = Allowance { each: MOST_BYTES, total: u64::MAX };
        let left_out = unpack(archive, into, allowance, &|_| true)?;
        left_out.into_iter().next().map_or(Ok(()), |first| Err(first.error))
    };
    unpack().with_context(|| format!("cannot unpack {}", files::shown(zip)))
}

/// Like [`extract`], but unpacks only the wanted entries and goes on when one fails.
/// Returns the entries that failed.
pub fn extract_some(
    zip: &Path,
    into: &Path,
    allowance: Allowance,
    is_wanted: &dyn Fn(&Path) -> bool,
) -> Result<Vec<LeftOut>> {
    unpack(open(zip)?, into, allowance, is_wanted)
}

fn open(zip: &Path) -> Result<Archive> {
    Ok(zip::ZipArchive::new(BufReader::new(File::open(zip)?))?)
}

fn unpack(
    mut archive: Archive,
    into: &Path,
    mut allowance: Allowance,
    is_wanted: &dyn Fn(&Path) -> bool,
) -> Result<Vec<LeftOut>> {
    let (mut entries, mut left_out, mut links) = (Vec::new(), Vec::new(), Vec::new());
    for index in 0..archive.len() {
        match describe(&mut archive, index) {
            Ok((size, name)) if is_wanted(name.as_ref()) => entries.push((size, name, index)),
            Ok(_) => {}
            Err(error) => left_out.push(LeftOut { path: None, error }),
        }
    }
    // Unpack small files first, so that a zip bomb cannot use up the limit before them.
    entries.sort_by_key(|(size, ..)| *size);
    for (size, name, index) in entries {
        let path = into.join(&name);
        let written =
            allowance.take(size, &name).and_then(|()| write(&mut archive, index, &name, &path));
        match written.with_context(|| format!("`{}` was not unpacked", text::escape(&name))) {
            Ok(target) => links.extend(target.map(|target| (name, path, target))),
            Err(error) => left_out.push(LeftOut { path: Some(path), error }),
        }
    }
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
    fn take(&mut self, size: u64, name: &str) -> Result<()> {
        ensure!(size <= self.each, "it is larger than {}", show_size(self.each));
        // Count at least 4 KiB for each part of the path: empty files and folders use
        // disk space too.
        let rest = self.total.checked_sub(size.max(4 * KIB * name.split('/').count() as u64));
        self.total = rest.context("the archive holds too much")?;
        Ok(())
    }
}

/// Returns an entry's size and name. Fails if the path is too deep or leads outside the archive.
fn describe(archive: &mut Archive, index: usize) -> Result<(u64, String)> {
    let entry = archive.by_index_raw(index)?;
    // Try UTF-8 first, because many archivers write it without setting the UTF-8 flag.
    // The zip format's default is code page 437.
    let mut name = match str::from_utf8(entry.name_raw()) {
        Ok(name) => name.to_owned(),
        Err(_) => entry.name()?.into_owned(),
    };
    if !name.contains('/') {
        name = name.replace('\\', "/");
    }
    let is_plain = |part| matches!(part, Component::Normal(_) | Component::CurDir);
    let (mut parts, shown) = (Path::new(&name).components(), text::escape(&name));
    ensure!(
        parts.clone().count() <= DEEPEST,
        "the entry `{}` lies too deep",
        text::cut(&shown, 80)
    );
    ensure!(parts.all(is_plain), "the entry `{shown}` lies outside the archive");
    Ok((entry.size(), name))
}

/// Writes a file or a folder. For a link, returns the target and does not create the link.
fn write(archive: &mut Archive, index: usize, name: &str, path: &Path) -> Result<Option<String>> {
    if name.ends_with('/') {
        fs::create_dir_all(path)?;
        return Ok(None);
    }
    fs::create_dir_all(files::folder_of(path))?;
    let mut entry = archive.by_index(index)?;
    if entry.is_symlink() {
        return Ok(Some(io::read_to_string(entry.take(4096))?));
    }
    let mode = if entry.unix_mode().unwrap_or(0) & 0o100 == 0 { 0o644 } else { 0o755 };
    let (size, mut file) = (entry.size(), File::create(path)?);
    let written = io::copy(&mut (&mut entry).take(size + 1), &mut file)?;
    ensure!(written == size, "it is not the size that it claims");
    file.set_permissions(Permissions::from_mode(mode))?;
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
        let allowance = Allowance { each: GIB, total: GIB };
        assert_eq!(extract_some(&zip, &into, allowance, &|_| true).unwrap().len(), 1);
        assert!(format!("{:#}", extract(&zip, &into).unwrap_err()).contains("outside"));
        assert!(into.join("kept").exists() && !folder.path().join("escaped").exists());
    }
}
