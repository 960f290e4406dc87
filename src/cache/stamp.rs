//! Detects that a file is unchanged from its metadata, without reading the file.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

/// A file's inode, size and change time (ctime). Unlike the modification time, the change time
/// cannot be set back.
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
        let changed = SystemTime::UNIX_EPOCH + since_1970;
        Some(Self { inode: found.ino(), size: found.size(), changed })
    }

    /// The stamp, if the file last changed over two seconds ago. A file system's clock may be too
    /// coarse to show a second change soon after the first.
    pub fn settled(path: &Path) -> Option<Self> {
        Self::of(path)
            .filter(|stamp| stamp.changed.elapsed().is_ok_and(|age| age > Duration::from_secs(2)))
    }
}
