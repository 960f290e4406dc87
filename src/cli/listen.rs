//! `judge listen`: receives problems from the Competitive Companion browser extension.

use std::path::PathBuf;

use anyhow::{Result, bail};

use super::exit::Exit;
use crate::base::cancel::Cancel;
use crate::base::files;
use crate::base::text;
use crate::report::Console;
use crate::scaffold::companion::{Change, CompanionProblem};
use crate::scaffold::{self, server, template};
use crate::toolchain::Config;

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
    /// Which of your [templates] each solution starts from [default: the first]
    #[arg(long, alias = "language", value_name = "NAME")]
    lang: Option<String>,
}

impl Listen {
    pub(super) fn execute(self, cancel: &Cancel) -> Result<Exit> {
        let (listener, console) = (server::bind(self.port)?, Console::new(false));
        let home = self.folder.unwrap_or_else(scaffold::home);
        let config = Config::load()?;
        let language = self.lang.map(|name| config.languages.named(&name).cloned()).transpose()?;
        let has_template = template::users_own(&config, &home, language.as_deref())?.is_some();
        if let Some(language) = language.as_ref().filter(|_| !has_template) {
            bail!(
                "you have no {} template; name one under [templates] in judge.toml",
                language.title
            );
        }
        let address = listener.local_addr()?;
        console.print(&format!("Listening for Competitive Companion on {address}; Ctrl-C ends.\n"));
        if !has_template {
            console.print("To get a solution file with each problem, name one under [templates] in judge.toml.\n");
        }
        server::serve(&listener, cancel, move |request| {
            let refuse = |reason: &str| console.warn(&format!("a request was refused: {reason}"));
            let Ok(body) = request.inspect_err(|refusal| refuse(&refusal.reason)) else {
                return Ok(());
            };
            // Read the template each time, because the user may edit it during the contest.
            let template = template::users_own(&config, &home, language.as_deref());
            let template = template
                .inspect_err(|error| console.warn(&format!("{error:#}")))
                .unwrap_or_default();
            let solution = template
                .as_ref()
                .map(|own| format!(", {}", text::escape(&own.solution)))
                .unwrap_or_default();
            let saved = CompanionProblem::parse(&body)
                .and_then(|offer| Ok((offer.save_in(&home, template)?, offer)));
            let (received, offer) = saved.inspect_err(|error| refuse(&format!("{error:#}")))?;
            let folder = text::escape(files::as_word(&received.folder));
            let samples = text::count(offer.tests.len(), "sample");
            console.print(&match received.change {
                Change::Made => format!("{folder}: {samples}{solution}\n"),
                Change::SamplesReplaced => format!("{folder}: updated to {samples}\n"),
                Change::Nothing => format!("{folder}: there already, so it was not changed\n"),
            });
            for warning in &received.warnings {
                console.warn(&format!("{folder}: {warning}"));
            }
            Ok(())
        })?;
        Ok(Exit::AsExpected)
    }
}
