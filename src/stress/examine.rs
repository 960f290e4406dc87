//! Tries the solution on one valid input.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Result, bail};

use crate::base::data::Data;
use crate::base::verdict::Verdict;
use crate::engine::{Case, Contestant, HelperFault, Jury, TestResult};
use crate::problem::Terms;
use crate::sandbox::{self, Limit};

/// It forks the problem's programs where it can, and confirms every failure by ordinary runs.
pub struct Examiner<'a> {
    pub jury: &'a Jury<'a>,
    pub contestant: &'a Contestant<'a>,
    forking: Option<Jury<'a>>,
    trusts_forks: AtomicBool,
}

pub enum Examined {
    Passed,
    /// The reference ran out of time or memory.
    TooHard,
    Failed(Box<Failing>),
}

#[derive(Clone)]
pub struct Failing {
    pub input: Arc<[u8]>,
    /// `None` if there is no reference.
    pub answer: Option<Data>,
    pub result: TestResult,
}

impl<'a> Examiner<'a> {
    pub fn new(jury: &'a Jury<'a>, contestant: &'a Contestant<'a>) -> Self {
        Self { jury, contestant, forking: jury.forking(), trusts_forks: AtomicBool::new(true) }
    }

    pub fn forking_jury(&self) -> Option<&Jury<'a>> {
        self.forking.as_ref().filter(|_| self.trusts_forks.load(Ordering::Relaxed))
    }

    pub fn quick_jury(&self) -> &Jury<'a> {
        self.forking_jury().unwrap_or(self.jury)
    }

    /// For when a forked program has printed something else than it ordinarily does.
    pub fn stop_forking(&self) {
        self.trusts_forks.store(false, Ordering::Relaxed);
    }

    /// What `ask` gives, from the ordinary jury unless the quick one finds that all `is_well`.
    pub fn confirming<T>(
        &self,
        is_well: impl Fn(&T) -> bool,
        ask: impl Fn(&Jury<'a>) -> Result<T>,
    ) -> Result<T> {
        match self.forking_jury().map(&ask) {
            Some(Ok(found)) if is_well(&found) => Ok(found),
            _ => ask(self.jury),
        }
    }

    /// How long the reference gets, unless it has proved too slow even for small inputs.
    pub fn reference_time(&self) -> Duration {
        let limits = &self.jury.problem.limits;
        (limits.time * 2).max(Duration::from_secs(2)).min(limits.helper_time)
    }

    pub fn case(&self, input: &Arc<[u8]>, answer: Option<Data>) -> Case {
        Case { input: Data::Memory(Arc::clone(input)), answer, terms: Arc::clone(self.terms()) }
    }

    pub fn terms(&self) -> &Arc<Terms> {
        &self.jury.problem.customs.usual_terms
    }

    pub fn examine(&self, input: &Arc<[u8]>, reference_time: Duration) -> Result<Examined> {
        let ordinarily = || self.examine_by(self.jury, input, reference_time);
        let Some(forking) = self.forking_jury() else { return ordinarily() };
        match self.examine_by(forking, input, reference_time) {
            Ok(Examined::Failed(failing)) => self.confirm(failing, reference_time),
            Err(_) => ordinarily(),
            examined => examined,
        }
    }

    /// The solution itself was not forked, so its run stands wherever the rest does.
    fn confirm(&self, failing: Box<Failing>, reference_time: Duration) -> Result<Examined> {
        let input = Data::Memory(Arc::clone(&failing.input));
        if self.jury.validator_objection(&input, self.terms())?.is_some() {
            self.stop_forking();
            return Ok(Examined::Passed);
        }
        let Some(answer) = self.answer(self.jury, &input, reference_time)? else {
            return Ok(Examined::TooHard);
        };
        let digest = |answer: &Option<Data>| answer.as_ref().map(Data::digest).transpose();
        let was_checked = self.jury.problem.has_checker_program()
            && failing.result.verdict == Verdict::WrongAnswer;
        if !was_checked && digest(&answer)? == digest(&failing.answer)? {
            return Ok(Examined::Failed(failing));
        }
        let examined = self.trial(self.jury, &failing.input, answer)?;
        if let Examined::Passed = examined {
            self.stop_forking();
        }
        Ok(examined)
    }

    fn examine_by(
        &self,
        jury: &Jury<'a>,
        input: &Arc<[u8]>,
        reference_time: Duration,
    ) -> Result<Examined> {
        let answer = self.answer(jury, &Data::Memory(Arc::clone(input)), reference_time)?;
        answer.map_or(Ok(Examined::TooHard), |answer| self.trial(jury, input, answer))
    }

    /// `None` if the input is too hard, and `Some(None)` if no answer is called for.
    fn answer(&self, jury: &Jury, input: &Data, time: Duration) -> Result<Option<Option<Data>>> {
        if jury.problem.reference.is_none() || !jury.problem.needs_answers() {
            return Ok(Some(None));
        }
        let file = sandbox::memory_file()?;
        let Err(error) = jury.solve(input, self.terms(), time, &file) else {
            return Ok(Some(Some(Data::Unnamed(Arc::new(file)))));
        };
        match error.downcast_ref::<HelperFault>().and_then(|fault| fault.exceeded) {
            Some(Limit::Cpu | Limit::Wall | Limit::Memory) => Ok(None),
            _ => Err(error),
        }
    }

    fn trial(&self, jury: &Jury<'a>, input: &Arc<[u8]>, answer: Option<Data>) -> Result<Examined> {
        let result = self.contestant.trial(jury, &self.case(input, answer.clone()))?;
        match result.verdict {
            Verdict::Accepted => Ok(Examined::Passed),
            Verdict::JudgeError => bail!(HelperFault::new(result.message)),
            _ => {
                Ok(Examined::Failed(Box::new(Failing { input: Arc::clone(input), answer, result })))
            }
        }
    }
}
