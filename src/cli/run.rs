use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, bail, ensure};

use super::options::{Building, Selection, Shared, path_word};
use super::own_input::OwnInput;
use super::reports::Reports;
use super::{Exit, select};
use crate::base::cancel::Cancel;
use crate::base::units::trimmed;
use crate::engine::{Engine, Match, Row, Rules, Sheet, Status};
use crate::problem::{self, Changes, Problem};
use crate::report::html::Reader;
use crate::report::terminal::{self, Detail, Terminal};
use crate::report::{self, json, streams};
use crate::watch::Watcher;

/// Each test that is shown keeps its output open until the end.
const MOST_SHOWN: usize = 100;

/// A solution, and the name of the test that it failed.
type Failure = (PathBuf, String);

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
    selection: Selection,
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
    building: Building,
    #[command(flatten)]
    shared: Shared,
    #[command(flatten)]
    reports: Reports,
}

impl Run {
    pub(super) fn execute(self, cancel: &Arc<Cancel>) -> Result<Exit> {
        self.shared.check_reports(&self.reports)?;
        let typed_input = self.input.as_deref().map(OwnInput::take).transpose()?;
        if !self.watch {
            return Ok(self.once(cancel, typed_input.as_ref(), None, None)?.0);
        }
        let reports = self.shared.destinations(&self.reports).into_iter().map(|(path, _)| path);
        let watcher = Watcher::new(self.words.iter().chain(&self.input), reports)?;
        let console = self.shared.terminal(Detail::Nothing, &self.reports).console;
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

    /// Also gives the first failure, which a watched run tries first the next time.
    fn once(
        &self,
        cancel: &Arc<Cancel>,
        input: Option<&OwnInput>,
        watcher: Option<&Watcher>,
        last_failure: Option<&Failure>,
    ) -> Result<(Exit, Option<Failure>)> {
        let detail = if self.verbose { Detail::Tests } else { Detail::Solutions };
        let terminal = self.shared.terminal(detail, &self.reports);
        let mut engine = self.shared.engine(&terminal, cancel)?;
        engine.warm_up();
        let (typed, named) = select::problem_and_solutions(&self.words, engine.languages());
        let place = problem::locate(typed)?;
        watcher.iter().for_each(|watcher| watcher.follow_folder(&place, engine.languages()));
        let mut problem = self.load(&place, &mut engine, named)?;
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
        watcher.iter().for_each(|watcher| {
            watcher.follow(&problem, &solutions, named.is_empty(), engine.languages())
        });

        let task = self.building.task(&engine, &problem, solutions.clone())?;
        let cast = engine.cast(&[task])?.remove(0)?;
        let cases = match input {
            _ if cast.entrants.iter().all(|entrant| entrant.contestant.is_err()) => Vec::new(),
            Some(input) => vec![Some(input.case(&engine, &cast.jury)?)],
            None => cast.jury.all_cases()?,
        };
        let whole = Match { cast: &cast, cases: &cases };
        if let Some((source, test)) = last_failure
            && let Some(verdict) = whole.try_one(source, test)?
        {
            terminal.console.print(&terminal::last_failure(test, verdict));
        }
        terminal.announce(&problem, &solutions);
        let rules = Rules {
            fail_fast: self.selection.fail_fast,
            show_hidden: self.show_hidden,
            keep_streams: self.show || input.is_some(),
            survey: false,
        };
        let results = engine.judge(&[whole], rules)?;

        terminal.console.end_progress();
        for result in results.iter().filter(|_| rules.keep_streams) {
            streams::show(&terminal.console, result, self.show)?;
        }
        terminal.conclude(&results, &|source, test| {
            self.shared.rerun_command(typed, source, self.flags_to_rerun(test))
        });
        let failure = results.iter().filter(|result| !result.is_as_expected()).find_map(|result| {
            Some((result.source.clone(), problem.tests[result.telling_failure()?].name.clone()))
        });
        Ok((self.report(&Sheet::new(&results), &terminal)?, failure))
    }

    fn load(&self, place: &Path, engine: &mut Engine, named: &[PathBuf]) -> Result<Problem> {
        if self.untrusted {
            engine.distrust_current_folder();
        }
        let mut problem = self.shared.load(
            place,
            engine,
            Changes { has_own_input: self.input.is_some(), reference: None },
        )?;
        if self.untrusted {
            engine.distrust_solutions(self.no_sandbox)?;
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
        flags.extend(self.building.flags_to_repeat());
        flags.extend(self.show_hidden.then(|| "--show-hidden".into()));
        flags.extend(self.untrusted.then(|| "--untrusted".into()));
        flags.extend(self.no_sandbox.then(|| "--no-sandbox".into()));
        flags
    }

    fn report(&self, sheet: &Sheet, terminal: &Terminal) -> Result<Exit> {
        self.shared.write_json(&json::Report::new(sheet))?;
        let reader = if self.show_hidden { Reader::Teacher } else { Reader::Student };
        let fails_job = |row: &Row| self.exit_for(row) != Exit::AsExpected;
        self.reports.write(sheet, reader, &terminal.console, &fails_job)?;
        if let Some(least) = self.min_score {
            let rows =
                sheet.rows.iter().filter(|row| row.status != Status::Error && is_scored(row));
            rows.for_each(|row| terminal.pass_mark(row, least, !fails_job(row)));
        }
        Ok(sheet.rows.iter().map(|row| self.exit_for(row)).max().unwrap_or(Exit::AsExpected))
    }

    fn exit_for(&self, row: &Row) -> Exit {
        let passes = match self.min_score.filter(|_| is_scored(row)) {
            // Three thirds of the points may add up to slightly less than all of them.
            Some(least) => trimmed(row.record.score, 6) >= least,
            None => row.as_expected,
        };
        match passes {
            _ if row.status == Status::Error => Exit::Inconclusive,
            true => Exit::AsExpected,
            false => Exit::NotAsExpected,
        }
    }
}

/// A solution that is meant to fail is held to that, whatever its score.
fn is_scored(row: &Row) -> bool {
    !row.expected.iter().any(|verdict| verdict.is_failure())
}

fn points(typed: &str) -> Result<f64, &'static str> {
    let points = typed.parse().ok().filter(|points| (0.0..f64::INFINITY).contains(points));
    points.ok_or("write a number of points, such as 60")
}
