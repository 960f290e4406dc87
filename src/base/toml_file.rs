//! Reads TOML that people wrote, with errors that point at the line and suggest a fix.

use std::ops::Range;
use std::path::Path;

use anyhow::{Result, anyhow, ensure};
use serde::de::DeserializeOwned;

use super::{decode, files, text};

/// The text of a TOML file, and the file's name for error messages.
pub struct TomlFile {
    name: String,
    text: String,
}

impl TomlFile {
    pub fn read(path: &Path) -> Result<Self> {
        let name = files::shown(path);
        let bytes = decode::read_clean(path)?;
        ensure!(!bytes.contains(&0), "{name}: {NOT_UTF8}");
        let file = Self { name, text: String::from_utf8_lossy(&bytes).into_owned() };
        let mut offset = 0;
        for (stored, line) in bytes.split(|&byte| byte == b'\n').zip(file.text.split('\n')) {
            // Allow invalid UTF-8 only in a comment, where a wrongly decoded character
            // does no harm.
            if str::from_utf8(stored)
                .is_err_and(|error| !has_comment(&stored[..error.valid_up_to()]))
            {
                return Err(file.error_at(offset, NOT_UTF8));
            }
            offset += line.len() + 1;
        }
        Ok(file)
    }

    pub fn from_text(name: &str, text: &str) -> Self {
        Self { name: name.into(), text: text.into() }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Parses the file.
    /// A string value that is rejected is tried again in lower case, or as a number or a boolean.
    pub fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        let mut text = self.text.clone();
        let mut repaired: Vec<(Range<usize>, String)> = Vec::new();
        loop {
            let error = match toml::from_str(&text) {
                Ok(parsed) => return Ok(parsed),
                Err(error) => error,
            };
            let span = error.span().unwrap_or_default();
            if let Some((_, first)) = repaired.iter().find(|(own, _)| own.contains(&span.start)) {
                return Err(self.error_at(span.start, first));
            }
            let message = reword(error.message());
            let Some(value) = text.get(span.clone()).and_then(corrected) else {
                return Err(self.error_at(span.start, &message));
            };
            text.replace_range(span.clone(), &value);
            repaired.push((span, message));
        }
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

fn has_comment(line: &[u8]) -> bool {
    let mut quote = None;
    for &byte in line {
        match (byte, quote) {
            (b'#', None) => return true,
            (b'"' | b'\'', None) => quote = Some(byte),
            _ if quote == Some(byte) => quote = None,
            _ => {}
        }
    }
    false
}

/// Corrects a quoted value: unquotes a number or a boolean, or changes a string to lower case.
/// The result is as long as `written`, so that offsets in the file stay correct.
fn corrected(written: &str) -> Option<String> {
    let lower = written.to_ascii_lowercase();
    let inner =
        ['"', '\''].iter().find_map(|&quote| lower.strip_prefix(quote)?.strip_suffix(quote))?;
    match inner.trim().parse() {
        Ok(toml::Value::Integer(_) | toml::Value::Float(_) | toml::Value::Boolean(_)) => {
            Some(format!("{inner}  "))
        }
        _ => (lower != written).then_some(lower),
    }
}

/// Rewrites serde's "unknown field `x`, expected one of `a`, `b`" to suggest the nearest name.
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
