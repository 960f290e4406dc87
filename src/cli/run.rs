//! `judge run`: judges solutions on a problem's tests.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, bail, ensure};

use super::exit::{self, Exit};
use super::flags::checker::CheckerFlags;
use super::flags::common::{BuildFlags, CommonFlags, TestFlags};
use super::flags::reports::ReportFlags;
use crate::base::cancel::Cancel;
use crate::base::files;
use crate::engine::{self, BuildTask, Engine, JudgeOptions};
use crate::formats::LoadOptions;
use crate::problem::Problem;
use crate::report::html::Reader;
use crate::report::terminal::{self, Detail, Terminal};
use crate::report::{self, json, streams};
use crate::results::{ResultRow, ResultTable, Status};
use crate::toolchain::{Config, Debugger};
use crate::workflow::load::{self, Overrides};
use crate::workflow::run::{self, FailedTest, OwnInput, Watcher};
use crate::workflow::select;
use crate::workflow::subject::{Subject, Words};

/// The most tests that `--show` takes, because each one keeps its output file open until the end.
const MOST_SHOWN: usize = 100;

/// Judge solutions on a problem's tests
#[derive(clap::Args)]
#[command(
    override_usage = "judge run [OPTIONS] [PROBLEM] [SOLUTION]...",
    after_help = "Examples:\n  judge run a.cpp              on that file's own tests, wherever your tools put them\n  judge run long-arithmetic    all the solutions of problems/long-arithmetic\n  judge run sol.cpp --watch    again after every save\n  judge run sol.cpp --test 3 --show"
)]
pub struct Run {
    /// A problem's folder or name [default: each solution's own], then solutions [default: all]
    #[arg(value_name = "PROBLEM] [SOLUTION")]
    words: Vec<PathBuf>,
    #[command(flatten)]
    selection: TestFlags,
    /// List every test, and show all of a compiler's message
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
    /// Open one test in a debugger, unconfined
    #[arg(long, conflicts_with_all = ["watch", "untrusted", "show", "min_score", "json"])]
    debug: bool,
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
    checker: CheckerFlags,
    #[command(flatten)]
    build: BuildFlags,
    #[command(flatten)]
    common: CommonFlags,
    #[command(flatten)]
    pub(super) reports: ReportFlags,
}

impl Run {
    pub(super) fn execute(&self, cancel: &Arc<Cancel>) -> Result<Exit> {
        self.common.check_reports(&self.reports)?;
        let typed_input =
            self.input.as_deref().map(|typed| OwnInput::take("--input", typed)).transpose()?;
        if self.debug {
            return Err(self.debugger(cancel, typed_input.as_ref())?.start());
        }
        if !self.watch {
            return Ok(self.once(cancel, typed_input.as_ref(), None, None)?.0);
        }
        let reports = self.common.destinations(&self.reports).into_iter().map(|(path, _)| path);
        let watcher = Watcher::new(
            self.words.iter().chain(&self.input).chain(self.checker.programs()),
            reports,
        )?;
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
        let threads = self.common.threads(cancel)?;
        threads.warm_up();
        let mut config = Config::load()?;
        // In an untrusted checkout, a `rust-toolchain.toml` could name any program as the compiler.
        config.trusts_current_folder = !self.untrusted;
        let engine = Engine::new(threads, config, &terminal)?;
        let words = Words::split(&self.words, engine.languages());
        if let Some(watcher) = watcher {
            watcher.follow_folders(words, engine.languages());
        }
        let problems = self.problems(words, &engine, input)?;
        let tasks = self.tasks(words, &engine, &problems)?;
        if let Some(watcher) = watcher {
            watcher.follow(&engine, &tasks, words.solutions.is_empty());
        }
        let options = JudgeOptions {
            fail_fast: self.selection.fail_fast,
            show_hidden: self.show_hidden,
            keep_streams: self.show || input.is_some(),
            skips_only_own_group: false,
        };
        let results = run::judge_tasks(&engine, &tasks, input, last_failure, options)?;

        terminal.console.end_progress();
        for result in &results {
            match options.keep_streams {
                true => streams::show(&terminal.console, result, self.show)?,
                false => terminal.console.print(&streams::unchecked(result)),
            }
        }
        let rerun = |source: &_, test: &_| {
            self.common.command("run", words.problem, source, self.flags_to_rerun(test))
        };
        terminal.conclude(&results, &rerun, !self.untrusted);
        Ok((self.report(&ResultTable::new(&results), &terminal)?, run::first_failure(&results)))
    }

