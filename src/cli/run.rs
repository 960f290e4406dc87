use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, ensure};

use super::options::{Building, Selection, Shared, path_word};
use super::{Exit, select};
use crate::base::cancel::Cancel;
use crate::engine::{Match, Rules, SolutionResult};
use crate::problem::{self, Problem};
use crate::report::json;
use crate::report::terminal::Detail;

/// Judge solutions on a problem's tests
#[derive(clap::Args)]
#[command(
    override_usage = "judge run [OPTIONS] [PROBLEM] [SOLUTION]...",
    after_help = "Examples:\n  judge run sol.cpp            on the tests in the current folder\n  judge run long-arithmetic    all the solutions of problems/long-arithmetic"
)]
pub struct Run {
    /// A problem's folder or name [default: .], then solutions [default: all of the problem's]
    #[arg(value_name = "PROBLEM] [SOLUTION")]
    words: Vec<PathBuf>,
    #[command(flatten)]
    selection: Selection,
    /// List every test
    #[arg(short, long)]
    verbose: bool,
    /// Show failures in hidden groups in full
    #[arg(long)]
    show_hidden: bool,
    #[command(flatten)]
    building: Building,
    #[command(flatten)]
    shared: Shared,
}

impl Run {
    pub(super) fn execute(self, cancel: &Arc<Cancel>) -> Result<Exit> {
        let terminal =
            self.shared.terminal(if self.verbose { Detail::Tests } else { Detail::Solutions });
        let engine = self.shared.engine(&terminal, cancel)?;
        let (typed, named) = select::problem_and_solutions(&self.words, engine.languages());
        let mut problem = Problem::load(&problem::locate(typed)?, engine.languages())?;
        self.shared.override_limits(&mut problem);
        engine.derive_time_limits(std::slice::from_mut(&mut problem))?;
        let notices = problem.notices.iter().filter(|_| named.is_empty());
        problem.warnings.iter().chain(notices).for_each(|warning| terminal.console.warn(warning));
        select::keep_tests(&mut problem, &self.selection.tests)?;
        let solutions = match named {
            [] => select::own_solutions(&problem)?,
            named => named
                .iter()
                .map(|typed| select::named_solution(&problem, typed))
                .collect::<Result<_>>()?,
        };
        ensure!(
            !solutions.is_empty(),
            "{} has no solutions; name one, as in `judge run {} sol.cpp`",
            problem.name,
            path_word(typed)
        );

        let task = self.building.task(&engine, &problem, solutions.clone())?;
        let cast = engine.cast(&[task])?.remove(0)?;
        let mut cases = Vec::new();
        if cast.entrants.iter().any(|entrant| entrant.contestant.is_ok()) {
            cases = engine
                .prepare(&[&cast.jury])?
                .into_iter()
                .flatten()
                .map(|case| case.map(Some))
                .collect::<Result<_>>()?;
        }
        terminal.announce(&problem, &solutions);
        let rules = Rules {
            fail_fast: self.selection.fail_fast,
            show_hidden: self.show_hidden,
            survey: false,
        };
        let results = engine.judge(&[Match { cast: &cast, cases: &cases }], rules)?;

        terminal.conclude(&results, &|source, test| {
            let mut flags = self.building.flags_to_repeat();
            flags.extend(self.show_hidden.then(|| "--show-hidden".into()));
            self.shared.rerun_command(typed, source, test, flags)
        });
        self.shared.write_json(&json::Report::new(&results))?;
        Ok(results.iter().map(exit_for).max().unwrap_or(Exit::AsExpected))
    }
}

fn exit_for(result: &SolutionResult) -> Exit {
    match result.is_as_expected() {
        true => Exit::AsExpected,
        false if result.has_judge_error() => Exit::Inconclusive,
        false => Exit::NotAsExpected,
    }
}
