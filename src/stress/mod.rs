//! Searches for an input on which a solution fails, and shrinks it.
//!
//! An input is a function of its seed alone, and the failure with the earliest seed wins.
//! That is why a seed replays, at any number of jobs.

mod examine;
mod inputs;
mod patience;
mod save;
mod search;
mod shrink;

use std::time::{Duration, Instant};

use anyhow::Result;

pub use examine::Failing;
pub use save::save;
pub use search::{Budget, Tally};

use self::examine::Examiner;
use self::inputs::Inputs;
use crate::base::cancel::Interrupted;
use crate::engine::{Contestant, Engine, Jury};

pub struct Settings {
    pub first_seed: u32,
    pub budget: Budget,
    /// Replaces the sizes that the format and the test plan allow.
    pub largest_size: Option<u64>,
    pub shrink_time: Duration,
}

pub struct Finding {
    pub tally: Tally,
    pub elapsed: Duration,
    pub failure: Option<Failure>,
}

pub struct Failure {
    pub seed: u32,
    /// The input's length before shrinking.
    pub first_length: usize,
    pub smallest: Failing,
    /// Whether shrinking ran to its end.
    pub is_final: bool,
}

/// An interruption ends the work early, and is no error: what was found is kept.
pub fn stress<'a>(
    engine: &'a Engine,
    jury: &'a Jury<'a>,
    contestant: &'a Contestant<'a>,
    settings: &Settings,
) -> Result<Finding> {
    let inputs = Inputs::new(jury, settings.largest_size)?;
    let examiner = Examiner::new(jury, contestant);
    inputs.warn_of_careless_generators(engine, &examiner)?;
    let started = Instant::now();
    let (tally, found) = search::search(engine, &inputs, &examiner, settings)?;
    let elapsed = started.elapsed();
    let Some((seed, failing)) = found else { return Ok(Finding { tally, elapsed, failure: None }) };

    let first_length = failing.input.len();
    let (mut smallest, is_final) =
        shrink::shrink(engine, &examiner, &inputs.draw(seed), failing, settings.shrink_time)?;
    let case = examiner.case(&smallest.input, smallest.answer.clone());
    match contestant.diagnose(&mut smallest.result, jury, &case) {
        Err(error) if !error.is::<Interrupted>() => return Err(error),
        _ => {}
    }
    Ok(Finding {
        tally,
        elapsed,
        failure: Some(Failure { seed, first_length, smallest, is_final }),
    })
}
