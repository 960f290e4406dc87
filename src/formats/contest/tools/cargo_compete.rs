//! Reads the `testcases/NAME.yml` files of cargo-compete.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use serde_json::Value;

use super::suite::{Case, Need, Stated, Suite, pairs_by_pattern};
use crate::base::files;
use crate::base::units::Time;
use crate::check::{Comparison, Mode, Tolerance};
use crate::formats::yaml;

pub fn read(path: &Path) -> Result<Suite> {
    let (written, mut suite) = (yaml::read(path, &[])?, Suite::default());
    match written["type"].as_str() {
        Some("Batch" | "Unsubmittable") => {}
        Some("Interactive") => suite.needs = Some(Need::Interactor),
        _ => bail!("its `type` must be Batch or Interactive"),
    }
    let mut comparison = |rule: &Value| {
        if !rule["Checker"].is_null() {
            suite.needs = Some(Need::Checker);
            return Ok(None);
        }
        comparison_of(rule)
    };
    let mut stated = Stated {
        comparison: comparison(&written["match"])?,
        time: time_of(&written)?,
        ..Stated::default()
    };
    let listed = |key: &str| written[key].as_array().into_iter().flatten();
    let mut cases = Vec::new();
    for (number, case) in (1..).zip(listed("cases")) {
        cases.push(Case {
            name: yaml::text(&case["name"]).unwrap_or(number.to_string()),
            input: yaml::text(&case["in"])
                .with_context(|| format!("case {number} has no `in`"))?
                .into(),
            answers: Vec::from_iter(yaml::text(&case["out"]).map(Into::into)),
            comparison: comparison(&case["match"])?,
        });
    }
    // The judge has one time limit for all tests, so it takes the most generous.
    for own in listed("cases").chain(listed("extend")) {
        stated.time = stated.time.max(time_of(own)?);
    }
    for more in listed("extend").filter(|more| more["type"] == "Text") {
        let [folder, inputs, answers] =
            ["path", "in", "out"].map(|key| more[key].as_str().unwrap_or_default());
        suite
            .files
            .extend(pairs_by_pattern(&files::folder_of(path).join(folder), [inputs, answers])?);
    }
    Ok(Suite { cases, stated, ..suite })
}

/// Reads a time such as `2s 500ms`.
fn time_of(map: &Value) -> Result<Option<Duration>> {
    let Some(text) = yaml::text(&map["timelimit"]) else { return Ok(None) };
    let parts = text.split_whitespace().map(|part| part.parse::<Time>().ok().map(|time| time.0));
    parts
        .sum::<Option<Duration>>()
        .with_context(|| format!("`{text}` is not a time; write it like 2s"))
        .map(Some)
}

fn comparison_of(rule: &Value) -> Result<Option<Comparison>> {
    let error = |key: &str| {
        let text = yaml::text(&rule["Float"][key]);
        text.map(|text| text.parse().with_context(|| format!("`{key}` must be a number")))
            .transpose()
    };
    let (mode, tolerance) = match rule.as_str() {
        None if rule.is_null() => return Ok(None),
        None if rule["Float"].is_object() => {
            let (absolute, relative) =
                (error("absolute_error")?.or(Some(0.0)), error("relative_error")?);
            (Mode::Tokens, Some(Tolerance::Icpc { absolute, relative }))
        }
        Some("Exact") => (Mode::Exact, None),
        Some("Lines") => (Mode::Lines, None),
        Some("SplitWhitespace") => (Mode::Tokens, None),
        _ => bail!("`match` must be Exact, Lines, SplitWhitespace, Float or Checker"),
    };
    Ok(Some(Comparison { mode, tolerance, ignore_case: false }))
}

/// The file for `source` by the settings in `Cargo.toml` and `compete.toml`, if it exists.
pub fn configured_suite(source: &Path) -> Option<PathBuf> {
    source.extension().filter(|own| *own == "rs")?;
    let nearest = |name: &str| {
        let path =
            source.ancestors().map(|folder| folder.join(name)).find(|path| path.is_file())?;
        Some((
            std::fs::read_to_string(&path).ok()?.parse::<toml::Table>().ok()?,
            files::folder_of(&path).to_owned(),
        ))
    };
    let (manifest, package) = nearest("Cargo.toml")?;
    let manifest = serde_json::to_value(manifest).ok()?;
    let has_source = |bin: &&Value| {
        bin["path"].as_str().is_some_and(|path| files::normalized(&package.join(path)) == source)
    };
    let bin = manifest["bin"].as_array().into_iter().flatten().find(has_source);
    let name = bin.and_then(|bin| yaml::text(&bin["name"])).unwrap_or(files::stem_of(source));
    // An entry's key is the binary's name, or in older packages its alias.
    let mut entries = yaml::entries(&manifest["package"]["metadata"]["cargo-compete"]["bin"]);
    let (key, entry) =
        entries.find(|(key, entry)| entry["name"].as_str().unwrap_or(key) == name)?;
    let alias = entry["alias"].as_str().unwrap_or(key);
    let settings = nearest("compete.toml");
    let template = settings.as_ref().and_then(|(settings, _)| settings.get("test-suite")?.as_str());
    let mut pieces = template.unwrap_or("testcases/{{ bin_alias }}.yml").split("{{");
    let mut path = pieces.next()?.to_owned();
    for piece in pieces {
        let (inside, rest) = piece.split_once("}}")?;
        let value = match inside.split('|').next()?.trim() {
            "manifest_dir" => package.to_str()?,
            "bin_name" => &name,
            "bin_alias" | "problem" => alias,
            "contest" => manifest["package"]["name"].as_str()?,
            _ => return None,
        };
        path += &if inside.contains("kebabcase") {
            value.to_lowercase().replace('_', "-")
        } else {
            value.into()
        };
        path += rest;
    }
    let bases = [Some(&package), settings.as_ref().map(|(_, folder)| folder)];
    bases
        .into_iter()
        .flatten()
        .map(|base| files::normalized(&base.join(&path)))
        .find(|path| path.is_file())
}
