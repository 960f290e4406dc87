//! Builds programs, prepares tests, runs solutions and decides verdicts. The engine never prints.
//!
//! A workflow calls [`build_all`], [`prepare_all`] and [`judge`] in turn. Each stage takes what the
//! stage before it returns, and works on many problems at once, so that no core is left idle.

mod build;
mod build_solution;
mod execute;
mod prepare;
mod prepared_test;
mod programs;
mod run_lock;
mod server;
mod threads;
mod untrusted;
mod verdict;
mod work_folder;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use anyhow::Result;

pub use build::{BuildTask, BuiltSolution, BuiltTask, build_all, build_one, build_submission};
pub use build_solution::BuildOptions;
pub use execute::sanitizer::diagnose;
pub use execute::schedule::{JudgeOptions, judge, judge_here};
pub use execute::solution::{LONGEST_QUICK_INPUT, OVERRUN, RunnableSolution, check_runtime};
pub use execute::test_run::{run_test, verdict_of};
pub use prepare::time_limit::slowest_accepted;
pub use prepare::whitespace;
pub use prepare::{
    InvalidTest, PreparedProblem, Spacing, prepare_all, prepare_one, prepare_tests,
    reference_answer, tidied,
};
pub use prepared_test::PreparedTest;
pub use programs::ProblemPrograms;
pub use programs::checker::check_output;
pub use programs::helper::HelperFault;
pub use programs::reference::solve;
pub use threads::Threads;
pub use untrusted::require_confinement;

use self::run_lock::RunLock;
use crate::base::once::Once;
use crate::cache::Cache;
use crate::results::{Event, Listener};
use crate::sandbox;
use crate::toolchain::{self, Config, Languages, Toolchain};

/// What all the stages share: the worker threads, the toolchain, the sandbox and the cache.
pub struct Engine<'a> {
    listener: &'a dyn Listener,
    threads: Threads,
    pub toolchain: Toolchain,
    pub cache: Arc<Cache>,
    run_lock: RunLock,
    working_runtimes: Once<()>,
    data_digests: Once<blake3::Hash>,
}

impl<'a> Engine<'a> {
    pub fn new(threads: Threads, config: Config, listener: &'a dyn Listener) -> Result<Self> {
        let cache = Arc::new(Cache::open(config.cache_size)?);
        if let Some(gap) = sandbox::confinement_gap() {
            // `--watch` makes an engine for each run.
            static WARNED: std::sync::Once = std::sync::Once::new();
            WARNED.call_once(|| listener.on_event(Event::Warning(gap)));
        }
        let toolchain = Toolchain::new(config, Arc::clone(&cache), Arc::clone(&threads.sandbox));
        Ok(Self {
            listener,
            threads,
            toolchain,
            cache,
            run_lock: RunLock::default(),
            working_runtimes: Once::default(),
            data_digests: Once::default(),
        })
    }

    pub fn languages(&self) -> &Languages {
        &self.toolchain.config.languages
    }

    pub fn emit(&self, event: Event) {
        self.listener.on_event(event);
    }

    pub fn warn(&self, warning: &str) {
        self.emit(Event::Warning(warning));
    }

    pub fn check_cancel(&self) -> Result<()> {
        Ok(self.threads.cancel.check()?)
    }

    /// Waits while another `judge` process precompiles a header, because that would disturb timing.
    pub fn await_background_work(&self) {
        self.cache.await_background_work(|| self.check_cancel().is_ok());
    }

    pub fn on_every_worker(&self, work: impl Fn() + Sync) {
        self.threads.pool.broadcast(|_| work());
    }

    /// Calls `work` on each item, using every worker thread. The items start strictly in order.
    /// After the first error, no more items start.
    pub fn in_order<I: Sync, T: Send + Sync>(
        &self,
        doing: &'static str,
        items: &[I],
        work: impl Fn(&I) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        self.emit(Event::Stage { doing, steps: Some(items.len()) });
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
                self.emit(Event::Step);
            }
        });
        self.check_cancel()?;
        results.into_iter().filter_map(OnceLock::into_inner).collect()
    }
}

impl Drop for Engine<'_> {
    fn drop(&mut self) {
        if self.check_cancel().is_ok() {
            toolchain::precompile_in_background(&self.toolchain);
        }
    }
}
