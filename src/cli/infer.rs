//! `judge infer`: prints the input format that fits a problem's tests and statement.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, ensure};

use super::exit::Exit;
use super::flags::common::CommonFlags;
use super::flags::inputs::StatementFlag;
use super::flags::reports::ReportFlags;
use crate::base::cancel::Cancel;
use crate::base::{files, text};
use crate::formats::LoadOptions;
use crate::report::Console;
use crate::report::inference;
use crate::report::terminal::Detail;
use crate::workflow::infer;
use crate::workflow::load::Overrides;
use crate::workflow::subject::Words;

/// Print the input format that fits a problem's tests and statement
#[derive(clap::Args)]
#[command(
    override_usage = "judge infer [OPTIONS] [PROBLEM] [SOLUTION]",
    after_help = "Examples:\n  judge infer --save          write it into problem.toml\n  judge infer a.cpp >a.fmt    for the tests of a.cpp; edit it, then use --format a.fmt"
)]
pub struct Infer {
    /// A problem's folder or name [default: .], or a solution whose tests are meant
    #[arg(value_name = "PROBLEM> <SOLUTION")]
    words: Vec<PathBuf>,
    #[command(flatten)]
    statement: StatementFlag,
    /// Write the format into problem.toml
    #[arg(long)]
    save: bool,
}

impl Infer {
    pub(super) fn execute(self, cancel: &Arc<Cancel>) -> Result<Exit> {
        let common = CommonFlags::default();
        let terminal = common.terminal(Detail::Nothing, &ReportFlags::default());
        let engine = common.engine(&terminal, cancel)?;
        let words = Words::split(&self.words, engine.languages());
        ensure!(words.solutions.len() <= 1, "name one problem or one solution");
        if let Some(missing) = words.solutions.iter().find(|typed| !typed.exists()) {
            ensure!(words.problem.is_some(), "there is no solution {}", missing.display());
        }
        let subject = words.one_subject(&engine)?;
        // Any time limit will do, and one that is given need not be derived by running solutions.
        let overrides = Overrides { time_limit: Some(Default::default()), ..Overrides::default() };
        let options = LoadOptions { has_own_input: true, ..LoadOptions::default() };
        let problem = subject.load(&engine, options, &overrides)?;
        let inferred = infer::infer(&subject, &problem, self.statement.path()?)?;
        terminal.console.print(&(text::escape_lines(inferred.format.text.trim_end()) + "\n"));

        let remarks = Console::new(true);
        remarks.print(&format!("Inferred from {}.\n", inference::origin(&inferred.guess.basis)));
        remarks.print(&inference::remark(&inferred.guess.basis).unwrap_or_default());
        if self.save {
            let path = infer::save(&subject, &problem, &inferred.format)?;
            let path = text::escape(files::shown(&path));
            remarks.print(&format!("Saved in {path}. From now on, every test must fit it.\n"));
        }
        Ok(Exit::AsExpected)
    }
}
