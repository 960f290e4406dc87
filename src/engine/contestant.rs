//! A solution that is ready to run, its limits, and the verdict that a run's ending earns.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Result, bail};

use super::Engine;
use crate::base::data::Data;
use crate::base::text;
use crate::base::units::{GIB, MIB, show_size, show_time};
use crate::base::verdict::Verdict;
use crate::problem::{NamedFiles, Problem};
use crate::sandbox::{self, Job, Limit, Limits, Outcome, Profile};
use crate::toolchain::{Language, Program, Request};

pub const MOST_TASKS: u64 = 512;

/// A run goes on to this multiple of its time limit, to tell a narrow failure from a clear one.
pub const OVERRUN: f64 = 1.5;

pub struct Contestant<'a> {
    pub(super) engine: &'a Engine<'a>,
    pub(super) problem: &'a Problem,
    pub(super) request: Request,
    pub(super) program: Arc<Program>,
    readable: Vec<OsString>,
    pub(super) profile: Profile,
    pub time_limit: Duration,
    pub(super) limits: Limits,
    /// Once it has timed out alone, or is expected to, clear time-outs are believed.
    known_to_time_out: AtomicBool,
}

impl<'a> Contestant<'a> {
    pub(super) fn new(
        engine: &'a Engine,
        problem: &'a Problem,
        request: Request,
        program: Arc<Program>,
    ) -> Self {
        let mut time_limit = problem.limits.time_for(&program.language.name);
        let is_packages_own = problem.customs.setups.contains_key(&request.source);
        let mut memory =
            problem.limits.own_memory.filter(|_| is_packages_own).unwrap_or(problem.limits.memory);
        if program.sanitized {
            (time_limit, memory) = (time_limit * 5, memory * 3 + 512 * MIB);
        }
        let output = problem.limits.output;
        let wall = time_limit * 2 + Duration::from_secs(1);
        let limits = Limits {
            cpu: time_limit.mul_f64(OVERRUN),
            wall,
            memory,
            output,
            files: output,
            tasks: MOST_TASKS,
        };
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
        }
    }

    /// The user's own command, which runs under the limits but unconfined.
    pub fn outside(engine: &'a Engine, problem: &'a Problem, command: &[OsString]) -> Self {
        let (request, program) = Program::outside(command);
        Self { profile: Profile::Unconfined, ..Self::new(engine, problem, request, program) }
    }

    /// The same program under another time limit, whose time-outs are believed at once.
    pub fn with_time_limit(&self, time_limit: Duration) -> Self {
        let limits = Limits { cpu: time_limit, wall: time_limit * 2, ..self.limits };
        Self {
            request: self.request.clone(),
            program: Arc::clone(&self.program),
            readable: self.readable.clone(),
            time_limit,
            limits,
            known_to_time_out: AtomicBool::new(true),
            ..*self
        }
    }

    pub(super) fn expect_time_outs(&self) {
        self.known_to_time_out.store(true, Ordering::Relaxed);
    }

    pub(super) fn is_known_to_time_out(&self) -> bool {
        self.known_to_time_out.load(Ordering::Relaxed)
    }

    pub(super) fn job(&self, arguments: &[String], scratch: &Path) -> Result<Job> {
        let files = self.limits.files + self.program.furnish(scratch)?;
        let mut job = self.program.job(
            arguments,
            Limits { files, ..self.limits },
            scratch,
            self.readable.clone(),
        );
        if self.profile == Profile::Unconfined {
            job.env = std::env::vars_os().collect();
            let NamedFiles { input, output } = &self.problem.files;
            job.folder = std::env::current_dir()
                .ok()
                .filter(|_| input.is_none() && output.is_none())
                .map(Into::into);
        }
        Ok(job)
    }

    /// The verdict that the run has earned whatever it printed.
    pub(super) fn failure(&self, outcome: &Outcome) -> Option<(Verdict, String)> {
        let described = || outcome.describe(&self.limits);
        let limit = || show_time(self.time_limit);
        Some(match outcome.exceeded {
            Some(Limit::Memory) => (Verdict::MemoryLimit, described()),
            Some(Limit::Output | Limit::Files) => (Verdict::OutputLimit, described()),
            Some(Limit::Tasks) => (Verdict::RuntimeError, described()),
            Some(Limit::Cpu) => (
                Verdict::TimeLimit,
                format!(
                    "stopped after {} of CPU time; the limit is {}",
                    show_time(outcome.cpu),
                    limit()
                ),
            ),
            None if !outcome.succeeded() && self.program.ran_out_of_memory(outcome) => {
                self.out_of_memory()
            }
            _ if outcome.cpu > self.time_limit => (
                Verdict::TimeLimit,
                format!("used {} of CPU time; the limit is {}", show_time(outcome.cpu), limit()),
            ),
            Some(Limit::Wall) => {
                let (wall, cpu) = (show_time(outcome.wall), show_time(outcome.cpu));
                let hint = match self.problem.interactor {
                    Some(_) => "does it flush its output after each line, and read each reply?",
                    None => "it sleeps or waits for something",
                };
                (
                    Verdict::TimeLimit,
                    format!("idle: stopped after {wall} with {cpu} of CPU time; {hint}"),
                )
            }
            None if outcome.succeeded() => return None,
            None => (Verdict::RuntimeError, described()),
        })
    }

    pub(super) fn out_of_memory(&self) -> (Verdict, String) {
        let limit = show_size(self.limits.memory);
        (Verdict::MemoryLimit, format!("ran out of memory; the limit is {limit}"))
    }
}

/// If a program known to be right also fails under confinement, the crash proves nothing.
pub(super) fn check_runtime(
    engine: &Engine,
    language: &Arc<Language>,
    secrets: &[PathBuf],
) -> Result<()> {
    engine.working_runtimes.get(&language.name, || {
        let Some(sample) = engine.toolchain.sample(language)? else { return Ok(()) };
        let time = Duration::from_secs(30);
        let limits = Limits {
            cpu: time,
            wall: time,
            memory: GIB,
            output: MIB,
            files: MIB,
            tasks: MOST_TASKS,
        };
        let mut lease = engine.sandbox.lease(Profile::Solution)?;
        let job = sample.job(&[""; 0], limits, lease.scratch(), sample.readable(secrets));
        let outcome = lease.run(&job, &Data::empty(), &sandbox::memory_file()?)?;
        if !outcome.succeeded() {
            let (ending, said) =
                (outcome.describe(&limits), text::last_lines(&outcome.stderr_tail, 10));
            let fix =
                match sandbox::low_ulimits(&limits).iter().find(|command| **command != "ulimit -s")
                {
                    Some(command) => format!("this shell's `{command}` may be too low"),
                    None => "add the folders it needs to `reads` in the config file".into(),
                };
            bail!("even an empty {} program {ending} when confined; {fix}\n{said}", language.title);
        }
        Ok(())
    })
}
