//! Runs the checks that come with a package: hashes of its tests, and tests of its programs.

use std::collections::HashMap;
use std::path::PathBuf;

use anyhow::Result;
use sha2::{Digest, Sha256};

use super::checker;
use crate::base::data::Data;
use crate::engine::{PreparedProblem, PreparedTest};
use crate::problem::SelfTest;
use crate::problem::SelfTestKind::{InvalidAnswer, InvalidInput, InvalidOutput, ValidOutput};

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
    for SelfTest { name, input, kind, settings } in &programs.problem.rules.self_tests {
        let [answer, output] = ["ans", "out"].map(|extension| input.with_extension(extension));
        let stored = |path: &PathBuf| Data::Written(path.clone());
        let why_rejected = |output: &PathBuf| {
            let [input, answer] = [input, &answer].map(|path| Data::Saved(path.clone()));
            let test = PreparedTest { input, answer: Some(answer), settings: settings.clone() };
            checker::why_rejected(programs, &test, &stored(output))
        };
        faults.extend(match kind {
            InvalidInput | InvalidAnswer if !has_every_validator => None,
            InvalidInput => programs
                .why_invalid(&stored(input), settings)?
                .is_none()
                .then(|| format!("no validator rejects {name}")),
            _ if programs.problem.has_dialogue() => None,
            InvalidAnswer => {
                let reason =
                    programs.why_answer_invalid(&stored(input), &stored(&answer), settings)?;
                (reason.is_none() && why_rejected(&answer)?.is_none())
                    .then(|| format!("no validator rejects the answer of {name}"))
            }
            InvalidOutput => {
                why_rejected(&output)?.is_none().then(|| format!("the checker accepts {name}"))
            }
            ValidOutput => {
                why_rejected(&output)?.map(|reason| format!("the checker rejects {name}\n{reason}"))
            }
        });
    }
    Ok(faults)
}
