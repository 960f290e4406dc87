//! The flags for limits, jobs, test selection and building.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use serde::Serialize;

use super::reports::{self, Destinations, Format};
use crate::base::cancel::Cancel;
use crate::base::units::{Size, Time};
use crate::base::{files, text};
use crate::engine::{BuildOptions, BuildTask, Engine, Threads};
use crate::problem::{Problem, Solution};
use crate::report::terminal::{Detail, Terminal};
use crate::report::{Console, json};
use crate::results::Listener;
use crate::toolchain::Config;
use crate::workflow::load::Overrides;

#[derive(clap::Args, Default)]
pub struct CommonFlags {
    #[command(flatten)]
    jobs: Jobs,
    /// CPU time per test, such as 2s or 500ms, in place of the problem's
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    time_limit: Option<Time>,
    /// Peak memory, such as 256MiB, in place of the problem's
    #[arg(long, value_name = "SIZE", allow_hyphen_values = true)]
    memory_limit: Option<Size>,
    /// Write a JSON report; - is stdout
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
}

#[derive(clap::Args, Default)]
pub struct Jobs {
    /// How many programs run at once [default: one per core]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
}

impl Jobs {
    pub fn count(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.jobs.map_or_else(cores, usize::from)
    }
}

/// Which tests run.
#[derive(clap::Args)]
pub struct TestFlags {
    /// Run only the tests that match; may be repeated
    #[arg(long = "test", value_name = "GLOB")]
    pub tests: Vec<String>,
    /// Stop each solution at its first failing test
    #[arg(long)]
    pub fail_fast: bool,
}

/// How solutions are built.
#[derive(clap::Args)]
pub struct BuildFlags {
    /// The solutions' language, such as pypy, whatever their extension
    #[arg(long, value_name = "NAME")]
    language: Option<String>,
    /// Check memory use and overflow in C, C++ and Rust, and widen the limits to match
    #[arg(long)]
    sanitize: bool,
    #[command(flatten)]
    compile: CompileFlags,
}

#[derive(clap::Args)]
pub struct CompileFlags {
    /// More flags for the solutions' compiler, such as '-DLOCAL -std=c++17'
    #[arg(long, value_name = "TEXT", value_parser = flag_line, allow_hyphen_values = true)]
    compile_flags: Vec<String>,
}

impl CompileFlags {
    pub fn words(&self) -> Vec<String> {
        self.compile_flags.iter().flat_map(|line| shlex::split(line)).flatten().collect()
    }
}

fn flag_line(typed: &str) -> Result<String, &'static str> {
    shlex::split(typed).map(|_| typed.into()).ok_or("a quote is never closed")
}

impl CommonFlags {
    pub fn terminal(&self, detail: Detail, reports: &impl Destinations) -> Terminal {
        let takes_stdout =
            self.destinations(reports).iter().any(|(path, _)| reports::is_stdout(path));
        Terminal::new(Console::new(takes_stdout), detail)
    }

    pub fn check_reports(&self, reports: &impl Destinations) -> Result<()> {
        reports::check(&self.destinations(reports))
    }

    pub fn destinations<'a>(&'a self, reports: &'a impl Destinations) -> Vec<(&'a Path, Format)> {
        let json = self.json.as_deref().map(|path| (path, Format::Json));
        json.into_iter().chain(reports.destinations()).collect()
    }

    pub fn engine<'a>(
        &self,
        listener: &'a dyn Listener,
        cancel: &Arc<Cancel>,
    ) -> Result<Engine<'a>> {
        Engine::new(self.threads(cancel)?, Config::load()?, listener)
    }

    pub fn threads(&self, cancel: &Arc<Cancel>) -> Result<Threads> {
        Threads::new(self.jobs.count(), Arc::clone(cancel))
    }

    pub fn overrides(&self) -> Overrides {
        Overrides {
            time_limit: self.time_limit.map(|time| time.0),
            memory_limit: self.memory_limit.map(|size| size.0),
            report: self.json.clone(),
            checker: Default::default(),
        }
    }

    pub fn write_json(&self, report: &impl Serialize) -> Result<()> {
        let Some(path) = &self.json else { return Ok(()) };
        reports::deliver(path, &json::to_bytes(report)?)
    }

    /// The `judge` command that does `action` again for one solution, with `flags` added.
    pub fn command(
        &self,
        action: &str,
        problem: Option<&Path>,
        source: &Path,
        flags: Vec<String>,
    ) -> String {
        let paths = problem.into_iter().chain([source]).map(files::as_word);
        let words = ["judge".into(), action.into()].into_iter().chain(paths);
        text::shell_line(words.chain(flags).chain(self.flags_to_repeat()))
    }

    /// The flags that a command needs in order to give the same verdicts.
    fn flags_to_repeat(&self) -> Vec<String> {
        let time = self.time_limit.map(|time| ["--time-limit".into(), time.to_string()]);
        let memory = self.memory_limit.map(|size| ["--memory-limit".into(), size.to_string()]);
        time.into_iter().chain(memory).flatten().collect()
    }
}

impl BuildFlags {
    pub fn task<'a>(
        &self,
        engine: &Engine,
        problem: &'a Problem,
        solutions: Vec<Solution>,
    ) -> Result<BuildTask<'a>> {
        let language = self.language.as_ref().map(|name| engine.languages().named(name).cloned());
        let (language, sanitize) = (language.transpose()?, self.sanitize);
        let options = BuildOptions { language, sanitize, compile_flags: self.compile.words() };
        Ok(BuildTask { solutions, options, ..BuildTask::for_tests(problem) })
    }

    pub fn flags_to_repeat(&self) -> Vec<String> {
        let language = self.language.iter().flat_map(|name| ["--language".into(), name.clone()]);
        let own =
            self.compile.compile_flags.iter().map(|line| ["--compile-flags".into(), line.clone()]);
        language.chain(own.flatten()).chain(self.sanitize.then(|| "--sanitize".into())).collect()
    }
}
