//! Runs the programs that make a problem's tests: generators, validators and the reference.

pub mod checker;
mod data_files;
pub mod grader;
pub mod helper;
pub mod reference;
mod validator;

use std::fs::File;
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, bail};

use self::helper::{Helper, HelperRun};
use super::{Engine, work_folder};
use crate::base::data::Data;
use crate::base::{files, text};
use crate::cache::Key;
use crate::input::Fill;
use crate::problem::{HelperRole, Problem, Recipe, TestSettings, is_checktestdata};
use crate::sandbox::{Job, Lease};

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
        if is_checktestdata(source) {
            return Ok(key.bytes(self.problem.setup(source).filled(std::fs::read(source)?)));
        }
        let helper = self.helper(source)?;
        let key = self
            .problem
            .setup(source)
            .data
            .iter()
            .filter(|_| self.problem.rules.is_package)
            .try_fold(key, |key, file| {
                Data::Written(file.path.clone()).digest().map(|own| key.with(own))
            })?;
        let key = key.with(helper.program.digest);
        Ok(key.with(data_files::data_digest(self.engine, self.problem)?))
    }

    /// The program that makes the answer of a test with these settings.
    pub fn reference(&self, settings: &TestSettings) -> Result<&Helper> {
        let missing = "the problem has no reference solver; add a reference.* program";
        self.helper(settings.solver.as_ref().or(self.problem.reference.as_ref()).context(missing)?)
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
        Ok((helper, helper.lease(&self.engine.threads.sandbox)?))
    }

    /// Writes an input to `sink`. Returns its answer, if the generator wrote that too.
    pub fn generate(
        &self,
        recipe: &Recipe,
        seed: u32,
        size: u64,
        mut sink: &File,
    ) -> Result<Option<Data>> {
        let Some(generator) = &recipe.generator else {
            let format =
                self.problem.format.as_ref().context("the problem has no [input] format")?;
            sink.write_all(&format.generate(seed, size, Fill::Full)?)?;
            return Ok(None);
        };
        let mut seeds =
            (0..=recipe.retries).map(|step| seed.wrapping_add(step) & Recipe::LARGEST_SEED).skip(1);
        let mut arguments = recipe.arguments(seed, size);
        let lease = loop {
            let (helper, mut lease) = self.lease(generator)?;
            let job = helper.job(&lease, &arguments)?;
            let run = self.run_helper(helper, &mut lease, &job, &Data::empty(), sink)?;
            if run.succeeded() {
                break lease;
            }
            let Some(next) = seeds.next().filter(|_| run.outcome.exceeded.is_none()) else {
                bail!(run.fault(
                    HelperRole::Generator,
                    &format!(", given `{}`,", text::shell_line(arguments)),
                    ""
                ));
            };
            arguments = recipe.arguments(next, size);
            Data::empty().overwrite(sink)?;
        };
        let left = |name: &str| work_folder::left_file(&lease.scratch().join(name));
        if let Some(name) = &recipe.output_file {
            let missing =
                || format!("the generator {} wrote no file `{name}`", files::shown(generator));
            left(name)?.with_context(missing)?.overwrite(sink)?;
        }
        let Some(stem) = &recipe.optional_files else { return Ok(None) };
        left(&format!("{stem}.in"))?.map_or(Ok(()), |input| input.overwrite(sink))?;
        left(&format!("{stem}.ans"))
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
