//! Compiles a language's sample program, to tell a broken compiler from a broken source.

use std::fs;
use std::sync::Arc;

use anyhow::{Context, Result, bail};

use super::plan::Plan;
use super::template::Values;
use super::tool::{Tool, broken_compiler};
use super::{AllowedSources, Language, Request, Role, Toolchain, attempt};
use crate::base::text;
use crate::cache::Key;

/// Fails if the compiler rejects the sample. A compile error is then not the source's fault.
pub fn check_compiler(toolchain: &Toolchain, plan: &Plan) -> Result<()> {
    let (language, allowed) = (&plan.request.language, plan.allowed());
    toolchain.working_compilers.get(&format!("{} {}", language.name, allowed.is_some()), || {
        match compile_sample(toolchain, language, Tool::clone(&plan.tool), allowed)? {
            Some(message) if allowed.is_some() => Err(broken_compiler(language, &message)
                .context("the confined compiler may need more folders in its `reads`")),
            Some(message) => Err(broken_compiler(language, &message)),
            None => Ok(()),
        }
    })
}

/// Fails if the compiler rejects the sample with the user's own flags, which are among `values`.
pub fn check_own_flags(toolchain: &Toolchain, plan: &Plan, values: &Values) -> Result<()> {
    let (language, own_flags) = (&plan.request.language, &plan.request.extras.own_flags);
    if own_flags.is_empty() {
        return Ok(());
    }
    let line = text::shell_line(own_flags.iter().map(|flag| flag.to_string_lossy()));
    toolchain.working_compilers.get(&format!("{} flags {line}", language.name), || {
        let tool = Tool { values: values.clone(), ..Tool::clone(&plan.tool) };
        let Some(message) = compile_sample(toolchain, language, tool, plan.allowed())? else {
            return Ok(());
        };
        bail!(
            "the {} compiler refuses even an empty program with the flags `{line}`; correct them in --compile-flags, or under [flags] in judge.toml or the config file\n{}",
            language.title,
            text::first_lines(message.as_bytes(), 10)
        )
    })
}

/// Compiles the language's sample without the cache, and returns the message if that fails.
/// With `allowed`, the compiler is confined as it is for untrusted code.
pub fn compile_sample(
    toolchain: &Toolchain,
    language: &Arc<Language>,
    tool: Tool,
    allowed: Option<&AllowedSources>,
) -> Result<Option<String>> {
    let Some(mut request) = sample_request(toolchain, language)? else { return Ok(None) };
    request.role = allowed.cloned().map_or(request.role, Role::Untrusted);
    let plan = Plan::new(&request, Arc::new(tool))?;
    let compiled = attempt::attempt(toolchain, &plan, &plan.tool.values, toolchain.probe_limits())?;
    Ok(compiled.err().map(|refusal| refusal.message))
}

pub fn sample_request(toolchain: &Toolchain, language: &Arc<Language>) -> Result<Option<Request>> {
    let Some(sample) = &language.sample else { return Ok(None) };
    let name = format!("sample.{}", language.extensions.first().unwrap_or(&language.name));
    let key = Key::new("samples").text(&name).text(sample);
    let entry = toolchain.cache.entry_or(&key, |draft| {
        fs::write(draft.join(&name), sample).with_context(|| toolchain.cache.cannot_write())
    })?;
    Ok(Some(Request::plain(entry.folder.join(name), Arc::clone(language))))
}

/// Fills the state folder that each untrusted compile gets a copy of.
pub fn warm_up(toolchain: &Toolchain, plan: &Plan) -> Result<()> {
    let (language, tool) = (&plan.request.language, plan.tool.for_sample_only());
    let name = tool.identity.to_hex();
    let compile = || compile_sample(toolchain, language, tool, None).map(drop);
    toolchain.working_compilers.get(&name, compile)
}
