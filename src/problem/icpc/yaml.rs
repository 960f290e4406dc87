//! YAML as published packages write it: where the types are loose, so is the reading.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::base::{decode, files};

/// The map in `path` with `constants` filled in. A missing or empty file is an empty map.
pub fn read(path: &Path, constants: &[(String, String)]) -> Result<Value> {
    let text = if path.is_file() {
        String::from_utf8_lossy(&decode::read_clean(path)?).into_owned()
    } else {
        String::new()
    };
    let text = constants.iter().fold(text, |text, (mark, value)| text.replace(mark, value));
    let value: Option<Value> = serde_saphyr::from_str(&text)
        .with_context(|| format!("cannot read {}", files::shown(path)))?;
    let value = value.filter(|value| !value.is_null()).unwrap_or(Value::Object(Default::default()));
    ensure!(value.is_object(), "{} must hold `key: value` lines", files::shown(path));
    Ok(value)
}

pub fn text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Number(_) | Value::Bool(_) => Some(value.to_string()),
        _ => None,
    }
}

/// A list, or words with spaces between them.
pub fn words(value: &Value) -> Vec<String> {
    match value {
        Value::Array(items) => items.iter().filter_map(text).collect(),
        _ => text(value).unwrap_or_default().split_whitespace().map(Into::into).collect(),
    }
}

/// `map[key]`, if it is there.
pub fn number(map: &Value, key: &str) -> Result<Option<f64>> {
    let parse = |text: String| {
        text.trim()
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite())
            .with_context(|| format!("`{key}` must be a number, not `{text}`"))
    };
    text(&map[key]).map(parse).transpose()
}

pub fn entries(map: &Value) -> impl Iterator<Item = (&String, &Value)> {
    map.as_object().into_iter().flatten()
}