    fn debugger(&self, cancel: &Arc<Cancel>, input: Option<&OwnInput>) -> Result<Debugger> {
        let terminal = self.common.terminal(Detail::Nothing, &self.reports);
        let engine = self.common.engine(&terminal, cancel)?;
        let words = Words::split(&self.words, engine.languages());
        let problems = self.problems(words, &engine, input)?;
        run::debugger(&engine, self.tasks(words, &engine, &problems)?, input, self.show_hidden)
    }

    /// Loads each problem, and keeps the tests that will run.
    fn problems(
        &self,
        words: Words,
        engine: &Engine,
        input: Option<&OwnInput>,
    ) -> Result<Vec<(Subject, Problem)>> {
        let overrides = Overrides { checker: self.checker.overrides()?, ..self.common.overrides() };
        let subjects =
            if self.untrusted { vec![words.fixed_subject()?] } else { words.subjects(engine)? };
        let load = |subject: Subject| {
            let mut problem = self.load(&subject, engine, &overrides)?;
            let notices = problem.notices.iter().filter(|_| subject.named.is_empty());
            if input.is_none() {
                subject.require_tests(&problem, engine.languages())?;
            }
            problem.warnings.iter().chain(notices).for_each(|warning| engine.warn(warning));
            match input {
                Some(input) => input.replace_tests(&mut problem),
                None => select::keep_tests(&mut problem, &self.selection.tests)?,
            }
            ensure!(
                !self.show || problem.tests.len() <= MOST_SHOWN,
                "--show takes at most {MOST_SHOWN} tests; choose some with --test"
            );
            Ok((subject, problem))
        };
        subjects.into_iter().map(load).collect()
    }

    fn load(&self, subject: &Subject, engine: &Engine, overrides: &Overrides) -> Result<Problem> {
        let options = LoadOptions { has_own_input: self.input.is_some(), ..LoadOptions::default() };
        if !self.untrusted {
            return subject.load(engine, options, overrides);
        }
        let mut problem = load::load(engine, &subject.found.place, options, overrides)?;
        engine::require_confinement(self.no_sandbox)?;
        problem.is_for_students = true;
        // A missing file must not be taken for the problem's own solution of that name.
        if let Some(absent) = subject.named.iter().find(|typed| !typed.is_file()) {
            bail!(
                "there is no file {}; with --untrusted, give a solution's path",
                absent.display()
            );
        }
        Ok(problem)
    }

    fn tasks<'a>(
        &self,
        words: Words,
        engine: &Engine,
        problems: &'a [(Subject, Problem)],
    ) -> Result<Vec<BuildTask<'a>>> {
        let task = |(subject, problem): &'a (Subject, Problem)| {
            let solutions = select::solutions(problem, &subject.named)?;
            ensure!(
                !solutions.is_empty(),
                "{} has no solutions; name one, as in `judge run {} sol.cpp`",
                problem.name,
                files::as_word(words.problem.unwrap_or(".".as_ref()))
            );
            Ok(BuildTask {
                is_untrusted: self.untrusted,
                ..self.build.task(engine, problem, solutions)?
            })
        };
        problems.iter().map(task).collect()
    }

    fn flags_to_rerun(&self, test: &str) -> Vec<String> {
        let mut flags = match &self.input {
            Some(path) => vec!["--input".into(), path.display().to_string()],
            None => vec!["--test".into(), test.into()],
        };
        flags.extend([self.checker.flags_to_repeat(), self.build.flags_to_repeat()].concat());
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
