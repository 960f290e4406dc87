//! Adds an `[input]` format to `problem.toml`, and leaves the rest of the file as it is.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::manifest::{FILE_NAME, is_manifest};
use crate::base::files;

/// Returns the file that was written.
pub fn add_format(folder: &Path, format: &str) -> Result<PathBuf> {
    let existing = files::list_folder(folder)?.into_iter().rfind(|path| is_manifest(path));
    let mut bytes = match &existing {
        Some(path) => {
            fs::read(path).with_context(|| format!("cannot read {}", files::shown(path)))?
        }
        None => Vec::new(),
    };
    let path = existing.unwrap_or_else(|| folder.join(FILE_NAME));
    let is_utf16 = bytes.contains(&0);
    ensure!(!is_utf16, "{} is not UTF-8; save it as UTF-8, and try again", files::shown(&path));
    let value = match format.contains("'''") {
        true => toml::Value::from(format).to_string(),
        false => format!("'''\n{format}'''"),
    };
    let gap = match &bytes[..] {
        [] => "",
        [.., b'\n' | b'\r'] => "\n",
        _ => "\n\n",
    };
    let line_end = if bytes.contains(&b'\r') { "\r\n" } else { "\n" };
    bytes.extend(format!("{gap}[input]\nformat = {value}\n").replace('\n', line_end).bytes());
    files::write_atomically(&path, &bytes)?;
    Ok(path)
}
