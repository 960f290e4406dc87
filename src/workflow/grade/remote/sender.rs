//! Puts a grading's jobs on the queue, and saves the results that come back.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::OnceLock;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use tempfile::NamedTempFile;

use super::worker_status::WorkerStatus;
use super::{Envelope, Heartbeat, JobDetails, MOST_TRIES, Outcome, Reply, VERSION, pack};
use crate::base::data::Data;
use crate::base::text;
use crate::queue::{Inbox, Queue, Run, ServerFault};
use crate::results::{Event, Status};
use crate::toolchain::Language;
use crate::workflow::grade::grader::{Grader, GradingJob, not_judged, unjudged};
use crate::workflow::grade::student_files::NotJudged;
use crate::workflow::grade::submission::Judged;
use crate::workflow::grade::{GRADING, OutFolder, RemoteJudge};

const CHECK_INTERVAL: Duration = Duration::from_secs(1);
/// Every running worker sends a heartbeat within this time.
const LISTENING_TIME: Duration = Duration::from_millis(1500);

/// Sends jobs to workers through a NATS server.
pub struct Remote {
    queue: Queue,
    /// How long to wait for the server, or for a worker that can take a job.
    longest_wait: Duration,
    is_fresh: bool,
    /// One heartbeat or more from each running worker, once they have been listened for.
    heard: OnceLock<Vec<Heartbeat>>,
}

impl Remote {
    pub fn new(queue: Queue, longest_wait: Duration, is_fresh: bool) -> Self {
        Self { queue, longest_wait, is_fresh, heard: OnceLock::new() }
    }
}

struct Grading<'g, 'a> {
    remote: &'g Remote,
    grader: &'g Grader<'a>,
    out: &'g OutFolder,
    run: Run<'g>,
    /// The jobs that have no result yet, by key, each with the index of its problem.
    pending: indexmap::IndexMap<String, (usize, &'g GradingJob)>,
    packs: HashMap<usize, NamedTempFile>,
    heartbeats: Receiver<Vec<u8>>,
    workers: WorkerStatus,
}

impl RemoteJudge for Remote {
    fn compilers(&self, language: &Language) -> Vec<String> {
        let heard = self.heard.get_or_init(|| {
            let Ok(heartbeats) = self.queue.heartbeats() else { return Vec::new() };
            std::thread::sleep(LISTENING_TIME);
            heartbeats.try_iter().flat_map(|json| serde_json::from_slice(&json)).collect()
        });
        heard.iter().filter_map(|worker| worker.compilers.get(&language.name).cloned()).collect()
    }

    fn judge(
        &self,
        grader: &Grader,
        pending: &[(usize, &GradingJob)],
        out: &OutFolder,
    ) -> Result<()> {
        let by_key = pending.iter().map(|&(problem, job)| (job.key.to_string(), (problem, job)));
        let mut grading = Grading {
            remote: self,
            grader,
            out,
            run: Run::new(&self.queue, &out.run_name()?)?,
            pending: by_key.collect(),
            packs: HashMap::new(),
            heartbeats: self.queue.heartbeats()?,
            workers: WorkerStatus::new(),
        };
        if self.is_fresh {
            grading.with_retries(|grading| grading.run.end())?;
        }
        while !grading.pending.is_empty() {
            let results = grading.with_retries(Grading::send)?;
            grading.collect(&results)?;
        }
        // Every result is already saved, so a failure to clean up is only a warning.
        if let Err(error) = grading.with_retries(|grading| grading.run.end()) {
            grader.engine.warn(&format!("this grading's files are left on the server: {error:#}"));
        }
        Ok(())
    }
}

impl<'g> Grading<'g, '_> {
    /// Repeats `attempt` while the server is at fault, for up to `longest_wait`.
    fn with_retries<T>(&mut self, attempt: impl Fn(&mut Self) -> Result<T>) -> Result<T> {
        let mut first_fault = None;
        loop {
            self.grader.engine.check_cancel()?;
            match attempt(self) {
                Err(error) if error.is::<ServerFault>() => {
                    let since = first_fault.get_or_insert_with(|| {
                        self.grader.engine.warn(&format!("{error}; trying again"));
                        Instant::now()
                    });
                    if since.elapsed() > self.remote.longest_wait {
                        bail!(
                            "{error}; results so far are saved, so run this again when the server works"
                        );
                    }
                    std::thread::sleep(Duration::from_millis(250));
                }
                done => return done,
            }
        }
    }

