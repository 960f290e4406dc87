//! The checks that packages bring with them: hashes of their tests, and tests of their programs.

use std::collections::HashMap;

use anyhow::Result;
use sha2::{Digest, Sha256};

use super::checker;
use crate::base::data::Data;
use crate::engine::{PreparedProblem, PreparedTest};
use crate::problem::SelfTest;

/// What differs from `hash.json` for this test.
pub fn hash_faults(
    hashes: &HashMap<String, String>,
    name: &str,
    case: &PreparedTest,
) -> Result<Vec<(String, String)>> {
    let mut faults = Vec::new();
    for (extension, data) in [("in", Some(&case.input)), ("out", case.answer.as_ref())] {
        let file = format!("{name}.{extension}");
        let as_stored = if let Some(Data::Saved(path)) = data {
            Some(Data::Written(path.clone()))
        } else {
            None
        };
        let mut matches = false;
        for data in data.into_iter().chain(&as_stored) {
            matches = matches || hashes.get(&file) == Some(&sha256(data)?);
        }
        faults
            .extend((!matches).then(|| ("a hash differs from the one in hash.json".into(), file)));
    }
    Ok(faults)
}

fn sha256(data: &Data) -> Result<String> {
    let mut hasher = Sha256::new();
    data.for_each_chunk(|chunk| {
        hasher.update(chunk);
        Ok(())
    })?;
    Ok(hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect())
}

pub fn self_test_faults(prepared: &PreparedProblem) -> Result<Vec<String>> {
    let programs = &prepared.programs;
    // With a validator left out, an invalid input may well get through.
    let has_every_validator = !programs.problem.rules.lacks_validators;
    let mut faults = Vec::new();
    for SelfTest { name, input, output, settings } in &programs.problem.rules.self_tests {
        let case = |answer| PreparedTest {
            input: Data::Saved(input.clone()),
            answer,
            settings: settings.clone(),
        };
        faults.extend(match output {
            None if has_every_validator
                && programs.why_invalid(&Data::Written(input.clone()), settings)?.is_none() =>
            {
                Some(format!("no validator rejects {name}"))
            }
            Some((answer, output, is_right)) if !programs.problem.has_dialogue() => {
                match (
                    checker::complaint(
                        programs,
                        &case(Some(Data::Saved(answer.clone()))),
                        &Data::Written(output.clone()),
                    )?,
                    is_right,
                ) {
                    (None, false) => Some(format!("the checker accepts {name}")),
                    (Some(reason), true) => Some(format!("the checker rejects {name}\n{reason}")),
                    _ => None,
                }
            }
            _ => None,
        });
    }
    Ok(faults)
}
