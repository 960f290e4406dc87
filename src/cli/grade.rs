//! `judge grade`: grades a class, and writes the grades and reports.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};

use super::exit::Exit;
use super::flags::common::{CommonFlags, TestFlags};
use super::flags::reports::ReportFlags;
use super::grade_files::{self, GRADEBOOK};
use crate::base::cancel::Cancel;
use crate::base::files;
use crate::engine::{self, Engine};
use crate::problem::Problem;
use crate::report::grade::{Progress, summary};
use crate::report::html::Reader;
use crate::report::json;
use crate::report::terminal::{Detail, Terminal};
use crate::results::ResultRow;
use crate::workflow::grade::{self, ClassOptions, OutFolder, RemoteJudge};
use crate::workflow::{load, select};

/// Grade a class's submissions
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  judge grade sum --submissions moodle.zip --out marks\n  judge grade problems --submissions class --out marks    class/<student>/<problem>.<ext>"
)]
pub struct Grade {
    /// Problems, or folders of them
    #[arg(value_name = "PROBLEM", required = true)]
    problems: Vec<PathBuf>,
    /// A folder, zip or tar file with a folder or file for each student
    #[arg(long, value_name = "DIR")]
    submissions: PathBuf,
    /// Where the grades, reports and saved results go
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The course's gradebook or list of students, as CSV; it comes back filled in as gradebook.csv
    #[arg(long, value_name = "FILE")]
    roster: Option<PathBuf>,
    /// The roster's column for the marks [default: the problem's, or a new one]
    #[arg(long, value_name = "NAME", requires = "roster")]
    column: Option<String>,
    /// Marks that you give by hand, as CSV with the columns student,problem,score,note
    #[arg(long, value_name = "FILE")]
    overrides: Option<PathBuf>,
    /// Judge everything again, whatever is saved
    #[arg(long)]
    fresh: bool,
    /// Go on even where the kernel cannot confine students' code
    #[arg(long)]
    no_sandbox: bool,
    /// Leave the judging to workers, through this NATS server
    #[cfg(feature = "nats")]
    #[arg(long, value_name = "URL", conflicts_with = "no_sandbox")]
    nats: Option<String>,
    /// How long to wait for a lost server, or for a worker that can take a job
    #[cfg(feature = "nats")]
    #[arg(long, value_name = "TIME", default_value = "60s", requires = "nats")]
    patience: crate::base::units::Time,
    #[command(flatten)]
    selection: TestFlags,
    #[command(flatten)]
    common: CommonFlags,
    #[command(flatten)]
    pub(super) reports: ReportFlags,
}

impl Grade {
    pub(super) fn execute(&self, cancel: &Arc<Cancel>) -> Result<Exit> {
        let submissions = files::canonical(&self.submissions)?;
        ensure!(
            self.out.canonicalize().ok().as_ref() != Some(&submissions),
            "--out is the folder of submissions; name another"
        );
        let terminal = self.common.terminal(Detail::Nothing, &self.reports);
        let progress = Progress::new(&terminal);
        let engine = self.common.engine(&progress, cancel)?;
        let remote = self.remote()?;
        let mut problems = self.load(&terminal, &engine)?;
        if remote.is_none() {
            engine::require_confinement(self.no_sandbox)?;
        }
        // Make the folder before checking the reports, because they may go into it.
        fs::create_dir_all(&self.out)
            .with_context(|| format!("cannot make {}; name another --out", self.out.display()))?;
        self.common.check_reports(&self.reports)?;
        let out = OutFolder::open(&self.out, &grade_files::ALWAYS_WRITTEN, self.fresh)?;
        if let Some(roster) = &self.roster {
            let gradebook = out.path.join(GRADEBOOK);
            ensure!(
                !out.written()?.is_teachers(GRADEBOOK)
                    && roster.canonicalize().ok().as_ref() != Some(&gradebook),
                "{} is your own file, or you have changed it, so it is not overwritten; move it, and keep corrections in a file for --overrides",
                files::shown(&gradebook)
            );
        }
        for problem in &mut problems {
            problem.secrets.extend([submissions.clone(), out.path.clone()]);
        }

        let options = ClassOptions {
            submissions: &submissions,
            roster: self.roster.as_deref(),
            column: self.column.as_deref(),
            overrides: self.overrides.as_deref(),
            fail_fast: self.selection.fail_fast,
        };
        let marks = grade::grade(&engine, &problems, &options, &out, remote.as_deref())?;
        let table = marks.table()?;
        grade_files::write(&out, &table, &marks, &terminal.console)?;
        terminal.console.end_progress();
        self.common.write_json(&json::Report::new(&table))?;
        let is_ungraded = |row: &ResultRow| row.mark().is_none();
        self.reports.write(&table, Reader::Teacher, &terminal.console, &is_ungraded)?;
        terminal.console.print(&summary(&table, &marks, &files::shown(&out.path)));
        Ok(if table.rows.iter().any(is_ungraded) { Exit::Inconclusive } else { Exit::AsExpected })
    }

    fn remote(&self) -> Result<Option<Box<dyn RemoteJudge>>> {
        #[cfg(feature = "nats")]
        if let Some(urls) = &self.nats {
            let queue = crate::queue::Queue::connect(urls)?;
            let (longest_wait, is_fresh) = (self.patience.0, self.fresh);
            return Ok(Some(Box::new(grade::remote::Remote::new(queue, longest_wait, is_fresh))));
        }
        Ok(None)
    }

    fn load(&self, terminal: &Terminal, engine: &Engine) -> Result<Vec<Problem>> {
        let mut problems: Vec<Problem> = Vec::new();
        for folder in select::problem_folders(&self.problems)? {
            let mut problem =
                load::load(engine, &folder, Default::default(), &self.common.overrides())?;
            problem.is_for_students = true;
            problem.warnings.iter().for_each(|warning| terminal.console.warn(warning));
            select::keep_tests(&mut problem, &self.selection.tests)?;
            ensure!(
                !problems.iter().any(|other| grade::is_named(&other.name, &problem.name)),
                "two problems are called {}, so their submissions cannot be told apart; rename one",
                problem.name
            );
            problems.push(problem);
        }
        Ok(problems)
    }
}
