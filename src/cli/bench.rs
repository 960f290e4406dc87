//! `judge bench`: times solutions as the input grows.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, ensure};
use clap::value_parser;

use super::exit::Exit;
use super::flags::common::{BuildFlags, CommonFlags};
use super::flags::inputs::InputFlags;
use super::flags::reports::{self, Destinations, Format};
use crate::base::cancel::Cancel;
use crate::base::files;
use crate::base::verdict::Verdict;
use crate::engine::{self, RunnableSolution};
use crate::problem::Solution;
use crate::report::bench::Bench as Report;
use crate::report::html::Pages;
use crate::report::terminal::Detail;
use crate::workflow::bench::{self, Curve, Runner};
use crate::workflow::select;
use crate::workflow::subject::Words;

/// Time solutions side by side as the input grows
#[derive(clap::Args)]
#[command(
    override_usage = "judge bench [OPTIONS] [PROBLEM] [SOLUTION]...",
    after_help = "Examples:\n  judge bench big-multiply --html growth.html\n  judge bench big-multiply fft.rs --command gmp=./gmp_multiply"
)]
pub struct Bench {
    /// A problem's folder or name [default: .], then solutions [default: all but the wrong ones]
    #[arg(value_name = "PROBLEM] [SOLUTION")]
    words: Vec<PathBuf>,
    /// Time an outside program too, unconfined; may be repeated
    #[arg(long = "command", value_name = "NAME=CMD", value_parser = outside_program)]
    commands: Vec<(String, Vec<OsString>)>,
    /// Grow the largest of the generated tests that match; may be repeated
    #[arg(long = "test", value_name = "GLOB")]
    tests: Vec<String>,
    /// The largest size [default: the largest in the test plan]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    size: Option<u64>,
    /// Runs at each size [default: 7, or 4 of over 100ms]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    repeats: Option<u32>,
    #[command(flatten)]
    inputs: InputFlags,
    #[command(flatten)]
    build: BuildFlags,
    #[command(flatten)]
    common: CommonFlags,
    /// Write a page with log-log plots; - is stdout
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write a row for each solution and size; - is stdout
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
}

impl Destinations for Bench {
    fn named(&self) -> Vec<(&Option<PathBuf>, Format)> {
        vec![(&self.html, Format::Html), (&self.csv, Format::Csv)]
    }
}

impl Bench {
    pub(super) fn execute(self, cancel: &Arc<Cancel>) -> Result<Exit> {
        self.common.check_reports(&self)?;
        let terminal = self.common.terminal(Detail::Nothing, &self);
        let engine = self.common.engine(&terminal, cancel)?;
        let subject = Words::split(&self.words, engine.languages()).one_subject(&engine)?;
        let mut problem = self.inputs.problem(&subject, &engine, &self.common.overrides())?;
        self.inputs.choose_inputs(&subject, &mut problem, self.size)?;
        problem.warnings.iter().for_each(|warning| terminal.console.warn(warning));
        if !self.tests.is_empty() {
            select::keep_tests(&mut problem, &self.tests)?;
        }
        let origin = bench::plan(&mut problem, self.size)?;
        let mut solutions = select::solutions(&problem, &subject.named)?;
        let is_helper = |solution: &Solution| {
            problem.helpers().iter().any(|(_, source)| **source == solution.source)
        };
        solutions.retain(|solution| may_be_right(solution) && !is_helper(solution));
        ensure!(
            !solutions.is_empty() || !self.commands.is_empty(),
            "{} has no solutions to time; name one",
            problem.name
        );

        let built = engine::build_one(&engine, self.build.task(&engine, &problem, solutions)?)?;
        let wrap = |words| RunnableSolution::outside(&engine, &problem, words);
        let outside = Vec::from_iter(self.commands.iter().map(|(name, words)| (name, wrap(words))));
        let own = built.solutions.iter().map(|built| Runner {
            name: files::name_of(&built.solution.source),
            source: files::shown(&built.solution.source),
            runnable: built.runnable.as_ref(),
        });
        let others = outside.iter().map(|&(name, ref runnable)| Runner {
            name: name.clone(),
            source: name.clone(),
            runnable: Ok(runnable),
        });
        let runners = Vec::from_iter(own.chain(others));
        let timings = bench::bench(&engine, &built.programs, &runners, self.repeats)?;

        terminal.console.end_progress();
        let report = Report { problem: &problem, origin: &origin, timings: &timings };
        terminal.console.print(&report.text());
        self.common.write_json(&report.json())?;
        if let Some(path) = &self.html {
            reports::deliver(path, &Pages::new()?.of_bench(&report)?)?;
        }
        if let Some(path) = &self.csv {
            reports::deliver(path, &report.csv()?)?;
        }
        let is_faulty = timings.curves.iter().any(Curve::is_faulty);
        Ok(if is_faulty { Exit::NotAsExpected } else { Exit::AsExpected })
    }
}

fn may_be_right(solution: &Solution) -> bool {
    [Verdict::Accepted, Verdict::TimeLimit, Verdict::MemoryLimit]
        .iter()
        .any(|verdict| solution.expect.verdicts.contains(verdict))
}

/// Parses `NAME=CMD`. The command is split into words as a shell would do, but no shell runs.
fn outside_program(typed: &str) -> Result<(String, Vec<OsString>), String> {
    let parts = typed.split_once('=').filter(|(name, _)| !name.is_empty());
    let (name, line) = parts.ok_or("write it like gmp=./multiply")?;
    let words = shlex::split(line).ok_or("a quote is never closed")?;
    let (first, rest) = words.split_first().ok_or("the command is empty")?;
    let program = which::which(first).ok().and_then(|path| std::path::absolute(path).ok());
    let program = program.ok_or(format!(
        "there is no program `{first}`; for a program in this folder, write ./{first}"
    ))?;
    Ok((name.into(), [program.into()].into_iter().chain(rest.iter().map(Into::into)).collect()))
}
