//! Tracks the workers' heartbeats, to explain a wait and to end jobs that no worker can take.

use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

use super::Heartbeat;
use crate::base::text;

/// A worker counts as gone after this long without a heartbeat. Workers send one every second.
const SILENT: Duration = Duration::from_secs(5);

/// Which workers are running, and which jobs they have given back.
pub struct WorkerStatus {
    last_heard: HashMap<String, Instant>,
    /// When the last heartbeat came, or else when the wait began.
    last_heartbeat: Instant,
    has_warned_of_silence: bool,
    refusals: HashMap<String, Refusals>,
    reasons_told: HashSet<String>,
}

struct Refusals {
    since: Instant,
    workers: HashSet<String>,
    reason: String,
}

impl WorkerStatus {
    pub fn new() -> Self {
        Self {
            last_heard: HashMap::new(),
            last_heartbeat: Instant::now(),
            has_warned_of_silence: false,
            refusals: HashMap::new(),
            reasons_told: HashSet::new(),
        }
    }

    /// Records a heartbeat. Returns a warning if one of our jobs was given back for a new reason.
    pub fn record(
        &mut self,
        Heartbeat { worker, refusal, .. }: Heartbeat,
        is_ours: impl Fn(&str) -> bool,
    ) -> Option<String> {
        (self.last_heartbeat, self.has_warned_of_silence) = (Instant::now(), false);
        self.last_heard.insert(worker.clone(), self.last_heartbeat);
        let (key, reason) = refusal.filter(|(key, _)| is_ours(key))?;
        let warning = text::escape(format!("the worker {worker} gives jobs back: {reason}"));
        let first = Refusals { since: Instant::now(), workers: HashSet::new(), reason };
        self.refusals.entry(key).or_insert(first).workers.insert(worker);
        self.reasons_told.insert(warning.clone()).then_some(warning)
    }

    /// Returns true once for each period without workers.
    pub fn became_silent(&mut self) -> bool {
        self.last_heartbeat.elapsed() > SILENT
            && !std::mem::replace(&mut self.has_warned_of_silence, true)
    }

    /// Removes the jobs that every running worker has refused for longer than `wait`. Returns the
    /// key of each, with a reason.
    pub fn take_refused(&mut self, wait: Duration) -> Vec<(String, String)> {
        self.last_heard.retain(|_, heard| heard.elapsed() < SILENT);
        let is_refused = |_: &String, refusals: &mut Refusals| {
            if self.last_heard.is_empty()
                || self.last_heard.keys().any(|worker| !refusals.workers.contains(worker))
            {
                refusals.since = Instant::now();
            }
            refusals.since.elapsed() > wait
        };
        let refused = self.refusals.extract_if(is_refused);
        refused.map(|(key, refusals)| (key, refusals.reason)).collect()
    }
}
