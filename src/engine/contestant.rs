//! Runs one solution on one input, and turns what happened into a verdict.

use std::ffi::OsString;
use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Result, bail, ensure};

use super::Engine;
use super::evidence::Evidence;
use super::jury::{HelperFault, Jury};
use super::results::TestResult;
use crate::base::data::Data;
use crate::base::text;
use crate::base::units::{GIB, MIB, show_size, show_time};
use crate::base::verdict::Verdict;
use crate::check::{Mismatch, Ruling};
use crate::problem::{NamedFiles, Problem};
use crate::sandbox::{self, Ending, Limit, Limits, Outcome, Profile};
use crate::toolchain::{Program, Request};

pub const MOST_TASKS: u64 = 512;

/// A run goes on to this multiple of its time limit, to tell a narrow failure from a clear one.
pub const OVERRUN: f64 = 1.5;

pub struct Contestant<'a> {
    pub(super) engine: &'a Engine<'a>,
    pub(super) problem: &'a Problem,
    pub(super) request: Request,
    pub(super) program: Arc<Program>,
    readable: Vec<OsString>,
    pub time_limit: Duration,
    limits: Limits,
    /// Once it has timed out alone, or is expected to, clear time-outs are believed.
    known_to_time_out: AtomicBool,
}

/// A finished run whose output is not yet checked.
pub struct Attempt {
    pub outcome: Outcome,
    /// `None` if the named output file was not written.
    pub output: Option<Data>,
}

impl<'a> Contestant<'a> {
    pub(super) fn new(
        engine: &'a Engine,
        problem: &'a Problem,
        request: Request,
        program: Arc<Program>,
    ) -> Self {
        let (mut time_limit, mut memory) =
            (problem.limits.time_for(&program.language.name), problem.limits.memory);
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
            time_limit,
            limits,
            known_to_time_out: AtomicBool::new(false),
        }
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

    /// Runs the solution; again and alone, if others may have made it fail.
    pub fn attempt(&self, input: &Data) -> Result<Attempt> {
        let (attempt, had_company) = self.engine.gate.shared(|| self.run(input));
        let attempt = attempt?;
        if !had_company || !self.is_in_doubt(&attempt.outcome) {
            return Ok(attempt);
        }
        self.engine.gate.alone(|| {
            if !self.is_in_doubt(&attempt.outcome) {
                return Ok(attempt);
            }
            let again = self.run(input)?;
            if matches!(again.outcome.exceeded, Some(Limit::Cpu | Limit::Wall)) {
                self.expect_time_outs();
            }
            Ok(again)
        })
    }

    fn is_in_doubt(&self, outcome: &Outcome) -> bool {
        match outcome.exceeded {
            // Shared caches and cores can slow a program by more than the overrun.
            Some(Limit::Cpu | Limit::Wall) => !self.known_to_time_out.load(Ordering::Relaxed),
            Some(_) => false,
            // The kernel kills like this when the machine itself runs out of memory.
            None => outcome.cpu > self.time_limit || outcome.ending == Ending::KILLED,
        }
    }

    fn run(&self, input: &Data) -> Result<Attempt> {
        let named = &self.problem.files;
        let mut lease = self.engine.sandbox.lease(Profile::Solution)?;
        let mut limits = self.limits;
        limits.files += place_input(named, input, lease.scratch())?;
        let job = self.program.job(&[], limits, lease.scratch(), self.readable.clone());
        let stdout = sandbox::output_file(limits.output, &self.engine.cache.drafts())?;
        let stdin = if named.input.is_some() { &Data::empty() } else { input };
        let outcome = lease.run(&job, stdin, &stdout)?;
        if named.output.is_none() {
            return Ok(Attempt { outcome, output: Some(Data::Unnamed(Arc::new(stdout))) });
        }
        // A program need not notice that it could not write.
        ensure!(
            !sandbox::is_full(lease.scratch()),
            "there is no space left for files in {}; free some, or set TMPDIR",
            std::env::temp_dir().display()
        );
        Ok(Attempt { outcome, output: left_output(named, lease.scratch())? })
    }

