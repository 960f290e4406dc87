//! Runs one of a problem's own programs under its limits, and describes its failures.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::Read;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use anyhow::Result;

use crate::base::data::Data;
use crate::base::units::{GIB, MIB};
use crate::base::{files, text};
use crate::engine::server::Server;
use crate::problem::{HelperRole, Problem};
use crate::sandbox::{Job, Lease, Limit, Limits, Outcome, Profile, Sandbox};
use crate::toolchain::Program;

/// The most threads and processes that any program may have at once.
pub const MOST_TASKS: u64 = 512;
/// Crashes in a server are trusted once this many have been repeated by ordinary runs.
const DOUBTED_CRASHES: u32 = 2;

/// A failure of one of the problem's programs.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct HelperFault {
    message: String,
    exceeded: Option<Limit>,
}

impl HelperFault {
    pub fn new(message: String) -> Self {
        Self { message, exceeded: None }
    }

    /// Whether the program ran out of time or memory.
    pub fn is_too_hard(&self) -> bool {
        matches!(self.exceeded, Some(Limit::Cpu | Limit::Wall | Limit::Memory))
    }
}

/// One of a problem's own programs, built and ready to run.
#[derive(Clone)]
pub struct Helper {
    pub source: PathBuf,
    pub program: Arc<Program>,
    readable: Vec<OsString>,
    limits: Limits,
    server: Option<Server>,
    /// Counts down from [`DOUBTED_CRASHES`]. It is larger if the server has caused a crash.
    doubted_crashes: Arc<AtomicU32>,
}

/// One finished run of a helper.
pub struct HelperRun<'a> {
    pub helper: &'a Helper,
    pub outcome: Outcome,
    pub limits: Limits,
}

impl Helper {
    pub fn new(problem: &Problem, source: PathBuf, program: Arc<Program>) -> Self {
        let stated = &problem.limits;
        let (time, memory, output) =
            (stated.helper_time, stated.memory.max(2 * GIB), stated.output.max(2 * GIB));
        let limits =
            Limits { cpu: time, wall: time, memory, output, files: 4 * output, tasks: MOST_TASKS };
        let (readable, doubted_crashes) = (program.readable(&[]), Arc::new(DOUBTED_CRASHES.into()));
        Self { source, readable, program, limits, server: None, doubted_crashes }
    }

    /// A copy of this helper that runs in a [`Server`], if its language allows that.
    pub fn forking(&self) -> Self {
        let server = Server::of(&self.program, self.limits, &self.readable);
        Self { server, ..self.clone() }
    }

    pub fn forks(&self) -> bool {
        self.server.is_some()
    }

    pub fn lease<'s>(&self, sandbox: &'s Sandbox) -> Result<Lease<'s>> {
        self.server
            .as_ref()
            .map_or_else(|| sandbox.lease(Profile::Helper), |own| own.lease(sandbox))
    }

    pub fn job(&self, lease: &Lease, arguments: &[impl AsRef<OsStr>]) -> Result<Job> {
        self.program.copy_in(lease.scratch())?;
        Ok(self.program.job(arguments, self.limits, lease.scratch(), self.readable.clone()))
    }

    /// A job with a lower output limit, for a program whose stdout is only a message.
    pub fn message_job(&self, lease: &Lease, arguments: &[impl AsRef<OsStr>]) -> Result<Job> {
        let mut job = self.job(lease, arguments)?;
        job.limits.output = 64 * MIB;
        Ok(job)
    }

    pub fn run(
        &self,
        lease: &mut Lease,
        job: &Job,
        stdin: &Data,
        stdout: &File,
    ) -> Result<HelperRun<'_>> {
        let finished = |outcome| HelperRun { helper: self, outcome, limits: job.limits };
        let doubted = self.doubted_crashes.load(Ordering::Relaxed);
        let server = self.server.as_ref().filter(|_| doubted <= DOUBTED_CRASHES);
        let forked = server.map(|server| server.run(lease, job, stdin, stdout));
        let Some(forked) = forked.transpose()?.flatten().map(finished) else {
            return lease.run(job, stdin, stdout).map(finished);
        };
        if !forked.has_crashed() || doubted == 0 {
            return Ok(forked);
        }
        Data::empty().overwrite(stdout)?;
        let ordinary = finished(lease.run(job, stdin, stdout)?);
        let update = |left: u32| {
            Some(if ordinary.has_crashed() { left.saturating_sub(1) } else { u32::MAX })
        };
        let _ = self.doubted_crashes.fetch_update(Ordering::Relaxed, Ordering::Relaxed, update);
        Ok(ordinary)
    }
}

impl HelperRun<'_> {
    /// What the helper wrote to stderr, or to stdout if stderr is blank.
    pub fn message(&self, stdout: &Data) -> Result<String> {
        Ok(match self.stderr() {
            stderr if stderr.trim().is_empty() => text::first_lines(&start_of(stdout)?, 10),
            stderr => stderr,
        })
    }

    /// All that was kept of stderr: its start and its end.
    pub fn whole_stderr(&self) -> String {
        let ends = [&self.outcome.stderr_head[..], &self.outcome.stderr_tail].join(&b'\n');
        String::from_utf8_lossy(&ends).into()
    }

    fn stderr(&self) -> String {
        text::last_lines(&self.helper.program.tidy_stderr(&self.outcome.stderr_tail), 10)
    }

    /// The exit code, or `None` if the helper crashed. An uncaught exception counts as a crash,
    /// because its exit code of 1 would otherwise mean "wrong answer".
    pub fn deliberate_exit_code(&self) -> Option<i32> {
        let has_crashed = self.helper.program.crashed(&self.outcome) || self.thread_crashed();
        self.outcome.exit_code().filter(|_| !has_crashed)
    }

    fn has_crashed(&self) -> bool {
        self.deliberate_exit_code().is_none() && self.outcome.exceeded.is_none()
    }

    pub fn succeeded(&self) -> bool {
        self.outcome.succeeded() && !self.thread_crashed()
    }

    /// Whether the helper exited with 0 only because its error was not in the main thread.
    pub fn thread_crashed(&self) -> bool {
        self.outcome.succeeded() && self.helper.program.thread_crashed(&self.outcome)
    }

    pub fn fault(&self, role: HelperRole, aside: &str, hint: &str) -> HelperFault {
        let source = files::shown(&self.helper.source);
        let ending = match self.thread_crashed() {
            true => "had an uncaught exception in a thread".into(),
            false => self.outcome.describe(&self.limits),
        };
        let advice = self.helper.program.hint(&self.outcome).map(|advice| format!("; {advice}"));
        let hint = match self.outcome.exceeded {
            Some(Limit::Cpu | Limit::Wall) => {
                "; if it needs longer, raise `helper_time` under [limits]"
            }
            _ => advice.as_deref().unwrap_or(hint),
        };
        let message = format!("the {role} {source}{aside} {ending}{hint}\n{}", self.stderr());
        HelperFault { message: message.trim_end().into(), exceeded: self.outcome.exceeded }
    }
}

pub fn start_of(data: &Data) -> Result<Vec<u8>> {
    let mut start = Vec::new();
    data.open()?.take(4096).read_to_end(&mut start)?;
    Ok(start)
}
