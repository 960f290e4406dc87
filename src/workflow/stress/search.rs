//! Tries one seed after another on every thread, until one fails or the budget is spent.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use parking_lot::Mutex;

use super::examine::{Failing, InputResult, InputTester};
use super::inputs::{Draw, Inputs, Source};
use super::size_cap::SizeCap;
use super::tally::{OrderedTally, Tally};
use crate::base::cancel::Interrupted;
use crate::base::data::Data;
use crate::base::text;
use crate::base::units::show_time;
use crate::engine::{Engine, HelperFault};
use crate::input::Scale;
use crate::problem::Recipe;
use crate::results::{Event, Preview};

/// The search gives up if the reference has answered no input, and this many were too hard.
const MOST_UNANSWERED: u64 = 12;
/// It also gives up if the reference has answered no input, and has failed on this many.
const MOST_REJECTED: u64 = 500;
/// An input of the largest size comes within this many iterations, whatever the first seed.
const EARLY: u64 = 30;
/// The reference's time for those first large inputs, so that they do not hold up the search.
const EARLY_WAIT: Duration = Duration::from_millis(600);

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

/// Which seeds one search tries.
#[derive(Clone, Copy)]
pub struct Plan {
    pub first_seed: u32,
    pub budget: Budget,
    pub skips_large: bool,
}

/// The first failing input of a search, and how it was made.
pub struct Found<'a> {
    pub draw: Draw<'a>,
    pub failing: Failing,
}

#[derive(Default)]
struct State {
    tally: Tally,
    in_order: OrderedTally,
    size_cap: SizeCap,
    /// The shortest time that trying one input took. The reference's start-up is at most this long.
    quickest: Duration,
    /// The first iteration on which the reference failed, and how it failed.
    rejection: Option<(u64, String)>,
    /// The earliest iteration known to end the search, with its failure or error.
    stop: Option<(u64, Result<Box<Failing>>)>,
}

impl State {
    /// Whether the solution may run on an input that the reference does not answer. Once the
    /// reference has failed on an input, such an input is too likely to be invalid.
    fn may_run_alone(&self, iteration: u64, draw: &Draw) -> bool {
        draw.is_large() && self.rejection.as_ref().is_none_or(|(first, _)| iteration < *first)
    }

    /// Whether `-j 1` would have found this failure too. It knows of every earlier iteration.
    fn counts(&self, iteration: u64, draw: &Draw, stop: &Result<Box<Failing>>) -> bool {
        let is_capped = self.size_cap.skips(iteration, draw.effective_size());
        match stop {
            Ok(failing) if failing.is_unanswered || is_capped => {
                failing.needs_no_answer() && self.may_run_alone(iteration, draw)
            }
            _ => !is_capped,
        }
    }
}

struct Search<'s, 'a> {
    engine: &'s Engine<'s>,
    inputs: &'s Inputs<'a>,
    tester: &'s InputTester<'a>,
    plan: Plan,
    started: Instant,
    state: Mutex<State>,
}

/// Fails if no input could be tried, because "no failure found" would then mislead the user.
pub fn search<'a>(
    engine: &Engine,
    inputs: &Inputs<'a>,
    tester: &InputTester<'a>,
    plan: Plan,
) -> Result<(Tally, Option<Found<'a>>)> {
    let (started, state) = (Instant::now(), Mutex::default());
    let search = Search { engine, inputs, tester, plan, started, state };
    loop {
        engine.on_every_worker(|| search.work());
        let mut state = search.state.lock();
        let Some((iteration, stop)) = state.stop.take() else {
            search.require_some_tried(&state)?;
            return Ok((state.tally, None));
        };
        state.tally = state.in_order.up_to(iteration);
        let draw = search.draw(iteration);
        match stop {
            Err(error) if error.is::<Interrupted>() => return Ok((state.tally, None)),
            _ if !state.counts(iteration, &draw, &stop) => {}
            stop => return Ok((state.tally, Some(Found { draw, failing: *stop? }))),
        }
    }
}

