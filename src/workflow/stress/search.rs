//! Tries one seed after another on every thread, until one fails or the budget is spent.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use parking_lot::Mutex;

use super::examine::{Failing, InputResult, InputTester};
use super::inputs::{Draw, Inputs, Source};
use super::size_cap::SizeCap;
use crate::base::cancel::Interrupted;
use crate::base::data::Data;
use crate::base::text;
use crate::base::units::show_time;
use crate::engine::{Engine, HelperFault};
use crate::problem::Recipe;
use crate::results::{Event, Preview};

/// The search gives up if the reference has answered no input, and this many were too hard.
const MOST_UNANSWERED: u64 = 12;

/// When a search that finds no failure stops.
#[derive(Clone, Copy)]
pub struct Budget {
    pub iterations: Option<u64>,
    pub duration: Option<Duration>,
}

impl Budget {
    fn is_spent(self, iterations: u64, elapsed: Duration) -> bool {
        match self {
            Self { iterations: None, duration: None } => {
                elapsed.as_secs() >= if iterations >= 2000 { 10 } else { 60 }
            }
            _ => {
                self.iterations.is_some_and(|most| iterations >= most)
                    || self.duration.is_some_and(|most| elapsed >= most)
            }
        }
    }
}

/// Counts what happened to the inputs of a search.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    /// Seeds used, up to and including a failing one.
    pub iterations: u64,
    /// Inputs on which the solution ran.
    pub tried: u64,
    /// Inputs that were skipped because they are too hard for the reference.
    pub too_hard: u64,
    /// Inputs from the format or a borrowed recipe that were invalid or could not be made. These
    /// are not a fault of the problem.
    pub refused: u64,
    pub size_cap: Option<u64>,
}

#[derive(Default)]
struct State {
    tally: Tally,
    size_cap: SizeCap,
    /// The shortest time that trying one input took. The reference's start-up is at most this long.
    quickest: Duration,
    /// The earliest iteration known to end the search, with its failure or error.
    stop: Option<(u64, Result<Box<Failing>>)>,
}

struct Search<'a> {
    engine: &'a Engine<'a>,
    inputs: &'a Inputs<'a>,
    tester: &'a InputTester<'a>,
    options: &'a StressOptions,
    started: Instant,
    state: Mutex<State>,
}

pub fn search(
    engine: &Engine,
    inputs: &Inputs,
    tester: &InputTester,
    options: &StressOptions,
) -> Result<(Tally, Option<(u32, Failing)>)> {
    let (started, state) = (Instant::now(), Mutex::default());
    let search = Search { engine, inputs, tester, options, started, state };
    engine.emit(Event::Stage { doing: "trying inputs", steps: None });
    loop {
        engine.on_every_worker(|| search.work());
        let mut state = search.state.lock();
        state.tally.size_cap = state.size_cap.cap(state.tally.iterations);
        let Some((iteration, stop)) = state.stop.take() else {
            search.require_some_tried(&state.tally)?;
            return Ok((state.tally, None));
        };
        state.tally.iterations = iteration + 1;
        let draw = search.draw(iteration);
        match stop {
            Err(error) if error.is::<Interrupted>() => return Ok((state.tally, None)),
            // With `-j 1`, this input would have been skipped, so the search goes on.
            _ if state.size_cap.skips(iteration, draw.effective_size()) => {}
            stop => return Ok((state.tally, Some((draw.seed, *stop?)))),
        }
    }
}

