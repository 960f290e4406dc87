//! Finds changes in folders by looking at them again and again.
//!
//! Linux gets no event when a Windows program saves a file under WSL's `/mnt/c`.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

const INTERVAL: Duration = Duration::from_millis(250);

/// The size of each file in a folder, and when it was last written.
type Listing = HashMap<PathBuf, (u64, Option<SystemTime>)>;

/// Folders, each as it was at the last look.
#[derive(Default)]
pub struct PolledFolders {
    listings: HashMap<PathBuf, Listing>,
    last_look: Option<Instant>,
}

impl PolledFolders {
    pub fn add(&mut self, folder: &Path) {
        self.listings.entry(folder.into()).or_insert_with(|| listing(folder));
    }

    /// The files that were written, made or removed since the last look. Empty if that was recent.
    pub fn changes(&mut self) -> Vec<PathBuf> {
        let mut changed = Vec::new();
        if self.last_look.is_none_or(|last| last.elapsed() >= INTERVAL) {
            for (folder, known) in &mut self.listings {
                let before = std::mem::replace(known, listing(folder));
                let paths = known.keys().chain(before.keys());
                changed.extend(paths.filter(|path| known.get(*path) != before.get(*path)).cloned());
            }
            self.last_look = Some(Instant::now());
        }
        changed
    }
}

fn listing(folder: &Path) -> Listing {
    let state = |entry: fs::DirEntry| {
        let found = entry.metadata().ok()?;
        // A change inside an inner folder is not a change of this one.
        Some((
            entry.path(),
            if found.is_dir() { (0, None) } else { (found.len(), found.modified().ok()) },
        ))
    };
    fs::read_dir(folder).into_iter().flatten().flatten().filter_map(state).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn written_new_and_removed_files_are_each_reported_once() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name| folder.path().join(name);
        ["same", "written", "removed"].iter().for_each(|name| fs::write(path(*name), "1").unwrap());
        let mut polled = PolledFolders::default();
        polled.add(folder.path());
        ["written", "new"].iter().for_each(|name| fs::write(path(*name), "22").unwrap());
        fs::remove_file(path("removed")).unwrap();
        assert_eq!(
            BTreeSet::from_iter(polled.changes()),
            ["new", "removed", "written"].map(path).into()
        );
        polled.last_look = None;
        assert!(polled.changes().is_empty());
    }
}
