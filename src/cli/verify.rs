use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;

use super::options::{Selection, Shared};
use super::reports::Reports;
use super::{Exit, select};
use crate::base::cancel::Cancel;
use crate::base::files;
use crate::engine::{Engine, Rules, Task};
use crate::problem::Problem;
use crate::report::html::Reader;
use crate::report::terminal::Detail;
use crate::report::verify as report;
use crate::verify::{self, Review};

/// Check that problems are fit to be given out
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  judge verify suffix-array\n  judge verify problems        every problem in that folder"
)]
pub struct Verify {
    /// Problems, or folders of them
    #[arg(value_name = "PROBLEM", default_value = ".")]
    problems: Vec<PathBuf>,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    shared: Shared,
    #[command(flatten)]
    reports: Reports,
}

impl Verify {
    pub(super) fn execute(self, cancel: &Arc<Cancel>) -> Result<Exit> {
        self.shared.check_reports(&self.reports)?;
        let terminal = self.shared.terminal(Detail::Nothing, &self.reports);
        let engine = self.shared.engine(&terminal, cancel)?;
        let (mut problems, mut unloaded) = (Vec::new(), Vec::new());
        for folder in select::problem_folders(&self.problems)? {
            match self.load(&folder, &engine) {
                Ok(problem) => problems.push(problem),
                Err(error) => unloaded.push((files::name_of(&folder), error)),
            }
        }
        let task = |problem| {
            Ok(Task {
                solutions: select::own_solutions(problem)?,
                with_reference: !problem.customs.is_package,
                ..Task::for_tests(problem)
            })
        };
        let tasks = problems.iter().map(task).collect::<Result<Vec<_>>>()?;
        let rules = Rules {
            fail_fast: self.selection.fail_fast,
            show_hidden: true,
            survey: !self.selection.fail_fast,
            ..Rules::default()
        };
        let reviews = verify::verify(&engine, &tasks, rules)?;

        terminal.console.end_progress();
        for review in &reviews {
            let rerun = |source: &Path, test: &str| {
                self.shared.rerun_command(
                    &review.problem.folder,
                    source,
                    vec!["--test".into(), test.into()],
                )
            };
            terminal.console.print(&report::review(review, &rerun));
        }
        unloaded
            .iter()
            .for_each(|(name, error)| terminal.console.print(&report::unloaded(name, error)));
        terminal.console.print(&report::summary(&reviews, unloaded.len()));
        let sheet = report::sheet(&reviews, &unloaded);
        self.shared.write_json(&report::json(&sheet, &reviews, &unloaded))?;
        self.reports.write(&sheet, Reader::Teacher, &terminal.console, &|_| true)?;
        let exits = reviews.iter().map(exit_for).chain(unloaded.iter().map(|_| Exit::Inconclusive));
        Ok(exits.max().unwrap_or(Exit::AsExpected))
    }

    fn load(&self, folder: &Path, engine: &Engine) -> Result<Problem> {
        let mut problem = self.shared.load(folder, engine, Default::default())?;
        select::keep_tests(&mut problem, &self.selection.tests)?;
        select::own_solutions(&problem)?;
        Ok(problem)
    }
}

fn exit_for(review: &Review) -> Exit {
    match review.fault_count() {
        _ if review.is_inconclusive() => Exit::Inconclusive,
        0 => Exit::AsExpected,
        _ => Exit::NotAsExpected,
    }
}
