//! Runs a problem's own programs: generators, validator, reference and checker.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{Read, Seek, Write};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};

use super::Engine;
use super::contestant::{self, MOST_TASKS};
use crate::base::data::Data;
use crate::base::units::{GIB, MIB};
use crate::base::{files, text};
use crate::check::{Mismatch, Protocol, Ruling};
use crate::input::Fill;
use crate::problem::{Checker, Problem, Recipe};
use crate::sandbox::{self, Job, Lease, Limit, Limits, Outcome, Profile};
use crate::toolchain::Program;

/// A failure of one of the problem's programs.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct HelperFault {
    message: String,
    pub exceeded: Option<Limit>,
}

impl HelperFault {
    pub fn new(message: String) -> Self {
        Self { message, exceeded: None }
    }
}

/// A ruling on an output, with the reason.
pub struct Checked {
    pub ruling: Ruling,
    pub reason: Mismatch,
}

pub struct Jury<'a> {
    pub(super) engine: &'a Engine<'a>,
    pub problem: &'a Problem,
    helpers: Vec<Helper>,
}

pub(super) struct Helper {
    pub program: Arc<Program>,
    readable: Vec<OsString>,
}

/// One finished run of a helper.
struct Call<'a> {
    helper: &'a Helper,
    outcome: Outcome,
    limits: Limits,
}

impl<'a> Jury<'a> {
    pub(super) fn new(
        engine: &'a Engine,
        problem: &'a Problem,
        programs: Vec<Arc<Program>>,
    ) -> Self {
        let helpers =
            programs.into_iter().map(|program| Helper { readable: program.readable(&[]), program });
        Self { engine, problem, helpers: helpers.collect() }
    }

    pub(super) fn helper(&self, source: &Path) -> Result<&Helper> {
        let found = self.helpers.iter().find(|helper| helper.program.original() == source);
        found.with_context(|| format!("{} was not built", files::shown(source)))
    }

    pub fn generate(&self, recipe: &Recipe, seed: u32, size: u64, sink: &File) -> Result<()> {
        let Some(generator) = &recipe.generator else {
            let format =
                self.problem.format.as_ref().context("the problem has no [input] format")?;
            return Ok((&mut &*sink).write_all(&format.generate(seed, size, Fill::Full)?)?);
        };
        let arguments = recipe.arguments(seed, size);
        let words: Vec<OsString> = arguments.iter().map(Into::into).collect();
        let call =
            self.call(&mut self.lease()?, generator, &words, &Data::empty(), sink, |_| ())?;
        if call.outcome.succeeded() {
            return Ok(());
        }
        Err(call
            .fault("generator", &format!(", given `{}`,", text::shell_line(arguments)), "")
            .into())
    }

    /// Why `input` is not a valid test, if it is not.
    pub fn objection(&self, input: &Data) -> Result<Option<String>> {
        if let Some(format) = &self.problem.format
            && let Err(rejection) = format.rules.validate(&input.bytes()?)
        {
            return Ok(Some(rejection.to_string()));
        }
        self.validator_objection(input)
    }

    /// The same, for an input that is known to fit the format.
    pub fn validator_objection(&self, input: &Data) -> Result<Option<String>> {
        let Some(validator) = &self.problem.validator else { return Ok(None) };
        let stdout = Arc::new(sandbox::memory_file()?);
        let call = self.call(&mut self.lease()?, validator, &[], input, &stdout, |job| {
            job.limits.output = 64 * MIB
        })?;
        match call.outcome.exit_code() {
            Some(0 | 42) => Ok(None),
            _ if call.outcome.exceeded.is_some() => Err(call.fault("validator", "", "").into()),
            _ => {
                let said = call.said(start_of(&Data::Unnamed(stdout))?);
                let said = if said.is_empty() {
                    format!("it {}", call.outcome.describe(&call.limits))
                } else {
                    said
                };
                Ok(Some(format!("the validator {} rejects it: {said}", files::shown(validator))))
            }
        }
    }

    /// Writes the reference's answer to `sink`, giving it `time` at most.
    pub fn solve(&self, input: &Data, time: Duration, sink: &File) -> Result<()> {
        let reference = self
            .problem
            .reference
            .as_ref()
            .context("the problem has no reference solver; add a reference.* program")?;
        let named = &self.problem.files;
        let mut lease = self.lease()?;
        contestant::place_input(named, input, lease.scratch())?;
        let call = self.call(&mut lease, reference, &[], input, sink, |job| {
            (job.limits.cpu, job.limits.wall) = (time, time);
            if named.input.is_some() || named.output.is_some() {
                job.folder = None;
            }
        })?;
        if !call.outcome.succeeded() {
            return Err(call.fault("reference", "", "").into());
        }
        if let Some(answer) = contestant::left_output(named, lease.scratch())? {
            sink.set_len(0)?;
            (&mut &*sink).rewind()?;
            answer.write_to(sink)?;
        }
        Ok(())
    }

