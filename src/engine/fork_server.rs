//! Runs a program in a fork of a waiting interpreter, if its language allows that.

use std::ffi::OsString;
use std::fs::File;

use anyhow::Result;

use crate::base::data::Data;
use crate::cache::Key;
use crate::sandbox::{self, Job, Lease, Limits, Outcome, Profile, Sandbox};
use crate::toolchain::Program;

/// An interpreter that stays running, and forks a copy of itself for each run of a program.
#[derive(Clone)]
pub struct ForkServer {
    command: Vec<OsString>,
    /// How many words of a job's command come before its arguments.
    program_words: usize,
    /// Tells this server's launchers from those of other servers.
    digest: blake3::Hash,
}

impl ForkServer {
    pub fn of(program: &Program, limits: Limits, readable: &[OsString]) -> Option<Self> {
        let command = program.fork_server()?;
        let program_words = program.job(&[""; 0], limits, "".as_ref(), Vec::new()).command.len();
        // The same file may be both the reference and the solution, which may read less.
        let digest = Key::new("server").with(program.digest).texts(readable).digest();
        Some(Self { command, program_words, digest })
    }

    /// The server itself has to start processes, so it cannot have a solution's profile.
    pub fn lease<'s>(&self, sandbox: &'s Sandbox) -> Result<Lease<'s>> {
        sandbox.lease_for(Profile::Helper, Some(self.digest))
    }

    /// `None` if the job has to be run in the ordinary way.
    pub fn run(
        &self,
        lease: &mut Lease,
        job: &Job,
        stdin: &Data,
        stdout: &File,
    ) -> Result<Option<Outcome>> {
        if !lease.is_for(self.digest) {
            return Ok(None);
        }
        let server = Job { command: self.command.clone(), ..job.clone() };
        let outcome =
            sandbox::run_forked(lease, server, &job.command[self.program_words..], stdin, stdout)?;
        if outcome.is_none() {
            Data::empty().overwrite(stdout)?;
        }
        Ok(outcome)
    }
}
