//! Makes a failing input smaller, with the problem's format, validator or generator.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;

use super::examine::{Failing, InputResult, InputTester};
use super::inputs::{Draw, Source};
use crate::base::cancel::Interrupted;
use crate::base::data::Data;
use crate::base::verdict::Verdict;
use crate::engine::{self, Engine, HelperFault, RunnableSolution};
use crate::input::{Scale, ShrinkStep, shrink_text};
use crate::problem::Recipe;
use crate::results::Event;

/// How many seeds are tried at each smaller size, where only the generator can make inputs.
const SEEDS_PER_SIZE: u32 = 32;
/// The reference's time for a smaller version of an input that was too hard for it.
const SHORT_WAIT: Duration = Duration::from_millis(300);
/// An input this short is hard because of its values, so its length says nothing.
const SHORT_INPUT: usize = 40;

struct Shrinker<'a> {
    engine: &'a Engine<'a>,
    tester: &'a InputTester<'a>,
    best: Failing,
    deadline: Instant,
    /// The solution with a shorter time limit, which finds an endless loop much sooner.
    short_run: Option<RunnableSolution<'a>>,
    /// An input that has failed under the short limit, but has not been tried under the real one.
    unconfirmed: Option<Arc<[u8]>>,
    /// The length of the shortest input that was too hard for the reference.
    too_hard: usize,
    was_stopped: bool,
    error: Option<anyhow::Error>,
}

/// Returns the smallest input found that fails in the same way, and whether shrinking finished.
pub fn shrink<'a>(
    tester: &'a InputTester<'a>,
    draw: &Draw,
    failing: Failing,
    time: Duration,
) -> Result<(Failing, bool)> {
    let is_time_out = failing.result.verdict == Verdict::TimeLimit;
    let short_run =
        is_time_out.then(|| tester.runnable.with_time_limit(tester.runnable.time_limit / 8));
    let deadline = Instant::now() + time;
    let mut shrinker = Shrinker {
        engine: tester.programs.engine,
        tester,
        too_hard: failing.input.len(),
        best: failing,
        deadline,
        short_run,
        unconfirmed: None,
        was_stopped: false,
        error: None,
    };
    shrinker.run(draw);
    if let Some(input) = shrinker.unconfirmed.take() {
        shrinker.short_run = None;
        let confirmed = shrinker.keep_if_it_fails(&input);
        if shrinker.conclude(confirmed) == ShrinkStep::Passes {
            shrinker.run(draw);
        }
    }
    shrinker.error.map_or(Ok((shrinker.best, !shrinker.was_stopped)), Err)
}

