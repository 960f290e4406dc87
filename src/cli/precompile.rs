//! Precompiles headers when another `judge` starts this one in the background. Not for users.

use std::ffi::OsString;
use std::sync::Arc;

use anyhow::Result;

use super::exit::Exit;
use crate::base::cancel::Cancel;
use crate::engine::{Engine, Threads};
use crate::report::Console;
use crate::report::terminal::{Detail, Terminal};
use crate::toolchain::{self, Config, PRECOMPILE};

pub fn serve_if_asked() -> Option<Result<Exit>> {
    let mut words = std::env::args_os().skip(1);
    words.next().filter(|first| first == PRECOMPILE)?;
    Some(precompile(words.collect()))
}

fn precompile(words: Vec<OsString>) -> Result<Exit> {
    let terminal = Terminal::new(Console::new(false), Detail::Nothing);
    let mut config = Config::load()?;
    config.trusts_current_folder = false;
    let engine = Engine::new(Threads::new(1, Arc::new(Cancel::new()?))?, config, &terminal)?;
    toolchain::precompile(&engine.toolchain, &words)?;
    Ok(Exit::AsExpected)
}
