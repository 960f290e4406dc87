//! Runs every solution on every test, so that the result is the same at any number of jobs.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Mutex, PoisonError};

use anyhow::Result;

use super::cast::{Cast, Entrant};
use super::prepare::Case;
use super::results::{SolutionResult, TestResult};
use super::{Engine, Event, score};
use crate::base::verdict::Verdict;
use crate::problem::Test;

pub struct Match<'m, 'a> {
    pub cast: &'m Cast<'a>,
    /// One for each of the problem's tests. A test that has none is skipped.
    pub cases: &'m [Option<Case>],
}

#[derive(Clone, Copy, Default)]
pub struct Rules {
    pub fail_fast: bool,
    /// Whether tests in hidden groups keep their messages and evidence.
    pub show_hidden: bool,
    /// For a setter's overview: a failure ends only its own group, and a narrow time-out not even that.
    pub survey: bool,
    pub keep_streams: bool,
}

/// One solution's way through its tests.
struct Lane<'m, 'a> {
    cast: &'m Cast<'a>,
    entrant: &'m Entrant<'a>,
    cases: &'m [Option<Case>],
    rules: Rules,
    results: Mutex<Vec<TestResult>>,
    /// For each group, the first test known to end the solution's run through it.
    stops: Vec<AtomicUsize>,
    /// The first test on which the problem failed, after which not even `passes` matters.
    fault: AtomicUsize,
    unfinished: AtomicUsize,
}

impl Engine<'_> {
    pub fn judge<'a>(
        &self,
        matches: &[Match<'_, 'a>],
        rules: Rules,
    ) -> Result<Vec<SolutionResult<'a>>> {
        let lanes: Vec<_> = matches
            .iter()
            .flat_map(|one| {
                one.cast.entrants.iter().map(move |entrant| Lane::new(one, entrant, rules))
            })
            .collect();
        let queue: Vec<_> = lanes
            .iter()
            .enumerate()
            .flat_map(|(index, lane)| (0..lane.steps()).map(move |test| (index, test)))
            .collect();
        // Results, and how many of them have been announced.
        let finished = Mutex::new((vec![None; lanes.len()], 0));
        self.in_order("running", &queue, |&(index, test)| {
            let lane = &lanes[index];
            lane.run(test)?;
            if lane.unfinished.fetch_sub(1, SeqCst) == 1 {
                let result = lane.conclude()?;
                let (results, announced) =
                    &mut *finished.lock().unwrap_or_else(PoisonError::into_inner);
                results[index] = Some(result);
                while let Some(Some(result)) = results.get(*announced) {
                    self.tell(Event::Judged(result));
                    *announced += 1;
                }
            }
            Ok(())
        })?;
        Ok(finished
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
            .0
            .into_iter()
            .flatten()
            .collect())
    }

    /// Judges one more entrant of a match on the calling thread, and announces nothing.
    pub(super) fn judge_here<'a>(
        one: &Match<'_, 'a>,
        entrant: &Entrant<'a>,
        rules: Rules,
    ) -> Result<SolutionResult<'a>> {
        let lane = Lane::new(one, entrant, rules);
        (0..lane.steps()).try_for_each(|test| lane.run(test))?;
        lane.conclude()
    }
}

impl Match<'_, '_> {
    /// One solution's verdict on one test, if the match has both.
    pub fn try_one(&self, source: &Path, test: &str) -> Result<Option<Verdict>> {
        let jury = &self.cast.jury;
        let entrant = self.cast.entrants.iter().find(|entrant| entrant.solution.source == source);
        let case = jury.problem.tests.iter().zip(self.cases).find(|(own, _)| own.name == test);
        match (entrant.map(|entrant| &entrant.contestant), case) {
            (Some(Ok(contestant)), Some((_, Some(case)))) => {
                Ok(Some(contestant.trial(jury, case)?.verdict))
            }
            _ => Ok(None),
        }
    }
}

impl<'m, 'a> Lane<'m, 'a> {
    fn new(one: &Match<'m, 'a>, entrant: &'m Entrant<'a>, rules: Rules) -> Self {
        if let Ok(contestant) = &entrant.contestant
            && entrant.solution.expect.verdicts.contains(&Verdict::TimeLimit)
        {
            contestant.expect_time_outs();
        }
        let results = Mutex::new(vec![TestResult::SKIPPED; one.cast.jury.problem.tests.len()]);
        let never = || AtomicUsize::new(usize::MAX);
        let lane = Self {
            cast: one.cast,
            entrant,
            cases: one.cases,
            rules,
            results,
            stops: (0..one.cast.jury.problem.groups.len() + 2).map(|_| never()).collect(),
            fault: never(),
            unfinished: never(),
        };
        lane.unfinished.store(lane.steps(), SeqCst);
        lane
    }

