//! `judge grade`: grades a class, and writes the grades and reports.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};

use super::exit::Exit;
use super::flags::common::{CommonFlags, TestFlags};
use super::flags::reports::{self, Format, ReportFlags};
use crate::base::cancel::Cancel;
use crate::base::files;
use crate::engine::{self, Engine};
use crate::problem::Problem;
use crate::report::grade::{Progress, summary};
use crate::report::html::{self, Pages, Reader};
use crate::report::terminal::{Detail, Terminal};
use crate::report::{csv, json};
use crate::results::{ResultRow, ResultTable, Status};
use crate::workflow::grade::{self, Marks, OutFolder, RemoteJudge};
use crate::workflow::{load, select};

const GRADES: &str = "grades.csv";
const RESULTS: &str = "results.json";
const REPORT: &str = "report.html";
const FEEDBACK: &str = "feedback";

/// Grade a class's submissions
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  judge grade sum --submissions moodle.zip --out marks\n  judge grade problems --submissions class --out marks    class/<student>/<problem>.<ext>"
)]
pub struct Grade {
    /// Problems, or folders of them
    #[arg(value_name = "PROBLEM", required = true)]
    problems: Vec<PathBuf>,
    /// A folder or zip with a folder or file for each student
    #[arg(long, value_name = "DIR")]
    submissions: PathBuf,
    /// Where the grades, reports and saved results go
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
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
    reports: ReportFlags,
}

impl Grade {
    pub(super) fn execute(self, cancel: &Arc<Cancel>) -> Result<Exit> {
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
        let out = OutFolder::open(&self.out, &[GRADES, RESULTS, REPORT, FEEDBACK], self.fresh)?;
        for problem in &mut problems {
            problem.secrets.extend([submissions.clone(), out.path.clone()]);
        }

        let (fail_fast, remote) = (self.selection.fail_fast, remote.as_deref());
        let marks = grade::grade(&engine, &problems, &submissions, &out, fail_fast, remote)?;
        terminal.console.end_progress();
        let table = marks.table();
        write_outputs(&out.path, &table, &marks)?;
        self.common.write_json(&json::Report::new(&table))?;
        let is_ungraded = |row: &ResultRow| row.status == Status::Error;
        self.reports.write(&table, Reader::Teacher, &terminal.console, &is_ungraded)?;
        terminal.console.print(&summary(&table, &marks, &files::shown(&out.path)));
        Ok(if table.rows.iter().any(is_ungraded) { Exit::Inconclusive } else { Exit::AsExpected })
    }

    fn remote(&self) -> Result<Option<Box<dyn RemoteJudge>>> {
        #[cfg(feature = "nats")]
        if let Some(urls) = &self.nats {
            let queue = crate::queue::Queue::connect(urls)?;
            let (longest_wait, is_fresh) = (self.patience.0, self.fresh);
            return Ok(Some(Box::new(grade::remote::Remote { queue, longest_wait, is_fresh })));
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

fn write_outputs(out: &Path, table: &ResultTable, marks: &Marks) -> Result<()> {
    let pages = Pages::new()?;
    files::write_atomically(&out.join(GRADES), &csv::grade_book(table)?)?;
    files::write_atomically(&out.join(RESULTS), &json::to_bytes(&json::Report::new(table))?)?;
    let report = pages.to_bytes(table, Reader::Teacher, Some(FEEDBACK))?;
    files::write_atomically(&out.join(REPORT), &report)?;

    let feedback = out.join(FEEDBACK);
    fs::create_dir_all(&feedback)
        .with_context(|| format!("cannot make {}", files::shown(&feedback)))?;
    let names = html::file_names(table.by_student().into_keys());
    for (name, own) in names.iter().zip(marks.each_student()) {
        let page = pages.to_bytes(&own, Reader::Student, None)?;
        files::write_atomically(&feedback.join(name), &page)?;
    }
    // Remove the pages of students who are gone or renamed, so that they are not handed out.
    let names: HashSet<_> = names.into_iter().collect();
    for path in fs::read_dir(&feedback)?.flatten().map(|entry| entry.path()) {
        let is_ours = || {
            path.metadata().is_ok_and(|found| found.is_file() && found.len() > 0)
                && !reports::is_users_work(&path, Format::Html)
        };
        if !names.contains(&files::name_of(&path)) && is_ours() {
            fs::remove_file(&path)
                .with_context(|| format!("cannot remove {}", files::shown(&path)))?;
        }
    }
    Ok(())
}
