//! Runs a solution against a manager, which is the interactor of a CMS Communication task.

use std::sync::Arc;

use anyhow::{Context, Result};

use crate::base::data::Data;
use crate::check::CheckResult;
use crate::engine::programs::checker::{self, Checked};
use crate::engine::programs::helper::HelperRun;
use crate::engine::{PreparedTest, ProblemPrograms, RunnableSolution, work_folder};
use crate::problem::{HelperRole, Interactor, NamedFiles, Pipes};
use crate::sandbox::{self, Ending, Outcome, Party};

/// Returns the outcome of all the solution's copies together, and the manager's ruling or fault.
pub fn run<'a>(
    runnable: &RunnableSolution<'a>,
    programs: &ProblemPrograms<'a>,
    test: &PreparedTest,
    (manager, pipes): (&Interactor, Pipes),
) -> Result<(Outcome, Result<Checked>)> {
    let (helper, lease) = programs.lease(&manager.source)?;
    let mut job = helper.message_job(&lease, &[""; 0])?;
    let as_file = NamedFiles { input: Some("input.txt".into()), output: None };
    work_folder::copy_in(&as_file, &test.input, &test.settings, lease.scratch())?;
    // The run stops idle programs by itself, so the wall limits are only a last resort.
    let (idle_limit, limits) = (runnable.limits.wall, job.limits);
    let wall = (runnable.limits.cpu * pipes.processes.into() + limits.cpu + idle_limit) * 3;
    (job.limits.wall, job.folder) = (wall * 2, None);
    let copy = |_| {
        let lease = runnable.lease()?;
        let mut job = runnable.job(&test.settings.args, lease.scratch())?;
        job.limits.wall = wall;
        Ok(Party { lease, job })
    };
    let mut copies = (0..pipes.processes).map(copy).collect::<Result<Vec<_>>>()?;
    let stdout = sandbox::memory_file()?;
    let (outcome, outcomes) = sandbox::run_managed(
        (&mut Party { lease, job }, &test.input, &stdout),
        &mut copies,
        pipes.are_named,
        idle_limit,
    )?;

    let run = HelperRun { helper, outcome, limits };
    let is_cut_off = |outcome: &Outcome| {
        outcome.ending == Ending::Signalled(libc::SIGPIPE) && outcome.exceeded.is_none()
    };
    let checked = match checker::ruling_by_share(
        &run,
        HelperRole::Interactor,
        &Data::Unnamed(Arc::new(stdout)),
    ) {
        Err(_) if is_cut_off(&run.outcome) || run.whole_stderr().contains("BrokenPipeError") => Ok(
            Checked::new(CheckResult::Wrong, "the solution ended before the dialogue did".into()),
        ),
        checked => checked,
    };
    let cpu = outcomes.iter().map(|own| own.cpu).sum();
    let memory = outcomes.iter().map(|own| own.memory).max().unwrap_or(0);
    let telling = outcomes.into_iter().min_by_key(|own| (own.succeeded(), is_cut_off(own)));
    let mut outcome = Outcome { cpu, memory, ..telling.context("no solution was run")? };
    // A manager that has rejected the solution stops reading. That is no crash of the solution.
    if is_cut_off(&outcome) && checked.as_ref().is_ok_and(|own| own.ruling == CheckResult::Wrong) {
        outcome.ending = Ending::Exited(0);
    }
    Ok((outcome, checked))
}
