//! Compiles one program, and makes sure that a compile error is the program's own fault.

use std::ffi::OsString;
use std::fs;
use std::path::PathBuf;
use std::time::SystemTime;

use anyhow::{Context, Result};

use super::attempt::{self, DEPFILE};
use super::language::SCRIPTS;
use super::layout::FALLBACK;
use super::plan::Plan;
use super::tool::with_choices;
use super::{Built, Toolchain, confined, depfile, fallback, precompiled, sample, scripts, store};

pub fn compile(toolchain: &Toolchain, plan: &Plan) -> Result<Built> {
    let language = &plan.request.language;
    if language.name == SCRIPTS {
        return scripts::build_with_script(toolchain, plan);
    }
    if plan.allowed().is_some() && language.keeps_state() {
        sample::warm_up(toolchain, plan)?;
    }
    let started = SystemTime::now();
    let extras = &plan.request.extras;
    // The package's flags go last, so that they override the language's flags.
    let is_one_file = extras.assembled.as_ref().is_none_or(|assembled| assembled.others.is_empty());
    let for_testlib = language.testlib_flags.iter().filter(|_| is_one_file && plan.has_testlib());
    let own_flags = language.flags.iter().chain(for_testlib).map(OsString::from);
    let flags = own_flags.chain(extras.flags.iter().cloned());
    let mut values = plan.tool.values.clone().with_words("flags", flags.clone());
    if plan.request.sanitize {
        values = with_choices(values, &language.sanitize);
    }
    let fallbacks = fallback::fallbacks(plan, &values);
    let flags = flags.chain(extras.first_flags.iter().cloned());
    let values = values.with_words("flags", flags.clone());
    let attempt = |values: &_| attempt::attempt(toolchain, plan, values, toolchain.build_limits());

    let mut precompiled = precompiled::precompiled_for(toolchain, plan);
    let quick = precompiled.as_ref().map(|header| {
        let values = values.clone().with("precompiled", &header.folder);
        let own = language.precompile.iter().flat_map(|row| values.command(&row.flags));
        attempt(&values.clone().with_words("flags", flags.chain(own)))
    });
    let first = match quick.transpose()? {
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
        if let Some(header) = precompiled {
            read.retain(|path: &PathBuf| !path.starts_with(&header.folder));
            read.extend(header.read);
        }
        // Leave out the copies, which are gone after the build. The key covers their originals.
        read.retain(|path: &PathBuf| match plan.allowed() {
            Some(_) => confined::is_safe_to_read(path),
            None => !path.starts_with(draft.path()),
        });
        fs::remove_file(depfile)?;
    }
    read.extend_from_slice(&plan.linked.files);
    // The sources were read before `started`. If one has changed since, the compiler may have seen
    // the newer version, so the build must not be reused.
    let is_current =
        plan.sources.0.iter().all(|file| fs::read(&file.path).is_ok_and(|now| now == file.content));
    let started = if is_current { started } else { SystemTime::UNIX_EPOCH };
    store::store(toolchain, plan, draft, read, started)
}
