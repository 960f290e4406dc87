//! Reads the files in which tools keep the settings of a problem that has its own folder.

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde_json::Value;

use super::suite::{Need, Stated, Suite, pairs_by_pattern, read_json};
use crate::base::files;
use crate::check::{Comparison, Tolerance};

/// The settings in `folder`, each with the file that it is from.
pub fn read(folder: &Path) -> Vec<(PathBuf, Suite)> {
    type Read = fn(&Path, &Value) -> Result<Suite>;
    let readers: [(&str, Read); 2] =
        [("metadata.json", atcoder_tools), ("attic/config.json", acmx)];
    let existing = readers
        .into_iter()
        .map(|(name, read)| (folder.join(name), read))
        .filter(|(path, _)| path.is_file());
    let read = existing.map(|(path, read)| {
        // The tests do not depend on these files, so the run goes on.
        let suite = read_json(&path).and_then(|json| read(folder, &json)).unwrap_or_else(|error| {
            let warning = format!(
                "any limits or tolerance in {} are not used, because it cannot be read: {error:#}",
                files::shown(&path)
            );
            Suite { warnings: vec![warning], ..Suite::default() }
        });
        (path, suite)
    });
    read.collect()
}

fn atcoder_tools(folder: &Path, json: &Value) -> Result<Suite> {
    let mut suite =
        Suite { stated: Stated::limits(json["timeout_ms"].as_f64(), None), ..Suite::default() };
    let judge = &json["judge"];
    match judge["judge_type"].as_str() {
        Some("decimal") => {
            let kind = judge["error_type"].as_str().unwrap_or("absolute_or_relative");
            let [absolute, relative] = ["absolute", "relative"]
                .map(|word| judge["diff"].as_f64().filter(|_| kind.contains(word)));
            let tolerance = Some(Tolerance::Icpc { absolute, relative });
            suite.stated.comparison = Some(Comparison { tolerance, ..Comparison::default() });
        }
        Some("interactive") => suite.needs = Some(Need::Interactor),
        Some("multisolution" | "other") => suite.needs = Some(Need::Checker),
        _ => {}
    }
    if let [Some(inputs), Some(answers)] =
        ["sample_in_pattern", "sample_out_pattern"].map(|key| json[key].as_str())
    {
        suite.files = pairs_by_pattern(folder, [inputs, answers])?;
    }
    Ok(suite)
}

fn acmx(_: &Path, json: &Value) -> Result<Suite> {
    let sent = &json["companionConfig"]["value"];
    let stated = Stated::limits(sent["timeLimit"].as_f64(), sent["memoryLimit"].as_f64());
    Ok(Suite { stated, ..Suite::default() })
}
