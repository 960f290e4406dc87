//! `judge doctor`: shows the languages, the confinement and the cache.

use std::sync::Arc;

use anyhow::Result;

use super::exit::Exit;
use super::flags::common::CommonFlags;
use super::flags::reports::ReportFlags;
use crate::base::cancel::Cancel;
use crate::report::doctor;
use crate::report::terminal::Detail;
use crate::workflow::doctor::machine_status;

/// Show the languages found, the confinement in force, and the cache
#[derive(clap::Args)]
#[command(after_help = "Example:\n  judge doctor")]
pub struct Doctor;

impl Doctor {
    pub(super) fn execute(self, cancel: &Arc<Cancel>) -> Result<Exit> {
        let common = CommonFlags::default();
        let terminal = common.terminal(Detail::Nothing, &ReportFlags::default());
        let status = machine_status(&common.engine(&terminal, cancel)?)?;
        terminal.console.end_progress();
        terminal.console.print(&doctor::text(&status));
        Ok(Exit::AsExpected)
    }
}
