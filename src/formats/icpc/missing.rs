//! Finds signs that some of a package's tests are missing, or would not be judged.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::folder::Folder;
use crate::base::data::Data;
use crate::base::{files, text};
use crate::formats::yaml;
use crate::problem::Problem;

/// Records missing and unused tests in `problem`. `root` holds the tests that are judged, and
/// `strays` are the inputs elsewhere in `data/`. `obstacle` says why a listed test could not be made.
pub fn look_for(
    problem: &mut Problem,
    root: &Folder,
    strays: Vec<PathBuf>,
    obstacle: Option<String>,
) {
    let secret = root.folders().find(|folder| folder.name == "secret");
    let plan = problem.folder.join("generators/generators.yaml");
    let planned = yaml::read(&plan, &[]).unwrap_or_else(|error| {
        problem.warnings.push(format!("the tests may be incomplete: {error:#}"));
        Value::Null
    });
    let advice = obstacle.clone().unwrap_or("make them with `bt generate` from BAPCtools".into());
    let ungenerated = ["sample", "secret"].into_iter().find_map(|name| {
        let found =
            root.folders().find(|folder| folder.name == name).map_or(0, |own| own.tests().len());
        let listed: usize =
            entries_of(&planned).filter(|(own, _)| *own == name).map(|(_, node)| count(node)).sum();
        (found < listed).then(|| {
            format!(
                "{} lists {} for data/{name}, which holds {found}; {advice}",
                files::shown(&plan),
                text::count(listed, "test")
            )
        })
    });
    if let Some(name) = first_unmade(&planned, root).filter(|_| ungenerated.is_none()) {
        problem.warnings.push(format!(
            "{} lists the test {name}, which is not in data/; make it with `bt generate` from BAPCtools",
            files::shown(&plan)
        ));
    }
    let unreadable = secret.and_then(first_unreadable).map(|path| {
        format!("{} belongs to no .in file; add or unpack its input", files::shown(path))
    });
    let has_secret_tests = secret.is_some_and(|secret| !secret.tests().is_empty());
    let absent = (!has_secret_tests).then(|| {
        let advice = obstacle.as_deref().unwrap_or("add them, or run the script that makes them");
        format!("there is no test in data/secret; {advice}")
    });
    problem.rules.missing_tests = ungenerated
        .or(unreadable)
        .or(absent)
        .or(obstacle.filter(|cause| cause.starts_with("secret/")));

    let left_out = not_among(root, strays);
    if !left_out.is_empty() {
        let names = text::first_few(left_out.len(), left_out.iter().map(|path| files::shown(path)));
        let warning =
            format!("not judged, as only data/sample and data/secret hold tests: {names}");
        problem.warnings.push(warning);
    }
}

fn first_unreadable(folder: &Folder) -> Option<&PathBuf> {
    folder.unreadable.first().or_else(|| folder.folders().find_map(first_unreadable))
}

/// The `strays` that match no judged test by link or by content. Groups often link to a shared
/// folder of tests, or copy from it.
fn not_among(root: &Folder, mut strays: Vec<PathBuf>) -> Vec<PathBuf> {
    let judged = || root.tests().into_iter().map(|(_, input, _)| input);
    if !strays.is_empty() {
        let real = HashSet::<_>::from_iter(judged().flat_map(|path| path.canonicalize()));
        strays.retain(|path| !path.canonicalize().is_ok_and(|path| real.contains(&path)));
    }
    if !strays.is_empty() {
        let digest = |path: &Path| Data::Written(path.into()).digest().ok();
        let contents = HashSet::<_>::from_iter(judged().map(|path| digest(path)));
        strays.retain(|path| !contents.contains(&digest(path)));
    }
    strays
}

/// What a folder of generators.yaml lists under `data`, as a map or as a list of maps.
fn entries_of(folder: &Value) -> impl Iterator<Item = (&String, &Value)> {
    let numbered = folder["data"].as_array().into_iter().flatten();
    yaml::entries(&folder["data"]).chain(numbered.flat_map(yaml::entries))
}

/// The first named test that `plan` lists and that `folder` lacks. The names in `data/` may have a
/// number before them, and a number after them if the entry has a `count`.
fn first_unmade(plan: &Value, folder: &Folder) -> Option<String> {
    let fits = |path: &str, name: &str| {
        let name = name.trim_end_matches(".in");
        let own = path.rsplit('/').next().unwrap_or(path);
        let is_numbering = |text: &str| text.chars().all(|c| c.is_ascii_digit() || c == '-');
        own.match_indices(name)
            .any(|(at, _)| is_numbering(&own[..at]) && is_numbering(&own[at + name.len()..]))
    };
    let is_judged = |name: &str| !folder.name.is_empty() || ["sample", "secret"].contains(&name);
    let mut named = entries_of(plan)
        .filter(|(name, node)| !name.is_empty() && is_judged(name) && count(node) > 0);
    named.find_map(|(name, node)| {
        if node["data"].is_null() {
            return folder.tests().iter().all(|(own, ..)| !fits(own, name)).then(|| name.clone());
        }
        let inside = folder.folders().filter(|own| fits(&own.name, name));
        let unmade = inside.map(|own| first_unmade(node, own)).min().unwrap_or(Some("*".into()));
        unmade.map(|inner| format!("{name}/{inner}"))
    })
}

/// The least number of inputs that an entry of generators.yaml produces.
fn count(node: &Value) -> usize {
    let has = |keys: &[&str]| keys.iter().any(|key| !node[key].is_null());
    match node {
        Value::String(_) => 1,
        _ if has(&["data"]) => entries_of(node).map(|(_, inner)| count(inner)).sum(),
        _ if has(&["generate", "input", "copy", "in"]) => {
            match yaml::words(&node["count"]).as_slice() {
                [] => 1,
                [only] => only.parse().unwrap_or(1).min(100),
                several => several.len(),
            }
        }
        _ => 0,
    }
}