impl<'a> Search<'a> {
    fn draw(&self, iteration: u64) -> Draw<'a> {
        let seed = (iteration as u32).wrapping_add(self.options.first_seed);
        self.inputs.draw(seed & Recipe::LARGEST_SEED)
    }

    fn work(&self) {
        while let Some(iteration) = self.next_iteration() {
            if let Some(stop) = self.iterate(iteration).transpose() {
                let mut state = self.state.lock();
                // An interrupted iteration must not hide a later one's failure.
                let rank = |iteration, stop: &Result<_>| {
                    (stop.as_ref().is_err_and(|error| error.is::<Interrupted>()), iteration)
                };
                let best = state.stop.as_ref().map(|(known, stop)| rank(*known, stop));
                if best.is_none_or(|best| rank(iteration, &stop) < best) {
                    state.stop = Some((iteration, stop));
                }
            }
            self.engine.emit(Event::Step);
        }
    }

    fn next_iteration(&self) -> Option<u64> {
        let mut state = self.state.lock();
        let Tally { iterations, tried, too_hard, .. } = state.tally;
        let is_over = state.stop.is_some()
            || self.options.budget.is_spent(iterations, self.started.elapsed());
        if is_over || tried == 0 && too_hard >= MOST_UNANSWERED {
            return None;
        }
        state.tally.iterations += 1;
        Some(iterations)
    }

    fn iterate(&self, iteration: u64) -> Result<Option<Box<Failing>>> {
        self.engine.check_cancel()?;
        let (draw, tester) = (self.draw(iteration), self.tester);
        let wait = {
            let mut state = self.state.lock();
            if state.size_cap.skips(iteration, draw.effective_size()) {
                state.tally.too_hard += 1;
                return Ok(None);
            }
            state.size_cap.wait(iteration, self.tester.reference_time(), state.quickest)
        };
        let is_forking = tester.forking_programs().is_some();
        let bytes = match tester.confirming(|_| true, |programs| draw.make(programs)) {
            Err(error) if draw.may_reject_seeds() && error.is::<HelperFault>() => {
                return self.refuse();
            }
            made => made?,
        };
        let found = self.try_input(iteration, &draw, &bytes, wait);
        // Compare two ordinary runs too: a generator that ignores its seed differs in any case.
        if is_forking
            && !matches!(found, Ok(None))
            && let Ok(ordinary) = draw.make(tester.programs)
            && ordinary != bytes
            && ordinary == draw.make(tester.programs)?
        {
            tester.stop_forking();
            return self.try_input(iteration, &draw, &ordinary, wait);
        }
        found
    }

    fn refuse(&self) -> Result<Option<Box<Failing>>> {
        self.state.lock().tally.refused += 1;
        Ok(None)
    }

    fn try_input(
        &self,
        iteration: u64,
        draw: &Draw,
        bytes: &Arc<[u8]>,
        wait: Duration,
    ) -> Result<Option<Box<Failing>>> {
        let (tester, settings) = (self.tester, self.tester.settings());
        let input = Data::Memory(bytes.clone());
        let with_input = |message: String| match Preview::of(&input) {
            Ok(preview) => anyhow::anyhow!(
                "{message}\nthe input, from {}, begins:\n{}",
                draw.describe(),
                preview.lines[..preview.lines.len().min(8)].join("\n")
            ),
            Err(error) => error,
        };
        let may_be_invalid = draw.may_reject_seeds() || matches!(draw.source, Source::Format(_));
        let rejection = tester.confirming(
            |found: &Option<_>| may_be_invalid || found.is_none(),
            |programs| match draw.source {
                Source::Format(_) => programs.why_validator_rejects(&input, settings),
                Source::Generator(_) => programs.why_invalid(&input, settings),
            },
        );
        if let Some(reason) = rejection? {
            if may_be_invalid {
                return self.refuse();
            }
            return Err(with_input(format!("the generator printed an invalid input: {reason}")));
        }
        let started = Instant::now();
        let examined =
            tester.examine(bytes, wait).map_err(|error| match error.downcast::<HelperFault>() {
                Ok(fault) => with_input(fault.to_string()),
                Err(error) => error,
            })?;
        let mut state = self.state.lock();
        if let InputResult::TooHard = examined {
            state.tally.too_hard += 1;
            state.size_cap.note_too_hard(iteration, draw.effective_size());
            return Ok(None);
        }
        state.tally.tried += 1;
        let elapsed = started.elapsed();
        state.quickest = if state.tally.tried == 1 { elapsed } else { state.quickest.min(elapsed) };
        Ok(if let InputResult::Failed(failing) = examined { Some(failing) } else { None })
    }

    /// Fails if no input was tried, because "no failure found" would then mislead the user.
    fn require_some_tried(&self, tally: &Tally) -> Result<()> {
        match tally {
            Tally { tried: 0, too_hard: skipped @ 1.., .. } => bail!(
                "the reference ran out of time ({}) or memory on {}, and answered none; check it, or make the inputs easier",
                show_time(self.tester.reference_time()),
                text::count(*skipped as usize, "input")
            ),
            Tally { tried: 0, refused: refused @ 1.., .. } => {
                bail!(
                    "the validator refused all {refused} inputs; give a stricter --format, or name a generator with --gen"
                )
            }
            _ => Ok(()),
        }
    }
}

/// The values of the flags of `judge stress`.
pub struct StressOptions {
    pub first_seed: u32,
    pub budget: Budget,
    /// Replaces the sizes that the format and the test plan allow.
    pub largest_size: Option<u64>,
    pub shrink_time: Duration,
}
