//! `judge new`: writes a small problem to start from.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::exit::Exit;
use super::flags::common::path_word;
use crate::base::text;
use crate::report::Console;
use crate::scaffold::{self, template};
use crate::toolchain::Config;

/// Write a small working problem to start from
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  judge new sum && judge run sum\n  judge new guess --interactive --lang python"
)]
pub struct New {
    /// A new folder; a plain name goes into problems/ if that is here
    name: PathBuf,
    /// cpp, c, rust, python, java, javascript or go [default: the first installed]
    #[arg(long, alias = "language", value_name = "NAME")]
    lang: Option<String>,
    /// Write an interactive problem
    #[arg(long)]
    interactive: bool,
}

impl New {
    pub(super) fn execute(self) -> Result<Exit> {
        let (languages, console) = (Config::load()?.languages, Console::new(false));
        let language = self.lang.map(|name| languages.named(&name)).transpose()?;
        let template =
            template::template(&languages, language.map(|language| &**language), self.interactive)?;
        ensure!(
            self.name.file_name().is_some(),
            "`{}` cannot be the name of a new folder; try `judge new sum`",
            self.name.display()
        );
        let is_plain = self.name.components().count() == 1;
        let folder = if is_plain { scaffold::home().join(&self.name) } else { self.name.clone() };
        scaffold::create(&folder, &template.draft)?;
        if let Some(language) = language.filter(|language| !language.is_installed()) {
            let title = &language.title;
            console.warn(&format!("{title} is not installed; `judge doctor` says how to get it"));
        }
        let run = text::escape(text::shell_line(["judge", "run", &path_word(&self.name)]));
        let solution = text::escape(path_word(&folder.join(template.solution)));
        let folder = text::escape(path_word(&folder));
        console.print(&format!("Made {folder}. Edit {solution}, then: {run}\n"));
        Ok(Exit::AsExpected)
    }
}
