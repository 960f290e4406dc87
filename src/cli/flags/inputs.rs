//! The flags that say where inputs and answers come from, for the commands that make their own.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::common::{CommonFlags, path_word};
use crate::base::files;
use crate::engine::Engine;
use crate::formats::{self, LoadOptions};
use crate::problem::{Problem, Recipe};
use crate::workflow::load;

#[derive(clap::Args)]
pub struct InputFlags {
    /// Describe the input, in place of the problem's format and generators
    #[arg(long, value_name = "TEXT")]
    format: Option<String>,
    /// Make inputs with this program, called as `FILE SEED SIZE`
    #[arg(long = "gen", value_name = "FILE")]
    generator: Option<PathBuf>,
    /// Take answers from this program
    #[arg(long, value_name = "FILE")]
    reference: Option<PathBuf>,
}

impl InputFlags {
    /// Loads the problem with these flags applied. `size` is the largest size to ask of `--gen`.
    pub fn problem(
        &self,
        typed: &Path,
        engine: &Engine,
        common: &CommonFlags,
        size: Option<u64>,
    ) -> Result<Problem> {
        let folder = formats::locate(typed)?;
        let program = |flag: &str, typed: &PathBuf| {
            let path = if typed.exists() { typed.clone() } else { folder.join(typed) };
            ensure!(path.is_file(), "{flag} {}: there is no such file", typed.display());
            files::absolute(&path)
        };
        let reference =
            self.reference.as_ref().map(|typed| program("--reference", typed)).transpose()?;
        let options = LoadOptions { reference, has_own_input: false };
        let mut problem = load::load(engine, &folder, options, &common.overrides())?;
        let generator = self.generator.as_ref().map(|typed| program("--gen", typed)).transpose()?;
        let size = size.unwrap_or(Recipe::DEFAULT_SIZE);
        let recipe = generator.map(|path| Recipe::plain(Some(path), size));
        load::choose_inputs(&mut problem, self.format.as_deref(), recipe)?;
        Ok(problem)
    }

    pub fn flags_to_repeat(&self) -> [(&'static str, Option<String>); 3] {
        [
            // The format reads `\n` as a line break, which keeps the command on one line.
            ("--format", self.format.as_deref().map(one_line)),
            ("--gen", self.generator.as_deref().map(path_word)),
            ("--reference", self.reference.as_deref().map(path_word)),
        ]
    }
}

fn one_line(format: &str) -> String {
    format.trim().lines().collect::<Vec<_>>().join("\\n").replace('\t', " ")
}
