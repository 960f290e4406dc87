//! Confirms that a mutant passes the tests and is wrong, and keeps the inputs that show it.
//!
//! Every run here is an ordinary run of an ordinary build.

use std::cmp::Reverse;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::Result;
use parking_lot::Mutex;

use super::build;
use super::original::{Original, each_test};
use crate::base::cancel::Interrupted;
use crate::base::data::Data;
use crate::base::files;
use crate::base::verdict::Verdict;
use crate::engine::{
    self, HelperFault, PreparedProblem, PreparedTest, ProblemPrograms, RunnableSolution,
};
use crate::mutate::Mutant;
use crate::results::{Preview, TestResult};
use crate::workflow::stress::{self, Draw, Failing, InputTester};

const SHRINK_TIME: Duration = Duration::from_secs(3);
/// An input this short is easy to read, so it may stand in for a shorter one.
const SHORT_INPUT: usize = 120;
/// A mutant that reads memory it does not own may fail only now and then.
const REPEATS: usize = 3;

/// An input, with its answer and with how it was made.
#[derive(Clone)]
pub struct Case<'a> {
    pub draw: Draw<'a>,
    pub input: Arc<[u8]>,
    pub test: PreparedTest,
}

/// A test that the problem lacks, and the mutants that it would catch.
pub struct Gap {
    pub input: Arc<[u8]>,
    pub answer: Option<Data>,
    pub survivors: Vec<Survivor>,
}

/// A mutant that passes every test, but is wrong on a valid input.
pub struct Survivor {
    pub source: PathBuf,
    pub mutant: Mutant,
    /// The changed line, as it was and as it is.
    pub lines: [String; 2],
    /// Its result on the input of its gap.
    pub result: TestResult,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Judgement {
    Survivor,
    /// Its ordinary build does not compile, or fails a test.
    Killed,
    /// The input is invalid, or an accepted solution fails on it.
    BadInput,
    Unconfirmed,
}

/// A survivor while its input may still change.
struct Confirmed<'a> {
    survivor: Survivor,
    runnable: RunnableSolution<'a>,
    case: Case<'a>,
}

pub struct Evidence<'a> {
    pub tests: &'a PreparedProblem<'a>,
    programs: &'a ProblemPrograms<'a>,
    originals: &'a [Original<'a>],
    confirmed: Mutex<Vec<Confirmed<'a>>>,
    /// The different inputs of the survivors, after shrinking.
    cases: Mutex<Vec<Case<'a>>>,
    has_warned: AtomicBool,
}

/// A mutant that only passes a limit may be right, and just slower.
pub fn is_clearly_wrong(verdict: Verdict) -> bool {
    matches!(verdict, Verdict::WrongAnswer | Verdict::RuntimeError)
}

