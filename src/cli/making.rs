//! The flags that say where inputs and answers come from, for the commands that make their own.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::options::{Shared, path_word};
use crate::base::files;
use crate::engine::Engine;
use crate::problem::{self, Changes, InputFormat, Place, Problem, Recipe};

#[derive(clap::Args)]
pub struct Making {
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

impl Making {
    /// `size` is the largest to ask of `--gen`.
    pub fn problem(
        &self,
        typed: &Path,
        engine: &Engine,
        shared: &Shared,
        size: Option<u64>,
    ) -> Result<Problem> {
        let folder = problem::locate(typed)?;
        let program = |flag: &str, typed: &PathBuf| {
            let path = if typed.exists() { typed.clone() } else { folder.join(typed) };
            ensure!(path.is_file(), "{flag} {}: there is no such file", typed.display());
            files::absolute(&path)
        };
        let reference =
            self.reference.as_ref().map(|typed| program("--reference", typed)).transpose()?;
        let mut problem =
            shared.load(&folder, engine, Changes { reference, has_own_input: false })?;
        if problem.customs.is_package {
            let recipes = std::mem::take(&mut problem.customs.stress_recipes);
            problem.keep_only(recipes);
        }
        if let Some(text) = &self.format {
            problem.format = Some(InputFormat::parse(text, Place::CommandLine)?);
            problem.keep_only(Vec::new());
        }
        if let Some(typed) = &self.generator {
            problem.keep_only(vec![Recipe::plain(
                Some(program("--gen", typed)?),
                size.unwrap_or(Recipe::DEFAULT_SIZE),
            )]);
            problem.draws_from_format = false;
        }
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