impl<'a> Search<'_, 'a> {
    fn draw(&self, iteration: u64) -> Draw<'a> {
        let seed =
            |step: u64| (step as u32).wrapping_add(self.plan.first_seed) & Recipe::LARGEST_SEED;
        let is_fullest = |step: &u64| Scale::is_fullest(seed(*step).into());
        let first_fullest = (iteration + 1 == EARLY).then(|| (0..).find(is_fullest)).flatten();
        self.inputs.draw(seed(first_fullest.map_or(iteration, |step| step.max(iteration))))
    }

    fn work(&self) {
        while let Some(iteration) = self.next_iteration() {
            let mut own = Tally::default();
            let stop = self.iterate(iteration, &mut own).transpose();
            let mut state = self.state.lock();
            if let Some(stop) = stop {
                // An interrupted iteration must not hide a later one's failure.
                let rank = |iteration, stop: &Result<_>| {
                    (stop.as_ref().is_err_and(|error| error.is::<Interrupted>()), iteration)
                };
                let best = state.stop.as_ref().map(|(known, stop)| rank(*known, stop));
                if best.is_none_or(|best| rank(iteration, &stop) < best) {
                    state.stop = Some((iteration, stop));
                }
            }
            state.tally.add(own);
            let may_end = state.stop.is_some();
            state.in_order.add(iteration, own, may_end);
            drop(state);
            self.engine.emit(Event::Step);
        }
    }

    fn next_iteration(&self) -> Option<u64> {
        let mut state = self.state.lock();
        let Tally { iterations, tried, too_hard, rejected, .. } = state.tally;
        let is_over =
            state.stop.is_some() || self.plan.budget.is_spent(iterations, self.started.elapsed());
        if is_over || tried == 0 && (too_hard >= MOST_UNANSWERED || rejected >= MOST_REJECTED) {
            return None;
        }
        state.tally.iterations += 1;
        Some(iterations)
    }

    fn iterate(&self, iteration: u64, tally: &mut Tally) -> Result<Option<Box<Failing>>> {
        self.engine.check_cancel()?;
        let (draw, tester) = (self.draw(iteration), self.tester);
        if self.plan.skips_large && draw.is_large() {
            return Ok(None);
        }
        let wait = {
            let state = self.state.lock();
            let is_capped = state.size_cap.skips(iteration, draw.effective_size());
            if is_capped && !state.may_run_alone(iteration, &draw) {
                tally.too_hard += 1;
                return Ok(None);
            }
            let wait = state.size_cap.wait(iteration, tester.reference_time(), state.quickest);
            (!is_capped)
                .then(|| if is_hurried(iteration, &draw) { wait.min(EARLY_WAIT) } else { wait })
        };
        let is_forking = tester.forking_programs().is_some();
        let made = match tester.confirming(|_| true, |programs| draw.make(programs)) {
            Err(error)
                if draw.may_reject_seeds()
                    && (error.is::<HelperFault>() || draw.is_from_format()) =>
            {
                tally.refuse(&draw);
                return Ok(None);
            }
            made => made?,
        };
        if made.was_reduced {
            tally.note_missed(&draw);
        }
        let bytes = made.bytes.into();
        let found = self.try_input(iteration, &draw, &bytes, made.size, wait, tally);
        // Compare two ordinary runs too: a generator that ignores its seed differs in any case.
        if is_forking
            && !draw.is_from_format()
            && !matches!(found, Ok(None))
            && let Ok(ordinary) = draw.make(tester.programs)
            && *ordinary.bytes != *bytes
            && ordinary.bytes == draw.make(tester.programs)?.bytes
        {
            tester.stop_forking();
            return self.try_input(
                iteration,
                &draw,
                &ordinary.bytes.into(),
                made.size,
                wait,
                tally,
            );
        }
        found
    }

    /// `wait` is the reference's time, or `None` if the input is known to be too hard for it.
    fn try_input(
        &self,
        iteration: u64,
        draw: &Draw,
        bytes: &Arc<[u8]>,
        size: u64,
        wait: Option<Duration>,
        tally: &mut Tally,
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
        let may_be_invalid = draw.may_reject_seeds() || draw.is_from_format();
        let rejection = tester.confirming(
            |found: &Option<_>| may_be_invalid || found.is_none(),
            |programs| match draw.source {
                // The tightest guess must also fit the inferred format.
                Source::Format(format) if !format.is_inferred() => {
                    programs.why_validator_rejects(&input, settings)
                }
                _ => programs.why_invalid(&input, settings),
            },
        );
        if let Some(reason) = rejection? {
            if may_be_invalid {
                tally.refuse(draw);
                return Ok(None);
            }
            return Err(with_input(format!("the generator printed an invalid input: {reason}")));
        }
        let started = Instant::now();
        let examined = wait.map_or(Ok(InputResult::TooHard), |wait| tester.examine(bytes, wait));
        let examined = examined.map_err(|error| match error.downcast::<HelperFault>() {
            Ok(fault) => with_input(fault.to_string()),
            Err(error) => error,
        })?;
        let mut state = self.state.lock();
        let failing = match examined {
            InputResult::Passed => None,
            InputResult::Failed(failing) => Some(failing),
            InputResult::Rejected(fault) => {
                tally.rejected += 1;
                if state.rejection.as_ref().is_none_or(|(first, _)| iteration < *first) {
                    state.rejection = Some((iteration, with_input(fault).to_string()));
                }
                tally.note_missed(draw);
                return Ok(None);
            }
            InputResult::TooHard => {
                tally.too_hard += 1;
                if wait.is_some() && !is_hurried(iteration, draw) {
                    state.size_cap.note_too_hard(iteration, draw.effective_size());
                }
                if !state.may_run_alone(iteration, draw) || !tester.can_run_alone() {
                    return Ok(None);
                }
                tally.largest_alone = tally.largest_alone.max(size);
                drop(state);
                return tester.run_alone(bytes);
            }
        };
        tally.tried += 1;
        tally.largest_tried = tally.largest_tried.max(size);
        let elapsed = started.elapsed();
        state.quickest =
            if state.quickest.is_zero() { elapsed } else { state.quickest.min(elapsed) };
        Ok(failing)
    }

    fn require_some_tried(&self, state: &State) -> Result<()> {
        let inputs = |count: u64| text::count(count as usize, "input");
        let message = match (state.tally, &state.rejection) {
            (Tally { tried: 1.., .. }, _) => return Ok(()),
            (Tally { rejected, .. }, Some((_, fault))) => format!(
                "the reference failed on {} of the inferred format, and answered none; check it, or correct the format with --format\n{fault}",
                inputs(rejected)
            ),
            (Tally { too_hard: skipped @ 1.., .. }, _) => format!(
                "the reference ran out of time ({}) or memory on {}, and answered none; check it, or make the inputs easier",
                show_time(self.tester.reference_time()),
                inputs(skipped)
            ),
            (Tally { refused: refused @ 1.., .. }, _) => format!(
                "the validator refused all {refused} inputs; give a stricter --format, or name a generator with --gen"
            ),
            _ => return Ok(()),
        };
        bail!(NothingTried(message))
    }
}

/// Whether the reference gets only [`EARLY_WAIT`]. A replay, which starts with the input, waits longer.
fn is_hurried(iteration: u64, draw: &Draw) -> bool {
    (EARLY - 2..EARLY).contains(&iteration) && Scale::is_largest(draw.seed.into())
}

/// The error of a search in which every input was skipped.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct NothingTried(String);
