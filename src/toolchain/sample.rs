//! Compiles a language's sample program, to tell a broken compiler from a broken source.

use std::fs;
use std::sync::Arc;

use anyhow::{Context, Result};

use super::plan::Plan;
use super::tool::{Tool, broken_compiler};
use super::{AllowedSources, Language, Request, Role, Toolchain, attempt};
use crate::cache::Key;

/// A compiler that refuses a program known to be right is to blame for any refusal.
pub fn check_compiler(toolchain: &Toolchain, plan: &Plan) -> Result<()> {
    let (language, allowed) = (&plan.request.language, plan.allowed());
    toolchain.working_compilers.get(&format!("{} {}", language.name, allowed.is_some()), || {
        match compile_sample_within(toolchain, language, Tool::clone(&plan.tool), allowed)? {
            Some(message) if allowed.is_some() => Err(broken_compiler(language, &message)
                .context("the confined compiler may need more folders in its `reads`")),
            Some(message) => Err(broken_compiler(language, &message)),
            None => Ok(()),
        }
    })
}

/// Compiles the row's sample afresh, and gives the compiler's message if that fails.
pub fn compile_sample(
    toolchain: &Toolchain,
    language: &Arc<Language>,
    tool: Tool,
) -> Result<Option<String>> {
    compile_sample_within(toolchain, language, tool, None)
}

fn compile_sample_within(
    toolchain: &Toolchain,
    language: &Arc<Language>,
    tool: Tool,
    allowed: Option<&AllowedSources>,
) -> Result<Option<String>> {
    let Some(mut request) = sample_request(toolchain, language)? else { return Ok(None) };
    request.role = allowed.cloned().map_or(request.role, Role::Untrusted);
    let plan = Plan::new(&request, Arc::new(tool))?;
    Ok(attempt::attempt(toolchain, &plan, &plan.tool.values, toolchain.probe_limits())?
        .err()
        .map(|refusal| refusal.message))
}

pub fn sample_request(toolchain: &Toolchain, language: &Arc<Language>) -> Result<Option<Request>> {
    let Some(sample) = &language.sample else { return Ok(None) };
    let name = format!("sample.{}", language.extensions.first().unwrap_or(&language.name));
    let key = Key::new("samples").text(&name).text(sample);
    let entry = toolchain.cache.entry_or(&key, |draft| {
        fs::write(draft.join(&name), sample).with_context(|| toolchain.cache.cannot_write())
    })?;
    let role = Role::Solution { forbidden: Vec::new() };
    Ok(Some(Request {
        source: entry.folder.join(name),
        language: Arc::clone(language),
        role,
        sanitize: false,
        extras: Default::default(),
    }))
}

/// Fills the state folder that each untrusted compile gets a copy of.
pub fn warm_up(toolchain: &Toolchain, plan: &Plan) -> Result<()> {
    let (language, tool) = (&plan.request.language, plan.tool.for_sample_only());
    let name = tool.identity.to_hex();
    toolchain.working_compilers.get(&name, || compile_sample(toolchain, language, tool).map(drop))
}