    /// Puts every pending job on the queue, in place of any that are there.
    fn send(&mut self) -> Result<Inbox<'g>> {
        let engine = self.grader.engine;
        for &(problem, _) in self.pending.values() {
            if let Entry::Vacant(entry) = self.packs.entry(problem) {
                std::fs::create_dir_all(self.out.work())?;
                let file = NamedTempFile::new_in(self.out.work())?;
                let prepared = &self.grader.prepared[problem];
                pack::pack(prepared, file.as_file())
                    .with_context(|| format!("cannot pack {}", prepared.programs.problem.name))?;
                entry.insert(file);
            }
        }
        let packs =
            self.packs.values().flat_map(|file| file.as_file().metadata()).map(|found| found.len());
        let results =
            self.run.start(packs.chain(self.pending.values().map(|(_, job)| job.size)).sum())?;
        while !self.run.is_empty()? && self.receive(&results)? {}
        let mut problems = HashMap::new();
        for &(problem, _) in self.pending.values() {
            if let Entry::Vacant(entry) = problems.entry(problem) {
                entry.insert(self.run.put(&Data::Written(self.packs[&problem].path().into()))?);
            }
        }
        let (grader, run, jobs) =
            (self.grader, &self.run, Vec::from_iter(self.pending.values().copied()));
        let unsent = engine.in_order("sending", &jobs, |&(problem, job)| {
            let submission = match job.read_again(grader.problem(problem), engine) {
                Ok(submission) => submission,
                Err(error) => return Ok(Some((job.key.to_string(), not_judged(&error).reason))),
            };
            let language = &job.language;
            let own = grader.prepared[problem].programs.problem;
            let details = JobDetails {
                problem: problems[&problem].clone(),
                submission: run.put(&Data::from(&submission.to_bytes()?[..]))?,
                language: language.name.clone(),
                flags: language.flags.clone(),
                architecture: (own.has_checker_program() || own.interactor.is_some())
                    .then(super::platform),
                fail_fast: grader.fail_fast,
            };
            let envelope = Envelope {
                version: VERSION.into(),
                run: run.name().into(),
                key: job.key.to_string(),
                earlier_tries: 0,
                order: serde_json::to_value(details)?,
            };
            run.add_job(serde_json::to_vec(&envelope)?).map(|()| None)
        })?;
        for (key, reason) in unsent.into_iter().flatten() {
            self.save_result(&key, Err(reason))?;
        }
        Ok(results)
    }

    /// Receives results until no job is pending, or until the server has lost the pending jobs.
    fn collect(&mut self, results: &Inbox) -> Result<()> {
        self.grader.engine.emit(Event::Stage { doing: GRADING, steps: Some(self.pending.len()) });
        let mut next_look = Instant::now();
        while !self.pending.is_empty() {
            let is_lost = self.with_retries(|grading| {
                let received = grading.receive(results);
                Ok(!matches!(received, Ok(true))
                    && (grading.run.has_ended()? || !received? && grading.run.is_empty()?))
            })?;
            if is_lost {
                self.grader.engine.warn("the server has lost some jobs, so they are sent again");
                break;
            }
            if Instant::now() >= next_look {
                self.check_workers()?;
                next_look = Instant::now() + CHECK_INTERVAL;
            }
        }
        Ok(())
    }

    /// Receives one result, and returns whether one came. The result is saved before it is
    /// acknowledged, so that it cannot be lost.
    fn receive(&mut self, results: &Inbox) -> Result<bool> {
        let Some(delivery) = results.next()? else { return Ok(false) };
        // A reply from another version may be unreadable. Its job is then sent again.
        if let Ok(Reply { key, mut outcome }) = serde_json::from_slice::<Reply>(delivery.bytes()) {
            if let Outcome::Stored(name) = &outcome {
                outcome = serde_json::from_slice(&self.run.get(name)?)?;
            }
            match outcome {
                Outcome::Judged(judged) => self.save_result(&key, Ok(*judged))?,
                Outcome::Failed(reason) => {
                    let reason = text::escape_lines(reason);
                    let reason = format!("it failed {MOST_TRIES} times on workers: {reason}");
                    self.save_result(&key, Err(reason))?;
                }
                Outcome::Stored(_) => {}
            }
        }
        delivery.acknowledge().map(|()| true)
    }

    fn check_workers(&mut self) -> Result<()> {
        let engine = self.grader.engine;
        for heartbeat in self.heartbeats.try_iter().flat_map(|json| serde_json::from_slice(&json)) {
            if let Some(warning) =
                self.workers.record(heartbeat, |key| self.pending.contains_key(key))
            {
                engine.warn(&warning);
            }
        }
        if self.workers.became_silent() {
            let waiting = text::count(self.pending.len(), "job");
            engine.warn(&format!(
                "no worker is running, with {waiting} waiting; start `judge worker --nats {}`",
                self.remote.queue.address
            ));
        }
        for (key, reason) in self.workers.take_refused(self.remote.longest_wait) {
            self.save_result(&key, Err(text::escape(format!("no worker can take it: {reason}"))))?;
        }
        Ok(())
    }

    /// Saves a job's result, or why it has none. Does nothing if the job is no longer pending.
    fn save_result(&mut self, key: &str, judged: Result<Judged, String>) -> Result<()> {
        let Some((problem, job)) = self.pending.swap_remove(key) else { return Ok(()) };
        let problem = self.grader.prepared[problem].programs.problem;
        let failed = |reason| unjudged(problem, NotJudged { status: Status::Error, reason });
        self.out.journal.save(job.key, &judged.unwrap_or_else(failed))?;
        self.grader.engine.emit(Event::Step);
        Ok(())
    }
}
