//! Tries the solution on one valid input.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, bail};

use crate::base::data::Data;
use crate::base::verdict::Verdict;
use crate::engine::{Case, Contestant, HelperFault, Jury, TestResult};
use crate::problem::Terms;
use crate::sandbox::{self, Limit};

#[derive(Clone, Copy)]
pub struct Examiner<'a> {
    pub jury: &'a Jury<'a>,
    pub contestant: &'a Contestant<'a>,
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

impl Examiner<'_> {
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

    pub fn examine(&self, bytes: &Arc<[u8]>, reference_time: Duration) -> Result<Examined> {
        let input = Data::Memory(Arc::clone(bytes));
        let mut answer = None;
        if self.jury.problem.reference.is_some() && self.jury.problem.needs_answers() {
            let file = sandbox::memory_file()?;
            if let Err(error) = self.jury.solve(&input, self.terms(), reference_time, &file) {
                return match error.downcast_ref::<HelperFault>().and_then(|fault| fault.exceeded) {
                    Some(Limit::Cpu | Limit::Wall | Limit::Memory) => Ok(Examined::TooHard),
                    _ => Err(error),
                };
            }
            answer = Some(Data::Unnamed(Arc::new(file)));
        }
        let result = self.contestant.trial(self.jury, &self.case(bytes, answer.clone()))?;
        match result.verdict {
            Verdict::Accepted => Ok(Examined::Passed),
            Verdict::JudgeError => bail!(HelperFault::new(result.message)),
            _ => {
                Ok(Examined::Failed(Box::new(Failing { input: Arc::clone(bytes), answer, result })))
            }
        }
    }
}
