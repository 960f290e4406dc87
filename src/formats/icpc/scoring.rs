//! Turns the groups of a scoring problem into a `ScoreTree`.

use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};
use indexmap::IndexSet;
use serde_json::Value;

use super::folder::{Child, Folder};
use super::manifest::Loader;
use crate::formats::yaml;
use crate::problem::{Acceptance, Part, ScoreTree, Total};

/// The most points that each test can earn, by test name. Tests with no maximum are left out.
type MaxPoints = HashMap<String, f64>;

pub fn read(loader: &mut Loader, root: &Folder) -> Result<(ScoreTree, MaxPoints)> {
    let mut max_points = MaxPoints::new();
    // Some published packages declare the new format, but use the legacy scoring settings.
    if !loader.is_legacy && !has_legacy_keys(root) {
        let secret = root.folders().find(|folder| folder.name == "secret");
        let secret = secret.context("there is no data/secret")?;
        loader.problem.rules.has_best_score = max_score(secret, Some(100.0))?.is_some();
        return Ok((modern(root, secret, &mut max_points)?, max_points));
    }
    let score_tree = legacy(root)?;
    if has_custom_grading(root) {
        loader.load_grader()?;
    }
    let objective = |key: &str| yaml::text(&loader.yaml[key]["objective"]);
    let is_minimised = objective("grading").or(objective("scoring")).as_deref() == Some("min");
    loader.problem.rules.has_best_score = !is_minimised
        && (score_tree.most.is_some() || !loader.is("score") && loader.problem.grader.is_none());
    if is_minimised {
        let warning = "the objective is `min`: a lower score is the better one";
        loader.problem.warnings.push(warning.into());
    }
    Ok((score_tree, max_points))
}

fn has_custom_grading(folder: &Folder) -> bool {
    folder.own["grading"] == "custom" || folder.folders().any(has_custom_grading)
}

fn has_legacy_keys(folder: &Folder) -> bool {
    let keys = ["accept_score", "grader_flags", "on_reject", "range", "grading"];
    keys.iter().any(|key| !folder.own[key].is_null()) || folder.folders().any(has_legacy_keys)
}

fn legacy(folder: &Folder) -> Result<ScoreTree> {
    let settings = &folder.settings;
    let place = || format!("data/{}", folder.name);
    let if_accepted = yaml::number(settings, "accept_score").with_context(place)?.unwrap_or(1.0);
    let if_rejected = yaml::number(settings, "reject_score").with_context(place)?.unwrap_or(0.0);
    let mut score_tree = ScoreTree {
        name: folder.name.clone(),
        acceptance: Acceptance::IfAll,
        stops_at_rejection: settings["on_reject"] != "continue",
        most: yaml::words(&folder.own["range"]).get(1).and_then(|most| yaml::finite(most)),
        ..ScoreTree::default()
    };
    let mut flags = yaml::words(&settings["grader_flags"]);
    if settings["grading"] == "custom" {
        score_tree.grader_args = Some(flags.clone());
        flags.retain(|flag| flag == "ignore_sample");
    }
    for flag in &flags {
        match flag.as_str() {
            // Older packages write `no_errors` for the default.
            "worst_error" | "first_error" | "no_errors" => {
                score_tree.acceptance = Acceptance::IfAll
            }
            "always_accept" => score_tree.acceptance = Acceptance::Always,
            "sum" => score_tree.total = Total::Sum,
            "avg" => score_tree.total = Total::Average,
            "min" => score_tree.total = Total::Least,
            "max" => score_tree.total = Total::Greatest,
            "accept_if_any_accepted" | "ignore_sample" => {}
            _ => bail!("{}: the default grader has no flag `{flag}`", place()),
        }
    }
    let has = |flag: &str| flags.iter().any(|own| own == flag);
    if has("accept_if_any_accepted") && score_tree.acceptance == Acceptance::IfAll {
        score_tree.acceptance = Acceptance::IfAny;
    }
    for child in &folder.children {
        match child {
            Child::Folder(sample) if sample.name == "sample" && has("ignore_sample") => {}
            Child::Folder(inner) => score_tree.parts.push(Part::Group(legacy(inner)?)),
            Child::Test { name, .. } => {
                score_tree.parts.push(Part::Test { name: name.clone(), if_accepted, if_rejected })
            }
        }
    }
    Ok(score_tree)
}

