//! What the engine and the workflows tell a listener while they work.

use super::SolutionResult;
use crate::base::verdict::Verdict;
use crate::problem::{Problem, Solution};

pub enum Event<'a> {
    /// A stage begins, with its number of steps if that is known.
    Stage {
        doing: &'static str,
        steps: Option<usize>,
    },
    Step,
    Warning(&'a str),
    /// Before a whole run: the name of the test that failed last time, and its verdict now.
    LastFailure(&'a str, Verdict),
    /// These solutions are about to be judged.
    Judging(&'a Problem, &'a [Solution]),
    /// Solutions are announced in the order in which they were given.
    Judged(&'a SolutionResult<'a>),
}

pub trait Listener: Sync {
    fn on_event(&self, event: Event);
}
