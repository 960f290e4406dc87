//! `judge run`: judges solutions on a problem's tests.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, bail, ensure};

use super::exit::{self, Exit};
use super::flags::common::{BuildFlags, CommonFlags, TestFlags, path_word};
use super::flags::reports::ReportFlags;
use crate::base::cancel::Cancel;
use crate::engine::{self, BuildTask, Engine, JudgeOptions};
use crate::formats::{self, LoadOptions};
use crate::problem::Problem;
use crate::report::html::Reader;
use crate::report::terminal::{self, Detail, Terminal};
use crate::report::{self, json, streams};
use crate::results::{ResultRow, ResultTable, Status};
use crate::workflow::run::{self, FailedTest, OwnInput, Watcher};
use crate::workflow::{load, select};

/// The most tests that `--show` takes, because each one keeps its output file open until the end.
const MOST_SHOWN: usize = 100;

/// Judge solutions on a problem's tests
#[derive(clap::Args)]
#[command(
    override_usage = "judge run [OPTIONS] [PROBLEM] [SOLUTION]...",
    after_help = "Examples:\n  judge run sol.cpp            on the tests in the current folder\n  judge run long-arithmetic    all the solutions of problems/long-arithmetic\n  judge run sol.cpp --watch    again after every save\n  judge run sol.cpp --test 3 --show"
)]
pub struct Run {
    /// A problem's folder or name [default: .], then solutions [default: all of the problem's]
    #[arg(value_name = "PROBLEM] [SOLUTION")]
    words: Vec<PathBuf>,
    #[command(flatten)]
    selection: TestFlags,
    /// List every test
    #[arg(short, long)]
    verbose: bool,
    /// Print each selected test's whole input, output and answer
    #[arg(long)]
    show: bool,
    /// Run on this input in place of the tests, and print the output; - is stdin
    #[arg(long, value_name = "FILE", conflicts_with_all = ["tests", "min_score"])]
    input: Option<PathBuf>,
    /// Run again whenever a file is saved
    #[arg(short, long)]
    pub(super) watch: bool,
    /// Show failures in hidden groups in full
    #[arg(long)]
    show_hidden: bool,
    /// Pass with at least this many points, whatever the verdict
    #[arg(long, value_name = "N", value_parser = points, allow_hyphen_values = true)]
    min_score: Option<f64>,
    /// Confine the compiler too, and give it only the solution's own files
    #[arg(long)]
    untrusted: bool,
    /// With --untrusted, go on even where the kernel cannot confine
    #[arg(long, requires = "untrusted")]
    no_sandbox: bool,
    #[command(flatten)]
    build: BuildFlags,
    #[command(flatten)]
    common: CommonFlags,
    #[command(flatten)]
    reports: ReportFlags,
}

impl Run {
    pub(super) fn execute(self, cancel: &Arc<Cancel>) -> Result<Exit> {
        self.common.check_reports(&self.reports)?;
        let typed_input = self.input.as_deref().map(OwnInput::take).transpose()?;
        if !self.watch {
            return Ok(self.once(cancel, typed_input.as_ref(), None, None)?.0);
        }
        let reports = self.common.destinations(&self.reports).into_iter().map(|(path, _)| path);
        let watcher = Watcher::new(self.words.iter().chain(&self.input), reports)?;
        let console = self.common.terminal(Detail::Nothing, &self.reports).console;
        let mut last_failure = None;
        loop {
            let (ran, changed) = watcher.until_change(cancel, |cancel| {
                match self.once(cancel, typed_input.as_ref(), Some(&watcher), last_failure.as_ref())
                {
                    Ok((_, failure)) => last_failure = failure,
                    Err(_) if cancel.check().is_err() => return false,
                    Err(error) => report::print_error(&error),
                }
                console.print(&terminal::waiting());
                true
            })?;
            console.print(&terminal::changed(&changed, ran));
        }
    }

