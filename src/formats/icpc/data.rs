//! Reads `data/`: the tests, their groups, and the settings that each inherits.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

use super::folder::{Child, Folder, laid_over};
use super::manifest::{Loader, members};
use super::{generated, missing, scoring};
use crate::base::files;
use crate::check::{Comparison, Mode, Tolerance};
use crate::formats::yaml;
use crate::problem::{Answer, Group, Origin, SelfTest, SelfTestKind, Test, TestSettings};

const DEEPEST: usize = 32;

/// The settings on which verdicts and scores depend.
const KEYS: [&str; 12] = [
    "output_validator_args",
    "output_validator_flags",
    "args",
    "on_reject",
    "grading",
    "grader_flags",
    "accept_score",
    "reject_score",
    "range",
    "max_score",
    "score_aggregation",
    "require_pass",
];

pub fn load(loader: &mut Loader) -> Result<()> {
    let mut root = read_folder(loader, &loader.problem.folder.join("data"), "", &Value::Null)?;
    let obstacle =
        generated::add(loader, &mut root).unwrap_or_else(|error| Some(format!("{error:#}")));
    let mut strays = Vec::new();
    for folder in root.folders() {
        let kind = match &*folder.name {
            "invalid_input" | "invalid_inputs" | "bad" => SelfTestKind::InvalidInput,
            "invalid_answer" | "invalid_answers" => SelfTestKind::InvalidAnswer,
            "invalid_output" | "invalid_outputs" => SelfTestKind::InvalidOutput,
            "valid_output" | "valid_outputs" => SelfTestKind::ValidOutput,
            "sample" | "secret" => continue,
            _ => {
                strays.extend(folder.tests().into_iter().map(|(_, input, _)| input.clone()));
                continue;
            }
        };
        // A test of the validators that only a generator could make is left out.
        let is_stored = |input: &PathBuf| {
            input.is_file()
                && (kind == SelfTestKind::InvalidInput || input.with_extension("ans").is_file())
        };
        for (name, input, written) in
            folder.tests().into_iter().filter(|(_, input, _)| is_stored(input))
        {
            let settings = Arc::new(test_settings(loader, written, Some(input))?);
            let self_test = SelfTest { name: name.clone(), input: input.clone(), kind, settings };
            loader.problem.rules.self_tests.push(self_test);
        }
    }
    strays.extend(root.children.iter().filter_map(|child| match child {
        Child::Test { input, .. } => Some(input.clone()),
        Child::Folder(_) => None,
    }));
    root.children.retain(|child| matches!(child, Child::Folder(folder) if ["sample", "secret"].contains(&&*folder.name)));

    missing::look_for(&mut loader.problem, &root, strays, obstacle);

    let scored = loader.is("scoring").then(|| scoring::read(loader, &root)).transpose()?;
    for (name, input, written) in root.tests() {
        let making = loader.making.get(input);
        let (generated, solver) =
            (making.and_then(|own| own.input.clone()), making.and_then(|own| own.solver.clone()));
        let answer = match input.with_extension("ans") {
            path if path.is_file() => Answer::File(path),
            _ if !loader.problem.needs_answers() => Answer::Any,
            _ if loader.problem.reference.is_some() || solver.is_some() || generated.is_some() => {
                Answer::Reference
            }
            path => {
                bail!("{} is missing, and no accepted submission can make it", files::shown(&path))
            }
        };
        let full_points = scored.as_ref().and_then(|(_, max_points)| max_points.get(name)).copied();
        let is_sample = name.starts_with("sample/");
        let settings = test_settings(loader, written, Some(input))?;
        let is_secret = settings.is_secret && !is_sample;
        let settings = Arc::new(TestSettings { full_points, is_secret, solver, ..settings });
        let group_name: Vec<_> =
            name.rsplit_once('/').map_or("", |(folder, _)| folder).split('/').take(2).collect();
        let group = Some(Group::index_in(&mut loader.problem.groups, &group_name.join("/")));
        let test =
            Test::new(name.clone(), generated.unwrap_or(Origin::File(input.clone())), answer);
        loader.problem.tests.push(Test { group, is_sample, settings, ..test });
    }
    // The default settings are those of the last group, which usually has the fewest restrictions.
    let last = root.tests().last().map_or(&root.settings, |(.., written)| written);
    loader.problem.rules.default_settings = Arc::new(test_settings(loader, last, None)?);
    loader.problem.score_tree = scored.map(|(score_tree, _)| score_tree);
    Ok(())
}

