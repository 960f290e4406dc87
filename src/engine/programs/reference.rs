//! Runs the reference solver, to get the answer to a test.

use std::fs::File;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, bail};

use super::checker::CheckSession;
use super::helper::HelperRun;
use crate::base::data::Data;
use crate::engine::{HelperFault, PreparedTest, ProblemPrograms, work_folder};
use crate::problem::{HelperRole, TestSettings};
use crate::sandbox::{Job, Lease};

/// Runs the reference for at most `time`, and writes its answer to `sink`.
pub fn solve(
    programs: &ProblemPrograms,
    input: &Data,
    settings: &Arc<TestSettings>,
    time: Duration,
    sink: &File,
) -> Result<()> {
    let (helper, mut lease) = programs.lease(&programs.reference(settings)?.source)?;
    let named = &programs.problem.files;
    let mut job = helper.job(&lease, &settings.args)?;
    (job.limits.cpu, job.limits.wall) = (time, time);
    let copied = work_folder::copy_in(named, input, settings, lease.scratch())?;
    if copied > 0 || named.input.is_some() || named.output.is_some() {
        job.folder = None;
    }
    if programs.problem.interactor.is_some() {
        let test = PreparedTest { input: input.clone(), answer: None, settings: settings.clone() };
        return solve_in_dialogue(programs, &mut lease, &job, &test, sink);
    }
    let run = programs.run_helper(helper, &mut lease, &job, input, sink)?;
    if !run.succeeded() {
        bail!(run.fault(HelperRole::Reference, "", ""));
    }
    work_folder::left_output(named, lease.scratch())?
        .map_or(Ok(()), |answer| answer.overwrite(sink))
}

/// Runs the reference against the interactor. The interactor's output file becomes the answer.
fn solve_in_dialogue<'a>(
    programs: &ProblemPrograms<'a>,
    lease: &mut Lease<'a>,
    job: &Job,
    test: &PreparedTest,
    sink: &File,
) -> Result<()> {
    let mut session = CheckSession::new(programs, test)?;
    let (interaction, _) =
        programs.engine.run_lock.shared(|| session.run_interactive(lease, job, job.limits.wall));
    let interaction = interaction?;
    let helper = programs.reference(&test.settings)?;
    let run = HelperRun { helper, outcome: interaction.outcome, limits: job.limits };
    if !interaction.is_final && !run.succeeded() {
        bail!(run.fault(HelperRole::Reference, "", ""));
    }
    let checked = interaction.checked?;
    if !checked.ruling.accepts() {
        let message = format!("the interactor rejects the reference: {}", checked.reason.message);
        bail!(HelperFault::new(message));
    }
    session.record()?.write_to(sink)
}