    /// Judges once. Also returns the first failure, which `--watch` tries first the next time.
    fn once(
        &self,
        cancel: &Arc<Cancel>,
        input: Option<&OwnInput>,
        watcher: Option<&Watcher>,
        last_failure: Option<&FailedTest>,
    ) -> Result<(Exit, Option<FailedTest>)> {
        let detail = if self.verbose { Detail::Tests } else { Detail::Solutions };
        let terminal = self.common.terminal(detail, &self.reports);
        let mut engine = self.common.engine(&terminal, cancel)?;
        // In an untrusted checkout, a `rust-toolchain.toml` could name any program as the compiler.
        engine.toolchain.config.trusts_current_folder = !self.untrusted;
        engine.warm_up();
        let (typed, named) = select::problem_and_solutions(&self.words, engine.languages());
        let place = formats::locate(typed)?;
        if let Some(watcher) = watcher {
            watcher.follow_folder(&place, engine.languages());
        }
        let mut problem = self.load(&place, &engine, named)?;
        match input {
            Some(input) => input.replace_tests(&mut problem),
            None => select::keep_tests(&mut problem, &self.selection.tests)?,
        }
        ensure!(
            !self.show || problem.tests.len() <= MOST_SHOWN,
            "--show takes at most {MOST_SHOWN} tests; choose some with --test"
        );
        let solutions = select::solutions(&problem, named)?;
        ensure!(
            !solutions.is_empty(),
            "{} has no solutions; name one, as in `judge run {} sol.cpp`",
            problem.name,
            path_word(typed)
        );
        if let Some(watcher) = watcher {
            watcher.follow(&problem, &solutions, named.is_empty(), engine.languages());
        }

        let task = self.build.task(&engine, &problem, solutions)?;
        let task = BuildTask { is_untrusted: self.untrusted, ..task };
        let options = JudgeOptions {
            fail_fast: self.selection.fail_fast,
            show_hidden: self.show_hidden,
            keep_streams: self.show || input.is_some(),
            skips_only_own_group: false,
        };
        let results = run::judge_task(&engine, task, input, last_failure, options)?;

        terminal.console.end_progress();
        for result in results.iter().filter(|_| options.keep_streams) {
            streams::show(&terminal.console, result, self.show)?;
        }
        terminal.conclude(&results, &|source, test| {
            self.common.rerun_command(typed, source, self.flags_to_rerun(test))
        });
        Ok((self.report(&ResultTable::new(&results), &terminal)?, run::first_failure(&results)))
    }

    fn load(&self, place: &Path, engine: &Engine, named: &[PathBuf]) -> Result<Problem> {
        let options = LoadOptions { has_own_input: self.input.is_some(), reference: None };
        let mut problem = load::load(engine, place, options, &self.common.overrides())?;
        if self.untrusted {
            engine::require_confinement(self.no_sandbox)?;
            problem.is_for_students = true;
            // A missing file must not be taken for the problem's own solution of that name.
            if let Some(absent) = named.iter().find(|typed| !typed.is_file()) {
                bail!(
                    "there is no file {}; with --untrusted, give a solution's path",
                    absent.display()
                );
            }
        }
        let notices = problem.notices.iter().filter(|_| named.is_empty());
        problem.warnings.iter().chain(notices).for_each(|warning| engine.warn(warning));
        Ok(problem)
    }

    fn flags_to_rerun(&self, test: &str) -> Vec<String> {
        let mut flags = match &self.input {
            Some(path) => vec!["--input".into(), path.display().to_string()],
            None => vec!["--test".into(), test.into()],
        };
        flags.extend(self.build.flags_to_repeat());
        flags.extend(self.show_hidden.then(|| "--show-hidden".into()));
        flags.extend(self.untrusted.then(|| "--untrusted".into()));
        flags.extend(self.no_sandbox.then(|| "--no-sandbox".into()));
        flags
    }

    fn report(&self, table: &ResultTable, terminal: &Terminal) -> Result<Exit> {
        self.common.write_json(&json::Report::new(table))?;
        let reader = if self.show_hidden { Reader::Teacher } else { Reader::Student };
        let fails_job = |row: &ResultRow| exit::for_row(row, self.min_score) != Exit::AsExpected;
        self.reports.write(table, reader, &terminal.console, &fails_job)?;
        if let Some(least) = self.min_score {
            let rows =
                table.rows.iter().filter(|row| row.status != Status::Error && exit::is_scored(row));
            rows.for_each(|row| terminal.pass_mark(row, least, !fails_job(row)));
        }
        let exits = table.rows.iter().map(|row| exit::for_row(row, self.min_score));
        Ok(exits.max().unwrap_or(Exit::AsExpected))
    }
}

fn points(typed: &str) -> Result<f64, &'static str> {
    let points = typed.parse().ok().filter(|points| (0.0..f64::INFINITY).contains(points));
    points.ok_or("write a number of points, such as 60")
}
