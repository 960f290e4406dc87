//! `judge export`: writes a problem's tests and answers as plain files.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;

use super::exit::Exit;
use super::flags::common::CommonFlags;
use super::flags::reports::ReportFlags;
use crate::base::cancel::Cancel;
use crate::base::files;
use crate::base::text;
use crate::formats;
use crate::report::terminal::Detail;
use crate::workflow::export::write_tests;
use crate::workflow::select;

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
        let common = CommonFlags::default();
        let terminal = common.terminal(Detail::Nothing, &ReportFlags::default());
        let engine = common.engine(&terminal, cancel)?;
        let place = formats::locate(&self.problem)?;
        let mut problem = formats::load(&place, engine.languages(), Default::default())?;
        problem.warnings.iter().for_each(|warning| engine.warn(warning));
        select::keep_tests(&mut problem, &self.tests)?;
        write_tests(&engine, &problem, &self.folder)?;

        terminal.console.end_progress();
        let (count, folder) =
            (text::count(problem.tests.len(), "test"), text::escape(files::as_word(&self.folder)));
        terminal.console.print(&format!("Wrote {count} to {folder}\n"));
        Ok(Exit::AsExpected)
    }
}
