//! Puts finished builds into the cache, and finds them again.

use anyhow::Result;

use super::dependency::Dependency;
use super::plan::Plan;
use super::{Built, Program, Toolchain};
use crate::cache::{Entry, Key};

pub fn cached(toolchain: &Toolchain, plan: &Plan) -> Option<Entry> {
    cached_under(toolchain, &plan.key).map(|(entry, _)| entry)
}

/// Finds the cached build for `key`, if the files that the last such build read are unchanged.
pub fn cached_under(toolchain: &Toolchain, key: &Key) -> Option<(Entry, Vec<Dependency>)> {
    let then: Vec<Dependency> = toolchain.cache.note(key)?;
    let now: Vec<_> = then.iter().map(Dependency::refreshed).collect();
    let entry = toolchain.cache.entry(&entry_key(key, &now))?;
    if now != then {
        toolchain.cache.set_note(key, &now);
    }
    Some((entry, now))
}

/// Puts a finished build into the cache. The build began at `started` and read the files in `read`.
pub fn store(
    toolchain: &Toolchain,
    plan: &Plan,
    draft: tempfile::TempDir,
    read: Vec<Dependency>,
    started: std::time::SystemTime,
) -> Result<Built> {
    let mut key = entry_key(&plan.key, &read);
    if read.iter().any(|file| file.changed_since(started)) {
        // A file was saved during the build, so the compiler may have seen either version. A unique
        // key keeps the build from being reused.
        key = key.text(draft.path());
    } else {
        toolchain.cache.set_note(&plan.key, &read);
    }
    Ok(Built::Ready(Program::new(plan, toolchain.cache.commit(&key, draft)?)?))
}

pub fn entry_key(key: &Key, read: &[Dependency]) -> Key {
    Dependency::add_all(read, Key::new("builds").with(key.digest()))
}
