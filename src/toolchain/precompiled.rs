//! Precompiles a header that most solutions start with, such as `bits/stdc++.h`.
//!
//! A precompiled header only saves time. The compiler ignores one that does not fit the build, and
//! a build that fails with the header is repeated without it.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result};

use super::dependency::Dependency;
use super::plan::Plan;
use super::store::{self, entry_key};
use super::tool::Tool;
use super::{Language, Toolchain, depfile, find_tool, invoke};
use crate::base::files;
use crate::base::units::GIB;
use crate::cache::Key;
use crate::sandbox;

/// The hidden subcommand that the judge runs to precompile a header in the background.
pub const PRECOMPILE: &str = "precompile";

/// Once this many builds have missed the header, it is faster to precompile it at once and wait.
const MISSES_WORTH_WAITING: usize = 8;

/// A smaller cache would evict the header each time it was made.
const SMALLEST_CACHE: u64 = GIB;

/// A precompiled header in the cache.
pub struct Precompiled {
    pub folder: PathBuf,
    /// The header files that were read to make it.
    pub read: Vec<PathBuf>,
}

pub fn precompiled_for(toolchain: &Toolchain, plan: &Plan) -> Option<Precompiled> {
    let language = &plan.request.language;
    let row = language.precompile.as_ref().filter(|row| {
        let names_it = |content| memchr::memmem::find(content, row.header.as_bytes()).is_some();
        !row.header.is_empty()
            && plan.tool.version.contains(&row.version)
            && plan.sources.0.iter().any(|file| names_it(&file.content))
    });
    if row.is_none() || plan.request.sanitize || toolchain.cache.capacity() < SMALLEST_CACHE {
        return None;
    }
    precompiled(toolchain, &plan.tool).or_else(|| {
        let mut counts = toolchain.misses.lock();
        let count = counts.entry(language.name.clone()).or_default();
        *count += 1;
        let is_due = *count == MISSES_WORTH_WAITING;
        drop(counts);
        is_due.then(|| precompile(toolchain, language).ok())??;
        precompiled(toolchain, &plan.tool)
    })
}

/// Precompiles a header that builds have missed, in another process, so the user does not wait.
pub fn precompile_in_background(toolchain: &Toolchain) {
    let missed = toolchain.misses.lock().drain().find(|(_, count)| *count < MISSES_WORTH_WAITING);
    if let Some((language, _)) = missed
        && let Some(lock) = toolchain.cache.claim_background_lock()
    {
        let _ = sandbox::start_in_background(&[PRECOMPILE, &language], lock);
    }
}

pub fn precompile(toolchain: &Toolchain, language: &Arc<Language>) -> Result<()> {
    let (tool, draft) = (find_tool::tool(toolchain, language)?, toolchain.cache.draft()?);
    let row = language.precompile.as_ref().context("the language has nothing to precompile")?;
    let refusal = Key::new("refusals").with(tool.identity);
    if precompiled(toolchain, &tool).is_some() || toolchain.cache.note::<()>(&refusal).is_some() {
        return Ok(());
    }
    let [header, source, deps] =
        [&*row.header, "first.h", "first.d"].map(|name| draft.path().join(name));
    fs::create_dir_all(files::folder_of(&header))?;
    fs::write(&source, format!("#include <{}>\n", row.header))?;
    // The compiler reads this file if the precompiled header does not fit, or is included twice.
    fs::write(&header, format!("#include_next <{}>\n", row.header))?;
    let values =
        tool.values.clone().with("header", header).with("source", source).with("deps", &deps);
    let command = values.command(&row.command);
    let invoked = invoke::invoke(toolchain, command, Vec::new(), None, toolchain.probe_limits())?;
    if !invoked.outcome.succeeded() {
        toolchain.cache.set_note(&refusal, &());
        return Ok(());
    }
    let mut read = depfile::parse(&fs::read(deps)?).sources;
    read.retain(|path| !path.starts_with(draft.path()));
    let read = Vec::from_iter(read.into_iter().map(Dependency::read));
    toolchain.cache.commit(&entry_key(&key_of(&tool), &read), draft)?;
    toolchain.cache.set_note(&key_of(&tool), &read);
    Ok(())
}

fn precompiled(toolchain: &Toolchain, tool: &Tool) -> Option<Precompiled> {
    let (entry, read) = store::cached_under(toolchain, &key_of(tool))?;
    Some(Precompiled { folder: entry.folder, read: read.iter().map(Dependency::path).collect() })
}

fn key_of(tool: &Tool) -> Key {
    Key::new("dependencies").text("precompiled").with(tool.identity)
}
