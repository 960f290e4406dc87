//! Tells whether files changed. Only content counts; the stamp merely saves reading it.

use std::ffi::OsString;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

use crate::base::data::Data;
use crate::cache::Key;

/// Unlike the time of modification, the time of the last change cannot be set back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stamp {
    inode: u64,
    size: u64,
    pub changed: SystemTime,
}

impl Stamp {
    pub fn of(path: &Path) -> Option<Self> {
        let found = fs::metadata(path).ok()?;
        let since_1970 =
            Duration::new(found.ctime().try_into().ok()?, found.ctime_nsec().try_into().ok()?);
        Some(Self {
            inode: found.ino(),
            size: found.size(),
            changed: SystemTime::UNIX_EPOCH + since_1970,
        })
    }

    /// A file system's clock may be too coarse to show a second change soon after the first.
    fn is_settled(&self) -> bool {
        self.changed.elapsed().is_ok_and(|age| age > Duration::from_secs(2))
    }
}

/// A file that something was made from.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Dependency {
    path: OsString,
    stamp: Option<Stamp>,
    /// `None` if the file is absent.
    digest: Option<[u8; blake3::OUT_LEN]>,
}

impl Dependency {
    pub fn read(path: PathBuf) -> Self {
        let stamp = Stamp::of(&path).filter(Stamp::is_settled);
        let digest = Data::Written(path.clone()).digest().ok().map(Into::into);
        Self { path: path.into(), stamp, digest }
    }

    /// The file as it is now.
    pub fn refreshed(&self) -> Self {
        let unchanged = self.stamp.is_some() && self.stamp == Stamp::of(self.path.as_ref());
        if unchanged { self.clone() } else { Self::read(self.path.clone().into()) }
    }

    pub fn changed_since(&self, moment: SystemTime) -> bool {
        Stamp::of(self.path.as_ref()).is_some_and(|stamp| stamp.changed > moment)
    }

    pub fn add_all(dependencies: &[Self], key: Key) -> Key {
        dependencies
            .iter()
            .fold(key, |key, file| key.text(&file.path).bytes(file.digest.unwrap_or_default()))
    }
}
