//! The list of a task's tests and subtasks, and how `gen/GEN` or `input/` gives it.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use indexmap::IndexSet;

use crate::base::files;
use crate::formats::{package, yaml};

#[derive(Default)]
pub struct Plan {
    pub subtasks: Vec<Subtask>,
    pub cases: Vec<Case>,
}

#[derive(Default)]
pub struct Subtask {
    pub points: f64,
    pub name: Option<String>,
    /// Patterns for the names of the subtasks whose tests this one holds too.
    pub dependencies: Vec<String>,
}

pub struct Case {
    pub input: Input,
    pub subtask: Option<usize>,
    /// The validator, with arguments in which `$INPUT` stands for the test's file.
    pub validator: Option<(PathBuf, Vec<String>)>,
}

pub enum Input {
    Copy(PathBuf),
    Generate(PathBuf, Vec<String>),
}

impl Plan {
    pub fn add_case(&mut self, input: Input, validator: Option<(PathBuf, Vec<String>)>) {
        self.cases.push(Case { input, subtask: self.subtasks.len().checked_sub(1), validator });
    }

    pub fn add_subtask(&mut self, points: &str) -> Result<()> {
        let points = yaml::finite(points)
            .filter(|own| (0.0..1e9).contains(own))
            .with_context(|| format!("`{points}` is not a number of points"))?;
        self.subtasks.push(Subtask { points, ..Subtask::default() });
        Ok(())
    }

    pub fn current(&mut self) -> Result<&mut Subtask> {
        self.subtasks.last_mut().context("no subtask has been started")
    }

    /// The subtasks whose names match `pattern`, which may have `*` and `?`.
    pub fn matching(&self, pattern: &str) -> Vec<usize> {
        let pattern = glob::Pattern::new(&pattern.replace("**", "*")).ok();
        let matches = |index: &usize| {
            self.subtasks[*index]
                .name
                .as_ref()
                .zip(pattern.as_ref())
                .is_some_and(|(name, pattern)| pattern.matches(name))
        };
        (0..self.subtasks.len()).filter(matches).collect()
    }

    /// The numbers of a subtask's tests, with those of all the subtasks that it depends on.
    pub fn members(&self, subtask: usize) -> Result<Vec<usize>> {
        let (mut held, mut next) = (IndexSet::from([subtask]), 0);
        while let Some(&own) = held.get_index(next) {
            for pattern in &self.subtasks[own].dependencies {
                let found = self.matching(pattern);
                ensure!(!found.is_empty(), "STDEP names `{pattern}`, but no subtask is called so");
                held.extend(found);
            }
            next += 1;
        }
        Ok((0..self.cases.len())
            .filter(|&number| self.cases[number].subtask.is_some_and(|own| held.contains(&own)))
            .collect())
    }
}

/// Calls `read` on each line of the file. An error names the line.
pub fn for_each_line(path: &Path, mut read: impl FnMut(&str) -> Result<()>) -> Result<()> {
    let text = package::read_text(path)?;
    text.lines().zip(1..).try_for_each(|(line, number)| {
        read(line.trim()).with_context(|| format!("{}:{number}", files::shown(path)))
    })
}

/// The file of the task that `name` stands for.
pub fn file_at(folder: &Path, name: &str) -> Result<PathBuf> {
    let path = files::normalized(&folder.join(name));
    ensure!(path.is_file(), "there is no file `{name}` in the task's folder");
    Ok(path)
}

pub fn read_gen(
    path: &Path,
    folder: &Path,
    generator: Option<PathBuf>,
    validator: Option<PathBuf>,
) -> Result<Plan> {
    let mut plan = Plan::default();
    for_each_line(path, |line| {
        let (code, comment) = line.split_once('#').unwrap_or((line, ""));
        let (command, rest) = comment.trim_start().split_once(':').unwrap_or_default();
        let rest = rest.split('#').next().unwrap_or_default().trim();
        let words = |text: &str| Vec::from_iter(text.split_whitespace().map(String::from));
        let input = match command {
            _ if !code.is_empty() => {
                let generator = generator
                    .clone()
                    .context("this line needs gen/generator.*, which is missing")?;
                Input::Generate(generator, words(code))
            }
            "COPY" => Input::Copy(file_at(folder, rest)?),
            "ST" => return plan.add_subtask(rest),
            "STNAME" => return plan.current().map(|own| own.name = Some(rest.into())),
            "STDEP" => return plan.current().map(|own| own.dependencies.extend(words(rest))),
            _ => return Ok(()),
        };
        let arguments = vec!["$INPUT".into(), plan.subtasks.len().max(1).to_string()];
        plan.add_case(input, validator.clone().map(|source| (source, arguments)));
        Ok(())
    })?;
    Ok(plan)
}

pub fn of_fixed_inputs(
    folder: &Path,
    stated: Option<f64>,
    validator: Option<PathBuf>,
) -> Result<Plan> {
    let path = |number: usize| folder.join(format!("input/input{number}.txt"));
    let inputs = Vec::from_iter((0..).map(path).take_while(|path| path.is_file()));
    let is_input = |own: &&PathBuf| {
        files::name_of(own).starts_with("input") && own.extension() == Some("txt".as_ref())
    };
    let present = files::list_folder(&folder.join("input"))?.iter().filter(is_input).count();
    let count = stated.map_or(present, |count| count as usize);
    if inputs.len() < count.max(1) {
        bail!(
            "{} is missing, and there is no gen/GEN to make it",
            files::shown(&path(inputs.len()))
        );
    }
    let mut plan = Plan::default();
    for input in inputs.into_iter().take(count) {
        plan.add_case(
            Input::Copy(input),
            validator.clone().map(|source| (source, vec!["$INPUT".into(), "1".into()])),
        );
    }
    Ok(plan)
}
