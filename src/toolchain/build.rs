//! Builds programs in parallel, and reuses the builds that are in the cache.

use std::sync::Arc;

use anyhow::{Context, Result};
use rayon::prelude::*;

use super::plan::Plan;
use super::tool::broken_compiler;
use super::{
    Built, Language, Program, Request, Toolchain, cargo, compile, find_tool, sample, store,
};
use crate::base::files;

/// Builds in parallel, and returns the results in the order of `requests`.
/// `on_built` is called each time a build finishes.
pub fn build_all(
    toolchain: &Toolchain,
    requests: &[Request],
    on_built: &(dyn Fn() + Sync),
) -> Vec<Result<Built>> {
    let mut results = Vec::new();
    let mut batches: Vec<Vec<(usize, Plan)>> = Vec::new();
    let planned: Vec<_> =
        requests.par_iter().map(|request| plan_or_reuse(toolchain, request)).collect();
    for (index, planned) in planned.into_iter().enumerate() {
        match planned {
            Ok(Step::Compile(plan)) => {
                match batches.iter_mut().find(|batch| batch[0].1.shares_build_with(&plan)) {
                    Some(batch) => batch.push((index, *plan)),
                    None => batches.push(vec![(index, *plan)]),
                }
                continue;
            }
            Ok(Step::Reuse(program)) => results.push((index, Ok(Built::Ready(program)))),
            Err(error) => results.push((index, Err(error))),
        }
        on_built();
    }
    // Start the slowest builds first, so that no long build runs alone at the end.
    batches.sort_by_key(|batch| std::cmp::Reverse(batch[0].1.weight()));
    results.par_extend(batches.into_iter().par_bridge().flat_map_iter(|batch| {
        let (indices, plans): (Vec<_>, Vec<_>) = batch.into_iter().unzip();
        let built = match plans[0].cargo_target {
            Some(_) => cargo::build_with_cargo(toolchain, &plans),
            None => plans.iter().map(|plan| compile_unless_cached(toolchain, plan)).collect(),
        };
        indices.into_iter().zip(built).inspect(|_| on_built())
    }));
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, built)| built).collect()
}

/// Builds on the calling thread.
pub fn build(toolchain: &Toolchain, request: &Request) -> Result<Built> {
    match plan_or_reuse(toolchain, request)? {
        Step::Reuse(program) => Ok(Built::Ready(program)),
        Step::Compile(plan) if plan.cargo_target.is_none() => compile::compile(toolchain, &plan),
        Step::Compile(plan) => cargo::build_with_cargo(toolchain, &[*plan]).remove(0),
    }
}

/// Builds the language's sample program, if there is one. The sample is known to be correct.
pub fn sample_program(
    toolchain: &Toolchain,
    language: &Arc<Language>,
) -> Result<Option<Arc<Program>>> {
    let Some(request) = sample::sample_request(toolchain, language)? else { return Ok(None) };
    match build(toolchain, &request)? {
        Built::Ready(program) => Ok(Some(program)),
        Built::Rejected(message) => Err(broken_compiler(language, &message)),
    }
}

fn plan_or_reuse<'a>(toolchain: &Toolchain, request: &'a Request) -> Result<Step<'a>> {
    if let Some(executable) = &request.extras.prebuilt {
        return Ok(Step::Reuse(Program::prebuilt(request, executable)));
    }
    let name = || format!("cannot build {}", files::shown(&request.source));
    let mut plan = find_tool::tool(toolchain, &request.language)
        .and_then(|tool| Plan::new(request, tool))
        .with_context(name)?;
    if request.extras.edit.is_some() {
        return Ok(Step::Compile(Box::new(plan)));
    }
    if request.language.cargo && request.extras.assembled.is_none() && plan.allowed().is_none() {
        cargo::look_for_cargo_target(toolchain, &mut plan).with_context(name)?;
    }
    Ok(match store::cached(toolchain, &plan) {
        Some(entry) => Step::Reuse(Program::new(&plan, entry)?),
        None => Step::Compile(Box::new(plan)),
    })
}

fn compile_unless_cached(toolchain: &Toolchain, plan: &Plan) -> Result<Built> {
    let Some(entry) = store::cached(toolchain, plan) else {
        return compile::compile(toolchain, plan);
    };
    Program::new(plan, entry).map(Built::Ready)
}

enum Step<'a> {
    Reuse(Arc<Program>),
    Compile(Box<Plan<'a>>),
}
