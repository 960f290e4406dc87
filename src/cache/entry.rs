//! A cache entry: a folder of files, and a manifest that is used to detect damage to them.

use std::ffi::OsString;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use anyhow::Result;
use serde::{Deserialize, Serialize};
use tempfile::TempDir;
use walkdir::WalkDir;

use super::Stamp;
use super::disk::{self, read_checked, with_checksum};
use crate::base::data::Data;
use crate::base::files;
use crate::base::units::KIB;

pub const MANIFEST: &str = ".manifest";

/// The id of this boot. A stamp is trusted only until the next boot, because a system crash can
/// lose a file's content but keep its stamp.
static BOOT: LazyLock<Option<Vec<u8>>> = LazyLock::new(crate::sandbox::boot_id);

/// Smaller files get no stamp, because reading them is faster than recording a stamp.
const WORTH_A_STAMP: u64 = 64 * KIB;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Listed {
    path: OsString,
    executable: bool,
    digest: [u8; blake3::OUT_LEN],
    /// The file's stamp, and the id of the boot in which the digest was last checked.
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

    /// Returns this record with the current stamp, or `None` if the file is missing or changed.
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

/// A folder in the cache whose files match its manifest.
pub struct Entry {
    pub folder: PathBuf,
    files: Vec<Listed>,
    _draft: Option<TempDir>,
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
        Some(Self { folder, files, _draft: None })
    }

    /// Writes the manifest of `draft`. Returns the entry as it will be once the draft is moved to
    /// `folder`, and its size.
    pub(super) fn seal(draft: &Path, folder: PathBuf) -> Result<(Self, u64)> {
        let mut files = Vec::new();
        for found in WalkDir::new(draft).sort_by_file_name() {
            let found = found?;
            if found.file_type().is_file() {
                files.push(Listed::read(draft, found.path().strip_prefix(draft)?)?);
            }
        }
        fs::write(draft.join(MANIFEST), with_checksum(&files)?)?;
        Ok((Self { folder, files, _draft: None }, disk::size_of_tree(draft)))
    }

    /// An entry that stays a draft, and is deleted when it is dropped.
    pub fn temporary(draft: TempDir) -> Result<Self> {
        let (entry, _) = Self::seal(draft.path(), draft.path().into())?;
        Ok(Self { _draft: Some(draft), ..entry })
    }

    /// The digest of one file's content, if the entry has that file.
    pub fn digest_of(&self, name: &str) -> Option<blake3::Hash> {
        self.files.iter().find(|file| file.path == name).map(|file| file.digest.into())
    }
}