    /// A solution that does not compile takes one step, in which it is announced.
    fn steps(&self) -> usize {
        if self.entrant.contestant.is_ok() { self.cases.len().max(1) } else { 1 }
    }

    fn is_skipped(&self, test: usize) -> bool {
        let must_pass =
            || self.entrant.solution.expect.must_pass(&self.cast.jury.problem.tests[test]);
        let group = group_of(&self.cast.jury.problem.tests[test]);
        let stop = self.stops[group].load(SeqCst);
        test > self.fault.load(SeqCst) || test > stop && !must_pass()
    }

    /// Ends the groups that a failure makes pointless. After an expected one, those are the groups
    /// that can no longer change the score.
    fn stop_after(&self, test: usize, failure: &TestResult) {
        let problem = self.cast.jury.problem;
        let own = group_of(&problem.tests[test]);
        let is_settled =
            |group| score::is_settled(problem, (test, failure), |other| group_of(other) == group);
        let is_expected = self.entrant.solution.expect.is_settled_by(failure.verdict);
        if !(self.rules.fail_fast || is_expected && is_settled(own)) {
            return;
        }
        for (group, stop) in self.stops.iter().enumerate() {
            if self.rules.fail_fast || group == own || !self.rules.survey && is_settled(group) {
                stop.fetch_min(test, SeqCst);
            }
        }
    }

    fn run(&self, test: usize) -> Result<()> {
        let (Ok(contestant), Some(Some(case))) = (&self.entrant.contestant, self.cases.get(test))
        else {
            return Ok(());
        };
        if self.is_skipped(test) {
            return Ok(());
        }
        let result = contestant.trial_keeping(&self.cast.jury, case, self.rules.keep_streams)?;
        if result.verdict == Verdict::JudgeError {
            self.fault.fetch_min(test, SeqCst);
        }
        let is_narrow = result.cpu > contestant.time_limit && !result.was_stopped;
        if result.verdict.is_failure() && !(self.rules.survey && is_narrow) {
            self.stop_after(test, &result);
        }
        self.results.lock().unwrap_or_else(PoisonError::into_inner)[test] = result;
        Ok(())
    }

    fn conclude(&self) -> Result<SolutionResult<'a>> {
        let problem = self.cast.jury.problem;
        let mut results =
            std::mem::take(&mut *self.results.lock().unwrap_or_else(PoisonError::into_inner));
        for (index, result) in results.iter_mut().enumerate() {
            // With one job these would never have started.
            if self.is_skipped(index) {
                *result = TestResult::SKIPPED;
            }
            // Even after a JE: an output that crashes the checker must not reveal the test.
            if !self.rules.show_hidden && problem.is_hidden(&problem.tests[index]) {
                (result.message, result.evidence, result.streams) = (String::new(), None, None);
                // A student's program could spell out the input in its time or its memory.
                if problem.is_for_students {
                    *result = result.marks();
                }
            }
        }
        let contestant = self.entrant.contestant.as_ref();
        let first_failure =
            results.iter().map(|result| result.verdict).find(|verdict| verdict.is_failure());
        let (score, max_score) = score::score(problem, &results);
        let settles = |result: &TestResult| {
            result.verdict.is_failure()
                && self.entrant.solution.expect.is_settled_by(result.verdict)
        };
        let mut concluded = SolutionResult {
            problem,
            source: self.entrant.solution.source.clone(),
            expect: self.entrant.solution.expect.clone(),
            verdict: contestant
                .map_or(Verdict::CompileError, |_| first_failure.unwrap_or(Verdict::Accepted)),
            score,
            max_score,
            is_cut_short: contestant.is_ok() && score::is_cut_short(problem, &results),
            build_note: contestant.ok().and_then(|contestant| contestant.program.fallback_note()),
            time_limit: contestant.map_or(problem.limits.time, |contestant| contestant.time_limit),
            compile_error: contestant.err().cloned(),
            settled_at: results.iter().position(settles).filter(|_| !self.rules.survey),
            results,
        };
        if let (Ok(contestant), Some(test), false) =
            (contestant, concluded.telling_failure(), concluded.is_as_expected())
            && let Some(case) = &self.cases[test]
        {
            contestant.diagnose(&mut concluded.results[test], &self.cast.jury, case)?;
        }
        Ok(concluded)
    }
}

/// The samples and the other tests that are in no group count as two more groups.
fn group_of(test: &Test) -> usize {
    test.group.map_or(usize::from(test.is_sample), |group| group + 2)
}
