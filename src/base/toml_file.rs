//! Reads TOML that people wrote, with errors that point at the line and suggest a fix.

use std::path::Path;

use anyhow::{Result, anyhow};
use serde::de::DeserializeOwned;

use super::{decode, files, text};

pub struct TomlFile {
    name: String,
    text: String,
}

impl TomlFile {
    pub fn read(path: &Path) -> Result<Self> {
        let name = files::shown(path);
        let bytes = decode::read_clean(path)?;
        let text = String::from_utf8_lossy(&bytes).into_owned();
        let file = Self { name, text };
        match std::str::from_utf8(&bytes) {
            Err(error) => Err(file.error_at(error.valid_up_to(), NOT_UTF8)),
            Ok(text) if text.contains('\0') => Err(anyhow!("{}: {NOT_UTF8}", file.name)),
            Ok(_) => Ok(file),
        }
    }

    pub fn from_text(name: &str, text: &str) -> Self {
        Self { name: name.into(), text: text.into() }
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        toml::from_str(&self.text).map_err(|error| {
            let message = reword(error.message());
            self.error_at(error.span().map_or(0, |span| span.start), &message)
        })
    }

    /// The file's name, and the line on which the content of the string at `offset` begins.
    pub fn place_of_string(&self, offset: usize) -> (String, usize) {
        let rest = self.text.get(offset..).unwrap_or_default();
        let starts_below = rest.starts_with("\"\"\"\n") || rest.starts_with("'''\n");
        (self.name.clone(), self.line_index(offset) + 1 + usize::from(starts_below))
    }

    fn line_index(&self, offset: usize) -> usize {
        self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
    }

    /// An error about whatever starts at byte `offset`.
    pub fn error_at(&self, offset: usize, message: &str) -> anyhow::Error {
        anyhow!(self.describe_at(offset, message))
    }

    pub fn describe_at(&self, offset: usize, message: &str) -> String {
        let index = self.line_index(offset);
        let line = text::cut(self.text.lines().nth(index).unwrap_or_default().trim(), 100);
        let number = index + 1;
        format!("{}:{number}: {message}\n  line {number} | {line}", self.name)
    }
}

const NOT_UTF8: &str = "this is not UTF-8 text; save the file as UTF-8";

/// Serde says "unknown field `x`, expected one of `a`, `b`"; people want the nearest.
fn reword(message: &str) -> String {
    let kind = match message.split_once(" `") {
        Some(("unknown field", _)) => "key",
        Some(("unknown variant", _)) => "value",
        _ => return message.into(),
    };
    let Some((head, expected)) = message.rsplit_once("`, expected") else { return message.into() };
    let typed = head.split_once('`').map_or(head, |(_, typed)| typed);
    let known: Vec<_> = expected.split('`').skip(1).step_by(2).collect();
    let contained = known.iter().copied().find(|name| typed.to_lowercase().contains(*name));
    match text::nearest(typed, known.iter().copied()).or(contained) {
        Some(nearest) => format!("unknown {kind} `{typed}`; did you mean `{nearest}`?"),
        None => format!("unknown {kind} `{typed}`; the {kind}s here are {}", known.join(", ")),
    }
}
