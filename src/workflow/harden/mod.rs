//! Finds the mutants of accepted solutions that pass every test, and the inputs that catch them.
//!
//! 1. `original` checks that each solution is accepted, and lists its mutants.
//! 2. `build` builds them, most in one program. `testing` runs them on the tests.
//! 3. `search` looks for valid inputs on which those that passed are wrong.
//! 4. `evidence` confirms each such *survivor* with an ordinary build, and shrinks its input.
//!
//! Steps 2 and 3 use short cuts. They can lose a survivor, but only step 4 can report one.

mod build;
mod evidence;
mod original;
mod placing;
mod search;
mod testing;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;

use self::evidence::Evidence;
pub use self::evidence::{Gap, Survivor};
use self::original::Original;
pub use self::original::{Target, accepted, accepted_solutions, targets};
pub use self::placing::loosest_group;
pub use self::search::InputSource;
use self::search::Search;
use self::testing::Outcome;
use crate::base::cancel::Interrupted;
use crate::engine::PreparedProblem;

/// The time to search for each solution, unless the user says otherwise.
const USUAL_SEARCH: Duration = Duration::from_secs(10);

/// The result of `judge harden`.
pub struct Hardening {
    pub counts: Vec<Counts>,
    pub gaps: Vec<Gap>,
    /// False after Ctrl-C.
    pub is_complete: bool,
}

/// What became of the mutants of one solution.
#[derive(Default)]
pub struct Counts {
    pub source: PathBuf,
    /// The mutants that fail a test.
    pub killed: usize,
    /// The mutants for which no failing input was found.
    pub undecided: usize,
    pub survivors: usize,
    /// How many valid inputs the search tried.
    pub inputs: u64,
}

/// Ctrl-C ends the work early without an error, so that what was found is kept.
pub fn harden<'a>(
    tests: &'a PreparedProblem<'a>,
    originals: &'a [Original<'a>],
    source: &'a InputSource<'a>,
) -> Result<Hardening> {
    let evidence = Evidence::new(tests, source.programs, originals);
    let duration = source.duration.map_or(USUAL_SEARCH, |all| all / originals.len() as u32);
    let (engine, mut counts) = (tests.programs.engine, Vec::new());
    for original in originals {
        match harden_one(tests, original, (source, duration), &evidence) {
            Err(error) if error.is::<Interrupted>() => break,
            finished => counts.push(finished?),
        }
    }
    let gaps = evidence.into_gaps()?;
    for survivor in gaps.iter().flat_map(|gap| &gap.survivors) {
        if let Some(own) = counts.iter_mut().find(|own| own.source == survivor.source) {
            (own.survivors, own.undecided) = (own.survivors + 1, own.undecided - 1);
        }
    }
    Ok(Hardening { counts, gaps, is_complete: engine.check_cancel().is_ok() })
}

fn harden_one<'o>(
    tests: &'o PreparedProblem<'o>,
    original: &'o Original<'o>,
    (source, duration): (&'o InputSource<'o>, Duration),
    evidence: &Evidence<'o>,
) -> Result<Counts> {
    let mut counts = Counts { source: original.target.source.clone(), ..Counts::default() };
    let mut passing = Vec::new();
    for outcome in testing::test_mutants(tests, original)? {
        match outcome {
            Outcome::Killed => counts.killed += 1,
            Outcome::Passes(runner) => passing.push(runner),
            Outcome::Untried => counts.undecided += 1,
            Outcome::Dropped => {}
        }
    }
    counts.undecided += passing.len();
    let effort = Search::new(original, passing, source, evidence).run(duration)?;
    let (killed, undecided) = (counts.killed + effort.killed, counts.undecided - effort.killed);
    Ok(Counts { killed, undecided, inputs: effort.valid_inputs, ..counts })
}
