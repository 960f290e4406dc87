//! Replaces a problem's tests with inputs of doubling size, and makes them.

use std::cmp::Reverse;
use std::sync::Arc;

use anyhow::{Context, Result};

use crate::engine::{self, Engine, PreparedTest, ProblemPrograms, Spacing};
use crate::problem::{Origin, Problem, Recipe};

/// Replaces the tests with scaled copies of the largest generated test (the first, in a tie).
/// Returns the generator call that makes the largest copy.
pub fn plan(problem: &mut Problem, largest: Option<u64>) -> Result<String> {
    let scalable = problem.tests.iter().filter_map(|test| match &test.input {
        Origin::Generated { recipe, seed }
            if recipe.generator.is_none() || recipe.takes("{size}") =>
        {
            Some((Recipe::clone(recipe), *seed))
        }
        _ => None,
    });
    let from_format =
        problem.format.as_ref().map(|format| (Recipe::plain(None, format.rules.largest_size()), 0));
    let (recipe, seed) = scalable.min_by_key(|(recipe, _)| Reverse(recipe.size)).or(from_format).context(
        "nothing here makes inputs of a given size; add [[tests]] whose `args` have {size}, or pass --format or --gen",
    )?;
    let largest = largest.unwrap_or(recipe.size).max(1);
    // Put the largest size first. A failure there is an error, but a generator may refuse tiny
    // sizes.
    let sizes = std::iter::successors(Some(largest), |&size| (size > 1).then(|| size.div_ceil(2)));
    let test = |size| {
        let input = Origin::Generated { recipe: Arc::new(Recipe { size, ..recipe.clone() }), seed };
        problem.extra_test(format!("size {size}"), input)
    };
    problem.tests = sizes.map(test).collect();
    Ok(recipe.describe(seed, largest))
}

/// Returns each size that can be made, with its test, smallest first.
pub fn prepare(engine: &Engine, programs: &ProblemPrograms) -> Result<Vec<(u64, PreparedTest)>> {
    let mut inputs = Vec::new();
    let results = engine::prepare_tests(engine, &[programs], Spacing::Lenient)?.remove(0);
    for (test, prepared) in programs.problem.tests.iter().zip(results) {
        match (prepared, &test.input) {
            (Ok(prepared), Origin::Generated { recipe, .. }) => {
                inputs.push((recipe.size, prepared))
            }
            (Err(error), _) if inputs.is_empty() => return Err(error),
            (prepared, _) => {
                let reason = prepared.err().map(|error| format!("{error:#}")).unwrap_or_default();
                engine.warn(&format!("{} and below are left out: {reason}", test.name));
                break;
            }
        }
    }
    if let [(_, largest), .., (_, smallest)] = &inputs[..]
        && largest.input.digest()? == smallest.input.digest()?
    {
        engine.warn("every size gives the same input; the generator should read its size");
    }
    if programs.problem.needs_answers() && programs.problem.reference.is_none() {
        engine.warn("there is no reference, so the answers are not checked");
    }
    inputs.reverse();
    Ok(inputs)
}
