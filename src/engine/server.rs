//! Runs a program through its runtime, kept waiting between runs, if its language allows that.

use std::ffi::OsString;
use std::fs::File;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use anyhow::Result;

use crate::base::data::Data;
use crate::cache::Key;
use crate::sandbox::{self, Call, Job, Lease, Limits, Outcome, Profile, Sandbox};
use crate::toolchain::Program;

/// A server that does not fork is slow to start, and many searches end within this many runs.
const RUNS_BEFORE_START: u32 = 12;
/// Such a server is given up after this many calls that ended it.
const MOST_LOSSES: u32 = 3;

/// A runtime that stays running, and runs one program again and again.
#[derive(Clone)]
pub struct Server {
    program: Arc<Program>,
    /// How many words of a job's command come before its arguments.
    program_words: usize,
    /// Tells this server's launchers from those of other servers.
    digest: blake3::Hash,
    runs: Arc<AtomicU32>,
    losses: Arc<AtomicU32>,
}

impl Server {
    pub fn of(program: &Arc<Program>, limits: Limits, readable: &[OsString]) -> Option<Self> {
        program.server(limits, "".as_ref())?;
        Some(Self {
            program: Arc::clone(program),
            program_words: program.job(&[""; 0], limits, "".as_ref(), Vec::new()).command.len(),
            // The same file may be both the reference and the solution, which may read less.
            digest: Key::new("server").with(program.digest).texts(readable).digest(),
            runs: Arc::default(),
            losses: Arc::default(),
        })
    }

    /// A server that forks starts processes, so it cannot have a solution's profile.
    pub fn lease<'s>(&self, sandbox: &'s Sandbox) -> Result<Lease<'s>> {
        sandbox.lease_for(Profile::Helper, Some(self.digest))
    }

    /// `None` if the job has to be run in the ordinary way.
    pub fn run(
        &self,
        lease: &mut Lease,
        job: &Job,
        input: &Data,
        output: &File,
    ) -> Result<Option<Outcome>> {
        let server = self.program.server(job.limits, lease.scratch());
        let Some((command, script)) = server.filter(|_| lease.is_for(self.digest)) else {
            return Ok(None);
        };
        let is_early = || self.runs.fetch_add(1, Ordering::Relaxed) < RUNS_BEFORE_START;
        if script.is_some() && (is_early() || self.losses.load(Ordering::Relaxed) >= MOST_LOSSES) {
            return Ok(None);
        }
        let call = Call { arguments: &job.command[self.program_words..], input, output };
        let server = Job { command, ..job.clone() };
        let outcome = sandbox::run_in_server(lease, server, script.as_ref(), &call)?;
        if outcome.is_none() {
            self.losses.fetch_add(1, Ordering::Relaxed);
            Data::empty().overwrite(output)?;
        }
        Ok(outcome)
    }
}
