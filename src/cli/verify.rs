use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;

use super::options::{Selection, Shared};
use super::{Exit, select};
use crate::base::cancel::Cancel;
use crate::base::files;
use crate::engine::{Engine, Rules, Task};
use crate::problem::{self, Problem};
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
}

impl Verify {
    pub(super) fn execute(self, cancel: &Arc<Cancel>) -> Result<Exit> {
        let terminal = self.shared.terminal(Detail::Nothing);
        let engine = self.shared.engine(&terminal, cancel)?;
        let mut folders = indexmap::IndexSet::new();
        for typed in &self.problems {
            let folder = files::canonical(&problem::locate(typed)?)?;
            let inside = problem::all_at(&folder)?;
            folders.extend(if inside.is_empty() { vec![folder] } else { inside });
        }
        let (mut problems, mut unloaded) = (Vec::new(), Vec::new());
        for folder in folders {
            match self.load(&folder, &engine) {
                Ok(problem) => problems.push(problem),
                Err(error) => unloaded.push((files::name_of(&folder), error)),
            }
        }
        let task = |problem| {
            Ok(Task {
                problem,
                solutions: select::own_solutions(problem)?,
                with_reference: !problem.customs.is_package,
                language: None,
                sanitize: false,
            })
        };
        let tasks = problems.iter().map(task).collect::<Result<Vec<_>>>()?;
        let rules = Rules {
            fail_fast: self.selection.fail_fast,
            show_hidden: true,
            survey: !self.selection.fail_fast,
        };
        let reviews = verify::verify(&engine, &tasks, rules)?;

        terminal.console.end_progress();
        for review in &reviews {
            let rerun = |source: &Path, test: &str| {
                self.shared.rerun_command(&review.problem.folder, source, test, Vec::new())
            };
            terminal.console.print(&report::review(review, &rerun));
        }
        unloaded
            .iter()
            .for_each(|(name, error)| terminal.console.print(&report::unloaded(name, error)));
        terminal.console.print(&report::summary(&reviews, unloaded.len()));
        self.shared.write_json(&report::json(&reviews, &unloaded))?;
        let exits = reviews.iter().map(exit_for).chain(unloaded.iter().map(|_| Exit::Inconclusive));
        Ok(exits.max().unwrap_or(Exit::AsExpected))
    }

    fn load(&self, folder: &Path, engine: &Engine) -> Result<Problem> {
        let mut problem = Problem::load(folder, engine.languages())?;
        self.shared.override_limits(&mut problem);
        engine.derive_time_limits(std::slice::from_mut(&mut problem))?;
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
