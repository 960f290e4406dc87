//! Keeps the best input so far, and spends trials only on new candidates that are simpler.

use std::cmp::Ordering;
use std::collections::HashSet;

/// The total number of trials for all passes that only simplify values.
const SIMPLIFY_TRIALS: usize = 2500;
/// A pass ends after building this many bytes of candidates without a trial, because the caller can
/// stop the search only during a trial.
const IDLE_BYTES: usize = 8 << 20;

/// The outcome of running the solution on a candidate.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ShrinkStep {
    /// The solution fails in the same way as on the original input.
    Fails,
    Passes,
    /// Stop shrinking, and return the best input so far.
    Stop,
}

/// The state of shrinking: the best input, the candidates seen, and the trials left.
pub struct Search<'a> {
    pub best: Vec<u8>,
    still_fails: &'a mut dyn FnMut(&[u8]) -> ShrinkStep,
    offered: HashSet<blake3::Hash>,
    stopped: bool,
    simplify_left: usize,
    is_simplifying: bool,
    pass_trials_left: usize,
    idle_bytes: usize,
}

impl<'a> Search<'a> {
    pub fn new(input: &[u8], still_fails: &'a mut dyn FnMut(&[u8]) -> ShrinkStep) -> Self {
        Self {
            best: input.into(),
            still_fails,
            offered: HashSet::new(),
            stopped: false,
            simplify_left: SIMPLIFY_TRIALS,
            is_simplifying: false,
            pass_trials_left: usize::MAX,
            idle_bytes: 0,
        }
    }

    /// Starts a pass that removes things, with a limit on its trials.
    pub fn start_cutting(&mut self, trials: usize) {
        (self.is_simplifying, self.pass_trials_left, self.idle_bytes) = (false, trials, 0);
    }

    /// Starts a pass that only simplifies values.
    /// The pass gets half of the remaining trials, so that later passes get some too.
    pub fn start_simplifying(&mut self) {
        (self.is_simplifying, self.pass_trials_left) = (true, self.simplify_left / 2);
        self.idle_bytes = 0;
    }

    /// Into how many pieces the next pass should cut. Trying every element of a long input again is
    /// worth the time only if the last cuts improved on `before`.
    pub fn next_pieces(&self, before: &[u8]) -> usize {
        if self.best == before { 48 } else { usize::MAX }
    }

    pub fn is_pass_over(&self) -> bool {
        self.stopped
            || self.pass_trials_left == 0
            || self.idle_bytes > IDLE_BYTES.max(40 * self.best.len())
    }

    /// Makes the candidate the best input if it is simpler, new, valid and still failing.
    /// `check` returns `None` for an invalid candidate.
    pub fn offer<T>(
        &mut self,
        candidate: Option<Vec<u8>>,
        check: impl FnOnce(&[u8]) -> Option<T>,
    ) -> Option<T> {
        self.idle_bytes += self.best.len() + 64;
        let candidate = candidate.filter(|candidate| is_simpler(candidate, &self.best))?;
        if self.is_pass_over() || !self.offered.insert(blake3::hash(&candidate)) {
            return None;
        }
        let checked = check(&candidate)?;
        self.idle_bytes = 0;
        self.pass_trials_left -= 1;
        self.simplify_left -= usize::from(self.is_simplifying);
        match (self.still_fails)(&candidate) {
            ShrinkStep::Fails => {
                self.best = candidate;
                return Some(checked);
            }
            ShrinkStep::Passes => {}
            ShrinkStep::Stop => self.stopped = true,
        }
        None
    }
}

/// Simpler means fewer tokens, then fewer bytes, then earlier in byte order.
/// An input cannot get simpler forever, so shrinking always ends.
fn is_simpler(candidate: &[u8], best: &[u8]) -> bool {
    let size = |text: &[u8]| (memchr::memchr2_iter(b' ', b'\n', text).count(), text.len());
    let by_bytes = || candidate.iter().map(letter_rank).cmp(best.iter().map(letter_rank));
    // Ignore the final newline, or an input without one would look shorter than its rewritten form.
    let (candidate_size, best_size) =
        (size(without_newline(candidate)), size(without_newline(best)));
    candidate_size.cmp(&best_size).then_with(by_bytes) == Ordering::Less
}

fn without_newline(text: &[u8]) -> &[u8] {
    text.strip_suffix(b"\n").unwrap_or(text)
}

/// Orders letters by byte value, but puts `.` first, because it usually means an empty grid cell.
pub fn letter_rank(&letter: &u8) -> u8 {
    if letter == b'.' { 0 } else { letter }
}
