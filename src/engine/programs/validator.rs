//! Runs the validators of inputs and of answers.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, anyhow, bail};

use super::ProblemPrograms;
use crate::base::data::Data;
use crate::base::{decode, files};
use crate::engine::programs::helper::HelperFault;
use crate::engine::work_folder;
use crate::input::ctd::{Script, Stop};
use crate::problem::{self, HelperRole, NamedFiles, TestSettings};
use crate::sandbox;

/// The name of the input's file in a validator's working folder, if the validator wants a file.
const INPUT_FILE: &str = "tm_validation_file";

/// How a validator is called.
struct Call<'c> {
    arguments: Vec<String>,
    env: &'c [(String, String)],
    stdin: &'c Data,
    /// What the file [`INPUT_FILE`] holds.
    file: Option<&'c Data>,
}

impl ProblemPrograms<'_> {
    /// Like [`Self::why_invalid`], for an input that is already known to fit the format.
    pub fn why_validator_rejects(
        &self,
        input: &Data,
        settings: &TestSettings,
    ) -> Result<Option<String>> {
        for validator in &self.problem.validators {
            let call = match &settings.validator_call {
                Some(own) if own.source != *validator => continue,
                Some(own) => {
                    let arguments =
                        own.args.iter().map(|word| word.replace("$INPUT", INPUT_FILE)).collect();
                    Call { arguments, env: &own.env, stdin: input, file: Some(input) }
                }
                None => {
                    let arguments = [settings.validator_args(validator), &settings.args].concat();
                    Call { arguments, env: &[], stdin: input, file: None }
                }
            };
            if let Some(reason) = self.why_one_rejects(validator, &call, settings)? {
                return Ok(Some(reason));
            }
        }
        Ok(None)
    }

    pub fn why_answer_invalid(
        &self,
        input: &Data,
        answer: &Data,
        settings: &TestSettings,
    ) -> Result<Option<String>> {
        let arguments = [&[INPUT_FILE.into()], &settings.answer_validator_args[..]].concat();
        let call = Call { arguments, env: &[], stdin: answer, file: Some(input) };
        let mut validators = self.problem.rules.answer_validators.iter();
        validators
            .find_map(|own| self.why_one_rejects(own, &call, settings).transpose())
            .transpose()
    }

    fn why_one_rejects(
        &self,
        validator: &Path,
        call: &Call,
        settings: &TestSettings,
    ) -> Result<Option<String>> {
        let name = files::shown(validator);
        let message = match problem::is_checktestdata(validator) {
            true => self.run_script(validator, call.stdin)?,
            false => self.run_validator(validator, call, settings)?,
        };
        Ok(message.map(|message| format!("the validator {name} rejects it: {message}")))
    }

    fn run_script(&self, path: &Path, data: &Data) -> Result<Option<String>> {
        let fault = |mistake| {
            anyhow!(HelperFault::new(format!(
                "the validator {} has a mistake: {mistake}",
                files::shown(path)
            )))
        };
        let text = self.problem.setup(path).filled(decode::read_clean(path)?);
        match Script::parse(&text)
            .map_err(fault)?
            .check(&data.bytes()?, self.problem.limits.helper_time)
        {
            Ok(()) => Ok(None),
            Err(Stop::Mismatch(reason)) => Ok(Some(reason)),
            Err(Stop::Fault(mistake)) => Err(fault(mistake)),
        }
    }

    fn run_validator(
        &self,
        validator: &Path,
        call: &Call,
        settings: &TestSettings,
    ) -> Result<Option<String>> {
        let (helper, mut lease) = self.lease(validator)?;
        let path = lease.scratch().join(INPUT_FILE).to_string_lossy().into_owned();
        let arguments =
            Vec::from_iter(call.arguments.iter().map(|word| word.replace(INPUT_FILE, &path)));
        let mut job = helper.message_job(&lease, &arguments)?;
        job.env.extend(call.env.iter().map(|(name, value)| (name.into(), value.into())));
        let named = NamedFiles { input: call.file.map(|_| INPUT_FILE.into()), output: None };
        job.limits.files += work_folder::copy_in(
            &named,
            call.file.unwrap_or(call.stdin),
            settings,
            lease.scratch(),
        )?;
        let stdout = Arc::new(sandbox::memory_file()?);
        let run = self.run_helper(helper, &mut lease, &job, call.stdin, &stdout)?;
        if run.outcome.exceeded.is_some() {
            bail!(run.fault(HelperRole::Validator, "", ""));
        }
        let code = run.outcome.exit_code().filter(|_| !run.thread_crashed());
        if code.is_some_and(|code| self.problem.rules.valid_codes.contains(&code)) {
            return Ok(None);
        }
        let message = run.message(&Data::Unnamed(stdout))?;
        Ok(Some(if message.is_empty() {
            format!("it {}", run.outcome.describe(&run.limits))
        } else {
            message
        }))
    }
}
