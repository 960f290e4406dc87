//! Tries the solution on one valid input.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::time::Duration;

use anyhow::{Result, bail};

use crate::base::data::Data;
use crate::base::verdict::Verdict;
use crate::engine::{self, HelperFault, PreparedTest, ProblemPrograms, RunnableSolution};
use crate::problem::TestSettings;
use crate::results::TestResult;
use crate::sandbox;

/// The solution is no longer started quickly once that has given this many false failures.
const MOST_FALSE_FAILURES: u32 = 3;

/// Tries inputs on one solution. To save time, the tester starts the programs in a quicker way where
/// it can. Every failure is then confirmed by ordinary runs.
pub struct InputTester<'a> {
    pub programs: &'a ProblemPrograms<'a>,
    pub runnable: &'a RunnableSolution<'a>,
    forking: Option<ProblemPrograms<'a>>,
    trusts_forks: AtomicBool,
    quick_solution: Option<RunnableSolution<'a>>,
    /// Set once an ordinary run has passed. A quick run may be allowed what an ordinary one is not.
    has_passed: AtomicBool,
    false_failures: AtomicU32,
}

/// What happened on one input.
pub enum InputResult {
    Passed,
    /// The reference ran out of time or memory.
    TooHard,
    /// The reference failed, as described, on an input from an inferred format.
    Rejected(String),
    Failed(Box<Failing>),
}

impl InputResult {
    pub fn failing(self) -> Option<Box<Failing>> {
        if let Self::Failed(failing) = self { Some(failing) } else { None }
    }
}

/// An input on which the solution fails.
#[derive(Clone)]
pub struct Failing {
    pub input: Arc<[u8]>,
    /// `None` if no reference answered the input.
    pub answer: Option<Data>,
    /// Whether there is a reference, but the input is too hard for it.
    pub is_unanswered: bool,
    pub result: TestResult,
}

impl Failing {
    pub fn needs_no_answer(&self) -> bool {
        self.result.verdict != Verdict::WrongAnswer
    }

    pub fn is_over_a_limit(&self) -> bool {
        matches!(self.result.verdict, Verdict::TimeLimit | Verdict::MemoryLimit)
    }
}

/// The answer if one is needed, or else the reason to skip the input.
type Answered = Result<Option<Data>, InputResult>;

impl<'a> InputTester<'a> {
    pub fn new(programs: &'a ProblemPrograms<'a>, runnable: &'a RunnableSolution<'a>) -> Self {
        Self {
            programs,
            runnable,
            forking: programs.forking(),
            trusts_forks: AtomicBool::new(true),
            quick_solution: runnable.quick(),
            has_passed: AtomicBool::new(false),
            false_failures: AtomicU32::new(0),
        }
    }

