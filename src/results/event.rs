//! What the engine and the workflows tell a listener while they work.

use super::SolutionResult;
use crate::base::verdict::Verdict;
use crate::problem::{Problem, Solution};

/// A step of progress, a result or a warning, for showing to the user.
pub enum Event<'a> {
    /// A stage begins, with its number of steps if that is known.
    Stage {
        doing: &'static str,
        steps: Option<usize>,
    },
    Step,
    Warning(&'a str),
    /// Sent before a full run: the name of the test that failed last time, and its verdict now.
    LastFailure(&'a str, Verdict),
    /// These solutions are about to be judged.
    Judging(&'a Problem, &'a [Solution]),
    /// A solution has been judged. These events come in the order in which the solutions were
    /// given.
    Judged(&'a SolutionResult<'a>),
}

/// Receives events, from any thread.
pub trait Listener: Sync {
    fn on_event(&self, event: Event);
}
