//! Runs the programs that make a problem's tests: generators, validators and the reference.

pub mod checker;
mod data_files;
pub mod helper;
pub mod reference;

use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, bail};

use self::helper::{Helper, HelperRun};
use super::{Engine, work_folder};
use crate::base::data::Data;
use crate::base::{files, text};
use crate::cache::Key;
use crate::input::Fill;
use crate::problem::{HelperRole, NamedFiles, Problem, Recipe, TestSettings};
use crate::sandbox::{self, Job, Lease};

/// A problem's own programs, built and ready to run.
pub struct ProblemPrograms<'a> {
    pub engine: &'a Engine<'a>,
    pub problem: &'a Problem,
    pub(super) helpers: Vec<Helper>,
}

impl<'a> ProblemPrograms<'a> {
    pub fn helper(&self, source: &Path) -> Result<&Helper> {
        let found = self.helpers.iter().find(|helper| helper.source == source);
        found.with_context(|| format!("{} was not built", files::shown(source)))
    }

    /// Adds to `key` one of the problem's programs, and the data files that the program might read.
    pub fn with_program(&self, key: Key, source: &Path) -> Result<Key> {
        let key = key.with(self.helper(source)?.program.digest);
        Ok(key.with(data_files::data_digest(self.engine, self.problem)?))
    }

    pub fn reference(&self) -> Result<&Helper> {
        let missing = "the problem has no reference solver; add a reference.* program";
        self.helper(self.problem.reference.as_ref().context(missing)?)
    }

    /// A copy whose programs run in servers, to try many inputs quickly. `None` if none of
    /// the programs can.
    pub fn forking(&self) -> Option<Self> {
        // A dialogue cannot share its launchers, so an interactive problem forks nothing.
        let helpers = self.helpers.iter().filter(|_| self.problem.interactor.is_none());
        let helpers = Vec::from_iter(helpers.map(Helper::forking));
        helpers.iter().any(Helper::forks).then_some(Self { helpers, ..*self })
    }

    pub fn lease(&self, source: &Path) -> Result<(&Helper, Lease<'a>)> {
        let helper = self.helper(source)?;
        Ok((helper, helper.lease(&self.engine.sandbox)?))
    }

    pub fn generate(&self, recipe: &Recipe, seed: u32, size: u64, mut sink: &File) -> Result<()> {
        let Some(generator) = &recipe.generator else {
            let format =
                self.problem.format.as_ref().context("the problem has no [input] format")?;
            return Ok(sink.write_all(&format.generate(seed, size, Fill::Full)?)?);
        };
        let arguments = recipe.arguments(seed, size);
        let (helper, mut lease) = self.lease(generator)?;
        let job = helper.job(&lease, &arguments)?;
        let run = self.run_helper(helper, &mut lease, &job, &Data::empty(), sink)?;
        if !run.succeeded() {
            let given = format!(", given `{}`,", text::shell_line(arguments));
            bail!(run.fault(HelperRole::Generator, &given, ""));
        }
        if let Some(name) = &recipe.output_file {
            let left = work_folder::left_file(&lease.scratch().join(name))?;
            let missing =
                || format!("the generator {} wrote no file `{name}`", files::shown(generator));
            left.with_context(missing)?.overwrite(sink)?;
        }
        Ok(())
    }

    /// Returns the reason why `input` is not a valid test, or `None` if it is valid.
    pub fn why_invalid(&self, input: &Data, settings: &TestSettings) -> Result<Option<String>> {
        if let Some(format) = &self.problem.format
            && let Err(rejection) = format.rules.validate(&input.bytes()?)
        {
            return Ok(Some(rejection.to_string()));
        }
        self.why_validator_rejects(input, settings)
    }

    /// Like [`Self::why_invalid`], for an input that is already known to fit the format.
    pub fn why_validator_rejects(
        &self,
        input: &Data,
        settings: &TestSettings,
    ) -> Result<Option<String>> {
        for validator in &self.problem.validators {
            let (helper, mut lease) = self.lease(validator)?;
            let arguments = [settings.validator_args(validator), &settings.args].concat();
            let mut job = helper.message_job(&lease, &arguments)?;
            job.limits.files +=
                work_folder::copy_in(&NamedFiles::default(), input, settings, lease.scratch())?;
            let stdout = Arc::new(sandbox::memory_file()?);
            let run = self.run_helper(helper, &mut lease, &job, input, &stdout)?;
            if run.outcome.exceeded.is_some() {
                bail!(run.fault(HelperRole::Validator, "", ""));
            }
            let code = run.outcome.exit_code().filter(|_| !run.thread_crashed());
            if !code.is_some_and(|code| self.problem.rules.valid_codes.contains(&code)) {
                let mut message = run.message(&Data::Unnamed(stdout))?;
                if message.is_empty() {
                    message = format!("it {}", run.outcome.describe(&run.limits));
                }
                let validator = files::shown(validator);
                return Ok(Some(format!("the validator {validator} rejects it: {message}")));
            }
        }
        Ok(None)
    }

    pub fn run_helper<'h>(
        &self,
        helper: &'h Helper,
        lease: &mut Lease,
        job: &Job,
        stdin: &Data,
        stdout: &File,
    ) -> Result<HelperRun<'h>> {
        self.engine.run_lock.shared(|| helper.run(lease, job, stdin, stdout)).0
    }
}