    pub fn forking_programs(&self) -> Option<&ProblemPrograms<'a>> {
        self.forking.as_ref().filter(|_| self.trusts_forks.load(Ordering::Relaxed))
    }

    pub fn quick_programs(&self) -> &ProblemPrograms<'a> {
        self.forking_programs().unwrap_or(self.programs)
    }

    /// Called when a forked program has printed something different from an ordinary run.
    pub fn stop_forking(&self) {
        self.trusts_forks.store(false, Ordering::Relaxed);
    }

    /// Calls `run` with the forking programs, and returns the result if it `is_fine`. Otherwise,
    /// calls `run` with the ordinary programs.
    pub fn confirming<T>(
        &self,
        is_fine: impl Fn(&T) -> bool,
        run: impl Fn(&ProblemPrograms<'a>) -> Result<T>,
    ) -> Result<T> {
        match self.forking_programs().map(&run) {
            Some(Ok(found)) if is_fine(&found) => Ok(found),
            _ => run(self.programs),
        }
    }

    /// The reference's usual time limit. `SizeCap::wait` shortens the limit once the reference has
    /// been too slow on a small input.
    pub fn reference_time(&self) -> Duration {
        let limits = &self.programs.problem.limits;
        (limits.time * 2).max(Duration::from_secs(2)).min(limits.helper_time)
    }

    pub fn prepared_test(&self, input: &Arc<[u8]>, answer: Option<Data>) -> PreparedTest {
        let input = Data::Memory(Arc::clone(input));
        PreparedTest { input, answer, settings: Arc::clone(self.settings()) }
    }

    pub fn settings(&self) -> &Arc<TestSettings> {
        &self.programs.problem.rules.default_settings
    }

    pub fn examine(&self, input: &Arc<[u8]>, reference_time: Duration) -> Result<InputResult> {
        let ordinarily = || self.examine_by(self.programs, input, reference_time);
        let Some(forking) = self.forking_programs() else { return ordinarily() };
        match self.examine_by(forking, input, reference_time) {
            Ok(InputResult::Failed(failing)) => self.confirm(failing, reference_time),
            Err(_) => ordinarily(),
            examined => examined,
        }
    }

    /// Whether the solution can run with no answer. An interactor may need one.
    pub fn can_run_alone(&self) -> bool {
        !self.programs.problem.has_dialogue()
    }

    /// Looks for a failure that needs no answer, on an input that is too hard for the reference.
    pub fn run_alone(&self, input: &Arc<[u8]>) -> Result<Option<Box<Failing>>> {
        let failing = self.run_test(self.programs, input, None)?.failing();
        let failing = failing.filter(|failing| failing.needs_no_answer());
        Ok(failing.map(|failing| Failing { is_unanswered: true, ..*failing }.into()))
    }

    /// Checks a failure again with the ordinary programs. The solution's run was ordinary, so it runs
    /// again only if the answer differs, or if a checker program gave the WA.
    fn confirm(&self, failing: Box<Failing>, reference_time: Duration) -> Result<InputResult> {
        let input = Data::Memory(Arc::clone(&failing.input));
        if self.programs.why_validator_rejects(&input, self.settings())?.is_some() {
            self.stop_forking();
            return Ok(InputResult::Passed);
        }
        let answer = match self.answer(self.programs, &input, reference_time)? {
            Ok(answer) => answer,
            Err(skipped) => return Ok(skipped),
        };
        let digest = |answer: &Option<Data>| answer.as_ref().map(Data::digest).transpose();
        let was_checked = self.programs.problem.has_checker_program()
            && failing.result.verdict == Verdict::WrongAnswer;
        if !was_checked && digest(&answer)? == digest(&failing.answer)? {
            return Ok(InputResult::Failed(failing));
        }
        let examined = self.run_test(self.programs, &failing.input, answer)?;
        if let InputResult::Passed = examined {
            self.stop_forking();
        }
        Ok(examined)
    }

    fn examine_by(
        &self,
        programs: &ProblemPrograms<'a>,
        input: &Arc<[u8]>,
        reference_time: Duration,
    ) -> Result<InputResult> {
        let answer = self.answer(programs, &Data::Memory(Arc::clone(input)), reference_time)?;
        answer.map_or_else(Ok, |answer| self.run_test(programs, input, answer))
    }

    pub fn answer(
        &self,
        programs: &ProblemPrograms,
        input: &Data,
        time: Duration,
    ) -> Result<Answered> {
        let problem = programs.problem;
        if problem.reference.is_none() || !problem.needs_answers() {
            return Ok(Ok(None));
        }
        let file = sandbox::memory_file()?;
        let Err(error) = engine::solve(programs, input, self.settings(), time, &file) else {
            return Ok(Ok(Some(Data::Unnamed(Arc::new(file)))));
        };
        match error.downcast_ref::<HelperFault>() {
            Some(fault) if fault.is_too_hard() => Ok(Err(InputResult::TooHard)),
            Some(fault) if problem.has_inferred_format() => {
                Ok(Err(InputResult::Rejected(fault.to_string())))
            }
            _ => Err(error),
        }
    }

    fn quick_solution(&self, input: &[u8]) -> Option<&RunnableSolution<'a>> {
        self.quick_solution.as_ref().filter(|_| {
            input.len() <= engine::LONGEST_QUICK_INPUT
                && self.has_passed.load(Ordering::Relaxed)
                && self.false_failures.load(Ordering::Relaxed) < MOST_FALSE_FAILURES
        })
    }

    fn run_test(
        &self,
        programs: &ProblemPrograms<'a>,
        input: &Arc<[u8]>,
        answer: Option<Data>,
    ) -> Result<InputResult> {
        let test = self.prepared_test(input, answer.clone());
        let quick = self.quick_solution(input);
        let verdict = quick.map(|quick| engine::verdict_of(quick, programs, &test)).transpose()?;
        if verdict == Some(Verdict::Accepted) {
            return Ok(InputResult::Passed);
        }
        let result = engine::run_test(self.runnable, programs, &test)?;
        match result.verdict {
            Verdict::Accepted => {
                self.has_passed.store(true, Ordering::Relaxed);
                self.false_failures.fetch_add(quick.is_some().into(), Ordering::Relaxed);
                Ok(InputResult::Passed)
            }
            Verdict::JudgeError => bail!(HelperFault::new(result.message)),
            _ => {
                let failing =
                    Failing { input: input.clone(), answer, is_unanswered: false, result };
                Ok(InputResult::Failed(failing.into()))
            }
        }
    }
}
