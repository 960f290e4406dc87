//! `judge man-pages`: writes the manual pages that a release archive holds.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

use super::exit::Exit;

/// Write a manual page for each command into a new folder
#[derive(clap::Args)]
#[command(hide = true)]
pub struct ManPages {
    folder: PathBuf,
}

impl ManPages {
    pub(super) fn execute(self, command: clap::Command) -> Result<Exit> {
        fs::create_dir(&self.folder)
            .and_then(|()| clap_mangen::generate_to(command, &self.folder))
            .with_context(|| {
                format!("cannot write {}; name a new folder", self.folder.display())
            })?;
        Ok(Exit::AsExpected)
    }
}
