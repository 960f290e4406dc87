//! Loads a task of CMS or task-maker, from its `task.yaml`.

mod cases;
mod plan;
mod programs;
mod scoring;
mod solutions;
mod test_list;

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

use self::programs::Task;
use super::{package, yaml};
use crate::base::files;
use crate::base::units::{GIB, MIB};
use crate::check::{Comparison, Mode, Protocol};
use crate::problem::{Checker, Interactor, NamedFiles, Pipes, Problem};
use crate::toolchain::Languages;

/// The keys on which verdicts depend.
const KEYS: [&str; 10] = [
    "time_limit",
    "timeout",
    "memory_limit",
    "memlimit",
    "infile",
    "outfile",
    "score_type",
    "score_type_parameters",
    "num_processes",
    "user_io",
];
/// The time limit of a task that states none.
const USUAL_TIME: Duration = Duration::from_secs(60);

/// The file that describes the task in `folder`, if that is a task of this format.
pub fn manifest(folder: &Path) -> Option<PathBuf> {
    let path = ["task.yaml.orig", "task.yaml"]
        .map(|name| folder.join(name))
        .into_iter()
        .find(|path| path.is_file())?;
    let text = package::read_text(&path).ok()?;
    let has_key = ["time_limit", "timeout", "memory_limit", "memlimit", "n_input", "output_only"]
        .iter()
        .any(|key| text.contains(key));
    let has_tests = ["gen/GEN", "gen/cases.gen", "input/input0.txt"]
        .iter()
        .any(|name| folder.join(name).exists());
    // A task of Terry has `max_score`, and task.toml is a newer layout.
    let is_other = text.contains("max_score:") && !has_tests || folder.join("task.toml").exists();
    ((has_key || has_tests) && !is_other).then_some(path)
}

pub fn load(folder: &Path, languages: &Languages) -> Result<Problem> {
    let path = manifest(folder).context("there is no task.yaml")?;
    let written = yaml::read(&path, &[])?;
    let problem = package::blank(folder, &["statement", "testo"]);
    let mut task =
        Task { problem, languages, is_task_makers: path.ends_with("task.yaml.orig"), written };
    read_manifest(&mut task).with_context(|| files::shown(&path))?;
    solutions::choose_reference(&mut task)?;
    let plan = plan_of(&task)?;
    test_list::add(&mut task, &plan)?;
    scoring::add(&mut task, &plan).with_context(|| files::shown(&path))?;
    solutions::add(&mut task, &plan)?;
    Ok(task.problem)
}

fn plan_of(task: &Task) -> Result<plan::Plan> {
    let folder = &task.problem.folder;
    let generator = task.find(&["gen/generator", "gen/generatore"])?;
    let validator = task.find(&["gen/validator", "gen/valida"])?;
    let [new, old] = ["gen/cases.gen", "gen/GEN"].map(|name| folder.join(name));
    match () {
        () if new.is_file() => cases::read(&new, folder),
        () if old.is_file() => plan::read_gen(&old, folder, generator, validator),
        () => plan::of_fixed_inputs(folder, yaml::number(&task.written, "n_input")?, validator),
    }
}

fn read_manifest(task: &mut Task) -> Result<()> {
    let written = &task.written.clone();
    yaml::refuse_misspelt(written, &KEYS)?;
    if let Some(controller) = task.find(&["check/controller", "cor/controller"])? {
        bail!(
            "{} starts solutions itself, and such controllers are not supported",
            files::shown(&controller)
        );
    }
    let either = |new: &str, old: &str| {
        anyhow::Ok(yaml::number(written, new)?.or(yaml::number(written, old)?))
    };
    let has_limits = !yaml::is_true(&written["output_only"]);
    let time = either("time_limit", "timeout")?
        .filter(|_| has_limits)
        .map(package::seconds)
        .transpose()?;
    let memory = either("memory_limit", "memlimit")?.filter(|_| has_limits);
    ensure!(
        memory.is_none_or(|mib| (1.0..1e7).contains(&mib)),
        "the memory limit must be a positive number of MiB"
    );
    let problem = &mut task.problem;
    if time.is_none() {
        problem.notices.push("the task has no time limit, so a solution gets 60 s".into());
    }
    problem.title = yaml::text(&written["title"]).or(yaml::text(&written["nome"]));
    problem.limits.time = time.unwrap_or(USUAL_TIME);
    problem.limits.helper_time = (problem.limits.time * 10).max(USUAL_TIME * 2);
    problem.limits.memory = memory.map_or(2 * GIB, |mib| (mib * MIB as f64) as u64);
    problem.limits.output = 128 * MIB;
    problem.rules.valid_codes = &[0];
    problem.checker =
        Checker::Comparison(Comparison { mode: Mode::LineTokens, ..Comparison::default() });

    if let Some(source) = task.find(&["check/manager", "cor/manager"])? {
        let pipes = Some(pipes(task)?);
        task.problem.interactor =
            Some(Interactor { source: task.helper(source)?, protocol: Protocol::Cms, pipes });
        return Ok(());
    }
    let named = |key: &str, usual: &str| match written.get(key) {
        None => Ok(Some(usual.to_owned()).filter(|_| !task.is_task_makers)),
        Some(Value::String(name)) if files::is_plain_name(name) => Ok(Some(name.clone())),
        Some(name) if yaml::text(name).is_none_or(|name| name.is_empty()) => Ok(None),
        Some(_) => bail!("`{key}` must be a plain file name, or empty for the standard streams"),
    };
    task.problem.files = NamedFiles {
        input: named("infile", "input.txt")?,
        output: named("outfile", "output.txt")?,
    };
    if let Some(source) = task.find(&["check/checker", "cor/correttore"])? {
        task.problem.checker =
            Checker::Program { sources: vec![task.helper(source)?], protocol: Protocol::Cms };
    }
    Ok(())
}

fn pipes(task: &Task) -> Result<Pipes> {
    let processes = yaml::number(&task.written, "num_processes")?.unwrap_or(1.0);
    let is_usable =
        processes.fract() == 0.0 && (1.0..=Pipes::MOST_PROCESSES.into()).contains(&processes);
    ensure!(
        is_usable,
        "`num_processes` must be a whole number from 1 to {}",
        Pipes::MOST_PROCESSES
    );
    let are_named = match yaml::text(&task.written["user_io"]).as_deref() {
        None => !task.is_task_makers && task.find(&["sol/stub"])?.is_some(),
        Some("fifo_io") => true,
        Some("std_io") => false,
        Some(other) => bail!("`{other}` is not a value of `user_io`; write fifo_io or std_io"),
    };
    Ok(Pipes { processes: processes as u16, are_named })
}
