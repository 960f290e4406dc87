//! The flags that say where inputs and answers come from, for the commands that make their own.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::base::{decode, files};
use crate::engine::Engine;
use crate::formats::LoadOptions;
use crate::problem::{InputFormat, Place, Problem, Recipe, Test};
use crate::report::{Console, inference};
use crate::workflow::infer::{self, Guess};
use crate::workflow::load::{self, Overrides};
use crate::workflow::subject::Subject;

#[derive(clap::Args)]
pub struct InputFlags {
    /// Describe the input, or name a file that does, in place of the problem's format and generators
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
    /// Loads the problem, with the reference that the flags name.
    pub fn problem(
        &self,
        subject: &Subject,
        engine: &Engine,
        overrides: &Overrides,
    ) -> Result<Problem> {
        let reference = program("--reference", &self.reference, subject)?;
        subject.load(engine, LoadOptions { reference, ..LoadOptions::default() }, overrides)
    }

    /// Replaces the problem's tests with what makes inputs. `size` is the largest to ask of `--gen`.
    pub fn choose_inputs(
        &self,
        subject: &Subject,
        problem: &mut Problem,
        size: Option<u64>,
    ) -> Result<()> {
        let generator = program("--gen", &self.generator, subject)?;
        let size = size.unwrap_or(Recipe::DEFAULT_SIZE);
        let recipe = generator.map(|path| Recipe::plain(Some(path), size));
        let format = self.format.as_deref().map(parse_format).transpose()?;
        load::choose_inputs(problem, format, recipe);
        Ok(())
    }

    pub fn flags_to_repeat(&self) -> [(&'static str, Option<String>); 3] {
        [
            // The format reads `\n` as a line break, which keeps the command on one line.
            ("--format", self.format.as_deref().map(one_line)),
            ("--gen", self.generator.as_deref().map(files::as_word)),
            ("--reference", self.reference.as_deref().map(files::as_word)),
        ]
    }
}

#[derive(clap::Args)]
pub struct StatementFlag {
    /// Infer the input format with the constraints in this file [default: the problem's statement]
    #[arg(long, value_name = "FILE")]
    statement: Option<PathBuf>,
}

impl StatementFlag {
    pub fn path(&self) -> Result<Option<&Path>> {
        if let Some(path) = &self.statement {
            ensure!(path.is_file(), "--statement {}: there is no such file", path.display());
        }
        Ok(self.statement.as_deref())
    }

    /// Gives `problem` a format that is inferred from `tests`, unless it can make inputs already.
    pub fn infer_if_needed(
        &self,
        subject: &Subject,
        problem: &mut Problem,
        tests: &[Test],
        console: &Console,
    ) -> Result<Option<Guess>> {
        let statement = self.path()?;
        if problem.makes_inputs() {
            if statement.is_some() {
                console.warn(
                    "--statement is not used, because a format or a generator makes the inputs",
                );
            }
            return Ok(None);
        }
        problem.tests = tests.into();
        let inferred = infer::infer(subject, problem, statement)?;
        console.print(&inference::announcement(&inferred));
        if inferred.needs_checker {
            console.warn("the statement allows more than one output, so a WA may be false; give --tolerance or --checker");
        }
        problem.format = Some(inferred.format);
        Ok(Some(inferred.guess))
    }

    pub fn flag_to_repeat(&self) -> (&'static str, Option<String>) {
        ("--statement", self.statement.as_deref().map(files::as_word))
    }
}

/// `typed` is a format, or else the name of a file that holds one.
fn parse_format(typed: &str) -> Result<InputFormat> {
    let path = Path::new(typed);
    match InputFormat::parse(typed, Place::CommandLine) {
        Err(_) if path.is_file() => {
            let text = decode::read_clean(path)?;
            InputFormat::parse(&String::from_utf8_lossy(&text), Place::File(typed.into(), 1))
        }
        Err(error) if path.extension().is_some() && !typed.contains([' ', '(', '\n']) => {
            Err(error.context(format!("there is no file {typed}, and that is not a format either")))
        }
        parsed => parsed,
    }
}

/// The file that `flag` names: in the current folder, or else in the problem's.
fn program(flag: &str, typed: &Option<PathBuf>, subject: &Subject) -> Result<Option<PathBuf>> {
    let Some(typed) = typed else { return Ok(None) };
    let path = if typed.exists() { typed.clone() } else { subject.found.place.join(typed) };
    ensure!(path.is_file(), "{flag} {}: there is no such file", typed.display());
    files::absolute(&path).map(Some)
}

fn one_line(format: &str) -> String {
    format.trim().lines().collect::<Vec<_>>().join("\\n").replace('\t', " ")
}
