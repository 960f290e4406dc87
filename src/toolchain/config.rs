//! Loads the user's config file and merges it with the built-in settings.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use etcetera::BaseStrategy;
use indexmap::IndexMap;
use serde::Deserialize;
use toml::Spanned;
use toml::de::{DeTable, DeValue, ValueDeserializer};

use super::preferences::{Author, ByLanguage, Flags, Preferences, Tables};
use super::{Language, Languages, flags};
use crate::base::files;
use crate::base::toml_file::TomlFile;
use crate::base::units::{GIB, Size, Time};

/// The settings for builds and for the cache, with the table of languages.
pub struct Config {
    pub cache_size: u64,
    pub build_time: Duration,
    pub build_memory: u64,
    pub languages: Languages,
    preferences: Preferences,
    /// Whether files in the current folder may tell a version manager which compiler to run.
    pub trusts_current_folder: bool,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Written {
    cache: CacheSection,
    build: BuildSection,
    languages: IndexMap<String, Language>,
    flags: ByLanguage<Flags>,
    templates: ByLanguage<String>,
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
        let mut rows = built_in_rows([std::env::consts::ARCH, std::env::consts::OS])?;
        let mut written = Written::default();
        let path = Self::path();
        let file = path.as_deref().map(TomlFile::read).transpose()?;
        if let Some(file) = &file {
            // Parse twice: into structs to report mistakes by line, and into a table to merge.
            written = file.parse()?;
            let own = DeTable::parse(file.text())?.into_inner();
            overlay(&mut rows, inner_table(&own, "languages").unwrap_or_default());
        }
        let languages = rows.keys().map(|name| {
            let name: &str = name.get_ref();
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
        let (languages, mut preferences) = (Languages(languages), Preferences::default());
        if let Some((file, path)) = file.as_ref().zip(path) {
            let tables = Tables { flags: written.flags, templates: written.templates };
            let folder = std::path::absolute(files::folder_of(&path))?;
            preferences = Preferences::new(&tables, (file, &folder), &languages, Author::User)?;
        }
        Ok(Self {
            cache_size: written.cache.size.map_or(4 * GIB, |size| size.0),
            build_time: written.build.time.map_or(Duration::from_secs(30), |time| time.0),
            build_memory: written.build.memory.map_or(2 * GIB, |size| size.0),
            languages,
            preferences,
            trusts_current_folder: true,
        })
    }

    /// The user's own flags for `source`: those of the config file, then those of `judge.toml`.
    pub fn own_flags(&self, source: &Path, language: &Language) -> Result<Vec<OsString>> {
        let nearest = Preferences::nearest(files::folder_of(source), &self.languages)?;
        Ok(self.preferences.flags_for(language).chain(nearest.flags_for(language)).collect())
    }

    /// The flags that were typed on the command line, where paths start at the current folder.
    pub fn typed_flags(words: &[String], language: &Language) -> Vec<OsString> {
        flags::with_absolute_paths(language, words, &std::env::current_dir().unwrap_or_default())
    }

    /// The user's template for a new solution in `folder`: the one in `language`, or else the first.
    pub fn template(&self, folder: &Path, language: Option<&Language>) -> Result<Option<PathBuf>> {
        let folder = files::normalized(&std::env::current_dir()?.join(folder));
        let nearest = Preferences::nearest(&folder, &self.languages)?;
        let mut all = nearest.templates.iter().chain(&self.preferences.templates);
        let found = all.find(|(name, _)| language.is_none_or(|language| language.family() == name));
        Ok(found.map(|(_, path)| path.clone()))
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

/// The built-in languages, with the changes for each name in `platform`.
fn built_in_rows(platform: [&str; 2]) -> Result<DeTable<'static>> {
    let mut rows = DeTable::parse(include_str!("languages.toml"))?.into_inner();
    let changes = DeTable::parse(include_str!("platforms.toml"))?.into_inner();
    for own in platform.into_iter().filter_map(|name| inner_table(&changes, name)) {
        overlay(&mut rows, own);
    }
    Ok(rows)
}

fn inner_table<'t>(table: &DeTable<'t>, name: &str) -> Option<DeTable<'t>> {
    table.get(name)?.get_ref().as_table().cloned()
}

fn resolve(rows: &DeTable, name: &str) -> Result<Language> {
    let mut merged = inner_table(rows, name).unwrap_or_default();
    let mut like = merged.get("like").cloned();
    // The loop has a limit, in case two languages name each other in `like`.
    for _ in 0..rows.len() {
        let Some(DeValue::String(base_name)) = like.map(Spanned::into_inner) else { break };
        let mut base = inner_table(rows, &base_name).with_context(|| {
            format!("`like` names `{base_name}`, which is not a known language")
        })?;
        like = base.get("like").cloned();
        base.remove("extensions");
        base.remove("title");
        overlay(&mut base, merged);
        merged = base;
    }
    let merged = Spanned::new(0..0, DeValue::Table(merged));
    let mut language = Language::deserialize(ValueDeserializer::from(merged))?;
    language.name = name.into();
    if language.title.is_empty() {
        language.title = name.into();
    }
    Ok(language)
}

fn overlay<'t>(base: &mut DeTable<'t>, top: DeTable<'t>) {
    for (key, mut value) in top {
        match (base.get_mut(&key).map(Spanned::get_mut), value.get_mut()) {
            (Some(DeValue::Table(inner)), DeValue::Table(own)) => {
                overlay(inner, std::mem::take(own))
            }
            _ => drop(base.insert(key, value)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_platform_has_valid_languages_of_its_own() {
        for platform @ [processor, system] in
            [["x86_64", "linux"], ["aarch64", "linux"], ["x86_64", "macos"], ["aarch64", "macos"]]
        {
            let rows = built_in_rows(platform).unwrap();
            rows.keys().for_each(|name| resolve(&rows, name.get_ref()).unwrap().check().unwrap());
            let cpp = resolve(&rows, "cpp").unwrap();
            assert_eq!(cpp.choices["link"][0].contains("-static"), system == "linux");
            assert_eq!(
                cpp.choices["processor"][0].contains("-fsigned-char"),
                processor == "aarch64"
            );
        }
    }
}
