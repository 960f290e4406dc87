//! Takes jobs from the queue, and judges them as untrusted code, as a local grading does.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use parking_lot::Mutex;

use super::pack::{self, UnpackedProblem};
use super::{Envelope, Heartbeat, JobDetails, MOST_TRIES, Outcome, Reply, VERSION};
use crate::base::cancel::Cancel;
use crate::base::data::Data;
use crate::engine::{self, BuildTask, Engine, PreparedProblem};
use crate::queue::{self, Delivery, Queue, Run, ServerFault};
use crate::results::{Provenance, Record};
use crate::toolchain::{self, Language};
use crate::workflow::grade::submission::{Judged, Submission};

/// A cache is trimmed only when it is closed, so a new engine takes over after this many jobs.
const JOBS_PER_ENGINE: usize = 500;
const PAUSE: Duration = Duration::from_millis(250);
/// How long a job waits for the server before it is left to be delivered again.
const SERVER_WAIT: Duration = Duration::from_secs(30);

/// Called after each job, with the problem's name and the record.
pub type Report<'w> = &'w (dyn Fn(&str, &Record) + Sync);

/// One `judge worker` process.
pub struct Worker<'w> {
    pub queue: &'w Queue,
    pub name: String,
    /// Once `stop` is raised, the worker finishes its current jobs and takes no more.
    pub stop: &'w Cancel,
    pub report: Report<'w>,
}

/// This worker cannot do the job, though another may.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct UnsuitableJob(String);

struct WorkerSession<'s, 'a> {
    worker: &'s Worker<'s>,
    engine: &'a Engine<'a>,
    packs: Mutex<HashMap<String, Arc<UnpackedProblem>>>,
    jobs_taken: AtomicUsize,
    last_warning: Mutex<String>,
}

impl Worker<'_> {
    /// Takes jobs until the worker is stopped, or until the engine should be replaced.
    pub fn work<'a>(&self, engine: &'a Engine<'a>) {
        let compilers = toolchain::installed_versions(&engine.toolchain);
        let session = WorkerSession {
            worker: self,
            engine,
            packs: Mutex::default(),
            jobs_taken: AtomicUsize::new(0),
            last_warning: Mutex::default(),
        };
        let is_over = AtomicBool::new(false);
        std::thread::scope(|scope| {
            let announcer = scope.spawn(|| {
                while !is_over.load(Relaxed) {
                    self.tell(None, compilers.clone());
                    std::thread::park_timeout(Duration::from_secs(1));
                }
            });
            engine.on_every_worker(|| {
                while let Err(error) = session.take_jobs() {
                    session.warn(format!("{error:#}; trying again"));
                    std::thread::sleep(PAUSE);
                }
            });
            is_over.store(true, Relaxed);
            announcer.thread().unpark();
        });
    }

    fn tell(&self, refusal: Option<(String, String)>, compilers: BTreeMap<String, String>) {
        let heartbeat = Heartbeat { worker: self.name.clone(), refusal, compilers };
        self.queue.tell(serde_json::to_vec(&heartbeat).unwrap_or_default());
    }
}

impl WorkerSession<'_, '_> {
    fn takes_more(&self) -> bool {
        self.worker.stop.check().is_ok() && self.jobs_taken.load(Relaxed) < JOBS_PER_ENGINE
    }

    fn take_jobs(&self) -> Result<()> {
        if !self.takes_more() {
            return Ok(());
        }
        let inbox = self.worker.queue.inbox_of_jobs()?;
        while self.takes_more() {
            if let Some(delivery) = inbox.next()? {
                self.take(delivery)?;
            }
        }
        Ok(())
    }

    fn take(&self, delivery: Delivery) -> Result<()> {
        let parsed = serde_json::from_slice::<Envelope>(delivery.bytes()).ok();
        let Some((run, mut envelope)) = parsed.and_then(|envelope| {
            Some((Run::new(self.worker.queue, &envelope.run).ok()?, envelope))
        }) else {
            self.warn("a message on the queue is not a job, and is dropped".into());
            return delivery.acknowledge();
        };
        let tries = envelope.earlier_tries.saturating_add(delivery.count());
        let outcome = match tries {
            ..=MOST_TRIES => {
                self.judge(&run, &envelope).map(|judged| Outcome::Judged(judged.into()))
            }
            _ => Ok(Outcome::Failed("each worker crashed or lost its connection".into())),
        };
        let outcome = match outcome {
            Ok(outcome) => outcome,
            Err(_) if run.has_ended()? => return delivery.acknowledge(),
            Err(error) if error.is::<UnsuitableJob>() => {
                self.warn(format!("jobs are given back: {error}"));
                self.worker.tell(Some((envelope.key.clone(), error.to_string())), BTreeMap::new());
                // A copy goes to the back of the queue, so that this does not count as a try.
                envelope.earlier_tries = tries - 1;
                run.add_job(serde_json::to_vec(&envelope)?)?;
                delivery.acknowledge()?;
                std::thread::sleep(PAUSE / 5);
                return Ok(());
            }
            Err(error) if tries < MOST_TRIES => {
                return delivery.retry_soon().and(Err(error.context("a job failed")));
            }
            Err(error) => Outcome::Failed(format!("{}: {error:#}", self.worker.name)),
        };
        match self.with_retries(&run, || self.store(&run, &envelope.key, &outcome)) {
            Err(error) if !run.has_ended()? => Err(error),
            _ => delivery.acknowledge(),
        }
    }

