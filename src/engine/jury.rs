//! Runs the programs that make a problem's tests: generators, validators and the reference.

use std::ffi::OsString;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, bail};

use super::hearing::Hearing;
use super::helper::{Call, Helper, HelperFault};
use super::prepare::Case;
use super::{Engine, workplace};
use crate::base::data::Data;
use crate::base::{files, text};
use crate::input::Fill;
use crate::problem::{NamedFiles, Problem, Recipe, Terms};
use crate::sandbox::{self, Job, Lease};
use crate::toolchain::{Program, Shipment};

pub struct Jury<'a> {
    pub(super) engine: &'a Engine<'a>,
    pub problem: &'a Problem,
    helpers: Vec<Helper>,
}

impl<'a> Jury<'a> {
    pub(super) fn new(
        engine: &'a Engine,
        problem: &'a Problem,
        programs: Vec<(PathBuf, Arc<Program>)>,
    ) -> Self {
        let helpers =
            programs.into_iter().map(|(source, program)| Helper::new(problem, source, program));
        Self { engine, problem, helpers: helpers.collect() }
    }

    pub(super) fn helper(&self, source: &Path) -> Result<&Helper> {
        let found = self.helpers.iter().find(|helper| helper.source == source);
        found.with_context(|| format!("{} was not built", files::shown(source)))
    }

    pub fn shipment(&self, source: &Path) -> Result<Shipment> {
        Ok(self.helper(source)?.program.shipment())
    }

    pub(super) fn reference(&self) -> Result<&Helper> {
        self.helper(
            self.problem
                .reference
                .as_ref()
                .context("the problem has no reference solver; add a reference.* program")?,
        )
    }

    /// A jury for trying many inputs quickly, if any of its programs can be forked.
    pub fn forking(&self) -> Option<Self> {
        // A dialogue needs its launchers to itself.
        let helpers = self.helpers.iter().filter(|_| self.problem.interactor.is_none());
        let helpers = Vec::from_iter(helpers.map(Helper::forking));
        helpers.iter().any(Helper::forks).then_some(Self { helpers, ..*self })
    }

    pub(super) fn lease(&self, source: &Path) -> Result<(&Helper, Lease<'a>)> {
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
        let call = self.call(helper, &mut lease, &job, &Data::empty(), sink)?;
        if !call.succeeded() {
            bail!(call.fault(
                "generator",
                &format!(", given `{}`,", text::shell_line(arguments)),
                ""
            ));
        }
        if let Some(name) = &recipe.output_file {
            let left = workplace::left_file(&lease.scratch().join(name))?;
            let missing =
                || format!("the generator {} wrote no file `{name}`", files::shown(generator));
            left.with_context(missing)?.overwrite(sink)?;
        }
        Ok(())
    }

    /// Why `input` is not a valid test, if it is not.
    pub fn objection(&self, input: &Data, terms: &Terms) -> Result<Option<String>> {
        if let Some(format) = &self.problem.format
            && let Err(rejection) = format.rules.validate(&input.bytes()?)
        {
            return Ok(Some(rejection.to_string()));
        }
        self.validator_objection(input, terms)
    }

    /// The same, for an input that is known to fit the format.
    pub fn validator_objection(&self, input: &Data, terms: &Terms) -> Result<Option<String>> {
        for validator in &self.problem.validators {
            let (helper, mut lease) = self.lease(validator)?;
            let arguments = [terms.validator_args(validator), &terms.args].concat();
            let mut job = helper.terse_job(&lease, &arguments)?;
            job.limits.files +=
                workplace::furnish(&NamedFiles::default(), input, terms, lease.scratch())?;
            let stdout = Arc::new(sandbox::memory_file()?);
            let call = self.call(helper, &mut lease, &job, input, &stdout)?;
            if call.outcome.exceeded.is_some() {
                bail!(call.fault("validator", "", ""));
            }
            let code = call.outcome.exit_code().filter(|_| !call.lost_a_thread());
            if !code.is_some_and(|code| self.problem.customs.valid_codes.contains(&code)) {
                let said = call.said(&Data::Unnamed(stdout))?;
                let said = if said.is_empty() {
                    format!("it {}", call.outcome.describe(&call.limits))
                } else {
                    said
                };
                return Ok(Some(format!(
                    "the validator {} rejects it: {said}",
                    files::shown(validator)
                )));
            }
        }
        Ok(None)
    }

    /// Writes the reference's answer to `sink`, giving it `time` at most.
    pub fn solve(
        &self,
        input: &Data,
        terms: &Arc<Terms>,
        time: Duration,
        sink: &File,
    ) -> Result<()> {
        let (helper, mut lease) = self.lease(&self.reference()?.source)?;
        let named = &self.problem.files;
        let mut job = helper.job(&lease, &terms.args)?;
        (job.limits.cpu, job.limits.wall) = (time, time);
        if workplace::furnish(named, input, terms, lease.scratch())? > 0
            || named.input.is_some()
            || named.output.is_some()
        {
            job.folder = None;
        }
        if self.problem.interactor.is_some() {
            return self.solve_in_dialogue(
                &mut lease,
                &job,
                &Case { input: input.clone(), answer: None, terms: Arc::clone(terms) },
                sink,
            );
        }
        let call = self.call(helper, &mut lease, &job, input, sink)?;
        if !call.succeeded() {
            bail!(call.fault("reference", "", ""));
        }
        workplace::left_output(named, lease.scratch())?
            .map_or(Ok(()), |answer| answer.overwrite(sink))
    }

    /// The answer to an interactive test is what the interactor writes down about the reference.
    fn solve_in_dialogue(
        &self,
        lease: &mut Lease<'a>,
        job: &Job,
        case: &Case,
        sink: &File,
    ) -> Result<()> {
        let mut hearing = Hearing::new(self, case)?;
        let (talk, _) = self.engine.gate.shared(|| hearing.converse(lease, job, job.limits.wall));
        let talk = talk?;
        let call = Call { helper: self.reference()?, outcome: talk.outcome, limits: job.limits };
        if !talk.is_final && !call.succeeded() {
            bail!(call.fault("reference", "", ""));
        }
        let checked = talk.checked?;
        if !checked.ruling.accepts() {
            bail!(HelperFault::new(format!(
                "the interactor rejects the reference: {}",
                checked.reason.message
            )));
        }
        hearing.record()?.write_to(sink)
    }

    fn call<'h>(
        &self,
        helper: &'h Helper,
        lease: &mut Lease,
        job: &Job,
        stdin: &Data,
        stdout: &File,
    ) -> Result<Call<'h>> {
        self.engine.gate.shared(|| helper.run(lease, job, stdin, stdout)).0
    }
}

pub(super) fn words(arguments: &[String]) -> impl Iterator<Item = OsString> {
    arguments.iter().map(Into::into)
}
