//! The structure of `problem.toml`. Values keep their spans, so that errors can name a line.

use std::fmt;
use std::path::Path;

use anyhow::Result;
use indexmap::IndexMap;
use serde::Deserialize;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};
use toml::Spanned;

use crate::base::files;
use crate::base::units::{Size, Time};
use crate::base::verdict::Verdict;
use crate::check::{Mode, Protocol};
use crate::problem::Scoring;
use crate::toolchain::preferences::{ByLanguage, Flags};

pub const FILE_NAME: &str = "problem.toml";

/// The whole of `problem.toml`.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Manifest {
    pub title: Option<String>,
    pub reference: Option<Spanned<String>>,
    pub validator: Option<Spanned<String>>,
    pub answer_validator: Option<Spanned<String>>,
    pub limits: Limits,
    pub checker: Checker,
    pub io: Io,
    pub build: Build,
    pub input: Option<Input>,
    pub tests: Vec<Spanned<Tests>>,
    pub groups: IndexMap<Spanned<String>, Group>,
    pub expect: IndexMap<Spanned<String>, Expected>,
}

/// The `[limits]` table.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Limits {
    pub time: Option<Time>,
    pub memory: Option<Size>,
    pub output: Option<Size>,
    pub factor: IndexMap<Spanned<String>, f64>,
    pub helper_time: Option<Time>,
}

/// The `[checker]` table.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Checker {
    pub compare: Option<Mode>,
    pub ignore_case: bool,
    pub tolerance: Option<Spanned<f64>>,
    pub program: Option<Spanned<String>>,
    pub interactor: Option<Spanned<String>>,
    pub passes: Option<Spanned<u32>>,
    pub protocol: Option<Spanned<Protocol>>,
    pub processes: Option<Spanned<u16>>,
    pub named_pipes: Option<Spanned<bool>>,
}

/// The `[build]` table: what solutions are built and run with.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Build {
    pub provided: Vec<Spanned<String>>,
    pub data: Vec<Spanned<String>>,
    pub flags: ByLanguage<Flags>,
}

/// The `[io]` table: the files that a solution uses instead of stdin and stdout.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Io {
    pub input: Option<Spanned<String>>,
    pub output: Option<Spanned<String>>,
}

/// The `[input]` table.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Input {
    pub format: Spanned<String>,
}

/// One `[[tests]]` entry.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Tests {
    pub generator: Option<Spanned<String>>,
    pub args: Option<Spanned<Words>>,
    pub size: Option<Spanned<Whole>>,
    pub count: Option<Spanned<Whole>>,
    pub seed: Option<Spanned<Whole>>,
    pub group: Option<Spanned<String>>,
    pub name: Option<Spanned<String>>,
}

/// One `[groups.NAME]` table.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Group {
    pub points: Option<Spanned<f64>>,
    pub scoring: Scoring,
    pub requires: Vec<Spanned<String>>,
    pub hidden: bool,
}

/// A generator's arguments, as one string or as a list.
#[derive(Deserialize)]
#[serde(untagged, expecting = "write the arguments as one string, or as a list of strings")]
pub enum Words {
    Line(String),
    List(Vec<String>),
}

/// A whole number, which may be written like `2e5`.
#[derive(Clone, Copy)]
pub struct Whole(pub u64);

impl<'de> Deserialize<'de> for Whole {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match toml::Value::deserialize(deserializer)? {
            toml::Value::Integer(number @ 0..) => Ok(Self(number.cast_unsigned())),
            toml::Value::Float(number @ 0.0..=1e18) if number.fract() == 0.0 => {
                Ok(Self(number as u64))
            }
            other => {
                Err(de::Error::custom(format!("expected a whole number such as 100, not {other}")))
            }
        }
    }
}

/// A value in `[expect]`: `"TLE"`, `["WA", "RE"]`, or `{ verdict = "TLE", passes = ["small"] }`.
pub struct Expected {
    pub verdicts: Vec<Verdict>,
    pub passes: Vec<String>,
}

impl<'de> Deserialize<'de> for Expected {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ExpectedVisitor)
    }
}

struct ExpectedVisitor;

impl<'de> Visitor<'de> for ExpectedVisitor {
    type Value = Expected;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a verdict such as \"TLE\", or a list of them")
    }

    fn visit_str<E: de::Error>(self, code: &str) -> Result<Expected, E> {
        match Verdict::OF_SOLUTIONS
            .into_iter()
            .find(|verdict| verdict.code().eq_ignore_ascii_case(code))
        {
            Some(verdict) => Ok(Expected { verdicts: vec![verdict], passes: Vec::new() }),
            None => {
                let known = Verdict::OF_SOLUTIONS.map(Verdict::code).join(", ");
                Err(E::custom(format!("`{code}` is not a verdict; the verdicts are {known}")))
            }
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Expected, A::Error> {
        let each = Vec::<Expected>::deserialize(SeqAccessDeserializer::new(list))?;
        if each.is_empty() {
            return Err(de::Error::custom("the list is empty; name at least one verdict"));
        }
        let verdicts = each.into_iter().flat_map(|expected| expected.verdicts).collect();
        Ok(Expected { verdicts, passes: Vec::new() })
    }

    fn visit_map<A: MapAccess<'de>>(self, table: A) -> Result<Expected, A::Error> {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Table {
            verdict: Expected,
            #[serde(default)]
            passes: Vec<String>,
        }
        let table = Table::deserialize(MapAccessDeserializer::new(table)).map_err(|error| {
            let message = error.to_string();
            match message.contains("unknown field") {
                true => de::Error::custom("expected `verdict` and `passes`; a file's name needs quotes, as in \"slow.py\" = \"TLE\""),
                false => error,
            }
        })?;
        Ok(Expected { verdicts: table.verdict.verdicts, passes: table.passes })
    }
}

pub fn is_manifest(path: &Path) -> bool {
    files::name_of(path).eq_ignore_ascii_case(FILE_NAME)
}
