//! `judge completions`: prints a completion script for a shell.

use anyhow::Result;
use clap_complete::Shell;

use super::exit::Exit;
use super::flags::reports;

/// Print a script that completes commands and flags
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  source <(judge completions bash)\n  judge completions fish >~/.config/fish/completions/judge.fish"
)]
pub struct Completions {
    shell: Shell,
}

impl Completions {
    pub(super) fn execute(self, mut command: clap::Command) -> Result<Exit> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "judge", &mut script);
        reports::deliver("-".as_ref(), &script)?;
        Ok(Exit::AsExpected)
    }
}
