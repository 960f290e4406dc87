use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, bail, ensure};

use super::options::{Building, Selection, Shared, path_word};
use super::reports::Reports;
use super::{Exit, select};
use crate::base::cancel::Cancel;
use crate::base::units::trimmed;
use crate::engine::{Match, Row, Rules, Sheet, Status};
use crate::problem;
use crate::report::html::Reader;
use crate::report::json;
use crate::report::terminal::Detail;

/// Judge solutions on a problem's tests
#[derive(clap::Args)]
#[command(
    override_usage = "judge run [OPTIONS] [PROBLEM] [SOLUTION]...",
    after_help = "Examples:\n  judge run sol.cpp            on the tests in the current folder\n  judge run long-arithmetic    all the solutions of problems/long-arithmetic"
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
        let detail = if self.verbose { Detail::Tests } else { Detail::Solutions };
        let terminal = self.shared.terminal(detail, &self.reports);
        let mut engine = self.shared.engine(&terminal, cancel)?;
        if self.untrusted {
            engine.distrust_current_folder();
        }
        let (typed, named) = select::problem_and_solutions(&self.words, engine.languages());
        let mut problem = self.shared.load(&problem::locate(typed)?, &engine)?;
        if self.untrusted {
            engine.distrust_solutions(self.no_sandbox)?;
            problem.is_for_students = true;
        }
        let notices = problem.notices.iter().filter(|_| named.is_empty());
        problem.warnings.iter().chain(notices).for_each(|warning| terminal.console.warn(warning));
        select::keep_tests(&mut problem, &self.selection.tests)?;
        // A missing file must not be taken for the problem's own solution of that name.
        if let Some(absent) = named.iter().find(|typed| self.untrusted && !typed.is_file()) {
            bail!(
                "there is no file {}; with --untrusted, give a solution's path",
                absent.display()
            );
        }
        let solutions = match named {
            [] => select::own_solutions(&problem)?,
            named => named
                .iter()
                .map(|typed| select::named_solution(&problem, typed))
                .collect::<Result<_>>()?,
        };
        ensure!(
            !solutions.is_empty(),
            "{} has no solutions; name one, as in `judge run {} sol.cpp`",
            problem.name,
            path_word(typed)
        );

        let task = self.building.task(&engine, &problem, solutions.clone())?;
        let cast = engine.cast(&[task])?.remove(0)?;
        let mut cases = Vec::new();
        if cast.entrants.iter().any(|entrant| entrant.contestant.is_ok()) {
            cases = engine
                .prepare(&[&cast.jury])?
                .into_iter()
                .flatten()
                .map(|case| case.map(Some))
                .collect::<Result<_>>()?;
        }
        terminal.announce(&problem, &solutions);
        let rules = Rules {
            fail_fast: self.selection.fail_fast,
            show_hidden: self.show_hidden,
            survey: false,
        };
        let results = engine.judge(&[Match { cast: &cast, cases: &cases }], rules)?;

        terminal.conclude(&results, &|source, test| {
            let mut flags = self.building.flags_to_repeat();
            flags.extend(self.show_hidden.then(|| "--show-hidden".into()));
            flags.extend(self.untrusted.then(|| "--untrusted".into()));
            flags.extend(self.no_sandbox.then(|| "--no-sandbox".into()));
            self.shared.rerun_command(typed, source, test, flags)
        });
        let sheet = Sheet::new(&results);
        self.shared.write_json(&json::Report::new(&sheet))?;
        let reader = if self.show_hidden { Reader::Teacher } else { Reader::Student };
        let fails_job = |row: &Row| self.exit_for(row) != Exit::AsExpected;
        self.reports.write(&sheet, reader, &terminal.console, &fails_job)?;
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
