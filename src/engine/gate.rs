//! Lets programs run side by side, or one of them alone.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::sync::{PoisonError, RwLock};

#[derive(Default)]
pub struct Gate {
    lock: RwLock<()>,
    started: AtomicU64,
    ended: AtomicU64,
}

impl Gate {
    /// Also says whether anything else ran at any moment meanwhile.
    pub fn shared<T>(&self, run: impl FnOnce() -> T) -> (T, bool) {
        let _held = self.lock.read().unwrap_or_else(PoisonError::into_inner);
        let ended_before = self.ended.load(SeqCst);
        self.started.fetch_add(1, SeqCst);
        let result = run();
        let had_company = self.started.load(SeqCst) > ended_before + 1;
        self.ended.fetch_add(1, SeqCst);
        (result, had_company)
    }

    pub fn alone<T>(&self, run: impl FnOnce() -> T) -> T {
        let _held = self.lock.write().unwrap_or_else(PoisonError::into_inner);
        run()
    }
}
