//! Writes the samples of a received problem, and replaces them when the problem is sent again.
//!
//! A hidden file records what was received. So a sample that the user has added or edited can be
//! told from one that the organisers have corrected.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::Draft;
use crate::base::data::Data;
use crate::base::files;

const RECORD: &str = ".received.json";

/// A sample input and its answer.
#[derive(Deserialize)]
pub struct Sample {
    input: String,
    output: String,
}

/// What was received for one problem.
#[derive(Default, PartialEq, Serialize, Deserialize)]
pub struct Record {
    /// The problem's title, contest and address.
    pub origin: String,
    samples: Vec<Saved>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Saved {
    /// The files are `NUMBER.in` and `NUMBER.ans`.
    number: usize,
    digest: String,
}

/// What sending a problem again has changed.
#[derive(Default)]
pub struct Update {
    pub has_changed: bool,
    pub warnings: Vec<String>,
}

impl Sample {
    fn files(&self, inside: &str, number: usize) -> Draft {
        names(inside, number)
            .into_iter()
            .zip([&self.input, &self.output].map(|text| text.clone().into()))
            .collect()
    }

    fn digest(&self) -> String {
        digest_of([&self.input, &self.output].map(|text| text.replace("\r\n", "\n")))
    }
}

impl Record {
    pub fn read(folder: &Path) -> Option<Self> {
        serde_json::from_slice(&fs::read(folder.join(RECORD)).ok()?).ok()
    }
}

/// The files for the samples of a new problem. They go into the subfolder `inside`.
pub fn draft(origin: &str, samples: &[Sample], inside: &str) -> Result<Draft> {
    let numbered = || (1..).zip(samples);
    let saved = numbered().map(|(number, sample)| Saved { number, digest: sample.digest() });
    let record = serde_json::to_vec(&Record { origin: origin.into(), samples: saved.collect() })?;
    Ok(numbered()
        .flat_map(|(number, sample)| sample.files(inside, number))
        .chain([(RECORD.into(), record)])
        .collect())
}

/// Replaces the samples in `folder` that are still as they were received. All other files stay.
pub fn update(folder: &Path, origin: &str, samples: &[Sample], inside: &str) -> Result<Update> {
    let paths = |number| names(inside, number).map(|name| folder.join(name));
    let on_disk = |number| {
        let [input, answer] = paths(number).map(|path| Data::Saved(path).bytes().ok());
        Some(digest_of([input?, answer?]))
    };
    let (before, mut update) = (Record::read(folder), Update::default());
    let digests = Vec::from_iter(samples.iter().map(Sample::digest));
    // A folder with no record may have been edited in any way, so nothing in it is replaced.
    let present = (1..).map_while(|number| Some(Saved { number, digest: on_disk(number)? }));
    let known = before.as_ref().map_or_else(|| present.collect(), |record| record.samples.clone());
    let (mut kept, outdated): (Vec<_>, Vec<_>) =
        known.into_iter().partition(|saved| digests.contains(&saved.digest));
    for Saved { number, digest } in outdated {
        if before.is_some() && on_disk(number) == Some(digest) {
            // Remove the answer first, because an answer with no input is an error.
            for path in paths(number).iter().rev() {
                fs::remove_file(path)
                    .with_context(|| format!("cannot remove {}", files::shown(path)))?;
            }
            update.has_changed = true;
        } else if paths(number)[0].exists() {
            update.warnings.push(format!("{inside}/{number}.in is no longer a sample, but you may have edited it, so it stays"));
        }
    }
    for (sample, digest) in samples.iter().zip(digests) {
        if kept.iter().any(|saved| saved.digest == digest) {
            continue;
        }
        let is_free = |number: &usize| {
            kept.iter().all(|saved| saved.number != *number)
                && !paths(*number).iter().any(|path| super::is_taken(path))
        };
        let number = (1..).find(is_free).context("every name for the sample is taken")?;
        fs::create_dir_all(folder.join(inside))?;
        for (name, content) in sample.files(inside, number) {
            files::create_atomically(&folder.join(name), &content)?;
        }
        kept.push(Saved { number, digest });
        update.has_changed = true;
    }
    let after = Record { origin: origin.into(), samples: kept };
    if before.as_ref() != Some(&after) {
        files::write_atomically(&folder.join(RECORD), &serde_json::to_vec(&after)?)?;
    }
    Ok(update)
}

fn names(inside: &str, number: usize) -> [String; 2] {
    ["in", "ans"].map(|ending| format!("{inside}/{number}.{ending}"))
}

fn digest_of(texts: [impl AsRef<[u8]>; 2]) -> String {
    let [input, answer] = texts.map(|text| blake3::hash(text.as_ref()).to_hex());
    format!("{}-{}", &input[..16], &answer[..16])
}
