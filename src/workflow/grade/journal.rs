//! Saves results in an append-only file, so that killing the judge can damage only the file's end.
//!
//! After the line `judge results <version>`, each line is `<checksum> <key> <JSON>`. A line with a
//! wrong checksum is skipped. A later line replaces an earlier line with the same key.

use std::collections::HashMap;
use std::fs::{File, TryLockError};
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use blake3::Hash;
use parking_lot::Mutex;

use super::submission::Judged;
use crate::base::files;

const VERSION: u32 = 1;
const HEX: usize = 2 * blake3::OUT_LEN;

/// The open file of saved results.
pub struct Journal {
    path: PathBuf,
    file: File,
    index: Mutex<Index>,
}

/// Where the records are in the file. The records themselves stay on disk, to save memory.
#[derive(Default)]
struct Index {
    /// Where each record's JSON starts, and its length.
    places: HashMap<Hash, (u64, usize)>,
    end: u64,
}

impl Journal {
    /// Opens the journal, and locks it until it is dropped. `fresh` empties the journal.
    pub fn open(path: &Path, fresh: bool) -> Result<Self> {
        let open = || -> Result<Self> {
            let mut file = File::options().read(true).append(true).create(true).open(path)?;
            lock(&file)?;
            let mut index = if fresh { Index::default() } else { Index::read(&file)? };
            file.set_len(index.end)?;
            if index.end == 0 {
                file.write_all(heading().as_bytes())?;
                index.end = heading().len() as u64;
            }
            Ok(Self { path: path.into(), file, index: Mutex::new(index) })
        };
        open().with_context(|| format!("cannot use the saved results in {}", files::shown(path)))
    }

    pub fn get(&self, key: &Hash) -> Option<Judged> {
        let (start, length) = *self.index.lock().places.get(key)?;
        let mut json = vec![0; length];
        self.file.read_exact_at(&mut json, start).ok()?;
        serde_json::from_slice(&json).ok()
    }

    pub fn save(&self, key: Hash, judged: &Judged) -> Result<()> {
        let body = format!("{key} {}", serde_json::to_string(judged)?);
        let line = format!("{} {body}\n", blake3::hash(body.as_bytes()));
        let mut index = self.index.lock();
        (&self.file)
            .write_all(line.as_bytes())
            .with_context(|| format!("cannot save results in {}", files::shown(&self.path)))?;
        index.add(line.as_bytes());
        Ok(())
    }
}

impl Index {
    fn read(file: &File) -> Result<Self> {
        let (mut reader, mut index, mut line) = (BufReader::new(file), Self::default(), Vec::new());
        while reader.read_until(b'\n', &mut line)? > 0 && line.ends_with(b"\n") {
            ensure!(
                index.end > 0 || line == heading().as_bytes(),
                "they are not in version {VERSION} of the format; pass --fresh to grade everyone again"
            );
            index.add(&line);
            line.clear();
        }
        Ok(index)
    }

    fn add(&mut self, line: &[u8]) {
        const BEFORE_JSON: usize = 2 * (HEX + 1);
        let key = || {
            let checksum = Hash::from_hex(line.get(..HEX)?).ok()?;
            let body = line.get(HEX + 1..line.len() - 1).filter(|body| body.len() > HEX)?;
            Hash::from_hex(&body[..HEX]).ok().filter(|_| blake3::hash(body) == checksum)
        };
        if let Some(key) = key() {
            self.places.insert(key, (self.end + BEFORE_JSON as u64, line.len() - BEFORE_JSON));
        }
        self.end += line.len() as u64;
    }
}

fn heading() -> String {
    format!("judge results {VERSION}\n")
}

/// Tries for a second, because a judge that was just killed may still hold the lock.
fn lock(file: &File) -> Result<()> {
    for _ in 0..50 {
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(20)),
            locked => return Ok(locked?),
        }
    }
    bail!("another `judge grade` is using them; wait for it, or name another --out")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::verdict::Verdict;

    #[test]
    fn a_journal_of_the_first_release_is_read_whole() {
        let saved = include_str!("../../../tests/judge/saved/journal-1");
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, saved).unwrap();
        let journal = Journal::open(file.path(), false).unwrap();
        let [_, key, json] = Vec::from_iter(saved.lines().nth(1).unwrap().splitn(3, ' '))[..]
        else {
            panic!()
        };
        let judged = journal.get(&key.parse().unwrap()).unwrap();
        assert_eq!(judged.record.main_failed_test().unwrap().verdict, Verdict::WrongAnswer);
        let (before, now) =
            (json.parse::<serde_json::Value>().unwrap(), serde_json::to_value(&judged).unwrap());
        for (field, value) in before["record"].as_object().unwrap() {
            assert_eq!(&now["record"][field], value, "{field}");
        }
        assert_eq!(std::fs::read_to_string(&file).unwrap(), saved);
    }
}
