//! Sets the limits of a built solution, and makes the sandbox jobs that run it.

use std::ffi::OsString;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Result, bail};

use crate::base::data::Data;
use crate::base::text;
use crate::base::units::{GIB, MIB};
use crate::base::verdict::Verdict;
use crate::engine::Engine;
use crate::engine::programs::helper::MOST_TASKS;
use crate::engine::server::Server;
use crate::engine::verdict::{self, RunFacts};
use crate::problem::{NamedFiles, Problem};
use crate::sandbox::{self, Job, Lease, Limits, Outcome, Profile};
use crate::toolchain::{self, Built, Language, Program, Request};

/// A run is stopped at this multiple of its time limit, to show whether a TLE was close or clear.
pub const OVERRUN: f64 = 1.5;
/// A longer run gains little from a quick start.
const LONGEST_QUICK_RUN: Duration = Duration::from_millis(500);
/// On a longer input, starting the solution is not what takes the time.
pub const LONGEST_QUICK_INPUT: usize = 16 << 10;

/// A solution that has compiled, with the limits that it runs under.
pub struct RunnableSolution<'a> {
    pub engine: &'a Engine<'a>,
    pub problem: &'a Problem,
    pub request: Request,
    pub program: Arc<Program>,
    readable: Vec<OsString>,
    pub profile: Profile,
    pub time_limit: Duration,
    pub limits: Limits,
    /// Set once the solution has timed out with nothing else running, or is expected to get TLE. A
    /// run that is killed at the limit is then not repeated.
    known_to_time_out: AtomicBool,
    server: Option<Server>,
    /// An argument that comes after those of the test.
    argument: Option<String>,
}

impl<'a> RunnableSolution<'a> {
    pub fn new(
        engine: &'a Engine,
        problem: &'a Problem,
        request: Request,
        program: Arc<Program>,
    ) -> Self {
        let mut time_limit = problem.limits.time_for(&program.language.name);
        let is_packages_own = problem.rules.setups.contains_key(&request.source);
        let mut memory =
            problem.limits.own_memory.filter(|_| is_packages_own).unwrap_or(problem.limits.memory);
        if program.sanitized {
            (time_limit, memory) = (time_limit * 5, memory * 3 + 512 * MIB);
        }
        let output = problem.limits.output;
        let wall = time_limit * 2 + Duration::from_secs(1);
        let cpu = time_limit.mul_f64(OVERRUN);
        let limits = Limits { cpu, wall, memory, output, files: output, tasks: MOST_TASKS };
        let mut secrets = problem.secrets.clone();
        secrets.push(engine.cache.folder().into());
        let readable = program.readable(&secrets);
        Self {
            engine,
            problem,
            request,
            program,
            readable,
            profile: Profile::Solution,
            time_limit,
            limits,
            known_to_time_out: AtomicBool::new(false),
            server: None,
            argument: None,
        }
    }

    /// Wraps the user's own command, which runs under the limits but is not confined.
    pub fn outside(engine: &'a Engine, problem: &'a Problem, command: &[OsString]) -> Self {
        let (request, program) = Program::outside(command);
        Self { profile: Profile::Unconfined, ..Self::new(engine, problem, request, program) }
    }

    /// The same program under another time limit. A run that is killed at the limit is not
    /// repeated.
    pub fn with_time_limit(&self, time_limit: Duration) -> Self {
        let limits = Limits { cpu: time_limit, wall: time_limit * 2, ..self.limits };
        Self {
            request: self.request.clone(),
            program: Arc::clone(&self.program),
            readable: self.readable.clone(),
            time_limit,
            limits,
            known_to_time_out: AtomicBool::new(true),
            server: self.server.clone(),
            argument: self.argument.clone(),
            ..*self
        }
    }

    pub fn with_argument(self, argument: String) -> Self {
        Self { argument: Some(argument), ..self }
    }

    /// Builds another program for the same problem, on this thread. The inner `Err` is the
    /// compiler's message.
    pub fn rebuilt(&self, request: Request) -> Result<Result<Self, String>> {
        let Self { engine, problem, .. } = *self;
        let (built, _) = engine.run_lock.shared(|| toolchain::build(&engine.toolchain, &request));
        Ok(match built? {
            Built::Ready(program) => Ok(Self::new(engine, problem, request, program)),
            Built::Rejected(message) => Err(message),
        })
    }

