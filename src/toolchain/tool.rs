//! A compiler or an interpreter that has been found on this machine.

use std::path::PathBuf;

use anyhow::anyhow;

use super::Language;
use super::template::Values;
use crate::base::text;
use crate::cache::Key;

/// An installed compiler or interpreter, with the options that were chosen for it.
#[derive(Clone)]
pub struct Tool {
    /// A hash that changes whenever the tool might build differently.
    pub identity: blake3::Hash,
    pub version: String,
    /// `{tool}`, `{found}`, `{flags}` and the choices.
    pub values: Values,
    /// The paths that programs built with this tool must read in order to run.
    pub reads: Vec<PathBuf>,
}

pub fn with_choices<'a>(
    values: Values,
    chosen: impl IntoIterator<Item = (&'a String, &'a String)>,
) -> Values {
    chosen
        .into_iter()
        .fold(values, |values, (name, option)| values.with_words(name, option.split_whitespace()))
}

pub fn broken_compiler(language: &Language, message: &str) -> anyhow::Error {
    let message = text::first_lines(message.as_bytes(), 10);
    anyhow!(
        "the {} compiler refuses even an empty program; check its installation and any flags in the config file\n{message}",
        language.title
    )
}

impl Tool {
    /// The same tool with a state folder of its own, in which only the sample is ever compiled.
    pub fn for_sample_only(&self) -> Self {
        Self { identity: Key::new("sample-only").with(self.identity).digest(), ..self.clone() }
    }
}
