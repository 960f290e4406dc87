//! Unpacks zip files that nobody has vouched for.

use std::fs::{self, File, Permissions};
use std::io::{self, BufReader, Read};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::units::{GIB, show_size};
use super::{files, text};

const MOST_BYTES: u64 = 4 * GIB;
const MOST_ENTRIES: usize = 100_000;

/// Unpacks into the empty folder `into`. Nothing is written, and no link leads, outside it.
pub fn extract(zip: &Path, into: &Path) -> Result<()> {
    unpack(zip, into).with_context(|| format!("cannot unpack {}", files::shown(zip)))
}

fn unpack(zip: &Path, into: &Path) -> Result<()> {
    let mut archive = zip::ZipArchive::new(BufReader::new(File::open(zip)?))?;
    ensure!(
        archive.len() <= MOST_ENTRIES,
        "it has more than {MOST_ENTRIES} entries; unpack it yourself and name the folder"
    );
    let mut declared = 0u64;
    for index in 0..archive.len() {
        declared = declared.saturating_add(archive.by_index_raw(index)?.size());
    }
    ensure!(
        declared <= MOST_BYTES,
        "it holds more than {}; unpack it yourself and name the folder",
        show_size(MOST_BYTES)
    );

    let mut links = Vec::new();
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index)?;
        let name = String::from_utf8_lossy(entry.name_raw()).replace('\\', "/");
        let path = into.join(inside(&name)?);
        let size = entry.size();
        if name.ends_with('/') {
            fs::create_dir_all(path)?;
            continue;
        }
        fs::create_dir_all(files::folder_of(&path))?;
        if entry.is_symlink() {
            let mut target = String::new();
            entry.take(4096).read_to_string(&mut target)?;
            links.push((name, path, target));
            continue;
        }
        let mode = if entry.unix_mode().unwrap_or(0) & 0o100 == 0 { 0o644 } else { 0o755 };
        let mut file = File::create(&path)?;
        let written = io::copy(&mut (&mut entry).take(size + 1), &mut file)?;
        ensure!(written == size, "`{}` is not the size that it claims", text::escape(&name));
        file.set_permissions(Permissions::from_mode(mode))?;
    }
    // Links come last, when every folder is a real one, so nothing is written through them.
    links.iter().try_for_each(|(_, path, target)| symlink(target, path))?;
    let root = into.canonicalize()?;
    for (name, path, target) in &links {
        match path.canonicalize() {
            Ok(real) if real.starts_with(&root) && Path::new(target).is_relative() => {}
            _ => bail!("the link `{}` leads to nothing inside the archive", text::escape(name)),
        }
    }
    Ok(())
}

fn inside(name: &str) -> Result<PathBuf> {
    let is_plain = |part| matches!(part, Component::Normal(_) | Component::CurDir);
    ensure!(
        Path::new(name).components().all(is_plain),
        "the entry `{}` lies outside the archive",
        text::escape(name)
    );
    Ok(name.into())
}
