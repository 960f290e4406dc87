//! Derives a time limit from the accepted solutions, for packages that state none.

use std::time::Duration;

use anyhow::Result;

use super::prepare::add_terms;
use super::{Engine, Spacing, Task};
use crate::base::verdict::Verdict;
use crate::cache::Key;
use crate::problem::Problem;

impl Engine<'_> {
    /// Sets each problem's time limit if it is to be derived.
    pub fn derive_time_limits(&self, problems: &mut [Problem]) -> Result<()> {
        for problem in problems {
            let Some(derivation) = problem.limits.derivation else { continue };
            match self.slowest_accepted(problem)? {
                Some(slowest) => problem.limits.time = derivation.limit(slowest),
                None => {
                    problem.limits.time = Duration::from_secs(10);
                    problem.warnings.push("no accepted submission gives a time to derive the limit from, so it is 10 s; --time-limit sets another".into());
                }
            }
        }
        Ok(())
    }

    /// Measured once and remembered, so that the limit is the same from run to run.
    fn slowest_accepted(&self, problem: &Problem) -> Result<Option<Duration>> {
        let solutions = problem
            .solutions
            .iter()
            .flatten()
            .filter(|solution| solution.expect.sets_time_limit)
            .cloned()
            .collect();
        let cast = self.cast(&[Task { solutions, ..Task::for_tests(problem) }])?.remove(0)?;
        let cases: Vec<_> = self
            .prepare(&[&cast.jury], Spacing::Forgiven)?
            .into_iter()
            .flatten()
            .flatten()
            .collect();
        let contestants: Vec<_> =
            cast.entrants.iter().flat_map(|entrant| &entrant.contestant).collect();
        let mut key = contestants
            .iter()
            .fold(Key::new("times"), |key, contestant| key.with(contestant.program.digest));
        for case in &cases {
            key = add_terms(key.with(case.input.digest()?), &case.terms)?;
        }
        if let Some(known) = self.cache.note(&key) {
            return Ok(Some(known));
        }
        let queue: Vec<_> = contestants
            .iter()
            .flat_map(|contestant| cases.iter().map(move |case| (contestant, case)))
            .collect();
        let times = self.in_order("timing accepted solutions", &queue, |(contestant, case)| {
            let result = contestant.trial(&cast.jury, case)?;
            Ok(matches!(result.verdict, Verdict::Accepted | Verdict::WrongAnswer)
                .then_some(result.cpu))
        })?;
        let slowest = times.into_iter().flatten().max();
        slowest.iter().for_each(|slowest| self.cache.set_note(&key, slowest));
        Ok(slowest)
    }
}
