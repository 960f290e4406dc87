//! Digests of everything but the solution that decides a result.

use std::sync::Arc;

use anyhow::Result;

use super::{Engine, Match};
use crate::base::data::Data;
use crate::cache::Key;
use crate::problem::{Checker, Problem, Terms};
use crate::sandbox;
use crate::toolchain::{self, Language};

impl Match<'_, '_> {
    /// Covers the tests, answers, groups and checker, by content.
    pub fn fingerprint(&self) -> Result<blake3::Hash> {
        let (jury, problem) = (&self.cast.jury, self.cast.jury.problem);
        let named = [&problem.files.input, &problem.files.output];
        let protocol = problem.interactor.as_ref().map(|interactor| interactor.protocol);
        let rules = (&problem.groups, &problem.scheme, named, problem.passes, protocol);
        let mut key =
            problem.customs.usual_setup.add_to(Key::new("problem").text(format!("{rules:?}")))?;
        key = key.text(match &problem.checker {
            Checker::Comparison(comparison) => format!("{comparison:?}"),
            Checker::Program { protocol, .. } => format!("{protocol:?}"),
        });
        // These two count only through the tests that they make or pass.
        let judges = |(role, _): &(&str, _)| !["generator", "validator"].contains(role);
        for (_, source) in problem.helpers().into_iter().filter(judges) {
            key = jury.with_program(key, source)?;
        }
        for (test, case) in problem.tests.iter().zip(self.cases) {
            let terms = Terms { files: None, ..Terms::clone(&test.terms) };
            key = key
                .text(&test.name)
                .text(format!("{:?} {terms:?}", (test.group, problem.is_hidden(test))));
            key = test
                .terms
                .files
                .iter()
                .try_fold(key, |key, folder| toolchain::add_folder(key, folder))?;
            let data = case.iter().flat_map(|case| [&case.input].into_iter().chain(&case.answer));
            key = data.map(Data::digest).try_fold(key, |key, own| own.map(|own| key.with(own)))?;
        }
        Ok(key.digest())
    }
}

impl Engine<'_> {
    /// Covers the compiler, the confinement, and the limits that apply to `language`.
    /// Where workers judge, this machine need not have the compiler.
    pub fn conditions(
        &self,
        problem: &Problem,
        language: &Arc<Language>,
        is_remote: bool,
    ) -> Result<blake3::Hash> {
        let limits = &problem.limits;
        let limits = (limits.time_for(&language.name), limits.memory, limits.output);
        let key = match self.toolchain.identity(language) {
            Err(_) if is_remote => {
                Key::new("conditions").text(&language.name).texts(&language.flags)
            }
            identity => Key::new("conditions").with(identity?),
        };
        Ok(key.text(format!("{limits:?}")).texts(sandbox::confinement_gap()).digest())
    }
}
