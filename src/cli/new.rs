//! `judge new`: writes a small problem to start from.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::exit::Exit;
use crate::base::files;
use crate::base::text;
use crate::report::Console;
use crate::scaffold::{self, template};
use crate::toolchain::Config;

/// Start a problem from your own template, or else from a small working example
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  judge new sum && judge run sum\n  judge new guess --interactive --lang python"
)]
pub struct New {
    /// A new folder, or a new file such as b.cpp; a plain name goes into problems/ if that is here
    name: PathBuf,
    /// cpp, c, rust, python, java, javascript or go [default: your first template, or the first installed]
    #[arg(long, alias = "language", value_name = "NAME")]
    lang: Option<String>,
    /// Write an interactive problem
    #[arg(long)]
    interactive: bool,
}

impl New {
    pub(super) fn execute(self) -> Result<Exit> {
        let (config, console) = (Config::load()?, Console::new(false));
        let language = self.lang.map(|name| config.languages.named(&name)).transpose()?;
        let language = language.map(|language| &**language);
        ensure!(
            self.name.file_name().is_some(),
            "`{}` cannot be the name of a new folder; try `judge new sum`",
            self.name.display()
        );
        let word = |path: &Path| text::escape(text::shell_line([files::as_word(path)]));
        if let Some(own) = config.languages.of(&self.name).filter(|_| !self.interactive)
            && let Some(template) =
                template::users_own(&config, files::folder_of(&self.name), Some(own))?
        {
            scaffold::create_file(&self.name, &template.draft[0].1)?;
            console
                .print(&format!("Made {0}. To give it a test: judge add {0}\n", word(&self.name)));
            return Ok(Exit::AsExpected);
        }
        let is_plain = self.name.components().count() == 1;
        let folder = if is_plain { scaffold::home().join(&self.name) } else { self.name.clone() };
        // An interactive problem needs the example's interactor.
        let own =
            if self.interactive { None } else { template::users_own(&config, &folder, language)? };
        let is_own = own.is_some();
        let template = own
            .map_or_else(|| template::example(&config.languages, language, self.interactive), Ok)?;
        scaffold::create(&folder, &template.draft)?;
        if let Some(language) = language.filter(|language| !language.is_installed()) {
            let title = &language.title;
            console.warn(&format!("{title} is not installed; `judge doctor` says how to get it"));
        }
        let solution = word(&folder.join(template.solution));
        console.print(&match is_own {
            true => format!("Made {solution}. To give it a test: judge add {solution}\n"),
            false => format!(
                "Made {}. Edit {solution}, then: judge run {}\n",
                word(&folder),
                word(&self.name)
            ),
        });
        Ok(Exit::AsExpected)
    }
}
