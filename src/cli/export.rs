use std::collections::HashSet;
use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};

use super::options::{Shared, path_word};
use super::reports::Reports;
use super::{Exit, select};
use crate::base::cancel::Cancel;
use crate::base::data::Data;
use crate::base::{files, text};
use crate::engine::Task;
use crate::problem::{self, Problem};
use crate::report::terminal::Detail;

/// Write a problem's tests and answers as plain files
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  judge export sum out    out/samples-1.in, out/samples-1.ans, …"
)]
pub struct Export {
    /// A problem's folder or name
    problem: PathBuf,
    /// Where the files go; none there is overwritten
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Write only the tests that match; may be repeated
    #[arg(long = "test", value_name = "GLOB")]
    tests: Vec<String>,
}

impl Export {
    pub(super) fn execute(self, cancel: &Arc<Cancel>) -> Result<Exit> {
        let shared = Shared::default();
        let terminal = shared.terminal(Detail::Nothing, &Reports::default());
        let engine = shared.engine(&terminal, cancel)?;
        let mut problem = Problem::load(&problem::locate(&self.problem)?, engine.languages())?;
        problem.warnings.iter().for_each(|warning| engine.warn(warning));
        select::keep_tests(&mut problem, &self.tests)?;
        let cast = engine.cast(&[Task::for_tests(&problem)])?.remove(0)?;

        let (mut taken, mut pending) = (HashSet::new(), Vec::new());
        for (test, case) in problem.tests.iter().zip(cast.jury.all_cases()?.into_iter().flatten()) {
            let mut stem = test.name.replace('/', "-");
            while !taken.insert(stem.to_lowercase()) {
                stem.push('_');
            }
            for (extension, data) in [("in", Some(case.input)), ("ans", case.answer)] {
                pending.extend(
                    data.map(|data| (self.folder.join(format!("{stem}.{extension}")), data)),
                );
            }
        }
        for (path, data) in pending.iter().filter(|(path, _)| path.symlink_metadata().is_ok()) {
            ensure!(
                Data::Written(path.clone()).digest().ok() == Some(data.digest()?),
                "{} exists with other content, so nothing is written; name another folder",
                path.display()
            );
        }
        fs::create_dir_all(&self.folder)
            .with_context(|| format!("cannot make {}", self.folder.display()))?;
        engine.in_order("writing", &pending, |(path, data)| {
            files::create_atomically(path, &data.bytes()?)
        })?;
        terminal.console.end_progress();
        let (count, folder) =
            (text::count(problem.tests.len(), "test"), text::escape(path_word(&self.folder)));
        terminal.console.print(&format!("Wrote {count} to {folder}\n"));
        Ok(Exit::AsExpected)
    }
}
