//! Computes a value once for each name, even when many threads ask for it.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use anyhow::{Result, anyhow};
use parking_lot::Mutex;

/// The result for one name. An error is stored as its message, which can be cloned.
type Cell<T> = Arc<OnceLock<Result<T, String>>>;

/// A thread-safe cache of results by name. Errors are cached too.
pub struct Once<T>(Mutex<HashMap<String, Cell<T>>>);

impl<T> Default for Once<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T: Clone> Once<T> {
    pub fn get(&self, name: &str, make: impl FnOnce() -> Result<T>) -> Result<T> {
        let cell = Arc::clone(self.0.lock().entry(name.into()).or_default());
        let made = cell.get_or_init(|| make().map_err(|error| format!("{error:#}")));
        made.clone().map_err(|message| anyhow!(message))
    }
}
