//! The lock that lets only one judge at a time fill the cache in the background.

use std::fs::File;
use std::time::Duration;

use super::Cache;

const LOCK: &str = "chore";

impl Cache {
    /// Takes the lock if it is free. The lock is held while any process has the file open.
    pub fn claim_background_lock(&self) -> Option<File> {
        let file = File::options().create(true).append(true).open(self.store.join(LOCK)).ok()?;
        file.try_lock().ok().map(|()| file)
    }

    pub fn has_background_work(&self) -> bool {
        File::open(self.store.join(LOCK)).is_ok_and(|file| file.try_lock_shared().is_err())
    }

    /// Waits for background work to end, for at most 30 seconds and only while `goes_on` is true.
    pub fn await_background_work(&self, goes_on: impl Fn() -> bool) {
        for _ in (0..1500).take_while(|_| self.has_background_work() && goes_on()) {
            std::thread::sleep(Duration::from_millis(20));
        }
    }
}
