//! `judge bundle`: prints a solution as one file to submit.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::exit::Exit;
use super::flags::common::CompileFlags;
use crate::base::{decode, files, text};
use crate::toolchain::{self, Config};

/// Print a solution with your own C and C++ headers inside it, ready to submit
#[derive(clap::Args)]
#[command(after_help = "Example:\n  judge bundle a.cpp >submit.cpp")]
pub struct Bundle {
    /// The solution
    #[arg(value_name = "FILE")]
    source: PathBuf,
    #[command(flatten)]
    compile: CompileFlags,
}

impl Bundle {
    pub(super) fn execute(self) -> Result<Exit> {
        ensure!(self.source.is_file(), "there is no solution {}", self.source.display());
        let (config, source) = (Config::load()?, files::absolute(&self.source)?);
        let language = config.languages.require(&source)?;
        let mut text = if language.has_headers() {
            let mut flags = config.own_flags(&source, language)?;
            flags.extend(Config::typed_flags(&self.compile.words(), language));
            toolchain::bundle(&source, &flags)?.text
        } else {
            let imported = toolchain::imported_files(&config.languages, &source);
            ensure!(
                imported.is_empty(),
                "{} imports {}, and only C and C++ files can be joined; copy that code into the solution",
                files::shown(&source),
                text::first_few(imported.len(), imported.iter().map(|path| files::shown(path)))
            );
            decode::read_clean(&source)?
        };
        if io::stdout().is_terminal() {
            text = (text::escape_lines(text) + "\n").into();
        }
        match io::stdout().write_all(&text).and_then(|()| io::stdout().flush()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
            written => written.context("cannot print the bundle")?,
        }
        Ok(Exit::AsExpected)
    }
}
