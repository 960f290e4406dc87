//! Applies the flags that say how outputs are checked.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, bail, ensure};

use crate::check::{Comparison, Mode, Protocol, Tolerance};
use crate::problem::{Answer, Checker, Interactor, Problem};

/// The `[checker]` keys that were given as flags.
#[derive(Default)]
pub struct CheckerOverrides {
    pub mode: Option<Mode>,
    pub ignore_case: bool,
    pub tolerance: Option<f64>,
    pub program: Option<PathBuf>,
    pub interactor: Option<PathBuf>,
    pub protocol: Protocol,
}

impl CheckerOverrides {
    pub fn apply(&self, problem: &mut Problem) -> Result<()> {
        let protocol = self.protocol;
        if let Some(source) = self.interactor.clone() {
            ensure!(
                problem.files.input.is_none() && problem.files.output.is_none(),
                "--interactor needs a problem that uses stdin and stdout, and {} names files",
                problem.name
            );
            problem.interactor = Some(Interactor::new(source, protocol));
        }
        if let Some(source) = self.program.clone() {
            problem.checker = Checker::Program { sources: vec![source], protocol };
        }
        if !problem.needs_answers() && self.interactor.is_some() {
            let unanswered =
                problem.tests.iter_mut().filter(|test| test.answer == Answer::Reference);
            unanswered.for_each(|test| test.answer = Answer::Any);
        }
        if let Ok(solutions) = &mut problem.solutions {
            let helpers = [&self.program, &self.interactor];
            solutions.retain(|solution| {
                !helpers.iter().any(|own| own.as_ref() == Some(&solution.source))
            });
        }
        if self.mode.is_some() || self.ignore_case || self.tolerance.is_some() {
            self.change_comparison(problem)?;
        }
        Ok(())
    }

    fn change_comparison(&self, problem: &mut Problem) -> Result<()> {
        ensure!(
            !problem.has_dialogue(),
            "{} is judged by its own programs, so outputs are not compared",
            problem.name
        );
        let changed = |own: Comparison| {
            // An exact comparison has no tolerance, so asking for one also changes the mode.
            let is_kept = own.mode != Mode::Exact || self.tolerance.is_none();
            let mode = self.mode.unwrap_or(if is_kept { own.mode } else { Mode::Tokens });
            let tolerance = self
                .tolerance
                .map(Tolerance::Either)
                .or(own.tolerance)
                .filter(|_| mode != Mode::Exact);
            Comparison { mode, ignore_case: own.ignore_case || self.ignore_case, tolerance }
        };
        let own = match &problem.checker {
            Checker::Comparison(own) => *own,
            Checker::Program { .. } if self.mode.is_some() => Comparison::default(),
            Checker::Program { .. } => bail!(
                "{} has a checker program, which knows nothing of --tolerance and --ignore-case; add --compare tokens to compare with the answers instead",
                problem.name
            ),
        };
        problem.checker = Checker::Comparison(changed(own));
        let of_tests = problem.tests.iter_mut().map(|test| &mut test.settings);
        for settings in of_tests.chain([&mut problem.rules.default_settings]) {
            if let Some(own) = settings.comparison {
                Arc::make_mut(settings).comparison = Some(changed(own));
            }
        }
        Ok(())
    }
}
