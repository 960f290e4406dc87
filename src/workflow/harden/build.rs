//! Builds mutants, and runs one of them on an input.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use anyhow::Result;

use super::original::{self, Original, Target};
use crate::base::files;
use crate::base::verdict::Verdict;
use crate::engine::{self, PreparedProblem, PreparedTest, ProblemPrograms, RunnableSolution};
use crate::mutate::Switched;
use crate::results::Event;

/// The source with switches is given up if it still has errors after this many builds.
const MOST_BUILDS: usize = 6;
/// A mutant is stopped at this multiple of the original's time, plus [`SLACK`].
const SLOWDOWN: u32 = 5;
const SLACK: Duration = Duration::from_millis(200);
/// A waiting runtime is no longer used once it has given this many false failures.
const MOST_FALSE_FAILURES: u32 = 3;

/// A program that holds one mutant, or many behind switches.
pub struct Build<'a> {
    ordinary: RunnableSolution<'a>,
    quick: Option<RunnableSolution<'a>>,
    false_failures: AtomicU32,
    /// The time that it needs on each test when it runs as the original.
    pub times: Vec<Duration>,
}

/// A way to run one mutant.
pub struct Runner<'a> {
    /// The mutant's index among those of its solution.
    pub index: usize,
    pub build: Arc<Build<'a>>,
    is_switched: bool,
}

/// The result of building many mutants together.
#[derive(Default)]
pub struct Together<'a> {
    pub runners: Vec<Runner<'a>>,
    /// The mutants that do not compile.
    pub broken: Vec<usize>,
}

/// Builds the solution with `text` in place of its own. The inner `Err` is the compiler's message.
pub fn build_text<'a>(
    target: &Target<'a>,
    text: String,
) -> Result<Result<RunnableSolution<'a>, String>> {
    target.runnable.rebuilt(target.file.request_for(text))
}

pub fn build_mutant<'a>(target: &Target<'a>, index: usize) -> Result<Option<RunnableSolution<'a>>> {
    Ok(build_text(target, target.mutants[index].applied_to(&target.file.text))?.ok())
}

/// Builds as many mutants as it can into one program.
pub fn together<'a>(tests: &PreparedProblem<'a>, target: &Target<'a>) -> Result<Together<'a>> {
    let Target { file, syntax, mutants, .. } = target;
    let (mut wanted, mut broken) = (Vec::from_iter(0..mutants.len()), Vec::new());
    tests.programs.engine.emit(Event::Stage { doing: "building mutants", steps: None });
    for _ in 0..MOST_BUILDS {
        let switched = Switched::new(&file.text, *syntax, mutants, &wanted);
        if switched.members.is_empty() {
            break;
        }
        let message = match build_text(target, switched.text.clone())? {
            Ok(runnable) => {
                let Some(build) = checked(tests, runnable)?.map(Arc::new) else { break };
                let runner = |index| Runner { index, build: Arc::clone(&build), is_switched: true };
                return Ok(Together {
                    runners: switched.members.into_iter().map(runner).collect(),
                    broken,
                });
            }
            Err(message) => message,
        };
        let blame = switched.blame(mutants, &message, &files::name_of(&file.path));
        if blame.broken.is_empty() && blame.unswitchable.is_empty() {
            break;
        }
        wanted.retain(|index| !blame.broken.contains(index) && !blame.unswitchable.contains(index));
        // If the switch is at fault, so may be the errors in its mutants.
        broken.extend(blame.broken.into_iter().filter(|index| !blame.unswitchable.contains(index)));
    }
    Ok(Together::default())
}

/// `None` if the switches have changed what the original does.
fn checked<'a>(
    tests: &PreparedProblem<'a>,
    ordinary: RunnableSolution<'a>,
) -> Result<Option<Build<'a>>> {
    // The switches take time of their own.
    let as_original =
        ordinary.with_time_limit(ordinary.time_limit * 3).with_argument(Switched::argument(None));
    let times = original::times(tests, &as_original)?.ok();
    Ok(times.map(|times| Build {
        quick: ordinary.quick(),
        ordinary,
        false_failures: 0.into(),
        times,
    }))
}

impl<'a> Runner<'a> {
    pub fn alone(original: &Original, index: usize, ordinary: RunnableSolution<'a>) -> Self {
        let build = Build {
            ordinary,
            quick: None,
            false_failures: 0.into(),
            times: original.times.clone(),
        };
        Self { index, build: build.into(), is_switched: false }
    }

    /// The time after which a mutant counts as stuck, if the original needs `usual`.
    pub fn patience(&self, usual: Duration) -> Duration {
        (usual * SLOWDOWN + SLACK).min(self.build.ordinary.time_limit.max(usual * 2))
    }

    /// With `expects_a_pass`, a waiting runtime is tried first, because only its passes count.
    pub fn verdict(
        &self,
        programs: &ProblemPrograms<'a>,
        test: &PreparedTest,
        limit: Duration,
        expects_a_pass: bool,
    ) -> Result<Verdict> {
        let run = |runnable: &RunnableSolution<'a>| {
            let mut own = runnable.with_time_limit(limit);
            if self.is_switched {
                own = own.with_argument(Switched::argument(Some(self.index)));
            }
            engine::verdict_of(&own, programs, test)
        };
        let Build { ordinary, quick, false_failures, .. } = &*self.build;
        let is_trusted = false_failures.load(Ordering::Relaxed) < MOST_FALSE_FAILURES;
        let is_short = test.input.size()? <= engine::LONGEST_QUICK_INPUT as u64;
        let Some(quick) = quick.as_ref().filter(|_| expects_a_pass && is_trusted && is_short)
        else {
            return run(ordinary);
        };
        if run(quick)? == Verdict::Accepted {
            return Ok(Verdict::Accepted);
        }
        let verdict = run(ordinary)?;
        false_failures.fetch_add((verdict == Verdict::Accepted).into(), Ordering::Relaxed);
        Ok(verdict)
    }
}
