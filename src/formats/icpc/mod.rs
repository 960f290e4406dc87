//! Loads an ICPC, Kattis or DOMjudge package, in the legacy format or that of 2025-09.

mod data;
mod folder;
mod generated;
mod generators;
mod manifest;
mod missing;
mod scoring;
mod submissions;

use std::path::Path;

use anyhow::{Context, Result, bail};

use self::manifest::Loader;
use super::package;
use crate::base::files;
use crate::formats::yaml;
use crate::problem::Problem;
use crate::toolchain::Languages;

pub fn load(folder: &Path, languages: &Languages) -> Result<Problem> {
    let manifest = folder.join("problem.yaml");
    let yaml = yaml::read(&manifest, &[])?;
    let is_legacy = match yaml::text(&yaml["problem_format_version"]).as_deref() {
        None | Some("legacy" | "legacy-icpc") => true,
        Some("2025-09" | "2025-09-draft" | "2023-07" | "2023-07-draft" | "draft") => false,
        Some(other) => bail!(
            "{}: the format version `{other}` is not supported; legacy and 2025-09 are",
            files::shown(&manifest)
        ),
    };
    let type_words = [yaml::words(&yaml["type"]), yaml::words(&yaml["validation"])].concat();
    let problem = package::blank(
        folder,
        &["statement", "problem_statement", "problem.pdf", "problem.html", "problem.txt"],
    );
    let mut loader = Loader {
        problem,
        languages,
        constants: manifest::constants(&yaml["constants"]),
        checker_args: yaml::words(&yaml["validator_flags"]),
        yaml,
        is_legacy,
        type_words,
        making: Default::default(),
    };
    loader.load_manifest().with_context(|| files::shown(&manifest))?;
    submissions::find_reference(&mut loader)?;
    data::load(&mut loader)?;
    submissions::load(&mut loader)?;
    Ok(loader.problem)
}