    /// The same program, started in a quicker way, for many short runs. `None` if there is no such
    /// way. Only its passes count: an ordinary run has to decide about any other input.
    pub fn quick(&self) -> Option<Self> {
        let server = Server::of(&self.program, self.limits, &self.readable);
        let quick = Self { server, ..self.with_time_limit(self.time_limit.min(LONGEST_QUICK_RUN)) };
        (quick.server.is_some() && !self.problem.has_dialogue()).then_some(quick)
    }

    pub(super) fn lease(&self) -> Result<Lease<'a>> {
        let sandbox = &self.engine.threads.sandbox;
        self.server.as_ref().map_or_else(|| sandbox.lease(self.profile), |own| own.lease(sandbox))
    }

    pub(super) fn run(
        &self,
        lease: &mut Lease,
        job: &Job,
        stdin: &Data,
        stdout: &File,
    ) -> Result<Outcome> {
        let forked = self.server.as_ref().map(|server| server.run(lease, job, stdin, stdout));
        forked.transpose()?.flatten().map_or_else(|| lease.run(job, stdin, stdout), Ok)
    }

    pub fn expect_time_outs(&self) {
        self.known_to_time_out.store(true, Ordering::Relaxed);
    }

    pub fn is_known_to_time_out(&self) -> bool {
        self.known_to_time_out.load(Ordering::Relaxed)
    }

    /// The verdict and message of a run that failed, whatever its output. `None` if it ended well.
    pub fn failure(&self, outcome: &Outcome) -> Option<(Verdict, String)> {
        let facts = RunFacts {
            time_limit: self.time_limit,
            limits: self.limits,
            is_interactive: self.problem.interactor.is_some(),
            ran_out_of_memory: !outcome.succeeded() && self.program.ran_out_of_memory(outcome),
        };
        verdict::failure(outcome, &facts)
    }

    pub fn job(&self, arguments: &[String], scratch: &Path) -> Result<Job> {
        let files = self.limits.files + self.program.copy_in(scratch)?;
        let limits = Limits { files, ..self.limits };
        let mut job = self.program.job(arguments, limits, scratch, self.readable.clone());
        job.command.extend(self.argument.iter().map(Into::into));
        if self.profile == Profile::Unconfined {
            job.env = std::env::vars_os().collect();
            let NamedFiles { input, output } = &self.problem.files;
            let uses_stdio = input.is_none() && output.is_none();
            job.folder = std::env::current_dir().ok().filter(|_| uses_stdio).map(Into::into);
        }
        Ok(job)
    }
}

/// Checks that the language's sample program runs in the sandbox. If even that program fails, a
/// solution's crash is not the solution's fault.
pub fn check_runtime(engine: &Engine, language: &Arc<Language>, secrets: &[PathBuf]) -> Result<()> {
    engine.working_runtimes.get(&language.name, || {
        let Some(sample) = toolchain::sample_program(&engine.toolchain, language)? else {
            return Ok(());
        };
        let time = Duration::from_secs(30);
        let limits = Limits {
            cpu: time,
            wall: time,
            memory: GIB,
            output: MIB,
            files: MIB,
            tasks: MOST_TASKS,
        };
        let mut lease = engine.threads.sandbox.lease(Profile::Solution)?;
        let job = sample.job(&[""; 0], limits, lease.scratch(), sample.readable(secrets));
        let outcome = lease.run(&job, &Data::empty(), &sandbox::memory_file()?)?;
        if !outcome.succeeded() {
            let (ending, said) =
                (outcome.describe(&limits), text::last_lines(&outcome.stderr_tail, 10));
            let low = sandbox::low_ulimits(&limits);
            let fix = match low.iter().find(|command| **command != "ulimit -s") {
                Some(command) => format!("this shell's `{command}` may be too low"),
                None => "add the folders it needs to `reads` in the config file".into(),
            };
            bail!("even an empty {} program {ending} when confined; {fix}\n{said}", language.title);
        }
        Ok(())
    })
}