impl<'a> Evidence<'a> {
    pub fn new(
        tests: &'a PreparedProblem<'a>,
        programs: &'a ProblemPrograms<'a>,
        originals: &'a [Original<'a>],
    ) -> Self {
        let (confirmed, cases, has_warned) = Default::default();
        Self { tests, programs, originals, confirmed, cases, has_warned }
    }

    pub fn case(&self, index: usize) -> Option<Case<'a>> {
        self.cases.lock().get(index).cloned()
    }

    /// Examines the mutant at `index`, which seems to fail on `case` within the time `limit`.
    pub fn confirm(
        &self,
        tester: &InputTester<'a>,
        original: &Original<'a>,
        index: usize,
        case: &Case<'a>,
        limit: Duration,
    ) -> Result<Judgement> {
        let is_known = self.cases.lock().iter().any(|known| known.input == case.input);
        let checked = if is_known {
            Some(case.clone())
        } else {
            self.checked(tester, case.draw, &case.input)?
        };
        let Some(case) = checked else { return Ok(Judgement::BadInput) };
        let target = original.target;
        let Some(built) = build::build_mutant(target, index)? else {
            return Ok(Judgement::Killed);
        };
        let runnable = built.with_time_limit(limit.min(built.time_limit));
        let Some(result) = self.failure(&runnable, &case)? else {
            return Ok(Judgement::Unconfirmed);
        };
        for test in each_test(self.tests) {
            if engine::run_test(&built, &self.tests.programs, test)?.verdict != Verdict::Accepted {
                return Ok(Judgement::Killed);
            }
        }
        // Ctrl-C while the input shrinks must not lose the survivor.
        let smaller =
            if is_known { Ok(None) } else { self.smaller(tester, &runnable, &case, &result) };
        let (case, result) = match smaller {
            Err(error) if !error.is::<Interrupted>() => return Err(error),
            smaller => smaller.ok().flatten().unwrap_or((case, result)),
        };
        let mut cases = self.cases.lock();
        if cases.iter().all(|known| known.input != case.input) {
            cases.push(case.clone());
        }
        let mutant = target.mutants[index].clone();
        let survivor = Survivor {
            source: target.source.clone(),
            lines: mutant.lines(&target.file.text),
            mutant,
            result,
        };
        self.confirmed.lock().push(Confirmed { survivor, runnable, case });
        Ok(Judgement::Survivor)
    }

    /// The input with its answer, if it is valid and every accepted solution passes it.
    fn checked(
        &self,
        tester: &InputTester,
        draw: Draw<'a>,
        input: &Arc<[u8]>,
    ) -> Result<Option<Case<'a>>> {
        let (programs, data) = (self.programs, Data::Memory(Arc::clone(input)));
        if programs.why_invalid(&data, tester.settings())?.is_some() {
            return Ok(None);
        }
        let answer = match tester.answer(tester.programs, &data, tester.reference_time()) {
            Ok(Ok(answer)) => answer,
            Err(error) if !error.is::<HelperFault>() => return Err(error),
            _ => return Ok(None),
        };
        let test = tester.prepared_test(input, answer);
        for Original { target, .. } in self.originals {
            let verdict = engine::verdict_of(target.runnable, programs, &test)?;
            if is_clearly_wrong(verdict) && !self.has_warned.swap(true, Ordering::Relaxed) {
                let (name, start) =
                    (files::shown(&target.source), Preview::of(&data)?.excerpt(6, |note| note));
                let doubt = if programs.problem.may_make_invalid_inputs() {
                    "the input breaks a constraint"
                } else {
                    "the reference is"
                };
                programs.engine.warn(&format!(
                    "{name} passes every test, but gets {verdict} on the input below. Either it is wrong, or {doubt}. Such inputs are not used; `judge stress` finds a small one\n{start}"
                ));
            }
            if verdict != Verdict::Accepted {
                return Ok(None);
            }
        }
        Ok(Some(Case { draw, input: Arc::clone(input), test }))
    }

    /// The result of a mutant that is wrong on `case` every time.
    fn failure(&self, runnable: &RunnableSolution, case: &Case) -> Result<Option<TestResult>> {
        for _ in 1..REPEATS {
            if !is_clearly_wrong(engine::verdict_of(runnable, self.programs, &case.test)?) {
                return Ok(None);
            }
        }
        let result = engine::run_test(runnable, self.programs, &case.test)?;
        Ok(is_clearly_wrong(result.verdict).then_some(result))
    }

    /// A short input of another survivor that catches this one too, or else its own input, shrunk.
    fn smaller(
        &self,
        tester: &InputTester,
        runnable: &RunnableSolution,
        case: &Case<'a>,
        result: &TestResult,
    ) -> Result<Option<(Case<'a>, TestResult)>> {
        let known = self.cases.lock().clone();
        for known in known.into_iter().filter(|known| known.input.len() <= SHORT_INPUT) {
            if let Some(result) = self.failure(runnable, &known)? {
                return Ok(Some((known, result)));
            }
        }
        let (input, answer) = (Arc::clone(&case.input), case.test.answer.clone());
        let failing = Failing { input, answer, is_unanswered: false, result: result.clone() };
        let own_tester = InputTester::new(self.programs, runnable);
        let (shrunk, _) = stress::shrink(&own_tester, &case.draw, failing, SHRINK_TIME)?;
        let Some(shrunk) = self.checked(tester, case.draw, &shrunk.input)? else { return Ok(None) };
        Ok(self.failure(runnable, &shrunk)?.map(|result| (shrunk, result)))
    }

    /// Chooses few inputs that catch all survivors. After Ctrl-C, each survivor keeps its own.
    pub fn into_gaps(self) -> Result<Vec<Gap>> {
        let (cases, confirmed) =
            (self.cases.lock().clone(), std::mem::take(&mut *self.confirmed.lock()));
        let results_of = |own: &Confirmed, may_run: bool| {
            let result = |case: &Case| match case.input.len() {
                _ if case.input == own.case.input => Ok(Some(own.survivor.result.clone())),
                length if may_run && length <= SHORT_INPUT.max(2 * own.case.input.len()) => {
                    self.failure(&own.runnable, case)
                }
                _ => Ok(None),
            };
            cases.iter().map(result).collect::<Result<Vec<_>>>()
        };
        let results = match self
            .programs
            .engine
            .in_order("choosing tests", &confirmed, |own| results_of(own, true))
        {
            Err(error) if error.is::<Interrupted>() => {
                confirmed.iter().map(|own| results_of(own, false)).collect()
            }
            results => results,
        };
        let mut left = Vec::from_iter(confirmed.into_iter().map(|own| own.survivor).zip(results?));
        left.sort_by_key(|(survivor, _)| {
            (survivor.source.clone(), survivor.mutant.line, survivor.lines[1].clone())
        });
        let mut gaps = Vec::new();
        while !left.is_empty() {
            let worth = |&case: &usize| {
                let caught = left.iter().filter(|(_, results)| results[case].is_some()).count();
                (caught, Reverse((cases[case].input.len(), &cases[case].input)))
            };
            let Some(best) = (0..cases.len()).max_by_key(worth) else { break };
            let caught = left.extract_if(.., |(_, results)| results[best].is_some());
            let survivors = caught.filter_map(|(survivor, mut results)| {
                Some(Survivor { result: results[best].take()?, ..survivor })
            });
            let Case { input, test, .. } = cases[best].clone();
            gaps.push(Gap { input, answer: test.answer, survivors: survivors.collect() });
        }
        Ok(gaps)
    }
}
