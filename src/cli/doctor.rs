use std::sync::Arc;

use anyhow::Result;

use super::Exit;
use super::options::Shared;
use super::reports::Reports;
use crate::base::cancel::Cancel;
use crate::report::doctor;
use crate::report::terminal::Detail;

/// Show the languages found, the confinement in force, and the cache
#[derive(clap::Args)]
#[command(after_help = "Example:\n  judge doctor")]
pub struct Doctor;

impl Doctor {
    pub(super) fn execute(self, cancel: &Arc<Cancel>) -> Result<Exit> {
        let shared = Shared::default();
        let terminal = shared.terminal(Detail::Nothing, &Reports::default());
        let checkup = shared.engine(&terminal, cancel)?.checkup()?;
        terminal.console.end_progress();
        terminal.console.print(&doctor::text(&checkup));
        Ok(Exit::AsExpected)
    }
}
