//! `judge worker`: judges the jobs that `judge grade --nats` sends.

use std::sync::Arc;

use anyhow::Result;

use super::exit::Exit;
use super::flags::common::Jobs;
use crate::base::cancel::Cancel;
use crate::base::text;
use crate::base::units::trimmed;
use crate::engine::{self, Engine, Threads};
use crate::queue::Queue;
use crate::report::Console;
use crate::report::terminal::{Detail, Terminal};
use crate::results::Record;
use crate::toolchain::Config;
use crate::workflow::grade::remote;

/// Judge the jobs that `judge grade --nats` sends
#[derive(clap::Args)]
#[command(after_help = "Example:\n  judge worker --nats nats://127.0.0.1:4222 -j 2")]
pub struct Worker {
    /// The NATS server; NATS_CREDS, NATS_TOKEN and the like give credentials
    #[arg(long, value_name = "URL")]
    nats: String,
    #[command(flatten)]
    jobs: Jobs,
    /// What results call this worker [default: the host's name and the process's number]
    #[arg(long)]
    name: Option<String>,
    /// Go on even where the kernel cannot confine students' code
    #[arg(long)]
    no_sandbox: bool,
}

impl Worker {
    pub(super) fn execute(self, stop: &Cancel) -> Result<Exit> {
        let terminal = Terminal::new(Console::plain(), Detail::Nothing);
        engine::require_confinement(self.no_sandbox)?;
        // The engine gets its own `Cancel`, so that it finishes its current jobs after a signal.
        let threads = || Threads::new(self.jobs.count(), Arc::new(Cancel::new()?));
        let new_engine = || Engine::new(threads()?, Config::load()?, &terminal);
        let (mut engine, queue) = (new_engine()?, Queue::connect(&self.nats)?);
        let host = rustix::system::uname().nodename().to_string_lossy().into_owned();
        let name = self.name.clone().unwrap_or(format!("{host}-{}", std::process::id()));
        let console = &terminal.console;
        let (shown, jobs) = (text::escape(&name), self.jobs.count());
        console.print(&format!("{shown} takes jobs from {}, {jobs} at a time.\n", queue.address));
        let report = |problem: &str, record: &Record| {
            let (problem, verdict) = (text::escape(problem), record.verdict);
            let (score, most) = (trimmed(record.score, 2), trimmed(record.max_score, 2));
            console.print(&format!("{problem}: {verdict} {score}/{most}\n"));
        };
        let worker = remote::Worker { queue: &queue, name, stop, report: &report };
        loop {
            worker.work(&engine);
            if stop.check().is_err() {
                console.print("Stopped, after finishing every job that had started.\n");
                return Ok(Exit::AsExpected);
            }
            drop(engine);
            engine = new_engine()?;
        }
    }
}
