//! Runs one solution on one test, through all its passes.
//!
//! A time-out that other programs may have caused is repeated with nothing else running.

use std::sync::Arc;

use anyhow::{Result, ensure};

use super::managed;
use crate::base::data::Data;
use crate::base::text;
use crate::base::verdict::Verdict;
use crate::check::{CheckResult, Mismatch};
use crate::engine::programs::checker::{CheckSession, Checked};
use crate::engine::{HelperFault, PreparedTest, ProblemPrograms, RunnableSolution, work_folder};
use crate::sandbox::{self, Ending, Outcome, Speaker};

/// The result of one try of a solution on a test. With several passes, it describes the last one.
pub struct Attempt {
    pub outcome: Outcome,
    pub input: Data,
    pub output: Option<Data>,
    pub transcript: Vec<(Speaker, Vec<u8>)>,
    pub verdict: Verdict,
    pub ruling: CheckResult,
    pub reason: Mismatch,
}

impl Attempt {
    fn new(outcome: Outcome, input: Data, output: Option<Data>) -> Self {
        Self {
            outcome,
            input,
            output,
            transcript: Vec::new(),
            verdict: Verdict::JudgeError,
            ruling: CheckResult::Wrong,
            reason: Mismatch::default(),
        }
    }

    pub fn failed(self, (verdict, message): (Verdict, String)) -> Self {
        let reason = Mismatch { message, diff: Vec::new() };
        Self { verdict, ruling: CheckResult::Wrong, reason, ..self }
    }

    /// Sets the verdict from `checked`. A [`HelperFault`] becomes JE; any other error is returned.
    fn with_ruling(self, checked: Result<Checked>) -> Result<Self> {
        let Checked { ruling, reason } = match checked {
            Ok(checked) => checked,
            Err(error) => {
                let fault = error.downcast::<HelperFault>()?;
                return Ok(self.failed((Verdict::JudgeError, fault.to_string())));
            }
        };
        let verdict = if ruling.accepts() { Verdict::Accepted } else { Verdict::WrongAnswer };
        Ok(Self { verdict, ruling, reason, ..self })
    }
}

/// Runs the solution on the test. Repeats the run alone if other work may have made it fail.
pub fn run_and_recheck<'a>(
    runnable: &RunnableSolution<'a>,
    programs: &ProblemPrograms<'a>,
    test: &PreparedTest,
) -> Result<Attempt> {
    let engine = runnable.engine;
    let (attempt, ran_with_others) =
        engine.run_lock.shared(|| run_passes(runnable, programs, test));
    let attempt = attempt?;
    let may_be_disturbed = || ran_with_others || engine.cache.has_background_work();
    if !(is_in_doubt(runnable, &attempt) && may_be_disturbed()) {
        return Ok(attempt);
    }
    engine.await_background_work();
    engine.run_lock.alone(|| {
        if !is_in_doubt(runnable, &attempt) {
            return Ok(attempt);
        }
        let again = run_passes(runnable, programs, test)?;
        if again.verdict == Verdict::TimeLimit && again.outcome.exceeded.is_some() {
            runnable.expect_time_outs();
        }
        Ok(again)
    })
}

fn is_in_doubt(runnable: &RunnableSolution, attempt: &Attempt) -> bool {
    match (attempt.verdict, attempt.outcome.exceeded) {
        (Verdict::TimeLimit, None) => true,
        // Sharing CPU caches and cores can slow a program by more than the factor `OVERRUN`.
        (Verdict::TimeLimit, Some(_)) => !runnable.is_known_to_time_out(),
        // The kernel also sends SIGKILL when the whole machine runs out of memory.
        (Verdict::RuntimeError, None) => attempt.outcome.ending == Ending::KILLED,
        _ => false,
    }
}

