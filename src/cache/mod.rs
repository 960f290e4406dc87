//! A content-addressed store for builds, generated tests and small notes.
//!
//! Everything that is read is checked against its digest, and a damaged item counts as absent.
//! An entry appears in one rename and never changes, so several judges can share a cache.
//! Each judge holds a shared lock on the cache. Eviction needs the exclusive lock.

mod background_lock;
mod disk;
mod entry;
mod eviction;
mod key;
mod stamp;

use std::fs::{self, DirBuilder, File};
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::{Context, Result, ensure};
use etcetera::BaseStrategy;
use serde::Serialize;
use serde::de::DeserializeOwned;
use tempfile::TempDir;

pub use entry::Entry;
pub use key::Key;
pub use stamp::Stamp;

use self::disk::{mark_used, read_checked, with_checksum};
use crate::base::files;

/// Everything is kept in this subfolder, so the cache can share a folder with other files.
const STORE: &str = "judge-store-1";
const DRAFTS: &str = "drafts";
const LOCK: &str = "lock";

/// An open cache. Dropping it evicts old items if the cache is over its capacity.
pub struct Cache {
    store: PathBuf,
    capacity: u64,
    lock: File,
    growth: AtomicU64,
}

impl Cache {
    /// Opens `$JUDGE_CACHE_DIR`, or else the user's cache folder.
    pub fn open(capacity: u64) -> Result<Self> {
        let chosen = std::env::var_os("JUDGE_CACHE_DIR").filter(|folder| !folder.is_empty());
        if let Some(folder) = chosen {
            return Self::open_in(folder.as_ref(), capacity);
        }
        let usual = etcetera::choose_base_strategy().map(|user| user.cache_dir().join("judge"));
        let open = |folder: PathBuf| Self::open_in(&folder, capacity);
        let opened = usual.map_err(anyhow::Error::from).and_then(open);
        opened.or_else(|error| fallback_folder().and_then(open).or(Err(error)))
    }

    fn open_in(folder: &Path, capacity: u64) -> Result<Self> {
        let open = || -> Result<Self> {
            let store = folder.join(STORE);
            // The store holds answers to tests, so other users must not be able to read it.
            fs::create_dir_all(folder)?;
            DirBuilder::new().recursive(true).mode(0o700).create(store.join(DRAFTS))?;
            let store = store.canonicalize()?;
            let lock = File::options().create(true).append(true).open(store.join(LOCK))?;
            lock.lock_shared()?;
            Ok(Self { store, capacity, lock, growth: AtomicU64::new(0) })
        };
        open().with_context(|| {
            let folder = folder.display();
            format!("cannot use the cache in {folder}; set JUDGE_CACHE_DIR to a writable folder")
        })
    }

    pub fn folder(&self) -> &Path {
        &self.store
    }

    pub fn capacity(&self) -> u64 {
        self.capacity
    }

    /// The entry for `key`, if it exists and is undamaged.
    pub fn entry(&self, key: &Key) -> Option<Entry> {
        Entry::open(self.place(key))
    }

    /// The entry for `key`, made by `fill` in an empty folder if there is none.
    pub fn entry_or(&self, key: &Key, fill: impl FnOnce(&Path) -> Result<()>) -> Result<Entry> {
        if let Some(entry) = self.entry(key) {
            return Ok(entry);
        }
        let draft = self.draft()?;
        fill(draft.path())?;
        self.commit(key, draft)
    }

    /// An empty folder to fill and [`commit`](Self::commit).
    pub fn draft(&self) -> Result<TempDir> {
        let draft = tempfile::Builder::new().prefix("").tempdir_in(self.drafts());
        draft.with_context(|| self.cannot_write())
    }

    /// A place for files that are too large for memory.
    pub fn drafts(&self) -> PathBuf {
        self.store.join(DRAFTS)
    }

    /// Makes `draft` the entry for `key`, unless another judge has already made that entry.
    pub fn commit(&self, key: &Key, draft: TempDir) -> Result<Entry> {
        let commit = || -> Result<Entry> {
            let place = self.place(key);
            let (entry, size) = Entry::seal(draft.path(), place.clone())?;
            self.grew_by(size);
            fs::create_dir_all(files::folder_of(&place))?;
            if fs::rename(draft.path(), &place).is_err() {
                // Lock the folder, so that no judge replaces an entry that another just repaired.
                let parent = File::open(files::folder_of(&place))?;
                parent.lock()?;
                if let Some(whole) = Entry::open(place.clone()) {
                    return Ok(whole);
                }
                disk::remove(&place)?;
                if let Err(error) = fs::rename(draft.path(), &place) {
                    return Entry::open(place).ok_or(error.into());
                }
            }
            Ok(entry)
        };
        commit().with_context(|| self.cannot_write())
    }

    pub fn note<T: DeserializeOwned>(&self, key: &Key) -> Option<T> {
        read_checked(&self.place(key))
    }

    /// Stores a small value under `key`. Errors are ignored, because a note only saves work.
    pub fn set_note(&self, key: &Key, value: &impl Serialize) {
        let place = self.place(key);
        let _ = fs::create_dir_all(files::folder_of(&place));
        if let Ok(bytes) = with_checksum(value) {
            self.grew_by(disk::on_disk(bytes.len() as u64));
            let _ = files::write_atomically(&place, &bytes);
        }
    }

    /// A folder that another tool keeps its own state in. It is evicted whole.
    pub fn tool_folder(&self, key: &Key) -> Result<PathBuf> {
        let place = self.place(key);
        fs::create_dir_all(&place).with_context(|| self.cannot_write())?;
        mark_used(&place);
        // The tool may write any amount. Count the full capacity, so that `trim` measures the
        // cache.
        self.grew_by(self.capacity);
        Ok(place)
    }

    pub fn cannot_write(&self) -> String {
        let folder = files::folder_of(&self.store).display();
        format!("cannot write to the cache in {folder}; free some space or set JUDGE_CACHE_DIR")
    }

    fn place(&self, key: &Key) -> PathBuf {
        self.store.join(key.kind()).join(key.name())
    }

    fn grew_by(&self, bytes: u64) {
        self.growth.fetch_add(bytes, Ordering::Relaxed);
    }
}

impl Drop for Cache {
    fn drop(&mut self) {
        // A cache that stays too large is trimmed by a later run.
        let _ = self.trim();
    }
}

/// A private temporary folder for the cache, used when the home folder is missing or read-only.
/// That is common for service accounts and in containers.
fn fallback_folder() -> Result<PathBuf> {
    let user = rustix::process::geteuid().as_raw();
    let folder = std::env::temp_dir().join(format!("judge-cache-{user}"));
    DirBuilder::new().recursive(true).mode(0o700).create(&folder)?;
    let found = fs::symlink_metadata(&folder)?;
    ensure!(found.is_dir() && found.uid() == user && found.mode() & 0o077 == 0);
    Ok(folder)
}
