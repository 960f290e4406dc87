//! Loads a problem of Library Checker, from its `info.toml`.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;

use super::package;
use crate::base::toml_file::TomlFile;
use crate::base::units::{GIB, MIB};
use crate::base::verdict::Verdict;
use crate::base::{decode, files};
use crate::cache::Key;
use crate::check::Protocol;
use crate::problem::{Answer, Checker, Expectation, Origin, Problem, Recipe, Rule, Solution, Test};
use crate::toolchain::{BuildSettings, Languages};

#[derive(Deserialize)]
struct Info {
    title: Option<String>,
    timelimit: f64,
    checker: Option<PathBuf>,
    verifier: Option<PathBuf>,
    #[serde(default)]
    tests: Vec<Tests>,
    #[serde(default)]
    solutions: Vec<Submission>,
    #[serde(default)]
    params: toml::Table,
}

#[derive(Deserialize)]
struct Tests {
    name: PathBuf,
    number: u16,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Submission {
    name: PathBuf,
    expect: String,
    allow_wa: bool,
    allow_tle: bool,
    allow_re: bool,
    function: bool,
}

pub fn load(folder: &Path, languages: &Languages) -> Result<Problem> {
    let manifest = folder.join("info.toml");
    let info: Info = TomlFile::read(&manifest)?.parse()?;
    fill(package::blank(folder, &["task.md"]), &info, languages)
        .with_context(|| files::shown(&manifest))
}

fn fill(mut problem: Problem, info: &Info, languages: &Languages) -> Result<Problem> {
    let folder = problem.folder.clone();
    problem.title = info.title.clone();
    problem.limits.time = package::seconds(info.timelimit)?;
    // The format states no memory or output limit. The memory limit is that of the official site.
    (problem.limits.memory, problem.limits.output) = (GIB, 512 * MIB);
    problem.limits.own_memory = Some(8 * GIB);
    problem.limits.helper_time = problem.limits.helper_time.max(problem.limits.time * 30);
    problem.rules.valid_codes = &[0];
    let setup = setup(&folder, &info.params)?;
    // The problem's own programs are built as C++17. Users' solutions may use a newer standard, as
    // they may on the site.
    problem.rules.default_setup = BuildSettings { first_flags: Vec::new(), ..setup.clone() };

    let checker = folder.join(info.checker.as_deref().unwrap_or("checker.cpp".as_ref()));
    problem.checker = Checker::Program { sources: vec![checker], protocol: Protocol::PassOrFail };
    let verifier = folder.join(info.verifier.as_deref().unwrap_or("verifier.cpp".as_ref()));
    if verifier.exists() {
        problem.validators.push(verifier);
    }
    for entry in &info.tests {
        add_tests(&mut problem, entry);
    }
    let hashes = folder.join("hash.json");
    if hashes.exists() {
        let parsed = serde_json::from_slice(&decode::read_clean(&hashes)?);
        problem.rules.hashes = Some(parsed.context("cannot read hash.json")?);
    }

    let correct = Submission { name: "correct.cpp".into(), ..Submission::default() };
    problem.reference = Some(folder.join("sol").join(&correct.name));
    let helpers = Vec::from_iter(problem.helpers().into_iter().map(|(_, source)| source.clone()));
    problem.rules.setups.extend(helpers.into_iter().map(|source| (source, setup.clone())));
    let mut submissions = Vec::new();
    let others = info.solutions.iter().filter(|listed| listed.name != correct.name);
    for submission in [&correct].into_iter().chain(others) {
        let mut setup = setup.clone();
        if submission.function {
            let grader = folder.join("grader");
            let words = [grader.join("grader.cpp").into(), "-I".into(), grader.into()];
            setup.flags.extend(words.map(|word| ("cpp".into(), word)));
        }
        let source = folder.join("sol").join(&submission.name);
        submissions.push((Solution { source, expect: expectation(submission)? }, setup));
    }
    package::add_solutions(&mut problem, languages, submissions);
    Ok(problem)
}

fn add_tests(problem: &mut Problem, entry: &Tests) {
    let source = problem.folder.join("gen").join(&entry.name);
    let is_fixed = source.extension().is_some_and(|extension| extension == "in");
    let recipe = Arc::new(Recipe {
        generator: Some(source.clone()),
        args: vec!["{seed}".into()],
        ..Recipe::default()
    });
    if !is_fixed {
        problem
            .rules
            .stress_recipes
            .push(Recipe { may_reject_seeds: true, ..Recipe::clone(&recipe) });
    }
    for index in 0..entry.number {
        let name = format!("{}_{index:02}", files::stem_of(&source));
        let input = match is_fixed {
            true => Origin::File(source.with_file_name(format!("{name}.in"))),
            false => Origin::Generated { recipe: Arc::clone(&recipe), seed: index.into() },
        };
        let is_sample = name.starts_with("example");
        problem.tests.push(Test { is_sample, ..Test::new(name, input, Answer::Reference) });
    }
}

/// Writes `params.h` to the cache, and returns build settings whose include path finds that file
/// both as `params.h` and as `../params.h`.
fn setup(folder: &Path, params: &toml::Table) -> Result<BuildSettings> {
    let mut header = String::new();
    for (name, value) in params {
        header += &match value {
            toml::Value::Integer(number) => format!("#define {name} (long long){number}\n"),
            toml::Value::Float(number) => format!("#define {name} {number:?}\n"),
            toml::Value::String(text) => format!("#define {name} \"{text}\"\n"),
            _ => bail!("the parameter `{name}` must be a number or a string"),
        };
    }
    // The compiler would prefer a `params.h` in the problem's folder, so that file must match.
    if let Ok(existing) = package::read_text(&folder.join("params.h")) {
        let definition = |line: &str| {
            let (name, value) = line.rsplit_once(' ')?;
            let value = value.parse::<f64>().map_or(value.into(), |number| number.to_string());
            Some((name.to_owned(), value))
        };
        let is_current = existing.lines().map(definition).eq(header.lines().map(definition));
        ensure!(is_current, "the params.h beside it is out of date; delete that file");
    }
    let made = package::cached_folder(&Key::new("params").text(&header), |draft| {
        fs::create_dir_all(draft.join("a/b"))?;
        Ok(fs::write(draft.join("params.h"), &header)?)
    })?;
    let common = folder.ancestors().map(|above| above.join("common")).find(|path| path.is_dir());
    let paths = [made.join("a/b"), made.join("a"), made].into_iter().chain(common);
    let words = paths.flat_map(|path| [OsString::from("-I"), path.into()]);
    Ok(BuildSettings {
        flags: words.map(|word| ("cpp".into(), word)).collect(),
        first_flags: vec![("cpp".into(), "-std=c++17".into())],
        ..BuildSettings::default()
    })
}

fn expectation(submission: &Submission) -> Result<Expectation> {
    const CRASHES: &[Verdict] = &[Verdict::RuntimeError, Verdict::MemoryLimit];
    const WRONG: &[Verdict] = &[Verdict::WrongAnswer, Verdict::OutputLimit];
    const SLOW: &[Verdict] = &[Verdict::TimeLimit];
    let required = match &*submission.expect {
        "" | "AC" => &[],
        "WA" => WRONG,
        "TLE" => SLOW,
        "RE" => CRASHES,
        other => bail!("`{other}` is not a valid value of `expect`; write WA, TLE or RE"),
    };
    let allowances = [
        (submission.allow_wa, WRONG),
        (submission.allow_tle, SLOW),
        (submission.allow_re, CRASHES),
        // A slow solution may reach our memory limit first. Without that limit it would time out.
        (submission.allow_tle, &[Verdict::MemoryLimit]),
    ];
    let allowed = allowances.into_iter().filter(|(is_allowed, _)| *is_allowed);
    let allowed: Vec<_> = allowed.flat_map(|(_, verdicts)| verdicts).copied().collect();
    Ok(Expectation::from_rules(vec![Rule::new(required, &allowed)]))
}
