//! Turns a task's plan into tests.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, bail};
use indexmap::IndexSet;

use super::plan::{Case, Input, Plan};
use super::programs::Task;
use crate::base::files;
use crate::formats::package;
use crate::problem::{Answer, Origin, Recipe, Test, TestSettings, ValidatorCall};

/// A test's name is its number, as CMS writes it.
pub fn name(number: usize) -> String {
    format!("{number:03}")
}

pub fn add(task: &mut Task, plan: &Plan) -> Result<()> {
    let sources = IndexSet::<_>::from_iter(
        plan.cases.iter().filter_map(|case| Some(&case.validator.as_ref()?.0)),
    );
    let validators = sources
        .into_iter()
        .map(|source| Ok((source.clone(), task.helper_setup(source)?)))
        .collect::<Result<_>>()?;
    task.problem.validators =
        package::usable_validators(&mut task.problem, task.languages, validators);

    let public = crate::formats::yaml::text(&task.written["public_testcases"]).unwrap_or_default();
    for (number, case) in plan.cases.iter().enumerate() {
        let stored = |kind: &str| {
            Some(task.problem.folder.join(format!("{kind}/{kind}{number}.txt")))
                .filter(|path| path.is_file())
        };
        let (stored_input, stored_answer) = (stored("input"), stored("output"));
        let input = match (&case.input, stored_input) {
            (Input::Copy(path), _) => Origin::File(path.clone()),
            // The stored files may be older than the generator, so they are only a last resort.
            (Input::Generate(source, _), Some(path)) if !task.can_build(source) => {
                Origin::File(path)
            }
            (Input::Generate(source, words), _) => generated(task, source, words)?,
        };
        let answer = match stored_answer {
            _ if !task.problem.needs_answers() => Answer::Any,
            _ if task.problem.reference.is_some() => Answer::Reference,
            Some(path) => Answer::File(path),
            None => bail!(
                "{} has no output/output{number}.txt, and no sol/solution.* in an installed language to make it",
                files::shown(&task.problem.folder)
            ),
        };
        let is_sample =
            case.subtask == Some(0) && plan.subtasks[0].points == 0.0 && plan.subtasks.len() > 1;
        let is_public = public.split(',').any(|own| own.trim() == number.to_string());
        let settings = TestSettings {
            is_secret: !is_sample && !is_public,
            validator_call: call(case, plan, number),
            ..TestSettings::default()
        };
        task.problem.tests.push(Test {
            is_sample,
            settings: Arc::new(settings),
            ..Test::new(name(number), input, answer)
        });
    }
    // The last subtask usually has the fewest restrictions.
    if let Some(last) = task.problem.tests.last() {
        task.problem.rules.default_settings =
            Arc::new(TestSettings { is_secret: false, ..TestSettings::clone(&last.settings) });
    }
    Ok(())
}

fn generated(task: &mut Task, source: &PathBuf, words: &[String]) -> Result<Origin> {
    if !task.problem.rules.setups.contains_key(source) {
        task.helper(source.clone())?;
    }
    let recipe =
        Recipe { generator: Some(source.clone()), args: words.into(), ..Recipe::default() };
    Ok(Origin::Generated { recipe: Arc::new(recipe), seed: 0 })
}

fn call(case: &Case, plan: &Plan, number: usize) -> Option<ValidatorCall> {
    let (source, args) = case.validator.clone()?;
    let name = case.subtask.and_then(|own| plan.subtasks[own].name.clone());
    let numbers = [("TM_SUBTASK", case.subtask.unwrap_or(0)), ("TM_TESTCASE", number)];
    let env = numbers.map(|(key, value)| (key.into(), value.to_string())).into_iter();
    Some(ValidatorCall {
        source,
        args,
        env: env.chain(name.map(|name| ("TM_SUBTASK_NAME".into(), name))).collect(),
    })
}