    /// A checker program that fails gives a [`HelperFault`].
    pub fn check(&self, input: &Data, output: &Data, answer: &Data) -> Result<Checked> {
        match &self.problem.checker {
            Checker::Program { source, protocol } => {
                self.ask_checker(source, *protocol, [input, output, answer])
            }
            Checker::Comparison(comparison) => Ok(match comparison.mismatch(output, answer)? {
                Some(reason) => Checked { ruling: Ruling::Wrong, reason },
                None => Checked { ruling: Ruling::Right, reason: Mismatch::default() },
            }),
        }
    }

    fn ask_checker(
        &self,
        source: &Path,
        protocol: Protocol,
        [input, output, answer]: [&Data; 3],
    ) -> Result<Checked> {
        let mut lease = self.lease()?;
        let scratch = lease.scratch().to_owned();
        let place = |name: &str, data: &Data| {
            data.copy_to(&scratch.join(name)).map(|()| scratch.join(name).into_os_string())
        };
        let feedback = scratch.join("feedback/");
        let (arguments, stdin) = match protocol {
            Protocol::Testlib => (
                [place("input", input)?, place("output", output)?, place("answer", answer)?],
                &Data::empty(),
            ),
            Protocol::Icpc => {
                fs::create_dir(&feedback)?;
                (
                    [place("input", input)?, place("answer", answer)?, feedback.clone().into()],
                    output,
                )
            }
        };
        let stdout = Arc::new(sandbox::memory_file()?);
        let call = self.call(&mut lease, source, &arguments, stdin, &stdout, |job| {
            job.limits.output = 64 * MIB
        })?;
        let mut notes = Vec::new();
        for name in ["teammessage.txt", "judgemessage.txt"] {
            if let Some(file) = sandbox::open_left_file(&feedback.join(name))? {
                notes.extend(start_of(&Data::Unnamed(Arc::new(file)))?);
            }
        }
        let message = match notes.is_empty() {
            true => call.said(start_of(&Data::Unnamed(stdout))?),
            false => text::first_lines(&notes, 10),
        };
        // An uncaught exception exits with 1, which would otherwise read as "wrong answer".
        let exit_code =
            call.outcome.exit_code().filter(|_| !call.helper.program.crashed(&call.outcome));
        match exit_code.map(|code| protocol.ruling(code, &message)) {
            Some(Some(ruling)) => {
                Ok(Checked { ruling, reason: Mismatch { message, diff: Vec::new() } })
            }
            Some(None) => {
                Err(call.fault("checker", "", &format!("; {}", protocol.exit_codes())).into())
            }
            None => Err(call.fault("checker", "", "").into()),
        }
    }

    fn lease(&self) -> Result<Lease<'a>> {
        self.engine.sandbox.lease(Profile::Helper)
    }

    fn call(
        &self,
        lease: &mut Lease,
        source: &Path,
        arguments: &[OsString],
        stdin: &Data,
        stdout: &File,
        adjust: impl FnOnce(&mut Job),
    ) -> Result<Call<'_>> {
        let helper = self.helper(source)?;
        let own = &self.problem.limits;
        let output = own.output.max(2 * GIB);
        let memory = own.memory.max(2 * GIB);
        let limits = Limits {
            cpu: own.helper_time,
            wall: own.helper_time,
            memory,
            output,
            files: 4 * output,
            tasks: MOST_TASKS,
        };
        let mut job =
            helper.program.job(arguments, limits, lease.scratch(), helper.readable.clone());
        adjust(&mut job);
        let (outcome, _) = self.engine.gate.shared(|| lease.run(&job, stdin, stdout));
        Ok(Call { helper, outcome: outcome?, limits: job.limits })
    }
}

impl Call<'_> {
    /// What the helper wrote to stderr, or failing that to stdout.
    fn said(&self, stdout: Vec<u8>) -> String {
        match self.helper.program.tidy_stderr(&self.outcome.stderr_tail) {
            stderr if stderr.trim_ascii().is_empty() => text::first_lines(&stdout, 10),
            stderr => text::last_lines(&stderr, 10),
        }
    }

    fn fault(&self, role: &str, aside: &str, hint: &str) -> HelperFault {
        let source = files::shown(self.helper.program.original());
        let ending = self.outcome.describe(&self.limits);
        let hint = match self.outcome.exceeded {
            Some(Limit::Cpu | Limit::Wall) => {
                "; if it needs longer, raise `helper_time` under [limits]"
            }
            _ => hint,
        };
        let message =
            format!("the {role} {source}{aside} {ending}{hint}\n{}", self.said(Vec::new()));
        HelperFault { message: message.trim_end().into(), exceeded: self.outcome.exceeded }
    }
}

fn start_of(data: &Data) -> Result<Vec<u8>> {
    let mut start = Vec::new();
    data.open()?.take(4096).read_to_end(&mut start)?;
    Ok(start)
}
