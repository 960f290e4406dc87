//! Searches for an input on which a solution fails, and shrinks it.
//!
//! An input depends only on its seed, and the failure with the earliest seed is reported. So a seed
//! gives the same result at any `-j`.

mod examine;
mod inputs;
mod reference_check;
mod save;
mod search;
mod shrink;
mod size_cap;
mod tally;

use std::time::{Duration, Instant};

use anyhow::Result;

pub use save::{folder_apart, save};
pub use search::Budget;
pub use shrink::shrink;
pub use size_cap::SizeCap;
pub use tally::Tally;

pub use self::examine::{Failing, InputResult, InputTester};
pub use self::inputs::{Draw, Inputs};
use self::search::{Found, NothingTried, Plan};
use crate::base::cancel::Interrupted;
use crate::engine::{self, Engine, ProblemPrograms, RunnableSolution};
use crate::problem::{InputFormat, Recipe};
use crate::results::Event;

/// The time for each search that looks for a better failure than the first one.
const SECOND_SEARCH: Duration = Duration::from_secs(3);
const LONG_INPUT: usize = 4096;

/// The values of the flags of `judge stress`.
pub struct StressOptions {
    pub first_seed: u32,
    pub budget: Budget,
    /// Replaces the sizes that the format and the test plan allow.
    pub largest_size: Option<u64>,
    pub shrink_time: Duration,
    /// If the problem's format is inferred, a stricter guess at it.
    pub tightest: Option<InputFormat>,
}

/// The result of `judge stress`.
pub struct Finding {
    pub tally: Tally,
    pub elapsed: Duration,
    pub failure: Option<Failure>,
}

/// A failing input that the search found, after shrinking.
pub struct Failure {
    pub seed: u32,
    /// The input's length before shrinking.
    pub first_length: usize,
    pub smallest: Failing,
    /// Whether shrinking ran to its end.
    pub is_final: bool,
    /// Whether the input also fits the tightest guess at an inferred format.
    pub fits_tightest: bool,
}

/// Searches, and then shrinks. Ctrl-C ends the work early without an error, so that what was found
/// is kept.
pub fn stress<'a>(
    engine: &'a Engine,
    programs: &'a ProblemPrograms<'a>,
    runnable: &'a RunnableSolution<'a>,
    options: &'a StressOptions,
) -> Result<Finding> {
    let inputs = Inputs::new(programs, options.largest_size);
    let tester = InputTester::new(programs, runnable);
    inputs.warn_of_ignored_seeds(engine, &tester)?;
    if programs.problem.has_inferred_format() {
        reference_check::check_reference(engine, programs)?;
    }
    engine.emit(Event::Stage { doing: "trying inputs", steps: None });
    let started = Instant::now();
    let plan = Plan { first_seed: options.first_seed, budget: options.budget, skips_large: false };
    let (tally, found) = search::search(engine, &inputs, &tester, plan)?;
    let elapsed = started.elapsed();
    let Some(mut found) = found else { return Ok(Finding { tally, elapsed, failure: None }) };

    let search_again = |inputs: &Inputs<'a>, first_seed, iterations, skips_large| {
        let budget = Budget { iterations: Some(iterations), duration: Some(SECOND_SEARCH) };
        match search::search(engine, inputs, &tester, Plan { first_seed, budget, skips_large }) {
            Err(error) if error.is::<NothingTried>() => Ok(None),
            searched => searched.map(|(_, found)| found),
        }
    };
    // A small input is quicker to shrink, and a wrong answer matters more than a slow one.
    if found.draw.is_large()
        && (found.failing.input.len() > LONG_INPUT || found.failing.is_over_a_limit())
    {
        let next = options.first_seed.wrapping_add(tally.iterations as u32) & Recipe::LARGEST_SEED;
        let left = options.budget.iterations.map_or(u64::MAX, |most| most - tally.iterations);
        found = search_again(&inputs, next, left.min(300), true)?.unwrap_or(found);
    }
    let seed = found.draw.seed;
    let tightest = options.tightest.as_ref().filter(|_| programs.problem.may_make_invalid_inputs());
    let fits = |input: &[u8]| tightest.is_some_and(|own| own.rules.validate(input).is_ok());
    if let Some(tight_inputs) = tightest.map(|tightest| inputs.with_format(tightest)) {
        if fits(&found.failing.input) {
            found.draw.source = tight_inputs.draw(seed).source;
        } else {
            found = search_again(&tight_inputs, 0, 1000, !found.draw.is_large())?.unwrap_or(found);
        }
    }

    let Found { draw, failing } = found;
    let first_length = failing.input.len();
    engine.emit(Event::Stage { doing: "shrinking", steps: None });
    let (mut smallest, is_final) = shrink(&tester, &draw, failing, options.shrink_time)?;
    let test = tester.prepared_test(&smallest.input, smallest.answer.clone());
    match engine::diagnose(runnable, &mut smallest.result, programs, &test) {
        Err(error) if !error.is::<Interrupted>() => return Err(error),
        _ => {}
    }
    let fits_tightest = fits(&smallest.input);
    let failure = Some(Failure { seed, first_length, smallest, is_final, fits_tightest });
    Ok(Finding { tally, elapsed, failure })
}
