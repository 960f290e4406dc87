//! Tries a checker program on outputs that cannot be right.

use anyhow::Result;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256StarStar;

use crate::base::data::Data;
use crate::check::CheckResult;
use crate::engine::{self, HelperFault, PreparedProblem, PreparedTest, ProblemPrograms};

/// Junk output is tried on at most this many tests, spread evenly over the problem's tests.
const TESTS_TRIED: usize = 12;

#[derive(Clone, Copy, PartialEq)]
enum Junk {
    Empty,
    Truncated,
    RandomBytes,
}

impl Junk {
    fn name(self) -> &'static str {
        match self {
            Self::Empty => "empty output",
            Self::Truncated => "truncated output",
            Self::RandomBytes => "random bytes",
        }
    }

    /// Makes a junk output. Returns `None` if the junk would be no different from `answer`.
    fn instead_of(self, answer: &[u8], seed: u64) -> Option<Vec<u8>> {
        let answer = answer.trim_ascii();
        match self {
            Self::Empty => (!answer.is_empty()).then(Vec::new),
            // Remove only whole tokens, because a shortened number may still be close enough.
            Self::Truncated => {
                let spaces: Vec<_> =
                    (0..answer.len()).filter(|&at| answer[at].is_ascii_whitespace()).collect();
                let end = spaces[spaces.len().checked_sub(1)? / 2];
                Some([&answer[..end], b"\n"].concat())
            }
            Self::RandomBytes => {
                let mut bytes = vec![0; 200];
                Xoshiro256StarStar::seed_from_u64(seed).fill_bytes(&mut bytes);
                Some(bytes)
            }
        }
    }
}

/// Why the checker does not accept `output` in full, if it does not.
pub fn why_rejected(
    programs: &ProblemPrograms,
    prepared_test: &PreparedTest,
    output: &Data,
) -> Result<Option<String>> {
    Ok(match engine::check_output(programs, prepared_test, output) {
        Ok(checked) => (!checked.ruling.accepts()).then_some(checked.reason.message),
        Err(error) => Some(error.downcast::<HelperFault>()?.to_string()),
    })
}

pub fn faults_on_junk(prepared: &PreparedProblem) -> Result<Vec<String>> {
    let programs = &prepared.programs;
    if !programs.problem.has_checker_program() || programs.problem.has_dialogue() {
        return Ok(Vec::new());
    }
    let mut faults = Vec::new();
    for junk in [Junk::Empty, Junk::Truncated, Junk::RandomBytes] {
        faults.extend(fault_on(prepared, junk)?);
    }
    Ok(faults)
}

fn fault_on(prepared: &PreparedProblem, junk: Junk) -> Result<Option<String>> {
    let programs = &prepared.programs;
    let step = prepared.tests.len().div_ceil(TESTS_TRIED).max(1);
    let tests = programs.problem.tests.iter().zip(&prepared.tests).step_by(step);
    let (mut accepted_on, mut ever_rejected) = (None, false);
    for (seed, (test, prepared_test)) in (0..).zip(tests) {
        let Some(prepared_test) = prepared_test else { continue };
        let Some(answer) = &prepared_test.answer else { continue };
        let Some(output) = junk.instead_of(&answer.bytes()?, seed) else { continue };
        match engine::check_output(programs, prepared_test, &Data::from(&output[..])) {
            Ok(checked) if checked.ruling == CheckResult::Right => {
                accepted_on = accepted_on.or(Some(&test.name))
            }
            Ok(_) => ever_rejected = true,
            Err(error) => {
                let crash = error.downcast::<HelperFault>()?;
                return Ok(Some(format!(
                    "the checker crashes on {}, which it should reject\n{}: {crash}",
                    junk.name(),
                    test.name
                )));
            }
        }
    }
    // If many outputs are right, a truncated one may be right by chance. So truncated output is a
    // fault only if the checker accepts it every time.
    let accepted_on = accepted_on.filter(|_| junk != Junk::Truncated || !ever_rejected);
    Ok(accepted_on.map(|test| format!("the checker accepts {} on {test}", junk.name())))
}
