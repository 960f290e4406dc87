//! Runs every solution on every test, so that the result is the same at any number of jobs.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;

use anyhow::Result;
use parking_lot::Mutex;

use super::sanitizer::diagnose;
use super::test_run::run_test_keeping;
use crate::base::verdict::Verdict;
use crate::engine::programs::grader;
use crate::engine::{BuiltSolution, Engine, PreparedProblem, PreparedTest, ProblemPrograms};
use crate::problem::Test;
use crate::results::{Event, Score, SolutionResult, TestResult, score};

/// Options for which tests to skip after a failure, and for what the results keep.
#[derive(Clone, Copy, Default)]
pub struct JudgeOptions {
    pub fail_fast: bool,
    /// Whether hidden tests keep their messages and details.
    pub show_hidden: bool,
    /// Used by `verify`. A failure skips only the rest of its group. A run that finishes just over
    /// the time limit skips nothing.
    pub skips_only_own_group: bool,
    pub keep_streams: bool,
}

/// The progress of one solution through its tests.
struct SolutionProgress<'m, 'a> {
    programs: &'m ProblemPrograms<'a>,
    built: &'m BuiltSolution<'a>,
    tests: &'m [Option<PreparedTest>],
    options: JudgeOptions,
    results: Mutex<Vec<TestResult>>,
    /// For each group, the first test known so far after which the group's tests are skipped.
    stops: Vec<AtomicUsize>,
    /// The first test with a JE. All later tests are skipped, even those the solution must pass.
    fault: AtomicUsize,
    unfinished: AtomicUsize,
}

/// Judges each problem's solutions on its prepared tests.
pub fn judge<'a>(
    engine: &Engine,
    problems: &[(&PreparedProblem<'a>, &[BuiltSolution<'a>])],
    options: JudgeOptions,
) -> Result<Vec<SolutionResult<'a>>> {
    let mut all = Vec::new();
    for (prepared, solutions) in problems {
        all.extend(solutions.iter().map(|built| SolutionProgress::new(prepared, built, options)));
    }
    let mut queue = Vec::new();
    for (index, progress) in all.iter().enumerate() {
        queue.extend((0..progress.steps()).map(|test| (index, test)));
    }
    // The results, and how many of them have been sent to the listener.
    let finished = Mutex::new((vec![None; all.len()], 0));
    engine.in_order("running", &queue, |&(index, test)| {
        let progress = &all[index];
        progress.run(test)?;
        if progress.unfinished.fetch_sub(1, SeqCst) == 1 {
            let result = progress.conclude()?;
            let (results, announced) = &mut *finished.lock();
            results[index] = Some(result);
            while let Some(Some(result)) = results.get(*announced) {
                engine.emit(Event::Judged(result));
                *announced += 1;
            }
        }
        Ok(())
    })?;
    Ok(finished.into_inner().0.into_iter().flatten().collect())
}

/// Judges one solution on the calling thread, and sends no `Judged` event.
pub fn judge_here<'a>(
    prepared: &PreparedProblem<'a>,
    built: &BuiltSolution<'a>,
    options: JudgeOptions,
) -> Result<SolutionResult<'a>> {
    let progress = SolutionProgress::new(prepared, built, options);
    (0..progress.steps()).try_for_each(|test| progress.run(test))?;
    progress.conclude()
}

impl<'m, 'a> SolutionProgress<'m, 'a> {
    fn new(
        prepared: &'m PreparedProblem<'a>,
        built: &'m BuiltSolution<'a>,
        options: JudgeOptions,
    ) -> Self {
        if let Ok(runnable) = &built.runnable
            && built.solution.expect.verdicts.contains(&Verdict::TimeLimit)
        {
            runnable.expect_time_outs();
        }
        let results = Mutex::new(vec![TestResult::SKIPPED; prepared.programs.problem.tests.len()]);
        let never = || AtomicUsize::new(usize::MAX);
        let progress = Self {
            programs: &prepared.programs,
            built,
            tests: &prepared.tests,
            options,
            results,
            stops: (0..prepared.programs.problem.groups.len() + 2).map(|_| never()).collect(),
            fault: never(),
            unfinished: never(),
        };
        progress.unfinished.store(progress.steps(), SeqCst);
        progress
    }

    /// One step per test. A solution that does not compile takes one step, which reports its
    /// result.
    fn steps(&self) -> usize {
        if self.built.runnable.is_ok() { self.tests.len().max(1) } else { 1 }
    }

    fn is_skipped(&self, test: usize) -> bool {
        let must_pass = || self.built.solution.expect.must_pass(&self.programs.problem.tests[test]);
        let group = group_of(&self.programs.problem.tests[test]);
        let stop = self.stops[group].load(SeqCst);
        test > self.fault.load(SeqCst) || test > stop && !must_pass()
    }

