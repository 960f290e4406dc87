//! `judge listen`: receives problems from the Competitive Companion browser extension.

use std::path::PathBuf;

use anyhow::Result;

use super::exit::Exit;
use super::flags::common::path_word;
use crate::base::cancel::Cancel;
use crate::base::text;
use crate::report::Console;
use crate::scaffold::companion::CompanionProblem;
use crate::scaffold::{self, server};

/// Receive problems from the Competitive Companion browser extension
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  judge listen round-912    then press the extension's + on a problem or a contest"
)]
pub struct Listen {
    /// Where problems go [default: problems/ if it is here, or else the current folder]
    folder: Option<PathBuf>,
    /// The port on 127.0.0.1 [default: the first free one that the extension knows]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
}

impl Listen {
    pub(super) fn execute(self, cancel: &Cancel) -> Result<Exit> {
        let (listener, console) = (server::bind(self.port)?, Console::new(false));
        let home = self.folder.unwrap_or_else(scaffold::home);
        let address = listener.local_addr()?;
        console.print(&format!("Listening for Competitive Companion on {address}; Ctrl-C ends.\n"));
        server::serve(&listener, cancel, move |request| {
            let refuse = |reason: &str| console.warn(&format!("a request was refused: {reason}"));
            let Ok(body) = request.inspect_err(|refusal| refuse(&refusal.reason)) else {
                return Ok(());
            };
            let saved =
                CompanionProblem::parse(&body).and_then(|offer| Ok((offer.save_in(&home)?, offer)));
            let (received, offer) = saved.inspect_err(|error| refuse(&format!("{error:#}")))?;
            let folder = text::escape(path_word(&received.folder));
            console.print(&match received.is_new {
                true => format!("{folder}: {}\n", text::count(offer.tests.len(), "sample")),
                false => format!("{folder}: there already, so it was not changed\n"),
            });
            for warning in &received.warnings {
                console.warn(&format!("{folder}: {warning}"));
            }
            Ok(())
        })?;
        Ok(Exit::AsExpected)
    }
}
