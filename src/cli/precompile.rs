use std::sync::Arc;

use anyhow::Result;

use super::Exit;
use crate::base::cancel::Cancel;
use crate::engine::Engine;
use crate::report::Console;
use crate::report::terminal::{Detail, Terminal};
use crate::toolchain::Config;

/// Precompile a language's usual header; other commands start this in the background
#[derive(clap::Args)]
pub struct Precompile {
    language: String,
}

impl Precompile {
    pub(super) fn execute(self, cancel: &Arc<Cancel>) -> Result<Exit> {
        let terminal = Terminal::new(Console::new(false), Detail::Nothing);
        let config = Config { trusts_current_folder: false, ..Config::load()? };
        Engine::new(config, 1, Arc::clone(cancel), &terminal)?.precompile(&self.language)?;
        Ok(Exit::AsExpected)
    }
}
