//! Checks the tests themselves: their answers, their generators, and what they cover.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use indexmap::IndexMap;

use super::{Review, checker, package};
use crate::base::data::Data;
use crate::base::{files, text};
use crate::engine::{self, PreparedProblem, PreparedTest, ProblemPrograms};
use crate::input::Reached;
use crate::problem::{Answer, Origin, Recipe, Test};
use crate::sandbox;

/// How long to wait before generating a test again. A generator that is seeded from the clock
/// repeats its output within one second, which would hide the fault.
const CLOCK_TICK: Duration = Duration::from_millis(1050);

/// What the checks found about one test.
#[derive(Default)]
pub struct Inspection {
    /// Each fault, with the details for this test.
    faults: Vec<(String, String)>,
    digest: Option<blake3::Hash>,
    reached: Reached,
    has_carriage_return: bool,
}

pub fn inspect(prepared: &PreparedProblem, index: usize) -> Result<Inspection> {
    let programs = &prepared.programs;
    let (test, Some(data)) = (&programs.problem.tests[index], &prepared.tests[index]) else {
        return Ok(Inspection::default());
    };
    let digest = data.input.digest()?;
    let mut inspection = Inspection { digest: Some(digest), ..Inspection::default() };
    if let Some(format) = &programs.problem.format {
        inspection.reached = format.rules.validate(&data.input.bytes()?).unwrap_or_default();
    }
    if programs.problem.rules.keeps_bytes {
        data.input.for_each_chunk(|chunk| {
            inspection.has_carriage_return |= memchr::memchr(b'\r', chunk).is_some();
            Ok(())
        })?;
    }
    if let Some(hashes) = &programs.problem.rules.hashes {
        // Matching hashes also prove that the generator is repeatable.
        inspection.faults.extend(package::hash_faults(hashes, &test.name, data)?);
    } else if let Origin::Generated { recipe, seed } = &test.input
        && let Some(generator) = &recipe.generator
        && generate_again(programs, recipe, *seed, &data.input)? != digest
    {
        let fault = format!(
            "the generator {} gives different output for the same seed; seed it from its arguments alone",
            files::shown(generator)
        );
        inspection.faults.push((fault, recipe.describe(*seed, recipe.size)));
    }
    if let Some(answer) = &data.answer
        && let Some(reason) = programs.why_answer_invalid(&data.input, answer, &data.settings)?
    {
        inspection
            .faults
            .push(("an answer is not valid".into(), format!("{}: {reason}", test.name)));
    }
    inspection.faults.extend(answer_fault(programs, test, data, digest)?);
    Ok(inspection)
}

fn generate_again(
    programs: &ProblemPrograms,
    recipe: &Recipe,
    seed: u32,
    first: &Data,
) -> Result<blake3::Hash> {
    if let Data::Written(path) = first {
        let age = path.metadata()?.modified()?.elapsed().unwrap_or_default();
        std::thread::sleep(CLOCK_TICK.saturating_sub(age));
    }
    let file = sandbox::memory_file()?;
    programs.generate(recipe, seed, recipe.size, &file)?;
    Data::Unnamed(Arc::new(file)).digest()
}

fn answer_fault(
    programs: &ProblemPrograms,
    test: &Test,
    data: &PreparedTest,
    digest: blake3::Hash,
) -> Result<Option<(String, String)>> {
    // Skip packages. Their reference is judged as a solution, and their answer files need not be
    // valid outputs.
    let is_comparable = !programs.problem.has_dialogue() && !programs.problem.rules.is_package;
    let Some(answer) = data.answer.as_ref().filter(|_| is_comparable) else {
        return Ok(None);
    };
    let fixed = match &test.answer {
        Answer::File(path) if programs.problem.reference.is_some() => Some(path),
        _ => None,
    };
    let output = match fixed {
        Some(_) => engine::reference_answer(programs, &data.input, digest, &data.settings)
            .with_context(|| format!("cannot answer {}", test.name))?,
        None => answer.clone(),
    };
    let by_reference = PreparedTest { answer: Some(output.clone()), ..data.clone() };
    if let Some(reason) = checker::why_rejected(programs, &by_reference, &output)? {
        let details = format!("{}: {reason}", test.name);
        return Ok(Some(("the checker rejects the reference's output".into(), details)));
    }
    let Some(path) = fixed else { return Ok(None) };
    // Check in both directions. When an output is better than the answer, a checker may report an
    // error, but may also accept the output.
    let reason = match checker::why_rejected(programs, data, &output)? {
        None if programs.problem.has_checker_program() => {
            checker::why_rejected(programs, &by_reference, answer)?
        }
        reason => reason,
    };
    Ok(reason.map(|reason| (format!("the reference contradicts {}", files::shown(path)), reason)))
}

pub fn sum_up(review: &mut Review, inspections: Vec<Inspection>) {
    let problem = review.problem;
    let mut faults: IndexMap<String, Vec<String>> = IndexMap::new();
    let mut first_with = HashMap::new();
    let mut reached = Reached::default();
    let mut with_cr = Vec::new();
    for (test, inspection) in problem.tests.iter().zip(inspections) {
        for (fault, details) in inspection.faults {
            faults.entry(fault).or_default().push(details);
        }
        with_cr.extend(inspection.has_carriage_return.then(|| test.name.clone()));
        reached.merge(&inspection.reached);
        if let Some(digest) = inspection.digest {
            let first = *first_with.entry(digest).or_insert(&test.name);
            if *first != test.name {
                review.warnings.push(format!("{} is a duplicate of {first}", test.name));
            }
        }
    }
    if !with_cr.is_empty() {
        let names = text::first_few(with_cr.len(), with_cr.into_iter());
        review.warnings.push(format!(
            "solutions will read a carriage return (CR) in {names}; save tests with LF line ends"
        ));
    }
    review.faults.extend(faults.into_iter().map(|(fault, tests)| match tests.len() - 1 {
        0 => format!("{fault}\n{}", tests[0]),
        more => format!("{fault}\n{}\nand {more} more", tests[0]),
    }));
    if let Some(format) = &problem.format {
        review.warnings.extend(format.rules.unreached(&reached));
    }
}
