//! `judge add`: adds a test beside a solution's other tests.

use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};

use super::exit::Exit;
use super::flags::common::CommonFlags;
use super::flags::reports::ReportFlags;
use crate::base::cancel::Cancel;
use crate::base::{files, text};
use crate::formats::LoadOptions;
use crate::report::Console;
use crate::report::terminal::Detail;
use crate::workflow::add;
use crate::workflow::run::OwnInput;
use crate::workflow::subject::Words;

/// Add a test where a solution's tests are
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  judge add a.cpp    then paste the input and the answer\n  judge add a.cpp --input big.txt --answer big.out\n  python3 gen.py | judge add a.cpp --input -"
)]
pub struct Add {
    /// A solution, or a problem's folder [default: .]
    #[arg(value_name = "FILE")]
    target: Option<PathBuf>,
    /// The test's input; - is stdin [default: ask for it]
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// The right output; - is stdin [default: none]
    #[arg(long, value_name = "FILE", requires = "input")]
    answer: Option<PathBuf>,
}

impl Add {
    pub(super) fn execute(self) -> Result<Exit> {
        // Ctrl-C keeps its usual meaning, so that it ends the wait for a paste.
        let (cancel, common) = (Arc::new(Cancel::new()?), CommonFlags::default());
        let terminal = common.terminal(Detail::Nothing, &ReportFlags::default());
        let engine = common.engine(&terminal, &cancel)?;
        let words = Words::split(self.target.as_slice(), engine.languages());
        if let Some(absent) = words.solutions.iter().find(|typed| !typed.is_file()) {
            anyhow::bail!("there is no solution {}; write it first", absent.display());
        }
        let subject = words.one_subject(&engine)?;
        // The other tests are not run, so what they lack does not matter.
        let options = LoadOptions { has_own_input: true, ..LoadOptions::default() };
        let problem = subject.load(&engine, options, &common.overrides())?;
        ensure!(
            !problem.is_read_only(),
            "{} is a package, which is never written into; add the test with the package's own tools",
            problem.name
        );
        let (input, answer) = self.texts(&terminal.console)?;
        let added = add::add(&engine, (&subject, &problem), &input, answer.as_deref())?;
        terminal.console.end_progress();
        let [input, answer] =
            [&added.test.input, &added.test.answer].map(|path| text::escape(files::shown(path)));
        terminal.console.print(&match (added.is_new, added.test.answer.exists()) {
            (false, _) => format!("{input} is this test already.\n"),
            (true, true) => format!("Added {input} and {answer}.\n"),
            (true, false) if problem.reference.is_some() || problem.has_dialogue() => {
                format!("Added {input}.\n")
            }
            (true, false) => format!(
                "Added {input}. Its output is not checked until you put the answer in {answer}.\n"
            ),
        });
        Ok(Exit::AsExpected)
    }

    /// The input and the answer, from the files that the flags name or else from the keyboard.
    fn texts(&self, console: &Console) -> Result<(Vec<u8>, Option<Vec<u8>>)> {
        let Some(input) = &self.input else {
            ensure!(
                io::stdin().is_terminal(),
                "name the input with --input FILE, or with --input - for stdin"
            );
            let input = pasted(console, "Paste the input, then press Ctrl-D on an empty line:")?;
            let input = input.context("the input is empty, so no test was added")?;
            return Ok((
                input,
                pasted(
                    console,
                    "Paste the answer, then press Ctrl-D. With no answer, just press Ctrl-D:",
                )?,
            ));
        };
        ensure!(
            input != Path::new("-") || self.answer.as_ref() != Some(input),
            "only one of --input and --answer can be stdin"
        );
        let read =
            |flag, typed| Ok::<_, anyhow::Error>(OwnInput::take(flag, typed)?.content()?.to_vec());
        let answer = self.answer.as_deref().map(|typed| read("--answer", typed)).transpose()?;
        Ok((read("--input", input)?, answer))
    }
}

fn pasted(console: &Console, prompt: &str) -> Result<Option<Vec<u8>>> {
    console.print(&format!("{prompt}\n"));
    let mut typed = Vec::new();
    io::stdin().read_to_end(&mut typed).context("cannot read what was pasted")?;
    Ok(Some([typed.trim_ascii_end(), b"\n"].concat()).filter(|text| text.len() > 1))
}
