//! Keeps the cache within its capacity, by removing the least recently used items.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use walkdir::WalkDir;

use super::disk::{remove, size_of_tree};
use super::entry::MANIFEST;
use super::{Cache, DRAFTS};

/// A file with one number per line. Their sum is at least the cache's size, so most runs need not
/// measure the cache.
const LEDGER: &str = "ledger";

struct Item {
    last_used: SystemTime,
    path: PathBuf,
    size: u64,
}

impl Cache {
    /// Removes everything, and returns the number of bytes freed.
    pub fn clean(&self) -> Result<u64> {
        self.await_background_work(|| true);
        ensure!(
            self.lock.try_lock().is_ok(),
            "another judge is using the cache; try again when it has finished"
        );
        self.shrink_to(0).with_context(|| format!("cannot empty {}", self.store.display()))
    }

    pub fn size(&self) -> u64 {
        size_of_tree(&self.store)
    }

    pub(super) fn trim(&self) -> io::Result<()> {
        let ledger = self.store.join(LEDGER);
        let growth = self.growth.load(Ordering::Relaxed);
        if growth > 0 {
            let mut file = File::options().create(true).append(true).open(&ledger)?;
            file.write_all(format!("{growth}\n").as_bytes())?;
        }
        let amounts = fs::read(&ledger)?;
        let amounts = String::from_utf8_lossy(&amounts);
        let amounts = amounts.lines().map(|line| line.parse().unwrap_or(u64::MAX));
        let total = amounts.fold(0, u64::saturating_add);
        if total > self.capacity && self.lock.try_lock().is_ok() {
            // Shrink to 90% of the capacity, so that many runs fit before the next eviction.
            self.shrink_to(self.capacity / 10 * 9)?;
        }
        Ok(())
    }

    /// Evicts items until at most `goal` bytes remain, and returns the bytes freed. The caller must
    /// hold the exclusive lock. Any draft was then left by a killed judge, and is removed.
    fn shrink_to(&self, goal: u64) -> io::Result<u64> {
        let mut items = Vec::new();
        for found in WalkDir::new(&self.store).min_depth(2).max_depth(2) {
            let path = found?.into_path();
            let stamp =
                fs::metadata(path.join(MANIFEST)).or_else(|_| fs::symlink_metadata(&path))?;
            if path.starts_with(self.store.join(DRAFTS)) {
                remove(&path)?;
            } else {
                items.push(Item { last_used: stamp.modified()?, size: size_of_tree(&path), path });
            }
        }
        items.sort_by_key(|item| item.last_used);
        let before: u64 = items.iter().map(|item| item.size).sum();
        let mut total = before;
        for item in items {
            if total <= goal && goal > 0 {
                break;
            }
            remove(&item.path)?;
            total -= item.size;
        }
        fs::write(self.store.join(LEDGER), format!("{total}\n"))?;
        Ok(before - total)
    }
}
