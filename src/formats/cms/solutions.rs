//! Reads `sol/`: the solutions, the graders that they are built with, and their `@check` comments.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::plan::Plan;
use super::programs::{Task, is_header};
use super::test_list;
use crate::base::files;
use crate::base::verdict::Verdict::{
    self, Accepted, MemoryLimit, OutputLimit, RuntimeError, TimeLimit, WrongAnswer,
};
use crate::formats::package;
use crate::problem::{Expectation, Rule, Solution};
use crate::toolchain::BuildSettings;

/// Files in `sol/` with other extensions are not programs.
const UNBUILT_SOURCES: [&str; 7] = ["pas", "sh", "cs", "kt", "hs", "php", "rb"];

fn is_driver(path: &Path) -> bool {
    ["grader", "stub"].contains(&&*files::stem_of(path))
}

fn setup(task: &Task, source: &Path) -> BuildSettings {
    let provided = task.problem.rules.default_setup.provided.clone();
    BuildSettings { provided, prebuilt: None, ..task.setup(source) }
}

/// Also finds the files that every solution is built with.
pub fn choose_reference(task: &mut Task) -> Result<()> {
    let driver = if task.problem.interactor.is_some() { "stub" } else { "grader" };
    let mut provided = files::list_folder(&task.problem.folder.join("sol"))?;
    let has_driver = provided.iter().any(|path| files::stem_of(path) == driver);
    provided.retain(|path| {
        has_driver && path.is_file() && (files::stem_of(path) == driver || is_header(path))
    });
    task.problem.rules.default_setup = BuildSettings { provided, ..task.setup("".as_ref()) };
    task.problem.reference =
        task.find(&["sol/solution", "sol/soluzione"])?.filter(|source| task.can_build(source));
    Ok(())
}

pub fn add(task: &mut Task, plan: &Plan) -> Result<()> {
    let is_program = |path: &PathBuf| {
        let is_unbuilt =
            path.extension().is_some_and(|end| UNBUILT_SOURCES.iter().any(|own| end == *own));
        path.is_file() && !is_driver(path) && (task.languages.of(path).is_some() || is_unbuilt)
    };
    let mut solutions = Vec::new();
    for source in
        files::list_folder(&task.problem.folder.join("sol"))?.into_iter().filter(is_program)
    {
        let rules = rules(&source, plan).with_context(|| files::shown(&source))?;
        let expect = match rules.is_empty() {
            false => Expectation::from_rules(rules),
            true if task.problem.reference.as_ref() == Some(&source) => Expectation::default(),
            true => {
                Expectation { verdicts: Verdict::OF_SOLUTIONS.into(), ..Expectation::default() }
            }
        };
        let setup = setup(task, &source);
        solutions.push((Solution { source, expect }, setup));
    }
    package::add_solutions(&mut task.problem, task.languages, solutions);
    Ok(())
}

/// Reads each `@check-KIND: PATTERN...` in the source.
fn rules(source: &Path, plan: &Plan) -> Result<Vec<Rule>> {
    let (text, mut rules) = (package::read_text(source)?, Vec::new());
    for (kind, patterns) in
        text.lines().filter_map(|line| line.split_once("@check-")?.1.split_once(':'))
    {
        let required = |verdicts: &[Verdict]| Rule { required: verdicts.into(), ..Rule::default() };
        let rule = match kind {
            "accepted" => Rule { permitted: vec![Accepted], ..Rule::default() },
            "partial-score" => Rule { is_partial: true, ..Rule::default() },
            "wrong-answer" => required(&[WrongAnswer]),
            "time-limit-exceeded" | "wall-time-limit-exceeded" => required(&[TimeLimit]),
            "memory-limit-exceeded" => required(&[MemoryLimit]),
            "runtime-error" => required(&[RuntimeError, OutputLimit]),
            "zero" => required(&[WrongAnswer, TimeLimit, MemoryLimit, OutputLimit, RuntimeError]),
            _ => bail!("`@check-{kind}` is not a known kind of check"),
        };
        for pattern in patterns.trim().trim_end_matches("*/").split_whitespace() {
            let subtasks = plan.matching(pattern);
            ensure!(
                !subtasks.is_empty() || pattern == "*",
                "`@check-{kind}` names `{pattern}`, but no subtask is called so"
            );
            for subtask in subtasks {
                let names = plan.members(subtask)?.into_iter().map(test_list::name);
                rules.push(Rule { tests: Some(names.collect()), ..rule.clone() });
            }
        }
    }
    Ok(rules)
}
