//! Reads `problem.yaml` and DOMjudge's settings: the limits, the checker and the validators.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

use crate::base::units::MIB;
use crate::base::{decode, files};
use crate::check::Protocol;
use crate::formats::package;
use crate::formats::yaml;
use crate::problem::{Checker, Derivation, Interactor, Origin, Problem};
use crate::toolchain::{BuildSettings, Languages};

/// The time limit for accepted submissions while they are timed to derive the real limit.
const PROVISIONAL_TIME: Duration = Duration::from_secs(20);

/// The keys of problem.yaml on which verdicts depend.
const KEYS: [&str; 6] =
    ["problem_format_version", "type", "validation", "validator_flags", "limits", "constants"];

const LIMIT_KEYS: [&str; 7] = [
    "time_limit",
    "time_multiplier",
    "time_multipliers",
    "time_resolution",
    "memory",
    "output",
    "validation_passes",
];

/// An ICPC package, while it is being turned into a [`Problem`].
pub struct Loader<'a> {
    pub problem: Problem,
    pub languages: &'a Languages,
    pub yaml: Value,
    pub is_legacy: bool,
    /// The words of `type` and `validation`.
    pub type_words: Vec<String>,
    /// The arguments that the output validator gets on every test.
    pub checker_args: Vec<String>,
    pub constants: Vec<(String, String)>,
    /// How `generators.yaml` makes the tests that are not in `data/`, by the paths of their inputs.
    pub making: HashMap<PathBuf, Making>,
}

/// The programs that make one test.
#[derive(Default)]
pub struct Making {
    pub input: Option<Origin>,
    pub solver: Option<PathBuf>,
}

pub fn constants(written: &Value) -> Vec<(String, String)> {
    let mut constants = Vec::new();
    for (name, value) in yaml::entries(written) {
        if let Some(text) = yaml::text(value).or(yaml::text(&value["value"])) {
            constants.extend([(name.clone(), text.clone()), (format!("{name}.value"), text)]);
        }
        constants.extend(yaml::entries(value).filter_map(|(variant, value)| {
            Some((format!("{name}.{variant}"), yaml::text(value)?))
        }));
    }
    constants.into_iter().map(|(name, text)| (format!("{{{{{name}}}}}"), text)).collect()
}

/// Converts the format's code for a language to the judge's name for that language.
pub fn language_name(code: &str) -> String {
    if code.starts_with("python3") { "python" } else { code }.into()
}

/// The sorted files and folders in `folder`, except those that the format says to ignore.
pub fn members(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut members = files::list_folder(folder)?;
    members.retain(|path| !files::name_of(path).starts_with('-'));
    members.sort();
    Ok(members)
}

