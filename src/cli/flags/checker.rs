//! The keys of `[checker]` as flags.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use serde::de::value::{Error, StrDeserializer};
use serde::{Deserialize, Serialize};

use crate::base::files;
use crate::check::{Mode, Protocol};
use crate::workflow::checker_overrides::CheckerOverrides;

#[derive(clap::Args, Default)]
#[command(group = clap::ArgGroup::new("judges").args(["checker", "interactor"]).multiple(true))]
pub struct CheckerFlags {
    /// Accept numbers within this absolute or relative error, such as 1e-6
    #[arg(long, value_name = "X", value_parser = tolerance, conflicts_with = "judges", allow_hyphen_values = true)]
    tolerance: Option<f64>,
    /// Accept `yes` for `YES`
    #[arg(long, conflicts_with = "judges")]
    ignore_case: bool,
    /// How to compare with the answer: tokens, lines, line-tokens, exact, numbers or ending
    #[arg(long, value_name = "MODE", value_parser = word::<Mode>, conflicts_with = "judges")]
    compare: Option<Mode>,
    /// Check outputs with this program, called as `FILE INPUT OUTPUT ANSWER`
    #[arg(long, value_name = "FILE")]
    checker: Option<PathBuf>,
    /// Let this program talk to the solution, called as `FILE INPUT OUTPUT`
    #[arg(long, value_name = "FILE")]
    interactor: Option<PathBuf>,
    /// How the checker or the interactor is called and answers [default: testlib]
    #[arg(long, value_name = "NAME", value_parser = word::<Protocol>, requires = "judges")]
    protocol: Option<Protocol>,
}

impl CheckerFlags {
    pub fn overrides(&self) -> Result<CheckerOverrides> {
        ensure!(
            self.compare != Some(Mode::Exact) || self.tolerance.is_none(),
            "an exact comparison has no tolerance; remove one of the two"
        );
        ensure!(
            !matches!(self.protocol, Some(Protocol::Icpc | Protocol::Cms))
                || self.checker.is_none()
                || self.interactor.is_none(),
            "an ICPC or CMS interactor is its own checker; remove --checker"
        );
        let program = |flag: &str, typed: &Option<PathBuf>| {
            let Some(typed) = typed else { return Ok(None) };
            ensure!(typed.is_file(), "{flag} {}: there is no such file", typed.display());
            files::absolute(typed).map(Some)
        };
        Ok(CheckerOverrides {
            mode: self.compare,
            ignore_case: self.ignore_case,
            tolerance: self.tolerance,
            program: program("--checker", &self.checker)?,
            interactor: program("--interactor", &self.interactor)?,
            protocol: self.protocol.unwrap_or_default(),
        })
    }

    pub fn flags_to_repeat(&self) -> Vec<String> {
        let with_values = [
            ("--tolerance", self.tolerance.map(|most| format!("{most:e}"))),
            ("--compare", self.compare.and_then(spelled)),
            ("--checker", self.checker.as_deref().map(files::as_word)),
            ("--interactor", self.interactor.as_deref().map(files::as_word)),
            ("--protocol", self.protocol.and_then(spelled)),
        ];
        let given = with_values.into_iter().filter_map(|(flag, value)| Some([flag.into(), value?]));
        given.flatten().chain(self.ignore_case.then(|| "--ignore-case".into())).collect()
    }

    pub fn programs(&self) -> impl Iterator<Item = &PathBuf> {
        self.checker.iter().chain(&self.interactor)
    }
}

fn tolerance(typed: &str) -> Result<f64, &'static str> {
    let most = typed.parse().ok().filter(|most| (0.0..1.0).contains(most));
    most.ok_or("write a small positive number, such as 1e-6")
}

/// Reads a value as `problem.toml` spells it.
fn word<T: for<'a> Deserialize<'a>>(typed: &str) -> Result<T, String> {
    let value = T::deserialize(StrDeserializer::<Error>::new(&typed.to_lowercase()));
    value.map_err(|error| error.to_string().replace("variant", "value"))
}

fn spelled(value: impl Serialize) -> Option<String> {
    Some(serde_json::to_value(value).ok()?.as_str()?.into())
}
