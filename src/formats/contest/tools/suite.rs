//! What another tool's file says about a problem.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use serde::de::DeserializeOwned;

use crate::base::units::MIB;
use crate::base::{decode, files};
use crate::check::Comparison;

/// The tests and the settings in one file.
#[derive(Default)]
pub struct Suite {
    pub cases: Vec<Case>,
    /// Inputs and answers that have files of their own.
    pub files: Vec<(PathBuf, Option<PathBuf>)>,
    pub stated: Stated,
    /// What the problem needs besides its tests, before it can be judged.
    pub needs: Option<Need>,
    pub warnings: Vec<String>,
}

/// A test that is stored inside a tool's file.
#[derive(Default)]
pub struct Case {
    pub name: String,
    pub input: Vec<u8>,
    /// Any of these is right. With none, the output is not checked.
    pub answers: Vec<Vec<u8>>,
    pub comparison: Option<Comparison>,
}

/// The settings that a file states. The others keep their defaults.
#[derive(Clone, Default, PartialEq)]
pub struct Stated {
    pub time: Option<Duration>,
    pub memory: Option<u64>,
    pub comparison: Option<Comparison>,
    pub input_file: Option<String>,
    pub output_file: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    Interactor,
    Checker,
}

impl Case {
    /// The test with this number. Tools store an empty text where the user has typed no answer.
    pub fn numbered(number: usize, input: Vec<u8>, mut answers: Vec<Vec<u8>>) -> Option<Self> {
        answers.retain(|answer| !answer.trim_ascii().is_empty());
        let is_blank = input.trim_ascii().is_empty() && answers.is_empty();
        (!is_blank).then(|| Self { name: number.to_string(), input, answers, comparison: None })
    }
}

impl Stated {
    /// Limits in milliseconds and megabytes. Tools write 0 for a limit that they do not know.
    pub fn limits(milliseconds: Option<f64>, megabytes: Option<f64>) -> Self {
        let usable = |number: Option<f64>| number.filter(|number| (1.0..1e9).contains(number));
        Self {
            time: usable(milliseconds).map(|time| Duration::from_secs_f64(time / 1000.0)),
            memory: usable(megabytes).map(|size| (size * MIB as f64) as u64),
            ..Self::default()
        }
    }

    /// Fills the gaps from `other`.
    pub fn or(self, other: Self) -> Self {
        Self {
            time: self.time.or(other.time),
            memory: self.memory.or(other.memory),
            comparison: self.comparison.or(other.comparison),
            input_file: self.input_file.or(other.input_file),
            output_file: self.output_file.or(other.output_file),
        }
    }
}

pub fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    // JSON is always parsed from bytes, because each kind of source compiles the parser again.
    Ok(serde_json::from_slice(String::from_utf8_lossy(&decode::read_clean(path)?).as_bytes())?)
}

/// The files under `folder` that match the first pattern, each with the file whose name fills the
/// `*` of the second pattern in the same way.
pub fn pairs_by_pattern(
    folder: &Path,
    [inputs, answers]: [&str; 2],
) -> Result<Vec<(PathBuf, Option<PathBuf>)>> {
    let split = |pattern| {
        str::trim_start_matches(pattern, '/')
            .split_once('*')
            .with_context(|| format!("`{pattern}` has no *"))
    };
    let ((before, after), answer) = (split(inputs)?, split(answers)?);
    let (inside, start) = before.rsplit_once('/').unwrap_or(("", before));
    let listed = files::list_folder(&files::normalized(&folder.join(inside)))?.into_iter();
    let pair = |input: PathBuf| {
        let middle = files::name_of(&input).strip_prefix(start)?.strip_suffix(after)?.to_owned();
        let answer = files::normalized(&folder.join(format!("{}{middle}{}", answer.0, answer.1)));
        Some((input, Some(answer).filter(|path| path.is_file())))
    };
    Ok(listed.filter_map(pair).collect())
}