/// Reads `key`, or else `scoring.<draft_key>`, which is its name in drafts of the format.
fn setting<'a>(folder: &'a Folder, key: &str, draft_key: &str) -> &'a Value {
    if folder.own[key].is_null() { &folder.own["scoring"][draft_key] } else { &folder.own[key] }
}

/// The folder's maximum score, or `None` if the score is unbounded.
fn max_score(folder: &Folder, usual: Option<f64>) -> Result<Option<f64>> {
    match yaml::text(setting(folder, "max_score", "score")).as_deref() {
        None => Ok(usual),
        Some("unbounded") => Ok(None),
        Some(text) => yaml::finite(text)
            .filter(|most| (0.0..1e15).contains(most))
            .map(Some)
            .with_context(|| format!("data/{}: `{text}` is not a max_score", folder.name)),
    }
}

/// The names of the groups that `folder` requires, directly or through others.
fn required_groups(root: &Folder, folder: &Folder) -> IndexSet<String> {
    let named_by = |folder: &Folder| yaml::words(setting(folder, "require_pass", "require_pass"));
    let mut required = IndexSet::from_iter(named_by(folder));
    let mut next = 0;
    while let Some(name) = required.get_index(next) {
        let groups = root.folders().flat_map(Folder::folders);
        let more = groups.filter(|group| group.name == *name).flat_map(named_by);
        required.extend(Vec::from_iter(more));
        next += 1;
    }
    required
}

fn modern(root: &Folder, folder: &Folder, max_points: &mut MaxPoints) -> Result<ScoreTree> {
    let is_secret = folder.name == "secret";
    let most = max_score(folder, is_secret.then_some(100.0))?;
    let aggregation = yaml::text(setting(folder, "score_aggregation", "aggregation"));
    let (total, acceptance) =
        match aggregation.as_deref().unwrap_or(if is_secret { "sum" } else { "pass-fail" }) {
            "sum" => (Total::Sum, Acceptance::Always),
            "min" => (Total::Least, Acceptance::Always),
            "pass-fail" => (Total::Least, Acceptance::IfAll),
            other => bail!(
                "data/{}: `{other}` is not a score_aggregation; write pass-fail, sum or min",
                folder.name
            ),
        };
    let mut requires = Vec::new();
    for group in required_groups(root, folder) {
        let before = requires.len();
        let names = root.tests().into_iter().map(|(name, ..)| name.clone());
        requires.extend(names.filter(|name| name.starts_with(&format!("{group}/"))));
        ensure!(
            requires.len() > before || group == "sample",
            "data/{}: `require_pass` names `{group}`, which has no tests",
            folder.name
        );
    }
    let has_groups = is_secret
        && folder.folders().any(|inner| {
            yaml::entries(&inner.own).any(|(key, _)| key.starts_with("scor") || key == "max_score")
        });
    let mut parts = Vec::new();
    if has_groups {
        for group in folder.folders() {
            parts.push(Part::Group(modern(root, group, max_points)?));
        }
    } else {
        let tests = folder.tests();
        let each =
            most.map(|most| if total == Total::Sum { most / tests.len() as f64 } else { most });
        for (name, ..) in tests {
            max_points.extend(each.map(|each| (name.clone(), each)));
            parts.push(Part::test(name, each.unwrap_or(0.0)));
        }
    }
    let name = folder.name.clone();
    Ok(ScoreTree { name, parts, total, acceptance, requires, ..ScoreTree::default() })
}
