//! Small operations on the files of the cache: checksums, sizes and removal.

use std::fs::File;
use std::path::Path;
use std::time::SystemTime;
use std::{fs, io};

use anyhow::Result;
use serde::Serialize;
use serde::de::DeserializeOwned;
use walkdir::WalkDir;

pub fn with_checksum(value: &impl Serialize) -> Result<Vec<u8>> {
    let body = postcard::to_stdvec(value)?;
    Ok([blake3::hash(&body).as_bytes(), &body[..]].concat())
}

pub fn read_checked<T: DeserializeOwned>(path: &Path) -> Option<T> {
    let bytes = fs::read(path).ok()?;
    let (checksum, body) = bytes.split_first_chunk::<{ blake3::OUT_LEN }>()?;
    let value = (blake3::hash(body) == *checksum).then(|| postcard::from_bytes(body).ok())??;
    mark_used(path);
    Some(value)
}

pub fn remove(path: &Path) -> io::Result<()> {
    fs::remove_file(path).or_else(|_| fs::remove_dir_all(path))
}

pub fn on_disk(length: u64) -> u64 {
    length.next_multiple_of(4096)
}

pub fn size_of_tree(root: &Path) -> u64 {
    let found = WalkDir::new(root).into_iter().filter_map(|entry| entry.ok()?.metadata().ok());
    found.map(|metadata| on_disk(metadata.len())).sum()
}

/// Sets the modification time to now. Eviction reads that time as the time of last use.
pub fn mark_used(path: &Path) {
    let _ = File::open(path).and_then(|file| file.set_modified(SystemTime::now()));
}