    /// Decides which groups skip their remaining tests after a failure. With `fail_fast`, all do.
    /// After an expected failure, the groups that can no longer change the score do.
    fn stop_after(&self, test: usize, failure: &TestResult) {
        let problem = self.programs.problem;
        let own_group = group_of(&problem.tests[test]);
        let is_settled =
            |group| score::is_settled(problem, (test, failure), |other| group_of(other) == group);
        let is_expected = self.built.solution.expect.is_settled_by(failure.verdict);
        if !(self.options.fail_fast || is_expected && is_settled(own_group)) {
            return;
        }
        for (group, stop) in self.stops.iter().enumerate() {
            if self.options.fail_fast
                || group == own_group
                || !self.options.skips_only_own_group && is_settled(group)
            {
                stop.fetch_min(test, SeqCst);
            }
        }
    }

    fn run(&self, test: usize) -> Result<()> {
        let (Ok(runnable), Some(Some(ready))) = (&self.built.runnable, self.tests.get(test)) else {
            return Ok(());
        };
        if self.is_skipped(test) {
            return Ok(());
        }
        let result = run_test_keeping(runnable, self.programs, ready, self.options.keep_streams)?;
        if result.verdict == Verdict::JudgeError {
            self.fault.fetch_min(test, SeqCst);
        }
        let is_narrow = result.cpu > runnable.time_limit && !result.was_stopped;
        if result.verdict.is_failure() && !(self.options.skips_only_own_group && is_narrow) {
            self.stop_after(test, &result);
        }
        self.results.lock()[test] = result;
        Ok(())
    }

    fn conclude(&self) -> Result<SolutionResult<'a>> {
        let problem = self.programs.problem;
        let mut results = std::mem::take(&mut *self.results.lock());
        for (index, result) in results.iter_mut().enumerate() {
            // Drop the runs that a single thread would never have started.
            if self.is_skipped(index) {
                *result = TestResult::SKIPPED;
            }
            // Hide the details even after a JE. Otherwise an output that crashes the checker could
            // reveal the test.
            if !self.options.show_hidden && problem.is_hidden(&problem.tests[index]) {
                (result.message, result.details, result.streams) = (String::new(), None, None);
                result.unchecked_output = None;
                // A student's program could leak the input through its time or its memory use.
                if problem.is_for_students {
                    *result = result.score_only();
                }
            }
        }
        let runnable = self.built.runnable.as_ref();
        let first_failure =
            results.iter().map(|result| result.verdict).find(|verdict| verdict.is_failure());
        let grade = |arguments: &_, parts: &_| grader::grade(self.programs, arguments, parts);
        let graded = runnable
            .map_or(Ok(score::Graded::new()), |_| score::graded(problem, &results, grade))?;
        let Score { earned: score, most: max_score } = score::score(problem, &results, &graded);
        let settles = |result: &TestResult| {
            result.verdict.is_failure() && self.built.solution.expect.is_settled_by(result.verdict)
        };
        let mut concluded = SolutionResult {
            problem,
            source: self.built.solution.source.clone(),
            expect: self.built.solution.expect.clone(),
            verdict: runnable
                .map_or(Verdict::CompileError, |_| first_failure.unwrap_or(Verdict::Accepted)),
            score,
            max_score,
            is_cut_short: runnable.is_ok() && score::is_cut_short(problem, &results),
            build_note: runnable.ok().and_then(|runnable| runnable.program.fallback_note()),
            warnings: match (runnable, first_failure) {
                (Ok(runnable), Some(_)) => runnable.program.telling_warnings(),
                _ => Vec::new(),
            },
            debugger: runnable
                .ok()
                .and_then(|runnable| Some(runnable.program.language.debug.as_ref()?.title.clone())),
            time_limit: runnable.map_or(problem.limits.time, |runnable| runnable.time_limit),
            compile_error: runnable.err().cloned(),
            settled_at: results
                .iter()
                .position(settles)
                .filter(|_| !self.options.skips_only_own_group),
            graded,
            results,
        };
        if let (Ok(runnable), Some(test), false) =
            (runnable, concluded.main_failure(), concluded.is_as_expected())
            && let Some(ready) = &self.tests[test]
        {
            diagnose(runnable, &mut concluded.results[test], self.programs, ready)?;
        }
        Ok(concluded)
    }
}

/// An index into `stops`. Of the tests in no group, the samples use index 1 and the others use 0.
fn group_of(test: &Test) -> usize {
    test.group.map_or(usize::from(test.is_sample), |group| group + 2)
}
