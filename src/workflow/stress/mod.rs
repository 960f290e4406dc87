//! Searches for an input on which a solution fails, and shrinks it.
//!
//! An input depends only on its seed, and the failure with the earliest seed is reported. So a seed
//! gives the same result at any `-j`.

mod examine;
mod inputs;
mod save;
mod search;
mod shrink;
mod size_cap;

use std::time::{Duration, Instant};

use anyhow::Result;

pub use save::save;
pub use search::{Budget, StressOptions};

use self::examine::{Failing, InputTester};
use self::inputs::Inputs;
use self::search::Tally;
use crate::base::cancel::Interrupted;
use crate::engine::{self, Engine, ProblemPrograms, RunnableSolution};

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
}

/// Searches, and then shrinks. Ctrl-C ends the work early without an error, so that what was found
/// is kept.
pub fn stress<'a>(
    engine: &'a Engine,
    programs: &'a ProblemPrograms<'a>,
    runnable: &'a RunnableSolution<'a>,
    options: &StressOptions,
) -> Result<Finding> {
    let inputs = Inputs::new(programs, options.largest_size)?;
    let tester = InputTester::new(programs, runnable);
    inputs.warn_of_ignored_seeds(engine, &tester)?;
    let started = Instant::now();
    let (tally, found) = search::search(engine, &inputs, &tester, options)?;
    let elapsed = started.elapsed();
    let Some((seed, failing)) = found else { return Ok(Finding { tally, elapsed, failure: None }) };

    let first_length = failing.input.len();
    let (mut smallest, is_final) =
        shrink::shrink(engine, &tester, &inputs.draw(seed), failing, options.shrink_time)?;
    let test = tester.prepared_test(&smallest.input, smallest.answer.clone());
    match engine::diagnose(runnable, &mut smallest.result, programs, &test) {
        Err(error) if !error.is::<Interrupted>() => return Err(error),
        _ => {}
    }
    let failure = Some(Failure { seed, first_length, smallest, is_final });
    Ok(Finding { tally, elapsed, failure })
}
