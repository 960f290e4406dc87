//! The worker threads, and the sandbox in which they run programs.

use std::sync::Arc;

use anyhow::{Context, Result};

use crate::base::cancel::Cancel;
use crate::sandbox::{Profile, Sandbox};

/// The part of an engine that needs no settings, so it can start before they are read.
pub struct Threads {
    pub(super) cancel: Arc<Cancel>,
    pub(super) pool: rayon::ThreadPool,
    pub(super) sandbox: Arc<Sandbox>,
}

impl Threads {
    pub fn new(jobs: usize, cancel: Arc<Cancel>) -> Result<Self> {
        let sandbox = Arc::new(Sandbox::new(Arc::clone(&cancel))?);
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(jobs)
            .build()
            .context("cannot start the worker threads; lower --jobs")?;
        Ok(Self { cancel, pool, sandbox })
    }

    /// Starts the first launchers in the background. Starting them takes about as long as reading
    /// the settings and checking that everything is cached, so the two can overlap.
    pub fn warm_up(&self) {
        let sandbox = Arc::downgrade(&self.sandbox);
        self.pool.spawn_broadcast(move |worker| {
            if let Some(sandbox) = sandbox.upgrade().filter(|_| worker.index() < 2) {
                drop(sandbox.lease(Profile::Solution));
            }
        });
    }
}

impl Drop for Threads {
    fn drop(&mut self) {
        // Wait for `warm_up`. A launcher that is still starting would leave its folder behind.
        self.pool.broadcast(|_| ());
    }
}
