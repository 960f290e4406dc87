//! Reads other tools' YAML files. Types are read loosely, because people write them loosely.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;
use serde_saphyr::granit_parser::{Event, Parser, ScalarStyle};

use crate::base::files;
use crate::formats::package;

/// The map in `path` with `constants` filled in. A missing or empty file is an empty map.
pub fn read(path: &Path, constants: &[(String, String)]) -> Result<Value> {
    let text = if path.is_file() { package::read_text(path)? } else { String::new() };
    let text = constants.iter().fold(text, |text, (mark, value)| text.replace(mark, value));
    let value: Option<Value> = serde_saphyr::from_str(&quoted(&text).unwrap_or(text))
        .with_context(|| format!("cannot read {}", files::shown(path)))?;
    let value = value.filter(|value| !value.is_null()).unwrap_or(Value::Object(Default::default()));
    ensure!(value.is_object(), "{} must hold `key: value` lines", files::shown(path));
    Ok(value)
}

/// `text` with its bare words in quotes, so that `no`, `1.50` and a huge number stay as written.
fn quoted(text: &str) -> Option<String> {
    let (mut quoted, mut copied) = (String::new(), 0);
    for parsed in Parser::new_from_str(text) {
        let (event, span) = parsed.ok()?;
        let Event::Scalar { value, style: ScalarStyle::Plain { .. }, tag: None, .. } = event else {
            continue;
        };
        let range = span.byte_range()?;
        let is_special = ["", "~", "null", "Null", "NULL", "<<"].contains(&&*value);
        // An empty value is placed at its colon too, but has its key before it.
        let starts_entry = || {
            let line = text.get(..range.start).and_then(|before| before.rsplit('\n').next());
            line.is_some_and(|line| line.trim_start_matches([' ', '-']).is_empty())
        };
        if value == "~" && text.get(range.end..)?.starts_with(':') && starts_entry() {
            // As a key, it is the empty name.
            quoted += text.get(copied..range.start)?;
            (quoted, copied) = (quoted + "''", range.end);
        } else if !is_special && text.get(range.clone()) == Some(&*value) {
            quoted += text.get(copied..range.start)?;
            quoted += &format!("'{}'", value.replace('\'', "''"));
            copied = range.end;
        }
    }
    Some(quoted + &text[copied..])
}

/// Refuses a key that is one or two typing errors away from one of `keys`. Verdicts depend on those
/// keys, so a misspelt one must not be ignored.
pub fn refuse_misspelt(map: &Value, keys: &[&str]) -> Result<()> {
    for (written, _) in entries(map).filter(|(written, _)| !keys.contains(&written.as_str())) {
        let distance = |key: &str| strsim::osa_distance(&written.to_lowercase(), key);
        if let Some(key) =
            keys.iter().find(|key| distance(key) <= if key.len() > 10 { 2 } else { 1 })
        {
            bail!("unknown key `{written}`; did you mean `{key}`?");
        }
    }
    Ok(())
}

pub fn is_true(value: &Value) -> bool {
    text(value).is_some_and(|text| ["true", "yes", "on"].contains(&&*text.to_lowercase()))
}

pub fn text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Number(_) | Value::Bool(_) => Some(value.to_string()),
        _ => None,
    }
}

/// Reads a list, or a string of words separated by spaces.
pub fn words(value: &Value) -> Vec<String> {
    match value {
        Value::Array(items) => items.iter().filter_map(text).collect(),
        _ => text(value).unwrap_or_default().split_whitespace().map(Into::into).collect(),
    }
}

/// The number at `map[key]`, if the key is there.
pub fn number(map: &Value, key: &str) -> Result<Option<f64>> {
    let parse = |text: String| {
        finite(text.trim()).with_context(|| format!("`{key}` must be a number, not `{text}`"))
    };
    text(&map[key]).map(parse).transpose()
}

/// Parses a number, but not an infinity or NaN.
pub fn finite(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

pub fn entries(map: &Value) -> impl Iterator<Item = (&String, &Value)> {
    map.as_object().into_iter().flatten()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::testing::seeded;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn bare_words_stay_as_written(
            written in prop::collection::vec("no|y|True|0x1F|[0-9]{1,25}(\\.[0-9]0)?|é[a-c']{0,3}", 1..5),
        ) {
            let text = format!("# Größe\nlist: &l [{}]\nagain: *l\nempty:\n", written.join(", "));
            let value: Value = serde_saphyr::from_str(&quoted(&text).unwrap()).unwrap();
            prop_assert_eq!(words(&value["again"]), written);
            prop_assert!(value["empty"].is_null());
        }
    }
}
