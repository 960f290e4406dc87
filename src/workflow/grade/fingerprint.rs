//! Computes digests of everything that decides a result, except the solution.

use std::sync::Arc;

use anyhow::Result;

use crate::base::data::Data;
use crate::cache::Key;
use crate::engine::{Engine, PreparedProblem};
use crate::problem::{Checker, HelperRole, Problem, TestSettings};
use crate::sandbox;
use crate::toolchain::{self, Language};

/// A digest of the content of the tests, answers, groups and checker.
pub fn of_problem(prepared: &PreparedProblem) -> Result<blake3::Hash> {
    let (programs, problem) = (&prepared.programs, prepared.programs.problem);
    // Every field is named here, so a new field does not compile until someone has decided whether
    // saved results depend on it. `of_conditions` covers the limits.
    #[rustfmt::skip]
    let Problem {
        checker, interactor, passes, files: named, tests, groups, score_tree, rules,
        name: _, title: _, folder: _, statement: _, secrets: _, limits: _, format: _, notices: _,
        draws_from_format: _, reference: _, validators: _, solutions: _, warnings: _, grader: _,
        is_for_students: _,
    } = problem;
    let protocol = interactor.as_ref().map(|interactor| interactor.protocol);
    let decisive = (groups, score_tree, [&named.input, &named.output], passes, protocol);
    let mut key = rules.default_setup.add_to(Key::new("problem").text(format!("{decisive:?}")))?;
    key = key.texts(interactor.iter().filter_map(|own| Some(format!("{:?}", own.pipes?))));
    key = key.text(match checker {
        Checker::Comparison(comparison) => format!("{comparison:?}"),
        Checker::Program { protocol, .. } => format!("{protocol:?}"),
    });
    // Generators and validators count only through the tests that they make or pass.
    let judges = |(role, _): &_| {
        matches!(role, HelperRole::Checker | HelperRole::Interactor | HelperRole::Grader)
    };
    for (_, source) in problem.helpers().into_iter().filter(judges) {
        key = programs.with_program(key, source)?;
    }
    for (test, ready) in tests.iter().zip(&prepared.tests) {
        let settings = TestSettings {
            files: None,
            validator_call: None,
            solver: None,
            ..TestSettings::clone(&test.settings)
        };
        key = key
            .text(&test.name)
            .text(format!("{:?} {settings:?}", (test.group, problem.is_hidden(test))));
        if let Some(folder) = &test.settings.files {
            key = toolchain::add_folder(key, folder)?;
        }
        let data = ready.iter().flat_map(|ready| [&ready.input].into_iter().chain(&ready.answer));
        key = data.map(Data::digest).try_fold(key, |key, own| own.map(|own| key.with(own)))?;
    }
    Ok(key.digest())
}

/// A digest of the limits and the flags for `language`, which are the same on every worker.
pub fn of_conditions(problem: &Problem, language: &Language) -> blake3::Hash {
    let limits = &problem.limits;
    let limits = (limits.time_for(&language.name), limits.memory, limits.output);
    Key::new("conditions")
        .text(&language.name)
        .texts(&language.flags)
        .text(format!("{limits:?}"))
        .digest()
}

/// A digest of this machine's compiler and confinement.
pub fn of_compiler(engine: &Engine, language: &Arc<Language>) -> Result<String> {
    let key = Key::new("conditions").with(toolchain::identity(&engine.toolchain, language)?);
    Ok(key.texts(sandbox::confinement_gap()).digest().to_string())
}
