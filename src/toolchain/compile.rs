//! Compiles one program, and makes sure that a compile error is the program's own fault.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs;
use std::path::PathBuf;
use std::time::SystemTime;

use anyhow::{Context, Result};

use super::attempt::{self, DEPFILE};
use super::dependency::Dependency;
use super::language::SCRIPTS;
use super::layout::FALLBACK;
use super::plan::Plan;
use super::precompiled::Precompiled;
use super::sources::SourceFile;
use super::template::Values;
use super::tool::with_choices;
use super::{
    Built, Program, Toolchain, confined, depfile, fallback, flags, precompiled, sample, scripts,
    store,
};
use crate::cache::Entry;

pub fn compile(toolchain: &Toolchain, plan: &Plan) -> Result<Built> {
    let language = &plan.request.language;
    if language.name == SCRIPTS {
        return scripts::build_with_script(toolchain, plan);
    }
    if plan.allowed().is_some() && language.keeps_state() {
        sample::warm_up(toolchain, plan)?;
    }
    let started = SystemTime::now();
    let values = values_for(plan);
    let fallbacks = fallback::fallbacks(plan, &values);
    let mut flags = values.get("flags").unwrap_or_default().to_vec();
    if !fallback::is_standard_chosen(plan) {
        flags.extend_from_slice(&plan.request.extras.first_flags);
    }
    let values = values.with_words("flags", &flags);
    // Each source file is compiled by itself, so a project needs more time than one file.
    let others = plan.request.extras.assembled.as_ref().map_or(0, |all| all.others.len());
    let mut limits = toolchain.build_limits();
    limits.cpu = limits.cpu.saturating_mul(1 + (others as u32 / 4).min(3));
    limits.wall = limits.cpu;
    let attempt = |values: &_| attempt::attempt(toolchain, plan, values, limits);

    let with_header = |header: &Precompiled| {
        let values = values.clone().with("precompiled", &header.folder);
        attempt(&values.with_words("flags", flags.iter().chain(&header.flags)))
    };
    let mut precompiled = precompiled::precompiled_for(toolchain, plan);
    if let Some(edit) = &plan.request.extras.edit {
        // Many edits do not compile, and that is no verdict. So one attempt is enough.
        let needed = fallbacks.iter().find(|own| Some(&own.flags) == edit.fallback.as_ref());
        let compiled = match (needed, &precompiled) {
            (None, Some(header)) => with_header(header)?,
            _ => attempt(needed.map_or(&values, |own| &own.values))?,
        };
        return Ok(match compiled {
            Ok(draft) => Built::Ready(Program::new(plan, Entry::temporary(draft)?)?),
            Err(refusal) => Built::Rejected(refusal.message),
        });
    }
    let first = match precompiled.as_ref().map(with_header).transpose()? {
        Some(Ok(draft)) => Ok(draft),
        _ => {
            precompiled = None;
            attempt(&values)?
        }
    };
    let draft = match first {
        Ok(draft) => draft,
        Err(refusal) => match fallback::first_that_compiles(&fallbacks, refusal, attempt)? {
            Ok((draft, used)) => {
                fs::write(draft.path().join(FALLBACK), &used.flags)
                    .with_context(|| toolchain.cache.cannot_write())?;
                draft
            }
            Err(refusal) => {
                sample::check_compiler(toolchain, plan)?;
                sample::check_own_flags(toolchain, plan, &values)?;
                let hint = language.hint_for(&refusal.message).map(|hint| format!("{hint}\n"));
                return Ok(Built::Rejected(hint.unwrap_or_default() + &refusal.message));
            }
        },
    };
    let mut read = Vec::new();
    if language.builds_in_place() {
        let depfile = draft.path().join(DEPFILE);
        let listed =
            depfile::parse(&fs::read(&depfile).context("the compiler listed no dependencies")?);
        read = listed.sources.iter().map(std::path::absolute).collect::<Result<_, _>>()?;
        if let Some(header) = &precompiled {
            read.retain(|path: &PathBuf| !path.starts_with(&header.folder));
            read.extend(header.read.iter().map(Dependency::path));
        }
        // Leave out the copies, which are gone after the build. The key covers their originals.
        read.retain(|path: &PathBuf| match plan.allowed() {
            Some(_) => confined::is_safe_to_read(path),
            None => !path.starts_with(draft.path()),
        });
        fs::remove_file(depfile)?;
    }
    read.extend_from_slice(&plan.linked.files);
    read.extend(plan.headers_of_others());
    // The sources were read before `started`. If one has changed since, the compiler may have seen
    // the newer version, so the build must not be reused.
    let is_current = plan.sources.0.iter().all(|file| {
        SourceFile::read(file.path.clone()).is_ok_and(|now| now.content == file.content)
    });
    let started = if is_current { started } else { SystemTime::UNIX_EPOCH };
    // The hundreds of headers inside a precompiled one need not be read again.
    let known = precompiled.iter().flat_map(|header| &header.read);
    let known = HashMap::<_, _>::from_iter(known.map(|file| (file.path(), file)));
    let current =
        |path| known.get(&path).map_or_else(|| Dependency::read(path), |file| file.refreshed());
    store::store(toolchain, plan, draft, read.into_iter().map(current).collect(), started)
}

/// The values of the compile command's placeholders, without the package's `first_flags`.
fn values_for(plan: &Plan) -> Values {
    let (language, own_flags) = (&plan.request.language, &plan.request.extras.own_flags);
    let mut flags = plan.flags();
    // With `-Werror`, a warning that only the judge asked for would be a compile error.
    if !flags::has(&flags, "-Werror") {
        flags.splice(..0, language.warnings.flags.iter().map(OsString::from));
    }
    let mut values = plan.tool.values.clone().with_words("flags", flags);
    for (name, options) in &language.fallback {
        // Rust refuses two editions, so the judge's own must go.
        if fallback::is_set(options, own_flags) {
            values = values.with_words(name, [""; 0]);
        }
    }
    if plan.request.sanitize {
        return with_choices(values, &language.sanitize);
    }
    // The sanitizers cannot be linked statically.
    let replaced = language.sanitize.keys().filter(|_| flags::has(own_flags, "-fsanitize="));
    replaced.fold(values, |values, name| values.with_words(name, [""; 0]))
}
