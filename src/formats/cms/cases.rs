//! Reads task-maker's `gen/cases.gen`, which can use several generators and validators.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::plan::{self, Input, Plan};

const USUAL: &str = "default";

/// The declared generators or validators, each with its path and the words after that.
#[derive(Default)]
struct Declared {
    all: HashMap<String, (PathBuf, Vec<String>)>,
    /// The one that the subtask has switched to.
    chosen: Option<String>,
}

impl Declared {
    fn declare_or_choose(&mut self, words: &[String], folder: &Path) -> Result<()> {
        match words {
            [name] => self.chosen = self.named(name).map(|_| Some(name.clone()))?,
            [name, path, rest @ ..] => {
                drop(self.all.insert(name.clone(), (plan::file_at(folder, path)?, rest.into())))
            }
            [] => bail!("a name is missing"),
        }
        Ok(())
    }

    fn named(&self, name: &str) -> Result<&(PathBuf, Vec<String>)> {
        self.all
            .get(name)
            .with_context(|| format!("no generator or validator called `{name}` has been declared"))
    }

    fn current(&self) -> &str {
        self.chosen.as_deref().unwrap_or(USUAL)
    }
}

pub fn read(path: &Path, folder: &Path) -> Result<Plan> {
    let (mut plan, mut generators, mut validators) =
        (Plan::default(), Declared::default(), Declared::default());
    plan::for_each_line(path, |line| {
        let (is_command, text) = line.strip_prefix(':').map_or((false, line), |rest| (true, rest));
        // A subtask's name is free text, in which a quote need not be closed.
        let words =
            shlex::split(text).unwrap_or_else(|| text.split_whitespace().map(Into::into).collect());
        let Some((first, rest)) = words.split_first() else { return Ok(()) };
        let run = |name: &str, words: &[String]| {
            let (source, parameters) = generators.named(name)?;
            let values = Vec::from_iter(parameters.iter().cloned().zip(words.iter().cloned()));
            anyhow::Ok((Input::Generate(source.clone(), words.into()), values))
        };
        let (input, values) = match (&**first, rest) {
            _ if !is_command => run(generators.current(), &words)?,
            ("RUN", [name, words @ ..]) => run(name, words)?,
            ("COPY", [name]) => (Input::Copy(plan::file_at(folder, name)?), Vec::new()),
            ("GEN", _) => return generators.declare_or_choose(rest, folder),
            ("VAL", _) => return validators.declare_or_choose(rest, folder),
            ("SUBTASK", [points, name @ ..]) => {
                (generators.chosen, validators.chosen) = (None, None);
                plan.add_subtask(points)?;
                return plan
                    .current()
                    .map(|own| own.name = Some(name.join(" ")).filter(|name| !name.is_empty()));
            }
            ("STDEP", _) => {
                return plan.current().map(|own| own.dependencies.extend_from_slice(rest));
            }
            ("CONSTRAINT", _) => return Ok(()),
            _ => bail!("`{first}` is not a command, or it has the wrong number of words"),
        };
        let validator = validators.all.get(validators.current());
        let call =
            validator.map(|(source, written)| (source.clone(), arguments(written, &plan, &values)));
        plan.add_case(input, call);
        Ok(())
    })?;
    Ok(plan)
}

/// A validator's arguments for a test of the last subtask. `values` are the generator's parameters.
fn arguments(written: &[String], plan: &Plan, values: &[(String, String)]) -> Vec<String> {
    let usual = ["$INPUT".to_owned(), "$ST_NUM".into()];
    let filled = |word: &String| match word.strip_prefix('$') {
        Some("ST_NUM") => plan.subtasks.len().saturating_sub(1).to_string(),
        Some("ST_NAME") => {
            plan.subtasks.last().and_then(|own| own.name.clone()).unwrap_or_default()
        }
        Some("TC_NUM") => plan.cases.len().to_string(),
        name => values
            .iter()
            .find(|(own, _)| Some(&**own) == name)
            .map_or(word, |(_, value)| value)
            .clone(),
    };
    if written.is_empty() { &usual } else { written }.iter().map(filled).collect()
}
