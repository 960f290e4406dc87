//! Work that is done once for each name, however many threads ask.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use anyhow::{Result, anyhow};

/// A failure is kept as its message.
type Cell<T> = Arc<OnceLock<Result<T, String>>>;

pub struct Once<T>(Mutex<HashMap<String, Cell<T>>>);

impl<T> Default for Once<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T: Clone> Once<T> {
    pub fn get(&self, name: &str, make: impl FnOnce() -> Result<T>) -> Result<T> {
        let cell = Arc::clone(
            self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(name.into()).or_default(),
        );
        let made = cell.get_or_init(|| make().map_err(|error| format!("{error:#}")));
        made.clone().map_err(|message| anyhow!(message))
    }
}