pub fn run_passes<'a>(
    runnable: &RunnableSolution<'a>,
    programs: &ProblemPrograms<'a>,
    test: &PreparedTest,
) -> Result<Attempt> {
    if let Some(manager) = &runnable.problem.interactor
        && let Some(pipes) = manager.pipes
    {
        let (outcome, checked) = managed::run(runnable, programs, test, (manager, pipes))?;
        let attempt = Attempt::new(outcome, test.input.clone(), None);
        return match runnable.failure(&attempt.outcome) {
            Some(failure) => Ok(attempt.failed(failure)),
            None => attempt.with_ruling(checked),
        };
    }
    let mut session = CheckSession::new(programs, test)?;
    let mut attempt = run_pass(runnable, &mut session, test)?;
    for passes_done in 1.. {
        if !matches!(attempt.verdict, Verdict::Accepted | Verdict::WrongAnswer) {
            break;
        }
        match session.next_pass(attempt.ruling, passes_done) {
            Ok(false) => break,
            Ok(true) => {}
            Err(error) => return attempt.with_ruling(Err(error)),
        }
        // The limits apply to each pass separately, so report the highest usage of any pass.
        let Outcome { cpu, wall, memory, .. } = attempt.outcome;
        attempt = run_pass(runnable, &mut session, test)?;
        let last = &mut attempt.outcome;
        (last.cpu, last.wall, last.memory) =
            (last.cpu.max(cpu), last.wall.max(wall), last.memory.max(memory));
        if attempt.verdict.is_failure() {
            attempt.reason.message =
                format!("in pass {}: {}", passes_done + 1, attempt.reason.message);
        }
    }
    Ok(attempt)
}

fn run_pass<'a>(
    runnable: &RunnableSolution<'a>,
    session: &mut CheckSession<'_, 'a>,
    test: &PreparedTest,
) -> Result<Attempt> {
    let (named, input) = (&runnable.problem.files, session.input.clone());
    let mut lease = runnable.lease()?;
    let mut job = runnable.job(&test.settings.args, lease.scratch())?;
    job.limits.files += work_folder::copy_in(named, &input, &test.settings, lease.scratch())?;
    if runnable.problem.interactor.is_some() {
        let interaction = session.run_interactive(&mut lease, &job, job.limits.wall)?;
        let mut attempt = Attempt::new(interaction.outcome, input, None);
        attempt.transcript = interaction.transcript;
        return match (runnable.failure(&attempt.outcome), interaction.checked) {
            // A failed run decides the verdict, unless the interactor rejected the solution first.
            (Some(failure), _) if !interaction.is_final => Ok(attempt.failed(failure)),
            (_, Ok(checked))
                if checked.ruling.accepts() && runnable.problem.has_checker_program() =>
            {
                let record = session.record()?;
                attempt.with_ruling(session.check(&record))
            }
            (_, checked) => attempt.with_ruling(checked),
        };
    }
    let stdout = sandbox::output_file(job.limits.output, &runnable.engine.cache.drafts())?;
    let stdin = if named.input.is_some() { &Data::empty() } else { &input };
    let outcome = runnable.run(&mut lease, &job, stdin, &stdout)?;
    let mut output = Some(Data::Unnamed(Arc::new(stdout)));
    if named.output.is_some() {
        // On a full disk, a program's writes can fail without the program noticing.
        ensure!(
            !sandbox::is_full(lease.scratch()),
            "there is no space left for files in {}; free some, or set TMPDIR",
            std::env::temp_dir().display()
        );
        output = work_folder::left_output(named, lease.scratch())?;
    }
    let attempt = Attempt::new(outcome, input, output.clone());
    match (runnable.failure(&attempt.outcome), output) {
        (Some(failure), _) => Ok(attempt.failed(failure)),
        (None, Some(output)) => attempt.with_ruling(session.check(&output)),
        (None, None) => {
            let name = text::escape(named.output.as_deref().unwrap_or_default());
            let message = format!("no output: the file `{name}` was not written");
            Ok(attempt.failed((Verdict::WrongAnswer, message)))
        }
    }
}
