//! Reads `submissions/`, and finds the expected verdicts from folder names and `submissions.yaml`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use serde_json::Value;

use super::manifest::{Loader, language_name, members};
use crate::base::files;
use crate::base::verdict::Verdict::{
    self, Accepted, MemoryLimit, OutputLimit, RuntimeError, TimeLimit, WrongAnswer,
};
use crate::formats::package;
use crate::formats::yaml;
use crate::problem::{Expectation, Rule, ScoreRule, Solution};
use crate::toolchain::BuildSettings;

/// The format has no verdicts of its own for memory and output.
const WRONG: &[Verdict] = &[WrongAnswer, OutputLimit];
const CRASHES: &[Verdict] = &[RuntimeError, MemoryLimit, OutputLimit];
const SLOW: &[Verdict] = &[TimeLimit];
const FAILURES: &[Verdict] = &[WrongAnswer, TimeLimit, MemoryLimit, OutputLimit, RuntimeError];

/// A submission, and the entries of `submissions.yaml` that are about it.
struct Submission {
    source: PathBuf,
    folder: String,
    entries: Vec<(String, Value)>,
    setup: BuildSettings,
}

/// Chooses an accepted submission as the reference, which stress testing needs. A model solution is
/// preferred, and then a compiled one, because it runs fastest.
pub fn find_reference(loader: &mut Loader) -> Result<()> {
    let mut accepted = find(loader)?;
    accepted.retain(|Submission { folder, source, setup, .. }| {
        folder == "accepted" && package::can_build(loader.languages, source, setup)
    });
    let rank = |Submission { source, setup, entries, .. }: &Submission| {
        let language = setup.language(loader.languages, source).map(|language| &*language.name);
        let is_model = entries.iter().any(|(_, entry)| yaml::is_true(&entry["model_solution"]));
        (!is_model, !matches!(language, Ok("cpp" | "c" | "rust")))
    };
    loader.problem.reference = accepted.into_iter().min_by_key(rank).map(|best| best.source);
    Ok(())
}

pub fn load(loader: &mut Loader) -> Result<()> {
    let mut submissions = Vec::new();
    for submission in find(loader)? {
        let name = files::shown(&submission.source);
        let expect = expectation(loader, &submission);
        let Some(expect) = expect.with_context(|| format!("what is expected of {name}"))? else {
            loader.problem.notices.push(format!("skipped, as nothing is expected of it: {name}"));
            continue;
        };
        submissions.push((Solution { source: submission.source, expect }, submission.setup));
    }
    package::add_solutions(&mut loader.problem, loader.languages, submissions);
    Ok(())
}

fn find(loader: &Loader) -> Result<Vec<Submission>> {
    let root = loader.problem.folder.join("submissions");
    let listed = yaml::read(&root.join("submissions.yaml"), &[])?;
    let mut found = Vec::new();
    for path in members(&root)? {
        let folder = files::name_of(&path);
        for source in members(&path)? {
            let name = format!("{folder}/{}", files::name_of(&source));
            let entries = yaml::entries(&listed).filter(|(pattern, _)| matches(pattern, &name));
            let entries: Vec<_> =
                entries.map(|(pattern, entry)| (pattern.clone(), entry.clone())).collect();
            let said =
                |key: &str| entries.iter().rev().find_map(|(_, entry)| yaml::text(&entry[key]));
            let mut setup = BuildSettings {
                overlays: loader.problem.rules.default_setup.overlays.clone(),
                entry: said("entrypoint"),
                ..loader.setup(&source)
            };
            setup.language = said("language").map(|code| language_name(&code)).or(setup.language);
            let language = setup.language(loader.languages, &source);
            if language.is_ok_and(|language| language.name == "python") {
                setup.language = Some(package::fastest_python(loader.languages, &source));
            }
            found.push(Submission { source, folder: folder.clone(), entries, setup });
        }
    }
    Ok(found)
}

/// Whether `pattern`, with `*` and `{a,b}`, matches `name` or a folder above it.
fn matches(pattern: &str, name: &str) -> bool {
    if let Some((before, rest)) = pattern.split_once('{')
        && let Some((options, after)) = rest.split_once('}')
    {
        return options.split(',').any(|option| matches(&format!("{before}{option}{after}"), name));
    }
    let mut parts = name.split('/');
    pattern.trim_end_matches('/').split('/').all(|piece| {
        let escaped: Vec<_> = piece.split('*').map(glob::Pattern::escape).collect();
        parts.next().is_some_and(|part| {
            glob::Pattern::new(&escaped.join("*")).is_ok_and(|piece| piece.matches(part))
        })
    })
}

fn folder_rule(loader: &Loader, folder: &str) -> Option<Rule> {
    Some(match folder {
        "accepted" => Rule::new(&[], &[]),
        "wrong_answer" => Rule::new(WRONG, &[]),
        "time_limit_exceeded" => Rule::new(SLOW, if loader.is_legacy { WRONG } else { &[] }),
        "run_time_error" => Rule::new(CRASHES, if loader.is_legacy { FAILURES } else { &[] }),
        "rejected" => Rule::new(FAILURES, &[]),
        "brute_force" => Rule::new(&[SLOW, CRASHES].concat(), &[]),
        "partially_accepted" => Rule::default(),
        _ => return None,
    })
}

