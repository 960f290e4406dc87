//! Turns a problem from the Competitive Companion browser extension into a folder.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use super::samples::{self, Record, Sample};
use super::template::Template;
use crate::base::units::{Size, Time};
use crate::base::{files, text};

const LONGEST_NAME: usize = 60;
const MOST_SAMPLES: usize = 1000;

/// A problem as the extension sends it.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct CompanionProblem {
    pub name: String,
    group: Option<String>,
    url: Option<String>,
    interactive: Option<bool>,
    /// In milliseconds.
    time_limit: Option<f64>,
    /// In megabytes.
    memory_limit: Option<f64>,
    pub tests: Vec<Sample>,
    input: Option<Stream>,
    output: Option<Stream>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Stream {
    #[serde(rename = "type")]
    kind: String,
    file_name: Option<String>,
}

/// Where a received problem was saved, and the warnings about it.
pub struct Received {
    pub folder: PathBuf,
    pub change: Change,
    pub warnings: Vec<String>,
}

/// What receiving a problem did to its folder.
pub enum Change {
    Made,
    SamplesReplaced,
    Nothing,
}

impl CompanionProblem {
    pub fn parse(body: &[u8]) -> Result<Self> {
        // On one of its ports, the extension sends the word `json` before the JSON.
        let offer: Self = serde_json::from_slice(body.strip_prefix(b"json").unwrap_or(body))
            .context("it is not a problem from Competitive Companion")?;
        ensure!(offer.tests.len() <= MOST_SAMPLES, "it has more than {MOST_SAMPLES} samples");
        Ok(offer)
    }

    /// Saves the problem in a new folder under `home`, with a copy of `template`. If the problem is
    /// already there, only its samples change. If a different problem has the same name, a number is
    /// added to the new folder's name.
    pub fn save_in(&self, home: &Path, template: Option<Template>) -> Result<Received> {
        let (name, origin, mut warnings) = (folder_name(&self.name), self.statement(), Vec::new());
        // An interactive sample shows the two sides of a dialogue. It is kept out of `samples/`,
        // because running it as a test would give wrong verdicts.
        let inside = if self.interactive == Some(true) { "dialogues" } else { "samples" };
        let mut folder = home.join(&name);
        for number in 2.. {
            if !super::is_taken(&folder) {
                break;
            }
            let has_statement = || {
                fs::read(folder.join("statement.md"))
                    .is_ok_and(|own| own.starts_with(origin.as_bytes()))
            };
            if Record::read(&folder).map_or_else(has_statement, |record| record.origin == origin) {
                let update = samples::update(&folder, &origin, &self.tests, inside)?;
                let change =
                    if update.has_changed { Change::SamplesReplaced } else { Change::Nothing };
                return Ok(Received { folder, change, warnings: update.warnings });
            }
            folder = home.join(format!("{name}-{number}"));
        }
        let mut draft = samples::draft(&origin, &self.tests, inside)?;
        draft.push(("problem.toml".into(), self.manifest(&mut warnings).into()));
        draft.push(("statement.md".into(), origin.into()));
        draft.extend(template.into_iter().flat_map(|template| template.draft));
        super::create(&folder, &draft)?;
        Ok(Received { folder, change: Change::Made, warnings })
    }

    fn statement(&self) -> String {
        let plain = |text: &str| text::escape(text).replace('<', "&lt;").replace('[', "\\[");
        let origin = self.group.iter().chain(&self.url).map(|line| format!("\n{}\n", plain(line)));
        format!("# {}\n{}", plain(&self.name), origin.collect::<String>())
    }

    fn manifest(&self, warnings: &mut Vec<String>) -> String {
        let quoted = |text: &str| toml::Value::from(text).to_string();
        let mut manifest = format!("title = {}\n\n[limits]\n", quoted(&self.name));
        let time =
            self.time_limit.map(|ms| format!("{ms}ms")).filter(|time| time.parse::<Time>().is_ok());
        let memory = self
            .memory_limit
            .map(|mib| format!("{mib}MiB"))
            .filter(|size| size.parse::<Size>().is_ok());
        for (key, limit) in [("time", time), ("memory", memory)] {
            match limit {
                Some(limit) => manifest += &format!("{key} = {}\n", quoted(&limit)),
                None => {
                    warnings.push(format!("it has no usable {key} limit, so the default is used"))
                }
            }
        }
        manifest += "\n[checker]\n# tolerance = 1e-6\n";
        if self.interactive == Some(true) {
            manifest += "# interactor = \"interactor.cpp\"\n";
            warnings.push("it is interactive, so its samples are in dialogues/; it needs an interactor and tests".into());
        }
        let mut named = String::new();
        for (key, stream) in [("input", &self.input), ("output", &self.output)] {
            let Some(stream) = stream.as_ref().filter(|stream| !stream.kind.starts_with("std"))
            else {
                continue;
            };
            match stream.file_name.as_deref().filter(|name| files::is_plain_name(name)) {
                Some(name) => drop(writeln!(named, "{key} = {}", quoted(name))),
                None => warnings.push(format!(
                    "its {key} file has no plain name, so the standard stream is used"
                )),
            }
        }
        if named.is_empty() { manifest } else { format!("{manifest}\n[io]\n{named}") }
    }
}

/// `A. Two Sum?` becomes `a-two-sum`: only letters and digits are kept, of any script.
fn folder_name(title: &str) -> String {
    let title = title.to_lowercase();
    let words = title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let name: String = Vec::from_iter(words).join("-").chars().take(LONGEST_NAME).collect();
    match name.trim_end_matches('-') {
        "" => "problem".into(),
        // A folder with one of these names would be mistaken for part of its parent's layout.
        name @ ("test" | "tests" | "sample" | "samples" | "solutions" | "problems") => {
            format!("{name}-problem")
        }
        name => name.into(),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::testing::seeded;

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn any_title_gives_a_safe_name_and_reads_back(name in "(.|[./\\\\\n\0\"'-]){0,90}") {
            let folder = folder_name(&name);
            prop_assert!(files::is_plain_name(&folder) && folder.starts_with(char::is_alphanumeric) && folder.len() < 250);
            let offer = CompanionProblem::parse(serde_json::json!({"name": name, "tests": []}).to_string().as_bytes()).unwrap();
            let manifest: toml::Table = offer.manifest(&mut Vec::new()).parse().unwrap();
            prop_assert_eq!(manifest["title"].as_str(), Some(&*name));
        }
    }
}
