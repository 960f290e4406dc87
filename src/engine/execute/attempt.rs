//! Runs one solution on one test, through all its passes.
//!
//! A time-out that other programs may have caused is repeated with nothing else running.

use std::sync::Arc;

use anyhow::{Result, ensure};

use crate::base::data::Data;
use crate::base::text;
use crate::base::verdict::Verdict;
use crate::check::{Mismatch, Ruling};
use crate::engine::programs::checker::{CheckSession, Checked};
use crate::engine::{HelperFault, PreparedTest, ProblemPrograms, RunnableSolution, work_folder};
use crate::sandbox::{self, Ending, Outcome, Speaker};

/// What one pass came to.
pub struct Attempt {
    pub outcome: Outcome,
    pub input: Data,
    pub output: Option<Data>,
    pub transcript: Vec<(Speaker, Vec<u8>)>,
    pub verdict: Verdict,
    pub ruling: Ruling,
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
            ruling: Ruling::Wrong,
            reason: Mismatch::default(),
        }
    }

    pub fn failed(self, (verdict, message): (Verdict, String)) -> Self {
        Self {
            verdict,
            ruling: Ruling::Wrong,
            reason: Mismatch { message, diff: Vec::new() },
            ..self
        }
    }

    /// A fault of the problem's program is a JE. Any other error stays one.
    fn ruled(self, checked: Result<Checked>) -> Result<Self> {
        Ok(match checked {
            Ok(Checked { ruling, reason }) => Self {
                verdict: if ruling.accepts() { Verdict::Accepted } else { Verdict::WrongAnswer },
                ruling,
                reason,
                ..self
            },
            Err(error) => {
                self.failed((Verdict::JudgeError, error.downcast::<HelperFault>()?.to_string()))
            }
        })
    }
}

pub fn run_and_recheck<'a>(
    runnable: &RunnableSolution<'a>,
    programs: &ProblemPrograms<'a>,
    case: &PreparedTest,
) -> Result<Attempt> {
    let (attempt, ran_with_others) =
        runnable.engine.run_lock.shared(|| run_passes(runnable, programs, case));
    let attempt = attempt?;
    if !is_in_doubt(runnable, &attempt)
        || !(ran_with_others || runnable.engine.cache.has_background_work())
    {
        return Ok(attempt);
    }
    runnable.engine.await_quiet();
    runnable.engine.run_lock.alone(|| {
        if !is_in_doubt(runnable, &attempt) {
            return Ok(attempt);
        }
        let again = run_passes(runnable, programs, case)?;
        if again.verdict == Verdict::TimeLimit && again.outcome.exceeded.is_some() {
            runnable.expect_time_outs();
        }
        Ok(again)
    })
}

fn is_in_doubt(runnable: &RunnableSolution, attempt: &Attempt) -> bool {
    match (attempt.verdict, attempt.outcome.exceeded) {
        (Verdict::TimeLimit, None) => true,
        // Shared caches and cores can slow a program by more than the overrun.
        (Verdict::TimeLimit, Some(_)) => !runnable.is_known_to_time_out(),
        // The kernel kills like this when the machine itself runs out of memory.
        (Verdict::RuntimeError, None) => attempt.outcome.ending == Ending::KILLED,
        _ => false,
    }
}

fn run_passes<'a>(
    runnable: &RunnableSolution<'a>,
    programs: &ProblemPrograms<'a>,
    case: &PreparedTest,
) -> Result<Attempt> {
    let mut session = CheckSession::new(programs, case)?;
    let mut attempt = pass(runnable, &mut session, case)?;
    for passes_done in 1.. {
        if !matches!(attempt.verdict, Verdict::Accepted | Verdict::WrongAnswer) {
            break;
        }
        match session.next_pass(attempt.ruling, passes_done) {
            Ok(false) => break,
            Ok(true) => {}
            Err(error) => return attempt.ruled(Err(error)),
        }
        // The limits hold for each pass, so the hardest one counts.
        let Outcome { cpu, wall, memory, .. } = attempt.outcome;
        attempt = pass(runnable, &mut session, case)?;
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

fn pass<'a>(
    runnable: &RunnableSolution<'a>,
    session: &mut CheckSession<'_, 'a>,
    case: &PreparedTest,
) -> Result<Attempt> {
    let (named, input) = (&runnable.problem.files, session.input.clone());
    let mut lease = runnable.engine.sandbox.lease(runnable.profile)?;
    let mut job = runnable.job(&case.settings.args, lease.scratch())?;
    job.limits.files += work_folder::copy_in(named, &input, &case.settings, lease.scratch())?;
    if runnable.problem.interactor.is_some() {
        let interaction = session.converse(&mut lease, &job, job.limits.wall)?;
        let attempt = Attempt {
            transcript: interaction.transcript,
            ..Attempt::new(interaction.outcome, input, None)
        };
        return match (runnable.failure(&attempt.outcome), interaction.checked) {
            // A rejection that came first outranks whatever became of the solution.
            (Some(failure), _) if !interaction.is_final => Ok(attempt.failed(failure)),
            (_, Ok(checked))
                if checked.ruling.accepts() && runnable.problem.has_checker_program() =>
            {
                let record = session.record()?;
                attempt.ruled(session.check(&record))
            }
            (_, checked) => attempt.ruled(checked),
        };
    }
    let stdout = sandbox::output_file(job.limits.output, &runnable.engine.cache.drafts())?;
    let stdin = if named.input.is_some() { &Data::empty() } else { &input };
    let outcome = lease.run(&job, stdin, &stdout)?;
    let mut output = Some(Data::Unnamed(Arc::new(stdout)));
    if named.output.is_some() {
        // A program need not notice that it could not write.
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
        (None, Some(output)) => attempt.ruled(session.check(&output)),
        (None, None) => {
            let name = text::escape(named.output.as_deref().unwrap_or_default());
            Ok(attempt.failed((
                Verdict::WrongAnswer,
                format!("no output: the file `{name}` was not written"),
            )))
        }
    }
}