fn read_folder(loader: &Loader, path: &Path, name: &str, inherited: &Value) -> Result<Folder> {
    ensure!(
        name.matches('/').count() < DEEPEST,
        "{} lies too deep; is a link leading in a circle?",
        files::shown(path)
    );
    let read = |file: &str| read_yaml(loader, &path.join(file));
    let own = laid_over(&read("testdata.yaml")?, &read("test_group.yaml")?);
    let written = laid_over(inherited, &own);
    let mut members = members(path)?;
    members.sort_by_key(|member| {
        if member.is_dir() { member.clone() } else { member.with_extension("") }.into_os_string()
    });
    let (mut children, mut unreadable) = (Vec::new(), Vec::new());
    for member in members {
        let full_name =
            |last: String| if name.is_empty() { last } else { format!("{name}/{last}") };
        match member.extension().and_then(|extension| extension.to_str()) {
            Some("files") => {}
            _ if member.is_dir() => {
                let name = full_name(files::name_of(&member));
                children.push(Child::Folder(read_folder(loader, &member, &name, &written)?));
            }
            Some("in") => children
                .push(Child::Test { name: full_name(files::stem_of(&member)), input: member }),
            Some("ans") if !member.with_extension("in").exists() => unreadable.push(member),
            Some("zip" | "gz" | "xz" | "bz2" | "zst" | "7z")
                if !member.with_extension("").exists() =>
            {
                unreadable.push(member)
            }
            None if !member.exists() => unreadable.push(member),
            _ => {}
        }
    }
    Ok(Folder { name: name.into(), own, settings: written, children, unreadable })
}

fn read_yaml(loader: &Loader, path: &Path) -> Result<Value> {
    let written = yaml::read(path, &loader.constants)?;
    yaml::refuse_misspelt(&written, &KEYS).with_context(|| files::shown(path))?;
    Ok(written)
}

fn test_settings(
    loader: &Loader,
    written: &Value,
    input: Option<&PathBuf>,
) -> Result<TestSettings> {
    let own = input.map(|input| read_yaml(loader, &input.with_extension("yaml"))).transpose()?;
    let written = laid_over(written, &own.unwrap_or_default());
    let either = |new: &str, old: &str| {
        if written[new].is_null() { &written[old] } else { &written[new] }
    };
    let mut checker_args = loader.checker_args.clone();
    checker_args.extend(yaml::words(either("output_validator_args", "output_validator_flags")));
    let validator_args = match either("input_validator_args", "input_validator_flags") {
        map if map["name"].is_string() && !map["flags"].is_null() => {
            vec![(yaml::text(&map["name"]), yaml::words(&map["flags"]))]
        }
        map @ Value::Object(_) => yaml::entries(map)
            .map(|(name, words)| (Some(name.clone()), yaml::words(words)))
            .collect(),
        words => vec![(None, yaml::words(words))],
    };
    let is_built_in = !loader.problem.has_checker_program() && loader.problem.interactor.is_none();
    let comparison = is_built_in.then(|| comparison(&checker_args)).transpose();
    let place = || {
        let path = files::shown(input.unwrap_or(&loader.problem.folder));
        format!("the output validator's flags for {path}")
    };
    Ok(TestSettings {
        answer_validator_args: yaml::words(&written["answer_validator_args"]),
        comparison: comparison.with_context(place)?,
        checker_args,
        validator_args,
        args: yaml::words(&written["args"]),
        files: input.map(|input| input.with_extension("files")).filter(|path| path.is_dir()),
        is_secret: !yaml::is_true(&written["full_feedback"]),
        ..TestSettings::default()
    })
}

/// The comparison that the format's default output validator makes with these flags.
fn comparison(flags: &[String]) -> Result<Comparison> {
    let mut comparison = Comparison { ignore_case: true, ..Comparison::default() };
    let (mut absolute, mut relative) = (None, None);
    let mut flags = flags.iter();
    while let Some(flag) = flags.next() {
        let mut number = || {
            let number = flags.next().and_then(|text| yaml::finite(text));
            number.with_context(|| format!("`{flag}` needs a number after it"))
        };
        match flag.as_str() {
            "case_sensitive" => comparison.ignore_case = false,
            "space_change_sensitive" => comparison.mode = Mode::Exact,
            "float_absolute_tolerance" => absolute = Some(number()?),
            "float_relative_tolerance" => relative = Some(number()?),
            "float_tolerance" => [absolute, relative] = [Some(number()?); 2],
            _ => bail!("the default validator has no flag `{flag}`"),
        }
    }
    comparison.tolerance = absolute.or(relative).map(|_| Tolerance::Icpc { absolute, relative });
    Ok(comparison)
}
