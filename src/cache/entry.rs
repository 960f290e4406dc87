//! An entry: a folder of files, and a manifest that proves them whole.

use std::ffi::OsString;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::{Deserialize, Serialize};
use walkdir::WalkDir;

use super::{eviction, read_checked, with_checksum};
use crate::base::data::Data;

pub const MANIFEST: &str = ".manifest";

#[derive(Serialize, Deserialize, PartialEq)]
struct Listed {
    path: OsString,
    executable: bool,
    digest: [u8; blake3::OUT_LEN],
}

impl Listed {
    fn read(folder: &Path, path: &Path) -> Result<Self> {
        let file = folder.join(path);
        let executable = fs::metadata(&file)?.permissions().mode() & 0o100 != 0;
        Ok(Self { path: path.into(), executable, digest: Data::Written(file).digest()?.into() })
    }
}

pub struct Entry {
    pub folder: PathBuf,
    files: Vec<Listed>,
}

impl Entry {
    pub(super) fn open(folder: PathBuf) -> Option<Self> {
        let files: Vec<Listed> = read_checked(&folder.join(MANIFEST))?;
        let is_whole = |file: &Listed| {
            Listed::read(&folder, file.path.as_ref()).is_ok_and(|found| found == *file)
        };
        files.iter().all(is_whole).then_some(Self { folder, files })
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
        Ok((Self { folder, files }, eviction::size_of_tree(draft)))
    }

    /// The digest of one file's content, if the entry has that file.
    pub fn digest_of(&self, name: &str) -> Option<blake3::Hash> {
        self.files.iter().find(|file| file.path == name).map(|file| file.digest.into())
    }
}
