//! Tries the solution on one valid input.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Result, bail};

use crate::base::data::Data;
use crate::base::verdict::Verdict;
use crate::engine::{self, HelperFault, PreparedTest, ProblemPrograms, RunnableSolution};
use crate::problem::TestSettings;
use crate::results::TestResult;
use crate::sandbox::{self, Limit};

/// Tries inputs on one solution. To save time, the tester forks the problem's programs where it
/// can. Every failure is then confirmed by ordinary runs.
pub struct InputTester<'a> {
    pub programs: &'a ProblemPrograms<'a>,
    pub runnable: &'a RunnableSolution<'a>,
    forking: Option<ProblemPrograms<'a>>,
    trusts_forks: AtomicBool,
}

/// What happened on one input.
pub enum InputResult {
    Passed,
    /// The reference ran out of time or memory.
    TooHard,
    Failed(Box<Failing>),
}

/// An input on which the solution fails.
#[derive(Clone)]
pub struct Failing {
    pub input: Arc<[u8]>,
    /// `None` if there is no reference.
    pub answer: Option<Data>,
    pub result: TestResult,
}

impl<'a> InputTester<'a> {
    pub fn new(programs: &'a ProblemPrograms<'a>, runnable: &'a RunnableSolution<'a>) -> Self {
        let forking = programs.forking();
        Self { programs, runnable, forking, trusts_forks: AtomicBool::new(true) }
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

    /// Checks a failure again with the ordinary programs. The solution was not forked, so it runs
    /// again only if the answer differs, or if a checker program gave the WA.
    fn confirm(&self, failing: Box<Failing>, reference_time: Duration) -> Result<InputResult> {
        let input = Data::Memory(Arc::clone(&failing.input));
        if self.programs.why_validator_rejects(&input, self.settings())?.is_some() {
            self.stop_forking();
            return Ok(InputResult::Passed);
        }
        let Some(answer) = self.answer(self.programs, &input, reference_time)? else {
            return Ok(InputResult::TooHard);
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
        answer.map_or(Ok(InputResult::TooHard), |answer| self.run_test(programs, input, answer))
    }

    /// Runs the reference. Returns `None` if the input is too hard, and `Some(None)` if there is no
    /// reference or no answer is needed.
    fn answer(
        &self,
        programs: &ProblemPrograms,
        input: &Data,
        time: Duration,
    ) -> Result<Option<Option<Data>>> {
        if programs.problem.reference.is_none() || !programs.problem.needs_answers() {
            return Ok(Some(None));
        }
        let file = sandbox::memory_file()?;
        let Err(error) = engine::solve(programs, input, self.settings(), time, &file) else {
            return Ok(Some(Some(Data::Unnamed(Arc::new(file)))));
        };
        match error.downcast_ref::<HelperFault>().and_then(|fault| fault.exceeded) {
            Some(Limit::Cpu | Limit::Wall | Limit::Memory) => Ok(None),
            _ => Err(error),
        }
    }

    fn run_test(
        &self,
        programs: &ProblemPrograms<'a>,
        input: &Arc<[u8]>,
        answer: Option<Data>,
    ) -> Result<InputResult> {
        let test = self.prepared_test(input, answer.clone());
        let result = engine::run_test(self.runnable, programs, &test)?;
        match result.verdict {
            Verdict::Accepted => Ok(InputResult::Passed),
            Verdict::JudgeError => bail!(HelperFault::new(result.message)),
            _ => Ok(InputResult::Failed(Failing { input: input.clone(), answer, result }.into())),
        }
    }
}
