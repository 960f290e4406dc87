//! Runs the checks that come with a package: hashes of its tests, and tests of its programs.

use std::collections::HashMap;

use anyhow::Result;
use sha2::{Digest, Sha256};

use super::checker;
use crate::base::data::Data;
use crate::engine::{PreparedProblem, PreparedTest};
use crate::problem::SelfTest;

/// Lists the files of this test whose hashes differ from those in `hash.json`.
pub fn hash_faults(
    hashes: &HashMap<String, String>,
    name: &str,
    test: &PreparedTest,
) -> Result<Vec<(String, String)>> {
    let mut faults = Vec::new();
    for (extension, data) in [("in", Some(&test.input)), ("out", test.answer.as_ref())] {
        let file = format!("{name}.{extension}");
        let as_stored = match data {
            Some(Data::Saved(path)) => Some(Data::Written(path.clone())),
            _ => None,
        };
        let mut matches = false;
        for data in data.into_iter().chain(&as_stored) {
            matches = matches || hashes.get(&file) == Some(&sha256(data)?);
        }
        if !matches {
            faults.push(("a hash differs from the one in hash.json".into(), file));
        }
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
    // If a validator is left out, the others may accept an invalid input. That is not a fault.
    let has_every_validator = !programs.problem.rules.has_skipped_validators;
    let mut faults = Vec::new();
    for SelfTest { name, input, output, settings } in &programs.problem.rules.self_tests {
        match output {
            None if has_every_validator => {
                let rejection = programs.why_invalid(&Data::Written(input.clone()), settings)?;
                faults.extend(rejection.is_none().then(|| format!("no validator rejects {name}")));
            }
            Some((answer, output, is_right)) if !programs.problem.has_dialogue() => {
                let [input, answer] = [input, answer].map(|path| Data::Saved(path.clone()));
                let test = PreparedTest { input, answer: Some(answer), settings: settings.clone() };
                let reason =
                    checker::why_rejected(programs, &test, &Data::Written(output.clone()))?;
                faults.extend(match (reason, is_right) {
                    (None, false) => Some(format!("the checker accepts {name}")),
                    (Some(reason), true) => Some(format!("the checker rejects {name}\n{reason}")),
                    _ => None,
                });
            }
            _ => {}
        }
    }
    Ok(faults)
}
