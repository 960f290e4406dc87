//! An entry: a folder of files, and a manifest that proves them whole.

use std::ffi::OsString;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use anyhow::Result;
use serde::{Deserialize, Serialize};
use walkdir::WalkDir;

use super::Stamp;
use super::disk::{self, read_checked, with_checksum};
use crate::base::data::Data;
use crate::base::files;
use crate::base::units::KIB;

pub const MANIFEST: &str = ".manifest";

/// A crash can lose a file's content and keep its stamp, so stamps last until the next boot.
static BOOT: LazyLock<Option<Vec<u8>>> =
    LazyLock::new(|| fs::read("/proc/sys/kernel/random/boot_id").ok());

/// Smaller files are read in less time than it takes to note their stamps.
const WORTH_A_STAMP: u64 = 64 * KIB;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Listed {
    path: OsString,
    executable: bool,
    digest: [u8; blake3::OUT_LEN],
    /// With the boot in which the digest was last found true.
    stamp: Option<(Stamp, Vec<u8>)>,
}

impl Listed {
    fn read(folder: &Path, path: &Path) -> Result<Self> {
        let file = folder.join(path);
        let found = fs::metadata(&file)?;
        let executable = found.permissions().mode() & 0o100 != 0;
        let stamp = (found.len() >= WORTH_A_STAMP).then(|| stamp_of(&file)).flatten();
        let digest = Data::Written(file).digest()?.into();
        Ok(Self { path: path.into(), executable, digest, stamp })
    }

    /// The same with today's stamp, if the file is whole.
    fn checked(&self, folder: &Path) -> Option<Self> {
        if self.stamp.is_some() && self.stamp == stamp_of(&folder.join(&self.path)) {
            return Some(self.clone());
        }
        let now = Self::read(folder, self.path.as_ref()).ok()?;
        ((now.digest, now.executable) == (self.digest, self.executable)).then_some(now)
    }
}

fn stamp_of(file: &Path) -> Option<(Stamp, Vec<u8>)> {
    Some((Stamp::settled(file)?, BOOT.clone()?))
}

pub struct Entry {
    pub folder: PathBuf,
    files: Vec<Listed>,
}

impl Entry {
    pub(super) fn open(folder: PathBuf) -> Option<Self> {
        let manifest = folder.join(MANIFEST);
        let listed: Vec<Listed> = read_checked(&manifest)?;
        let files: Vec<_> =
            listed.iter().map(|file| file.checked(&folder)).collect::<Option<_>>()?;
        if files != listed {
            let _ =
                with_checksum(&files).and_then(|bytes| files::write_atomically(&manifest, &bytes));
        }
        Some(Self { folder, files })
    }

    /// Writes the manifest of `draft`. Gives the entry it will be at `folder`, and its size.
    pub(super) fn seal(draft: &Path, folder: PathBuf) -> Result<(Self, u64)> {
        let mut files = Vec::new();
        for found in WalkDir::new(draft).sort_by_file_name() {
            let found = found?;
            if found.file_type().is_file() {
                files.push(Listed::read(draft, found.path().strip_prefix(draft)?)?);
            }
        }
        fs::write(draft.join(MANIFEST), with_checksum(&files)?)?;
        Ok((Self { folder, files }, disk::size_of_tree(draft)))
    }

    /// The digest of one file's content, if the entry has that file.
    pub fn digest_of(&self, name: &str) -> Option<blake3::Hash> {
        self.files.iter().find(|file| file.path == name).map(|file| file.digest.into())
    }
}
