//! Lets programs run side by side, or one of them alone.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::SeqCst;

use parking_lot::RwLock;

/// A lock that normal runs share, and that a repeated run holds alone. It is not re-entrant.
#[derive(Default)]
pub struct RunLock {
    lock: RwLock<()>,
    started: AtomicU64,
    ended: AtomicU64,
}

impl RunLock {
    /// Calls `run` while other runs may go on. Also returns whether any other run overlapped it.
    pub fn shared<T>(&self, run: impl FnOnce() -> T) -> (T, bool) {
        let _held = self.lock.read();
        let ended_before = self.ended.load(SeqCst);
        self.started.fetch_add(1, SeqCst);
        let result = run();
        let ran_with_others = self.started.load(SeqCst) > ended_before + 1;
        self.ended.fetch_add(1, SeqCst);
        (result, ran_with_others)
    }

    pub fn alone<T>(&self, run: impl FnOnce() -> T) -> T {
        let _held = self.lock.write();
        run()
    }
}
