//! Finds the cause of a failure that the verdict alone does not tell.

use anyhow::{Result, bail};

use super::attempt::Attempt;
use crate::base::units::show_size;
use crate::base::verdict::Verdict;
use crate::base::{files, text};
use crate::engine::{PreparedTest, RunnableSolution};
use crate::problem::{Checker, Problem};
use crate::sandbox::{self, Ending, Outcome};

/// Returns an error if the problem or the shell's limits caused the failure, not the solution.
pub fn rule_out_other_causes(
    runnable: &RunnableSolution,
    verdict: Verdict,
    outcome: &Outcome,
) -> Result<()> {
    if let Some(driver) = runnable.program.forking_driver()
        && was_denied_process(runnable, outcome)
    {
        bail!(
            "{} starts a new process (fork), and a solution may not; this problem cannot be judged here",
            files::shown(driver)
        );
    }
    let has_crashed =
        verdict == Verdict::RuntimeError && matches!(outcome.ending, Ending::Signalled(_));
    let stack = runnable.program.linked_stack.or_else(sandbox::stack_limit);
    if let Some(stack) = stack.filter(|&stack| stack < runnable.limits.memory)
        && has_crashed
        && outcome.memory >= stack / 10 * 9
    {
        let size = show_size(stack);
        if cfg!(target_os = "macos") {
            bail!(
                "a solution crashed, and macOS allows it only {size} of stack; judge it on Linux, or set a memory limit below that"
            );
        }
        bail!(
            "a solution crashed, and this shell allows it only {size} of stack; start the judge from a shell in which `ulimit -s` has not lowered the hard limit"
        );
    }
    Ok(())
}

/// What most likely made the run fail, one line for each cause.
pub fn likely_causes(
    runnable: &RunnableSolution,
    verdict: Verdict,
    outcome: &Outcome,
) -> Vec<String> {
    let mut hints = Vec::new();
    if outcome.succeeded() && runnable.program.thread_crashed(outcome) {
        hints.push("one of its threads ended with an uncaught exception; see stderr".into());
    }
    hints.extend(runnable.program.hint(outcome).map(Into::into));
    if was_denied_process(runnable, outcome) {
        hints.push(
            "it tried to start a process, which a solution may not; threads are allowed".into(),
        );
    }
    if outcome.left_input_unread
        && runnable.problem.files.input.is_none()
        && let Some(name) = runnable.program.named_data_file()
    {
        hints.push(format!(
            "it never read standard input, and it names the file `{}`; if the problem uses files, name them under [io] in problem.toml",
            text::escape(name)
        ));
    }
    let low = sandbox::low_ulimits(&runnable.limits);
    if matches!(verdict, Verdict::RuntimeError | Verdict::MemoryLimit) && !low.is_empty() {
        let commands = low.join("` and `");
        hints.push(format!("`{commands}` has lowered this shell's limits, which may be the cause"));
    }
    hints
}

/// A line about a small change that would make a wrong output right, if there is one.
pub fn near_miss(
    problem: &Problem,
    attempt: &Attempt,
    test: &PreparedTest,
) -> Result<Option<String>> {
    let (Verdict::WrongAnswer, Checker::Comparison(usual), Some(output), Some(answer)) =
        (attempt.verdict, &problem.checker, &attempt.output, &test.answer)
    else {
        return Ok(None);
    };
    let found = test.settings.comparison.as_ref().unwrap_or(usual).near_miss(output, answer)?;
    // A student cannot choose how the teacher compares.
    Ok(found.map(|miss| match miss.flag().filter(|_| !problem.is_for_students) {
        Some(flag) => format!("{miss}; if the problem allows that, add {flag}"),
        None => miss.to_string(),
    }))
}

/// Whether the solution tried to start a process. A sanitized build does not count, because Clang's
/// sanitizers try to start a process of their own.
fn was_denied_process(runnable: &RunnableSolution, outcome: &Outcome) -> bool {
    outcome.tried_new_process && !runnable.program.sanitized
}
