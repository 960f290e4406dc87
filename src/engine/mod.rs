//! Prepares tests, schedules runs, and decides verdicts and scores. It never prints.
//!
//! A workflow calls [`Engine::cast`], [`Engine::prepare`] and [`Engine::judge`] in turn.
//! Each takes many problems at once, so that no core waits at the end of one.

mod calibrate;
mod cast;
mod cause;
mod checkup;
mod contestant;
mod data_files;
mod evidence;
mod fingerprint;
mod gate;
mod hearing;
mod helper;
mod jury;
mod parcel;
mod prepare;
mod record;
mod results;
mod sanitizer;
mod schedule;
mod score;
mod sheet;
mod tidy;
mod trial;
mod untrusted;
mod workplace;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use anyhow::{Context, Result};

pub use cast::{Cast, Task};
pub use checkup::{Checkup, Health};
pub use contestant::{Contestant, OVERRUN};
pub use evidence::Preview;
pub use helper::HelperFault;
pub use jury::Jury;
pub use parcel::Parcel;
pub use prepare::{Case, InvalidTest, Spacing};
pub use record::{Details, Record, TestRecord, Usage};
pub use results::{SolutionResult, TestResult};
pub use schedule::{Match, Rules};
pub use sheet::{Fault, Provenance, Row, Sheet, Status};

use self::gate::Gate;
use crate::base::cancel::Cancel;
use crate::base::once::Once;
use crate::cache::Cache;
use crate::sandbox::{self, Sandbox};
use crate::toolchain::{Config, Languages, Toolchain};

pub enum Event<'a> {
    /// A stage begins, with its number of steps if that is known.
    Stage {
        doing: &'static str,
        steps: Option<usize>,
    },
    Step,
    Warning(&'a str),
    /// Solutions are announced in the order in which they were given.
    Judged(&'a SolutionResult<'a>),
}

pub trait Listener: Sync {
    fn hear(&self, event: Event);
}

pub struct Engine<'a> {
    listener: &'a dyn Listener,
    cancel: Arc<Cancel>,
    pool: rayon::ThreadPool,
    toolchain: Toolchain,
    sandbox: Arc<Sandbox>,
    cache: Arc<Cache>,
    gate: Gate,
    working_runtimes: Once<()>,
    data_digests: Once<blake3::Hash>,
    distrusts_solutions: bool,
}

impl<'a> Engine<'a> {
    pub fn new(
        config: Config,
        jobs: usize,
        cancel: Arc<Cancel>,
        listener: &'a dyn Listener,
    ) -> Result<Self> {
        let sandbox = Arc::new(Sandbox::new(Arc::clone(&cancel)));
        let cache = Arc::new(Cache::open(config.cache_size)?);
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(jobs)
            .build()
            .context("cannot start the worker threads; lower --jobs")?;
        if let Some(gap) = sandbox::confinement_gap() {
            listener.hear(Event::Warning(gap));
        }
        let toolchain = Toolchain::new(config, Arc::clone(&cache), Arc::clone(&sandbox));
        Ok(Self {
            listener,
            cancel,
            pool,
            toolchain,
            sandbox,
            cache,
            gate: Gate::default(),
            working_runtimes: Once::default(),
            data_digests: Once::default(),
            distrusts_solutions: false,
        })
    }

    pub fn languages(&self) -> &Languages {
        &self.toolchain.config.languages
    }

    pub fn precompile(&self, language: &str) -> Result<()> {
        self.toolchain.precompile(self.languages().named(language)?)
    }

    pub fn tell(&self, event: Event) {
        self.listener.hear(event);
    }

    pub fn warn(&self, warning: &str) {
        self.tell(Event::Warning(warning));
    }

    pub fn check_cancel(&self) -> Result<()> {
        Ok(self.cancel.check()?)
    }

    /// Starts the first launchers now, which takes as long as finding that all is cached.
    pub fn warm_up(&self) {
        let sandbox = Arc::downgrade(&self.sandbox);
        self.pool.spawn_broadcast(move |worker| {
            if let Some(sandbox) = sandbox.upgrade().filter(|_| worker.index() < 2) {
                drop(sandbox.lease(sandbox::Profile::Solution));
            }
        });
    }

    /// Waits for a header that another judge is precompiling, which would disturb timing.
    pub fn await_quiet(&self) {
        self.cache.await_chore(|| self.check_cancel().is_ok());
    }

    pub fn on_every_worker(&self, work: impl Fn() + Sync) {
        self.pool.broadcast(|_| work());
    }

    /// Maps `work` over `items` on every worker, starting them strictly in order.
    /// The first error stops the rest.
    pub fn in_order<I: Sync, T: Send + Sync>(
        &self,
        doing: &'static str,
        items: &[I],
        work: impl Fn(&I) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        self.tell(Event::Stage { doing, steps: Some(items.len()) });
        let next = AtomicUsize::new(0);
        let results: Vec<OnceLock<Result<T>>> = items.iter().map(|_| OnceLock::new()).collect();
        self.on_every_worker(|| {
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(item) = items.get(index) else { break };
                let result = self.check_cancel().and_then(|()| work(item));
                if result.is_err() {
                    next.fetch_max(items.len(), Ordering::Relaxed);
                }
                let _ = results[index].set(result);
                self.tell(Event::Step);
            }
        });
        self.cancel.check()?;
        results.into_iter().filter_map(OnceLock::into_inner).collect()
    }
}

impl Drop for Engine<'_> {
    fn drop(&mut self) {
        // A launcher that is still being started would leave its folder behind.
        self.on_every_worker(|| ());
        if self.cancel.check().is_ok() {
            self.toolchain.precompile_in_background();
        }
    }
}