impl Shrinker<'_> {
    fn run(&mut self, draw: &Draw) {
        let problem = self.tester.programs.problem;
        let start = Arc::clone(&self.best.input);
        let drawn_from = if let Source::Format(format) = draw.source { Some(format) } else { None };
        if let Some(format) = drawn_from.or(problem.format.as_ref()) {
            format.rules.shrink(&start, &mut |candidate| self.offer(candidate.into()));
        } else if !problem.validators.is_empty() {
            shrink_text(&start, &mut |candidate| self.offer(candidate.into()));
        } else {
            self.try_smaller_sizes(draw);
        }
    }

    /// Runs the generator with smaller sizes. Without a format or a validator, an edited input
    /// might be invalid.
    fn try_smaller_sizes(&mut self, found: &Draw) {
        let sizes = std::iter::successors(Some(1), |size| Some(size + 1 + size / 4));
        for size in sizes.take_while(|&size| Some(size) < found.effective_size()) {
            let mut failed = false;
            for seed in (0..SEEDS_PER_SIZE).map(|step| (found.seed + step) & Recipe::LARGEST_SEED) {
                let shortest = self.unconfirmed.as_ref().unwrap_or(&self.best.input).len();
                let draw = Draw { seed, scale: Scale::varied(size), ..*found };
                let trial = match draw.make(self.tester.programs) {
                    Ok(made) if made.bytes.len() < shortest => self.offer(made.bytes.into()),
                    made => self.conclude(made.map(|_| false)),
                };
                failed |= trial == ShrinkStep::Fails;
                if trial == ShrinkStep::Stop {
                    return;
                }
            }
            if failed {
                return;
            }
        }
    }

    fn offer(&mut self, candidate: Arc<[u8]>) -> ShrinkStep {
        if self.conclude(Ok(false)) == ShrinkStep::Stop {
            return ShrinkStep::Stop;
        }
        self.engine.emit(Event::Step);
        let fails = self.fails(&candidate);
        self.conclude(fails)
    }

    fn conclude(&mut self, fails: Result<bool>) -> ShrinkStep {
        match fails {
            Ok(true) => return ShrinkStep::Fails,
            Err(error) if error.is::<Interrupted>() => self.was_stopped = true,
            // Ignore a `HelperFault`: an input that makes a helper fail is not a useful test.
            Err(error) if !error.is::<HelperFault>() => {
                (self.error, self.was_stopped) = (Some(error), true)
            }
            _ => self.was_stopped |= Instant::now() > self.deadline,
        }
        if self.was_stopped { ShrinkStep::Stop } else { ShrinkStep::Passes }
    }

    fn fails(&mut self, candidate: &Arc<[u8]>) -> Result<bool> {
        let input = Data::Memory(Arc::clone(candidate));
        let tester = self.tester;
        let (programs, settings) = (tester.quick_programs(), tester.settings());
        let rejection = match programs.problem.has_inferred_format() {
            true => programs.why_invalid(&input, settings),
            false => programs.why_validator_rejects(&input, settings),
        };
        if rejection?.is_some() {
            return Ok(false);
        }
        let Some(short_run) = &self.short_run else { return self.keep_if_it_fails(candidate) };
        let test = tester.prepared_test(candidate, None);
        if engine::run_test(short_run, tester.quick_programs(), &test)?.verdict
            != Verdict::TimeLimit
        {
            return Ok(false);
        }
        if candidate.len() * 2 > self.best.input.len() {
            self.unconfirmed = Some(Arc::clone(candidate));
            return Ok(true);
        }
        let confirmed = self.keep_if_it_fails(candidate)?;
        if !confirmed {
            // The solution is slow rather than stuck, so use the real limit from now on.
            self.short_run = None;
        }
        Ok(confirmed)
    }

    fn keep_if_it_fails(&mut self, candidate: &Arc<[u8]>) -> Result<bool> {
        let failing = match self.best.is_unanswered {
            true => self.failure_alone(candidate)?,
            false => self.tester.examine(candidate, self.tester.reference_time())?.failing(),
        };
        let Some(failing) = failing.filter(|failing| self.is_alike(failing)) else {
            return Ok(false);
        };
        (self.best, self.unconfirmed) = (*failing, None);
        Ok(true)
    }

    /// Runs the solution first, and the reference only once the input has become much shorter.
    fn failure_alone(&mut self, candidate: &Arc<[u8]>) -> Result<Option<Box<Failing>>> {
        let alone = self.tester.run_alone(candidate)?.filter(|failing| self.is_alike(failing));
        if alone.is_none() || candidate.len() > self.too_hard / 4 && candidate.len() > SHORT_INPUT {
            return Ok(alone);
        }
        Ok(match self.tester.examine(candidate, SHORT_WAIT)? {
            InputResult::TooHard => {
                self.too_hard = candidate.len();
                alone
            }
            examined => examined.failing(),
        })
    }

    fn is_alike(&self, failing: &Failing) -> bool {
        // If the best run was killed, this run must be too. A narrow time-out might not repeat.
        let is_as_clear = failing.result.was_stopped || !self.best.result.was_stopped;
        failing.result.verdict == self.best.result.verdict && is_as_clear
    }
}