/// Reads DOMjudge's `@EXPECTED_RESULTS@` comment, which lists the allowed final verdicts.
fn commented_verdicts(source: &Path) -> Option<Vec<Verdict>> {
    let contents = files::files_under(source).ok()?.into_iter().flat_map(std::fs::read);
    let line = contents.map(|content| String::from_utf8_lossy(&content).to_uppercase()).find_map(
        |text| Some(text.split_once("@EXPECTED_RESULTS@:")?.1.lines().next()?.to_owned()),
    )?;
    let verdicts = line.split([',', ' ']).flat_map(|word| match &*word.replace('_', "-") {
        "CORRECT" | "ACCEPTED" => &[Accepted],
        "WRONG-ANSWER" | "NO-OUTPUT" => WRONG,
        "TIMELIMIT" | "TIME-LIMIT-EXCEEDED" => SLOW,
        "RUN-ERROR" | "RUN-TIME-ERROR" => CRASHES,
        "COMPILER-ERROR" => &[Verdict::CompileError],
        "OUTPUT-LIMIT" => &[OutputLimit],
        _ => &[],
    });
    Some(verdicts.copied().collect()).filter(|verdicts: &Vec<_>| !verdicts.is_empty())
}

fn expectation(loader: &mut Loader, submission: &Submission) -> Result<Option<Expectation>> {
    let mut base = folder_rule(loader, &submission.folder);
    if let Some(verdicts) = commented_verdicts(&submission.source)
        .filter(|_| base.is_none() || submission.folder == "rejected")
    {
        let sets_time_limit = verdicts == [Accepted];
        return Ok(Some(Expectation { sets_time_limit, verdicts, ..Expectation::default() }));
    }
    let mut score = (submission.folder == "partially_accepted"
        && loader.problem.score_tree.is_some())
    .then_some(ScoreRule::Partial);
    let (mut rules, mut sets_time_limit) = (Vec::new(), None);
    for (pattern, entry) in &submission.entries {
        let own = rule(entry)?;
        if let Some(base) = base.as_mut().filter(|_| *pattern == submission.folder) {
            base.permitted.retain(|_| entry["permitted"].is_null());
            base.required.retain(|_| entry["required"].is_null());
        }
        rules.extend(own);
        let bounds = yaml::words(&entry["score"]);
        if let (Some(least), Some(most)) = (bounds.first(), bounds.last()) {
            let parse = |text: &str| text.parse().context("`score` must be a number or a pair");
            score = Some(ScoreRule::Within(parse(least)?..=parse(most)?));
        }
        sets_time_limit = yaml::text(&entry["use_for_time_limit"])
            .map(|usage| usage == "lower")
            .or(sets_time_limit);
        for (tests, inner) in
            yaml::entries(entry).filter(|(key, inner)| inner.is_object() && *key != "authors")
        {
            let names = loader.problem.tests.iter().map(|test| test.name.clone());
            let names = names.filter(|name| matches(tests, name));
            rules.extend(rule(inner)?.map(|rule| Rule { tests: Some(names.collect()), ..rule }));
            if !inner["score"].is_null() {
                let notice = format!("the score expected of {pattern} on {tests} is not checked");
                loader.problem.notices.push(notice);
            }
        }
    }
    if base.is_none() && rules.is_empty() && score.is_none() {
        return Ok(None);
    }
    rules.push(base.unwrap_or_default());
    let never_times_out = rules.iter().any(|rule| rule.tests.is_none() && !rule.permits(TimeLimit));
    let by_default =
        if loader.is_legacy { submission.folder == "accepted" } else { never_times_out };
    let sets_time_limit = sets_time_limit.unwrap_or(by_default);
    Ok(Some(Expectation { score, sets_time_limit, ..Expectation::from_rules(rules) }))
}

fn rule(entry: &Value) -> Result<Option<Rule>> {
    let verdicts = |key: &str| -> Result<Vec<Verdict>> {
        let mut verdicts = Vec::new();
        for word in yaml::words(&entry[key]) {
            verdicts.extend(match &*word {
                "AC" => &[Accepted],
                "WA" => WRONG,
                "TLE" => SLOW,
                "RTE" => CRASHES,
                _ => bail!("`{word}` under `{key}` in submissions.yaml is not a verdict; write AC, WA, TLE or RTE"),
            });
        }
        Ok(verdicts)
    };
    let rule = Rule {
        tests: None,
        permitted: verdicts("permitted")?,
        required: verdicts("required")?,
        message: yaml::text(&entry["message"]),
        is_partial: false,
    };
    Ok((!rule.permitted.is_empty() || !rule.required.is_empty() || rule.message.is_some())
        .then_some(rule))
}