impl Loader<'_> {
    pub fn is(&self, word: &str) -> bool {
        self.type_words.iter().any(|own| own == word)
    }

    pub fn load_manifest(&mut self) -> Result<()> {
        yaml::refuse_misspelt(&self.yaml, &KEYS)?;
        yaml::refuse_misspelt(&self.yaml["limits"], &LIMIT_KEYS)?;
        let known =
            ["pass-fail", "scoring", "interactive", "multi-pass", "default", "custom", "score"];
        if let Some(other) = self.type_words.iter().find(|word| !known.contains(&word.as_str())) {
            bail!("`{other}` problems are not supported");
        }
        ensure!(
            !self.problem.folder.join("static_validator").exists(),
            "a static validator is not supported, and verdicts depend on it"
        );
        let name = &self.yaml["name"];
        self.problem.title = yaml::text(name)
            .or(yaml::text(&name["en"]))
            .or(yaml::entries(name).find_map(|(_, name)| yaml::text(name)));
        if yaml::words(&self.yaml["languages"]).iter().any(|code| code != "all") {
            self.problem.warnings.push("`languages` in problem.yaml is not enforced".into());
        }
        self.problem.rules.valid_codes = &[42];
        self.problem.rules.keeps_bytes = !self.was_saved_on_windows();
        if !self.problem.rules.keeps_bytes {
            let notice = "problem.yaml has CRLF line ends or a byte-order mark, so the tests are read as Windows text too";
            self.problem.notices.push(notice.into());
        }
        let ini = self.domjudge_settings()?;
        self.problem.title = self.problem.title.take().or(ini.get("name").cloned());
        self.load_domjudge_programs(&ini)?;
        self.load_limits(&ini)?;
        self.load_programs()
    }

    /// Git on Windows converts every text file of a package, so checking problem.yaml is enough.
    fn was_saved_on_windows(&self) -> bool {
        let path = self.problem.folder.join("problem.yaml");
        std::fs::read(&path)
            .is_ok_and(|stored| decode::read_clean(&path).is_ok_and(|clean| clean != stored))
    }

    fn load_domjudge_programs(&mut self, ini: &HashMap<String, String>) -> Result<()> {
        let is_set = |key: &str, usual: &str| {
            ini.get(key).is_some_and(|name| !["", usual].contains(&&**name))
        };
        ensure!(
            !is_set("special_run", "run") || self.is("interactive"),
            "`special_run` in domjudge-problem.ini is not supported; if it names the package's interactor, write `validation: custom interactive` in problem.yaml"
        );
        if is_set("special_compare", "compare") {
            ensure!(
                !self.output_validators()?.is_empty(),
                "`special_compare` names a program that only a DOMjudge server has"
            );
            self.type_words.push("custom".into());
        }
        if let Some(words) =
            ini.get("special_compare_args").filter(|_| self.checker_args.is_empty())
        {
            self.checker_args.extend(words.split_whitespace().map(Into::into));
        }
        Ok(())
    }

    fn load_limits(&mut self, ini: &HashMap<String, String>) -> Result<()> {
        let (written, limits) = (&self.yaml["limits"], &mut self.problem.limits);
        let positive = |map, key: &str, usual: f64| match yaml::number(map, key)?.unwrap_or(usual) {
            number @ 0.001..1e7 => Ok(number),
            _ => bail!("`{key}` must be a positive number"),
        };
        limits.memory = (positive(written, "memory", 2048.0)? * MIB as f64) as u64;
        limits.output = (positive(written, "output", 8.0)? * MIB as f64) as u64;
        limits.helper_time = package::seconds(positive(written, "validation_time", 60.0)?)?;
        if self.type_words.iter().any(|word| word == "multi-pass") {
            self.problem.passes = (positive(written, "validation_passes", 2.0)? as u32).max(2);
        }

        let mut stated = Vec::from_iter(yaml::number(written, "time_limit")?);
        for text in [".timelimit", "timelimit"].iter().filter_map(|key| ini.get(*key)) {
            stated.push(text.parse().ok().with_context(|| {
                format!("DOMjudge's time limit `{text}` is not a number of seconds")
            })?);
        }
        ensure!(
            stated.iter().all(|seconds| *seconds == stated[0]),
            "the time limit is given as {stated:?} in different files; make them agree"
        );
        if let Some(&seconds) = stated.first() {
            limits.time = package::seconds(seconds)?;
            return Ok(());
        }
        let multiplier = match self.is_legacy {
            true => positive(written, "time_multiplier", 5.0)?,
            false => positive(&written["time_multipliers"], "ac_to_time_limit", 2.0)?,
        };
        let resolution = package::seconds(positive(written, "time_resolution", 1.0)?)?;
        (limits.time, limits.derivation) =
            (PROVISIONAL_TIME, Some(Derivation { multiplier, resolution }));
        Ok(())
    }

    /// The keys of `domjudge-problem.ini`, and the content of `.timelimit` under that name.
    fn domjudge_settings(&self) -> Result<HashMap<String, String>> {
        let read = |name: &str| {
            let path = self.problem.folder.join(name);
            path.is_file().then(|| package::read_text(&path)).transpose()
        };
        let ini = read("domjudge-problem.ini")?.unwrap_or_default();
        let pairs = ini.lines().filter_map(|line| line.split_once('='));
        let pairs = pairs
            .map(|(key, value)| (key.trim().into(), value.trim().trim_matches(['"', '\'']).into()));
        let time_limit = read(".timelimit")?.map(|text| (".timelimit".into(), text.trim().into()));
        Ok(pairs.chain(time_limit).collect())
    }

    fn output_validators(&self) -> Result<Vec<PathBuf>> {
        let single = self.problem.folder.join("output_validator");
        Ok(match &members(&single)?[..] {
            [] => members(&self.problem.folder.join("output_validators"))?,
            [nested] if nested.is_dir() => vec![nested.clone()],
            _ => vec![single],
        })
    }

    fn validators(&mut self, folders: [&str; 2]) -> Result<Vec<PathBuf>> {
        let mut validators = Vec::new();
        for name in folders {
            for source in members(&self.problem.folder.join(name))? {
                validators.push((source.clone(), self.setup(&source)));
            }
        }
        Ok(package::usable_validators(&mut self.problem, self.languages, validators))
    }

    /// Makes the program in `graders/` the problem's grader.
    pub fn load_grader(&mut self) -> Result<()> {
        let [source] = &members(&self.problem.folder.join("graders"))?[..] else {
            bail!("a group asks for a custom grader, so graders/ must hold just one program");
        };
        self.problem.rules.setups.insert(source.clone(), self.setup(source));
        self.problem.grader = Some(source.clone());
        Ok(())
    }

    fn load_programs(&mut self) -> Result<()> {
        self.problem.validators =
            self.validators(["input_validators", "input_format_validators"])?;
        self.problem.rules.answer_validators =
            self.validators(["answer_validators", "answer_format_validators"])?;

        let mut usual = self.setup(Path::new(""));
        let included = members(&self.problem.folder.join("include"))?;
        for folder in included.into_iter().filter(|path| path.is_dir()) {
            let code = files::name_of(&folder);
            let language = if code == "default" { String::new() } else { language_name(&code) };
            usual.overlays.push((language, folder));
        }
        self.problem.rules.default_setup = usual;

        let sources = self.output_validators()?;
        let needs_one = ["custom", "interactive", "multi-pass"].iter().any(|word| self.is(word));
        ensure!(
            !needs_one || !sources.is_empty(),
            "the problem needs an output validator, but output_validator/ and output_validators/ have none"
        );
        let has_own_switch = self.is_legacy && self.problem.folder.join("problem.yaml").exists();
        if sources.is_empty() || has_own_switch && !needs_one {
            if !sources.is_empty() {
                self.problem.warnings.push("the output validator is not used, since problem.yaml does not say `validation: custom`".into());
            }
            return Ok(());
        }
        for source in &sources {
            let setup = self.setup(source);
            self.problem.rules.setups.insert(source.clone(), setup);
        }
        if self.is("interactive") {
            ensure!(
                sources.len() == 1,
                "an interactive problem can have only one output validator"
            );
            self.problem.interactor = Some(Interactor::new(sources[0].clone(), Protocol::Icpc));
        } else {
            self.problem.checker = Checker::Program { sources, protocol: Protocol::Icpc };
        }
        Ok(())
    }

    pub fn setup(&self, source: &Path) -> BuildSettings {
        BuildSettings { constants: self.constants.clone(), ..package::setup_of(source) }
    }
}
