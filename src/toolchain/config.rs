//! Loads the user's config file and merges it with the built-in settings.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use etcetera::BaseStrategy;
use indexmap::IndexMap;
use serde::Deserialize;
use toml::{Table, Value};

use super::{Language, Languages};
use crate::base::files;
use crate::base::toml_file::TomlFile;
use crate::base::units::{GIB, Size, Time};

/// The settings for builds and for the cache, with the table of languages.
pub struct Config {
    pub cache_size: u64,
    pub build_time: Duration,
    pub build_memory: u64,
    pub languages: Languages,
    /// Whether files in the current folder may tell a version manager which compiler to run.
    pub trusts_current_folder: bool,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Written {
    cache: CacheSection,
    build: BuildSection,
    languages: IndexMap<String, Language>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct CacheSection {
    size: Option<Size>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct BuildSection {
    time: Option<Time>,
    memory: Option<Size>,
}

impl Config {
    pub fn load() -> Result<Self> {
        let mut rows: Table =
            TomlFile::from_text("languages.toml", include_str!("languages.toml")).parse()?;
        let mut written = Written::default();
        let path = Self::path();
        if let Some(path) = &path {
            let file = TomlFile::read(path)?;
            // Parse twice: into structs to report mistakes by line, and into a table to merge.
            written = file.parse()?;
            if let Some(Value::Table(own)) = file.parse::<Table>()?.remove("languages") {
                overlay(&mut rows, own);
            }
        }
        let languages = rows.keys().map(|name| {
            let language = resolve(&rows, name).and_then(|language| {
                if written.languages.contains_key(name) {
                    language.check()?;
                }
                Ok(Arc::new(language))
            });
            language.with_context(|| {
                format!("{}: [languages.{name}]", files::shown(&path.clone().unwrap_or_default()))
            })
        });
        let mut languages = languages.collect::<Result<Vec<_>>>()?;
        languages.sort_by_key(|language| {
            written.languages.get(&language.name).is_some_and(|own| !own.extensions.is_empty())
        });
        Ok(Self {
            cache_size: written.cache.size.map_or(4 * GIB, |size| size.0),
            build_time: written.build.time.map_or(Duration::from_secs(30), |time| time.0),
            build_memory: written.build.memory.map_or(2 * GIB, |size| size.0),
            languages: Languages(languages),
            trusts_current_folder: true,
        })
    }

    /// `$JUDGE_CONFIG`, or else `judge/config.toml` in the user's config folder, if it exists.
    pub fn path() -> Option<PathBuf> {
        let chosen = std::env::var_os("JUDGE_CONFIG").filter(|path| !path.is_empty());
        chosen.map(PathBuf::from).or_else(|| {
            let usual =
                etcetera::choose_base_strategy().ok()?.config_dir().join("judge/config.toml");
            usual.exists().then_some(usual)
        })
    }
}

fn resolve(rows: &Table, name: &str) -> Result<Language> {
    let row = |name: &str| rows.get(name).and_then(Value::as_table).cloned();
    let mut merged = row(name).unwrap_or_default();
    let mut like = merged.get("like").cloned();
    // The loop has a limit, in case two languages name each other in `like`.
    for _ in 0..rows.len() {
        let Some(Value::String(base_name)) = like else { break };
        let mut base = row(&base_name).with_context(|| {
            format!("`like` names `{base_name}`, which is not a known language")
        })?;
        like = base.get("like").cloned();
        base.remove("extensions");
        base.remove("title");
        overlay(&mut base, merged);
        merged = base;
    }
    let mut language: Language = merged.try_into()?;
    language.name = name.into();
    if language.title.is_empty() {
        language.title = name.into();
    }
    Ok(language)
}

fn overlay(base: &mut Table, top: Table) {
    for (key, value) in top {
        match (base.get_mut(&key), value) {
            (Some(Value::Table(inner)), Value::Table(value)) => overlay(inner, value),
            (_, value) => drop(base.insert(key, value)),
        }
    }
}