    fn judge(&self, run: &Run, envelope: &Envelope) -> Result<Judged> {
        if envelope.version != VERSION {
            let reason =
                format!("it is judge {VERSION}, and the job is from version {}", envelope.version);
            bail!(UnsuitableJob(reason));
        }
        let job: JobDetails = serde_json::from_value(envelope.order.clone())?;
        let (language, toolchain) = self.language(&job.language)?;
        let here = super::platform();
        if let Some(other) = job.architecture.as_ref().filter(|other| **other != here) {
            let reason =
                format!("it is an {here} machine, and the problem's programs are for {other}");
            bail!(UnsuitableJob(reason));
        }
        if language.flags != job.flags {
            let reason =
                format!("its config file gives {} other flags than the job's", language.title);
            bail!(UnsuitableJob(reason));
        }
        let unpacked = self.unpacked(run, &job.problem)?;
        let problem = &unpacked.problem;
        for setup in problem.rules.setups.values().filter(|setup| setup.prebuilt.is_none()) {
            setup.language.iter().try_for_each(|name| self.language(name).map(drop))?;
        }
        self.jobs_taken.fetch_add(1, Relaxed);
        let submission =
            Submission::from_bytes(&self.with_retries(run, || run.get(&job.submission))?)?;
        let programs = engine::build_one(self.engine, BuildTask::for_tests(problem))?.programs;
        let prepared = PreparedProblem { programs, tests: unpacked.tests.clone() };
        let judged = submission.judge(self.engine, &prepared, language, job.fail_fast)?;
        (self.worker.report)(&problem.name, &judged.record);
        let provenance = Some(Provenance { worker: self.worker.name.clone(), toolchain });
        Ok(Judged { provenance, ..judged })
    }

    /// Finds a language, and the version of its compiler.
    fn language(&self, name: &str) -> Result<(&Arc<Language>, String)> {
        let toolchain = &self.engine.toolchain;
        let found = self.engine.languages().named(name);
        let found = found.and_then(|own| Ok((own, toolchain::version(toolchain, own)?)));
        found.map_err(|error| UnsuitableJob(format!("{error:#}")).into())
    }

    fn unpacked(&self, run: &Run, name: &str) -> Result<Arc<UnpackedProblem>> {
        // Hold the lock while fetching, so that a large problem is fetched only once.
        let mut packs = self.packs.lock();
        if !packs.contains_key(name) {
            let mut unpacked = pack::unpack(self.engine, name, |file| {
                self.with_retries(run, || run.get_into(name, file))
            })?;
            unpacked.problem.secrets.extend(queue::secret_files());
            packs.insert(name.into(), Arc::new(unpacked));
        }
        Ok(Arc::clone(&packs[name]))
    }

    fn store(&self, run: &Run, key: &str, outcome: &Outcome) -> Result<()> {
        let reply = serde_json::to_vec(&Reply { key: key.into(), outcome })?;
        if reply.len() <= self.worker.queue.largest_message() {
            return run.add_result(reply);
        }
        let outcome = Outcome::Stored(run.put(&Data::from(&serde_json::to_vec(outcome)?[..]))?);
        run.add_result(serde_json::to_vec(&Reply { key: key.into(), outcome })?)
    }

    /// Repeats `attempt` while the server is at fault, so that a job survives a server restart.
    fn with_retries<T>(&self, run: &Run, attempt: impl Fn() -> Result<T>) -> Result<T> {
        let started = Instant::now();
        loop {
            match attempt() {
                Err(error)
                    if error.is::<ServerFault>()
                        && started.elapsed() < SERVER_WAIT
                        && !matches!(run.has_ended(), Ok(true)) =>
                {
                    std::thread::sleep(PAUSE)
                }
                done => return done,
            }
        }
    }

    fn warn(&self, warning: String) {
        let mut last = self.last_warning.lock();
        if *last != warning {
            self.engine.warn(&warning);
            *last = warning;
        }
    }
}
