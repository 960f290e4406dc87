//! Reads tar files, plain or compressed with gzip. A tar file has no index, so it is read twice.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use tar::EntryType;

use super::entry::{Archive, Entry, Kind, Visitor};
use crate::base::units::{MIB, show_size};

/// The most that may be read for one entry's headers, which the library keeps in memory.
const LONGEST_HEADERS: u64 = MIB;

pub struct TarFile {
    path: PathBuf,
    is_compressed: bool,
    most_entries: usize,
    most_bytes: u64,
    size: u64,
}

/// A reader that fails once `left` bytes have been read.
struct Bounded<'a> {
    inner: Box<dyn Read>,
    left: &'a Cell<u64>,
}

impl TarFile {
    pub fn new(path: &Path, is_compressed: bool, most_entries: usize, most_bytes: u64) -> Self {
        Self { path: path.into(), is_compressed, most_entries, most_bytes, size: 0 }
    }

    fn for_each(&mut self, mut visit: impl FnMut(usize, &mut tar::Entry<Bounded>)) -> Result<()> {
        let (file, left) = (BufReader::new(File::open(&self.path)?), &Cell::new(LONGEST_HEADERS));
        let inner: Box<dyn Read> = if self.is_compressed {
            Box::new(flate2::bufread::MultiGzDecoder::new(file))
        } else {
            Box::new(file)
        };
        for (index, entry) in tar::Archive::new(Bounded { inner, left }).entries()?.enumerate() {
            let mut entry = entry?;
            self.size = entry.raw_file_position().saturating_add(entry.size());
            ensure!(index < self.most_entries, "it has more than {} entries", self.most_entries);
            ensure!(
                self.size <= self.most_bytes,
                "it holds more than {}",
                show_size(self.most_bytes)
            );
            left.set(entry.size() + LONGEST_HEADERS);
            visit(index, &mut entry);
            io::copy(&mut entry, &mut io::sink())?;
            left.set(LONGEST_HEADERS);
        }
        Ok(())
    }
}

impl Archive for TarFile {
    fn list(&mut self) -> Result<Vec<Result<Entry>>> {
        let mut listed = Vec::new();
        self.for_each(|index, entry| {
            let kind = match entry.header().entry_type() {
                EntryType::XGlobalHeader => return,
                EntryType::Directory => Kind::Folder,
                EntryType::Symlink => Kind::Link,
                EntryType::Regular if entry.header().mode().is_ok_and(|mode| mode & 0o100 != 0) => {
                    Kind::Program
                }
                EntryType::Regular => Kind::File,
                _ => Kind::Other,
            };
            let name = entry.path_bytes();
            listed.push(match name.len() {
                ..=1024 => Ok(Entry {
                    index,
                    name: String::from_utf8_lossy(&name).into(),
                    size: entry.size(),
                    kind,
                }),
                _ => Err(anyhow::anyhow!("the name of an entry is too long")),
            });
        })?;
        Ok(listed)
    }

    fn read(&mut self, entries: &[Entry], visit: Visitor) -> Result<()> {
        let mut wanted = entries.iter().peekable();
        self.for_each(|index, content| {
            let Some(entry) = wanted.next_if(|entry| entry.index == index) else { return };
            match content
                .link_name_bytes()
                .map(|target| target.into_owned())
                .filter(|_| entry.kind == Kind::Link)
            {
                Some(target) => visit(entry, Ok(&mut &target[..])),
                None => visit(entry, Ok(content)),
            }
        })
    }

    fn bytes_to_read(&self) -> u64 {
        self.size
    }
}

impl Read for Bounded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        let left = self.left.get().checked_sub(count as u64);
        self.left.set(left.ok_or(io::Error::other("the header of an entry is too long"))?);
        Ok(count)
    }
}
