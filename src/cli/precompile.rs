//! Precompiles headers when another `judge` starts this one in the background. Not for users.

use std::sync::Arc;

use anyhow::Result;

use super::exit::Exit;
use crate::base::cancel::Cancel;
use crate::engine::Engine;
use crate::report::Console;
use crate::report::terminal::{Detail, Terminal};
use crate::toolchain::{self, Config, PRECOMPILE};

pub fn serve_if_asked() -> Option<Result<Exit>> {
    let mut words = std::env::args_os().skip(1);
    words.next().filter(|first| first == PRECOMPILE)?;
    Some(precompile(words.next()?.to_str()?))
}

fn precompile(language: &str) -> Result<Exit> {
    let terminal = Terminal::new(Console::new(false), Detail::Nothing);
    let config = Config { trusts_current_folder: false, ..Config::load()? };
    let engine = Engine::new(config, 1, Arc::new(Cancel::new()?), &terminal)?;
    toolchain::precompile(&engine.toolchain, engine.languages().named(language)?)?;
    Ok(Exit::AsExpected)
}
