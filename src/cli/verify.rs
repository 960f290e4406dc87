//! `judge verify`: checks that problems are ready to be given out.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;

use super::exit::Exit;
use super::flags::common::{CommonFlags, TestFlags};
use super::flags::reports::ReportFlags;
use crate::base::cancel::Cancel;
use crate::base::files;
use crate::engine::{BuildTask, Engine, JudgeOptions};
use crate::problem::Problem;
use crate::report::html::Reader;
use crate::report::terminal::Detail;
use crate::report::verify as report;
use crate::workflow::verify::{self, Review};
use crate::workflow::{load, select};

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
    selection: TestFlags,
    #[command(flatten)]
    common: CommonFlags,
    #[command(flatten)]
    pub(super) reports: ReportFlags,
}

impl Verify {
    pub(super) fn execute(&self, cancel: &Arc<Cancel>) -> Result<Exit> {
        self.common.check_reports(&self.reports)?;
        let terminal = self.common.terminal(Detail::Nothing, &self.reports);
        let engine = self.common.engine(&terminal, cancel)?;
        let (mut problems, mut unloaded) = (Vec::new(), Vec::new());
        for folder in select::problem_folders(&self.problems)? {
            match self.load(&folder, &engine) {
                Ok(problem) => problems.push(problem),
                Err(error) => unloaded.push((files::name_of(&folder), error)),
            }
        }
        let task = |problem| {
            Ok(BuildTask {
                solutions: select::own_solutions(problem)?,
                with_answer_validators: true,
                with_reference: !problem.rules.is_package,
                ..BuildTask::for_tests(problem)
            })
        };
        let tasks = problems.iter().map(task).collect::<Result<Vec<_>>>()?;
        let options = JudgeOptions {
            fail_fast: self.selection.fail_fast,
            show_hidden: true,
            skips_only_own_group: !self.selection.fail_fast,
            ..JudgeOptions::default()
        };
        let reviews = verify::verify(&engine, &tasks, options)?;

        terminal.console.end_progress();
        for review in &reviews {
            let rerun = |source: &Path, test: &str| {
                let flags = vec!["--test".into(), test.into()];
                self.common.command("run", Some(&review.problem.folder), source, flags)
            };
            terminal.console.print(&report::review(review, &rerun));
        }
        for (name, error) in &unloaded {
            terminal.console.print(&report::unloaded(name, error));
        }
        terminal.console.print(&report::summary(&reviews, unloaded.len()));
        let table = verify::result_table(&reviews, &unloaded);
        self.common.write_json(&report::json(&table, &reviews, &unloaded))?;
        self.reports.write(&table, Reader::Teacher, &terminal.console, &|_| true)?;
        let exits = reviews.iter().map(exit_for).chain(unloaded.iter().map(|_| Exit::Inconclusive));
        Ok(exits.max().unwrap_or(Exit::AsExpected))
    }

    fn load(&self, folder: &Path, engine: &Engine) -> Result<Problem> {
        let mut problem = load::load(engine, folder, Default::default(), &self.common.overrides())?;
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
