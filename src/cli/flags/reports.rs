//! Writes reports to the files that the flags name, and to GitHub Actions when running there.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::base::files;
use crate::report::html::{self, Pages, Reader};
use crate::report::{Console, csv, github, gradescope, junit};
use crate::results::{ResultRow, ResultTable};

#[derive(clap::Args, Default)]
pub struct ReportFlags {
    /// Write JUnit XML; - is stdout
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Write a self-contained page; - is stdout
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write Gradescope's results.json; - is stdout
    #[arg(long, value_name = "FILE")]
    gradescope: Option<PathBuf>,
}

/// The file format of a report.
#[derive(Clone, Copy)]
pub enum Format {
    Json,
    Junit,
    Html,
    Csv,
}

/// The report files that a command's own flags name.
pub trait Destinations {
    fn named(&self) -> Vec<(&Option<PathBuf>, Format)>;

    fn destinations(&self) -> impl Iterator<Item = (&Path, Format)> {
        self.named().into_iter().filter_map(|(path, format)| Some((path.as_deref()?, format)))
    }
}

impl Destinations for ReportFlags {
    fn named(&self) -> Vec<(&Option<PathBuf>, Format)> {
        vec![
            (&self.junit, Format::Junit),
            (&self.html, Format::Html),
            (&self.gradescope, Format::Json),
        ]
    }
}

impl ReportFlags {
    /// Runs `work`, and sees to it that Gradescope gets a report even if `work` fails or is killed.
    pub fn guarding<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let Some(path) =
            self.gradescope.as_deref().filter(|path| !is_users_work(path, Format::Json))
        else {
            return work();
        };
        // If this fails, `work` reports the same fault, or has an error of its own to report.
        let write = || gradescope::unfinished().and_then(|report| deliver(path, &report)).is_ok();
        let is_written = !is_stdout(path)
            && !path.starts_with("/dev")
            && (path.is_file() || !path.exists())
            && write();
        work().inspect_err(|_| {
            if !is_written {
                write();
            }
        })
    }

    /// Writes the reports. `reader` applies only to the HTML page; the other reports never show
    /// hidden tests.
    pub fn write(
        &self,
        table: &ResultTable,
        reader: Reader,
        console: &Console,
        fails_job: &dyn Fn(&ResultRow) -> bool,
    ) -> Result<()> {
        if let Some(path) = &self.junit {
            deliver(path, &junit::to_bytes(table)?)?;
        }
        if let Some(path) = &self.html {
            deliver(path, &Pages::new()?.to_bytes(table, reader, None)?)?;
        }
        if let Some(path) = &self.gradescope {
            deliver(path, &gradescope::to_bytes(table)?)?;
        }
        if github::is_in_actions() {
            console.print_commands(&github::annotations(table, &place_in_checkout(), fails_job));
            if let Err(error) = add_step_summary(table) {
                console.warn(&format!("cannot write to GITHUB_STEP_SUMMARY: {error}"));
            }
        }
        Ok(())
    }
}

fn place_in_checkout() -> PathBuf {
    let inside = || {
        let checkout = Path::new(&std::env::var_os("GITHUB_WORKSPACE")?).canonicalize().ok()?;
        Some(std::env::current_dir().ok()?.strip_prefix(checkout).ok()?.into())
    };
    inside().unwrap_or_default()
}

fn add_step_summary(table: &ResultTable) -> io::Result<()> {
    let Some(path) = std::env::var_os("GITHUB_STEP_SUMMARY").filter(|path| !path.is_empty()) else {
        return Ok(());
    };
    let mut file = File::options().create(true).append(true).open(path)?;
    file.write_all(github::summary(table).as_bytes())
}

/// Checks that each report can be written, so that the user does not find out after a long run.
pub fn check(destinations: &[(&Path, Format)]) -> Result<()> {
    let mut taken = Vec::new();
    for &(path, format) in destinations {
        let shown = path.display();
        ensure!(files::folder_of(path).is_dir(), "cannot write {shown}: its folder does not exist");
        ensure!(!path.is_dir(), "cannot write {shown}: it is a folder; name a file");
        ensure!(
            is_stdout(path) || !is_users_work(path, format),
            "{shown} exists and is not {} report, so it is not overwritten; name another file",
            match format {
                Format::Json => "a JSON",
                Format::Junit => "a JUnit",
                Format::Html => "an HTML",
                Format::Csv => "a CSV",
            }
        );
        let place = files::absolute(path)?;
        ensure!(
            !taken.contains(&place) || path == Path::new("/dev/null"),
            "two reports would go to {shown}; give each its own file"
        );
        taken.push(place);
    }
    Ok(())
}

pub fn deliver(path: &Path, bytes: &[u8]) -> Result<()> {
    if !is_stdout(path) {
        return files::write_atomically(path, bytes);
    }
    match io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.context("cannot write the report to stdout"),
    }
}

pub fn is_stdout(path: &Path) -> bool {
    path == Path::new("-")
}

/// Whether `path` holds something other than a report, and so must not be overwritten. It is easy
/// to type `judge run p --json sol.cpp` or `--html statement.html` by mistake.
pub fn is_users_work(path: &Path, format: Format) -> bool {
    let mut start = Vec::new();
    if path.is_file() && !path.starts_with("/dev") {
        let _ = File::open(path).and_then(|file| file.take(512).read_to_end(&mut start));
    }
    let start = String::from_utf8_lossy(&start);
    let is_json = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
    let is_report = match format {
        Format::Json => is_json || start.starts_with('{'),
        Format::Junit => start.contains("<testsuite"),
        Format::Html => start.contains(html::MARK),
        Format::Csv => start.contains(csv::BENCH_HEADING),
    };
    !start.is_empty() && !is_report
}