    /// Judges an attempt. Without an `answer`, any output is right.
    pub fn assess(
        &self,
        jury: &Jury,
        attempt: &Attempt,
        input: &Data,
        answer: Option<&Data>,
    ) -> Result<TestResult> {
        let outcome = &attempt.outcome;
        let plain = |verdict, message| (verdict, 0.0, Mismatch { message, diff: Vec::new() });
        let (verdict, credit, reason) = match (self.failure(outcome), &attempt.output, answer) {
            (Some((verdict, message)), ..) => plain(verdict, message),
            (None, None, _) => {
                let name = text::escape(self.problem.files.output.as_deref().unwrap_or_default());
                plain(Verdict::WrongAnswer, format!("no output: the file `{name}` was not written"))
            }
            (None, Some(_), None) => (Verdict::Accepted, 1.0, Mismatch::default()),
            (None, Some(output), Some(answer)) => match jury.check(input, output, answer) {
                Ok(checked) => match checked.ruling {
                    Ruling::Right => (Verdict::Accepted, 1.0, checked.reason),
                    Ruling::Wrong => (Verdict::WrongAnswer, 0.0, checked.reason),
                    Ruling::Partial(share) => (Verdict::WrongAnswer, share, checked.reason),
                },
                Err(error) => {
                    plain(Verdict::JudgeError, error.downcast::<HelperFault>()?.to_string())
                }
            },
        };
        if verdict == Verdict::RuntimeError {
            self.check_runtime()?;
        }
        let evidence = verdict
            .is_failure()
            .then(|| Evidence::gather(&self.program, attempt, input, answer, reason.diff));
        let Outcome { cpu, wall, memory, .. } = *outcome;
        let was_stopped = outcome.exceeded == Some(Limit::Cpu);
        Ok(TestResult {
            verdict,
            credit,
            cpu,
            wall,
            memory,
            was_stopped,
            message: reason.message,
            evidence: evidence.transpose()?.map(Box::new),
        })
    }

    /// The verdict that the run has earned whatever it printed.
    fn failure(&self, outcome: &Outcome) -> Option<(Verdict, String)> {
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
            None if !outcome.succeeded() && self.program.ran_out_of_memory(outcome) => (
                Verdict::MemoryLimit,
                format!("ran out of memory; the limit is {}", show_size(self.limits.memory)),
            ),
            _ if outcome.cpu > self.time_limit => (
                Verdict::TimeLimit,
                format!("used {} of CPU time; the limit is {}", show_time(outcome.cpu), limit()),
            ),
            Some(Limit::Wall) => {
                let (wall, cpu) = (show_time(outcome.wall), show_time(outcome.cpu));
                (
                    Verdict::TimeLimit,
                    format!(
                        "idle: stopped after {wall} with {cpu} of CPU time; it sleeps or waits for something"
                    ),
                )
            }
            None if outcome.succeeded() => return None,
            None => (Verdict::RuntimeError, described()),
        })
    }

    /// If a program known to be right also fails under confinement, the crash proves nothing.
    fn check_runtime(&self) -> Result<()> {
        let language = &self.program.language;
        self.engine.working_runtimes.get(&language.name, || {
            let Some(sample) = self.engine.toolchain.sample(language)? else { return Ok(()) };
            let time = Duration::from_secs(30);
            let limits = Limits { cpu: time, wall: time, memory: GIB, output: MIB, files: MIB, tasks: MOST_TASKS };
            let mut lease = self.engine.sandbox.lease(Profile::Solution)?;
            let job = sample.job(&[], limits, lease.scratch(), sample.readable(&self.problem.secrets));
            let outcome = lease.run(&job, &Data::empty(), &sandbox::memory_file()?)?;
            if !outcome.succeeded() {
                let (ending, said) = (outcome.describe(&limits), text::last_lines(&outcome.stderr_tail, 10));
                bail!("even an empty {} program {ending} when confined; add the folders it needs to `reads` in the config file\n{said}", language.title);
            }
            Ok(())
        })
    }
}

/// Puts the named input file, if there is one, into `scratch`, and gives its size.
pub fn place_input(named: &NamedFiles, input: &Data, scratch: &Path) -> Result<u64> {
    let Some(name) = &named.input else { return Ok(0) };
    let path = scratch.join(name);
    input.copy_to(&path)?;
    if named.input != named.output {
        fs::set_permissions(&path, Permissions::from_mode(0o444))?;
    }
    Ok(fs::metadata(path)?.len())
}

pub fn left_output(named: &NamedFiles, scratch: &Path) -> Result<Option<Data>> {
    let Some(name) = &named.output else { return Ok(None) };
    Ok(sandbox::open_left_file(&scratch.join(name))?.map(|file| Data::Unnamed(Arc::new(file))))
}
