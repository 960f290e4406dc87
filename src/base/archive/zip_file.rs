//! Reads zip files.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use anyhow::{Result, ensure};

use super::entry::{Archive, Entry, Kind, Visitor};

pub struct ZipFile(zip::ZipArchive<BufReader<File>>);

impl ZipFile {
    pub fn open(path: &Path, most_entries: usize) -> Result<Self> {
        let mut file = File::open(path)?;
        let too_many = || format!("it has more than {most_entries} entries");
        // Opening the archive reads its whole list into memory, so check the count first.
        ensure!(stated_count(&mut file)? <= most_entries as u64, too_many());
        let archive = zip::ZipArchive::new(BufReader::new(file))?;
        ensure!(archive.len() <= most_entries, too_many());
        Ok(Self(archive))
    }

    fn describe(&mut self, index: usize) -> Result<Entry> {
        let entry = self.0.by_index_raw(index)?;
        // Try UTF-8 first, because many archivers write it without setting the UTF-8 flag.
        // The zip format's default is code page 437.
        let name = match str::from_utf8(entry.name_raw()) {
            Ok(name) => name.to_owned(),
            Err(_) => entry.name()?.into_owned(),
        };
        let kind = match entry.unix_mode().unwrap_or(0) & 0o100 {
            _ if entry.is_symlink() => Kind::Link,
            0 => Kind::File,
            _ => Kind::Program,
        };
        Ok(Entry { index, name, size: entry.size(), kind })
    }
}

impl Archive for ZipFile {
    fn list(&mut self) -> Result<Vec<Result<Entry>>> {
        Ok((0..self.0.len()).map(|index| self.describe(index)).collect())
    }

    fn read(&mut self, entries: &[Entry], visit: Visitor) -> Result<()> {
        for entry in entries {
            match self.0.by_index(entry.index) {
                Ok(mut content) => visit(entry, Ok(&mut content)),
                Err(error) => visit(entry, Err(error.into())),
            }
        }
        Ok(())
    }
}

/// The number of entries that the Zip64 end record states. Without that record there are few.
fn stated_count(file: &mut File) -> Result<u64> {
    const LONGEST_END: u64 = 66 << 10;
    let mut end = Vec::new();
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(LONGEST_END)))?;
    file.read_to_end(&mut end)?;
    let count = |at: usize| Some(u64::from_le_bytes(end.get(at + 32..at + 40)?.try_into().ok()?));
    let is_a_record = |at: &usize| end.get(at + 56..at + 60) == Some(b"PK\x06\x07");
    Ok(memchr::memmem::find_iter(&end, b"PK\x06\x06")
        .filter(is_a_record)
        .filter_map(count)
        .max()
        .unwrap_or(0))
}
