//! Judges one solution on one test, and builds the test's result.

use anyhow::Result;

use super::attempt::{Attempt, run_and_recheck, run_passes};
use super::details::{failure_details, whole_streams};
use super::hints::{likely_causes, near_miss, rule_out_other_causes};
use super::sanitizer::sanitizer_finding;
use super::solution;
use crate::base::verdict::Verdict;
use crate::check::CheckResult;
use crate::engine::{PreparedTest, ProblemPrograms, RunnableSolution, verdict};
use crate::results::{Preview, TestResult};
use crate::sandbox::{Limit, Outcome};

pub fn run_test<'a>(
    runnable: &RunnableSolution<'a>,
    programs: &ProblemPrograms<'a>,
    test: &PreparedTest,
) -> Result<TestResult> {
    run_test_keeping(runnable, programs, test, false)
}

/// The verdict of one run. A failure is neither repeated nor explained.
pub fn verdict_of<'a>(
    runnable: &RunnableSolution<'a>,
    programs: &ProblemPrograms<'a>,
    test: &PreparedTest,
) -> Result<Verdict> {
    let (attempt, _) = runnable.engine.run_lock.shared(|| run_passes(runnable, programs, test));
    Ok(attempt?.verdict)
}

/// With `keeps_streams`, the result holds the whole input, output and answer.
pub fn run_test_keeping<'a>(
    runnable: &RunnableSolution<'a>,
    programs: &ProblemPrograms<'a>,
    test: &PreparedTest,
    keeps_streams: bool,
) -> Result<TestResult> {
    let mut attempt = run_and_recheck(runnable, programs, test)?;
    let mut details = None;
    if attempt.verdict.is_failure() {
        attempt = explained(runnable, attempt, test)?;
        let diagnosis = sanitizer_finding(runnable, &attempt.outcome);
        details =
            Some(failure_details(&runnable.program, &attempt, test.answer.as_ref(), diagnosis)?);
    }
    let unchecked = attempt
        .output
        .as_ref()
        .filter(|_| test.answer.is_none() && details.is_none() && !runnable.problem.has_dialogue());
    let unchecked_output = unchecked.map(Preview::of).transpose()?.map(Box::new);
    let streams = keeps_streams
        .then(|| whole_streams(&runnable.program, &attempt, test.answer.clone()).into());
    let Outcome { cpu, wall, memory, exceeded, .. } = attempt.outcome;
    Ok(TestResult {
        verdict: attempt.verdict,
        credit: attempt.ruling.credit(),
        points: if let CheckResult::Scored(points) = attempt.ruling { Some(points) } else { None },
        cpu,
        wall,
        memory,
        has_usage: true,
        was_stopped: exceeded == Some(Limit::Cpu),
        details: details.map(Box::new),
        streams,
        unchecked_output,
        message: attempt.reason.message,
    })
}

/// Adds the likely causes to a failed attempt. Returns an error if the solution is not to blame.
fn explained(
    runnable: &RunnableSolution,
    mut attempt: Attempt,
    test: &PreparedTest,
) -> Result<Attempt> {
    rule_out_other_causes(runnable, attempt.verdict, &attempt.outcome)?;
    if attempt.verdict == Verdict::RuntimeError {
        let language = &runnable.program.language;
        solution::check_runtime(runnable.engine, language, &runnable.problem.secrets)?;
    }
    if attempt.verdict == Verdict::WrongAnswer
        && runnable.program.thread_crashed(&attempt.outcome)
        && runnable.program.ran_out_of_memory(&attempt.outcome)
    {
        return Ok(attempt.failed(verdict::out_of_memory(&runnable.limits)));
    }
    let mut hints = likely_causes(runnable, attempt.verdict, &attempt.outcome);
    hints.extend(near_miss(runnable.problem, &attempt, test)?);
    let lines = [attempt.reason.message].into_iter().chain(hints);
    attempt.reason.message = Vec::from_iter(lines.filter(|line| !line.is_empty())).join("\n");
    Ok(attempt)
}
