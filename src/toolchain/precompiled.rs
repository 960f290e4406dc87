//! Precompiles a header that most solutions start with, such as `bits/stdc++.h`.
//!
//! It only saves time. The compiler passes over one that does not fit, and a compile error is
//! believed only from a build without it.

use std::collections::HashMap;
use std::fs;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};

use super::dependency::Dependency;
use super::tool::Tool;
use super::{Language, Plan, Toolchain, depfile};
use crate::base::files;
use crate::base::units::GIB;
use crate::cache::Key;
use crate::sandbox;

/// The hidden command with which a judge asks another to do it.
pub const COMMAND: &str = "precompile";

/// With so many builds in one command, waiting for the header is the quicker way.
const MISSES_WORTH_WAITING: usize = 8;

/// A smaller cache would evict it as often as it was made.
const SMALLEST_CACHE: u64 = GIB;

pub struct Precompiled {
    pub folder: PathBuf,
    /// The headers that went into it.
    pub read: Vec<PathBuf>,
}

/// For each language, how many builds wanted the header and went without.
#[derive(Default)]
pub struct Misses(Mutex<HashMap<String, usize>>);

impl Misses {
    fn counts(&self) -> MutexGuard<'_, HashMap<String, usize>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Toolchain {
    pub(super) fn precompiled_for(&self, plan: &Plan) -> Option<Precompiled> {
        let language = &plan.request.language;
        let row = language.precompile.as_ref().filter(|row| {
            let names_it = |content| memchr::memmem::find(content, row.header.as_bytes()).is_some();
            !row.header.is_empty()
                && plan.tool.version.contains(&row.version)
                && plan.sources.0.iter().any(|file| names_it(&file.content))
        });
        if row.is_none() || plan.request.sanitize || self.cache.capacity() < SMALLEST_CACHE {
            return None;
        }
        self.precompiled(&plan.tool).or_else(|| {
            let mut counts = self.misses.counts();
            let count = counts.entry(language.name.clone()).or_default();
            *count += 1;
            let is_due = *count == MISSES_WORTH_WAITING;
            drop(counts);
            is_due.then(|| self.precompile(language).ok())??;
            self.precompiled(&plan.tool)
        })
    }

    /// Leaves what was missed to another process, so that nobody waits for it.
    pub fn precompile_in_background(&self) {
        let missed = self.misses.counts().drain().find(|(_, count)| *count < MISSES_WORTH_WAITING);
        if let Some((language, _)) = missed
            && let Some(lock) = self.cache.claim_chore()
        {
            let _ = sandbox::start_in_background(&[COMMAND, &language], lock);
        }
    }

    pub fn precompile(&self, language: &Arc<Language>) -> Result<()> {
        let (tool, draft) = (self.tool(language)?, self.cache.draft()?);
        let row = language.precompile.as_ref().context("the language has nothing to precompile")?;
        let refusal = Key::new("refusals").with(tool.identity);
        if self.precompiled(&tool).is_some() || self.cache.note::<()>(&refusal).is_some() {
            return Ok(());
        }
        let [header, source, deps] =
            [&*row.header, "first.h", "first.d"].map(|name| draft.path().join(name));
        fs::create_dir_all(files::folder_of(&header))?;
        fs::write(&source, format!("#include <{}>\n", row.header))?;
        // What the compiler finds when it cannot use the precompiled one, or wants it twice.
        fs::write(&header, format!("#include_next <{}>\n", row.header))?;
        let values =
            tool.values.clone().with("header", header).with("source", source).with("deps", &deps);
        let invoked =
            self.invoke(values.command(&row.command), Vec::new(), None, self.probe_limits())?;
        if !invoked.outcome.succeeded() {
            self.cache.set_note(&refusal, &());
            return Ok(());
        }
        let mut read = depfile::parse(&fs::read(deps)?).sources;
        read.retain(|path| !path.starts_with(draft.path()));
        let read = Vec::from_iter(read.into_iter().map(Dependency::read));
        self.cache.commit(&super::entry_key(&key_of(&tool), &read), draft)?;
        self.cache.set_note(&key_of(&tool), &read);
        Ok(())
    }

    fn precompiled(&self, tool: &Tool) -> Option<Precompiled> {
        let (entry, read) = self.cached_under(&key_of(tool))?;
        Some(Precompiled {
            folder: entry.folder,
            read: read.iter().map(Dependency::path).collect(),
        })
    }
}

fn key_of(tool: &Tool) -> Key {
    Key::new("dependencies").text("precompiled").with(tool.identity)
}
