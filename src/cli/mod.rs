//! Parses the command line, runs the command, and returns the exit code.

mod add;
mod bench;
mod bundle;
mod clean;
mod completions;
mod doctor;
mod exit;
mod export;
mod flags;
mod grade;
mod grade_files;
mod harden;
mod infer;
mod list;
mod listen;
mod man_pages;
mod new;
mod precompile;
mod run;
mod stress;
mod verify;
#[cfg(feature = "nats")]
mod worker;

use std::process::ExitCode;
use std::sync::Arc;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

use self::exit::Exit;
use crate::base::cancel::{Cancel, Interrupted};
use crate::report;

/// An online judge on your own machine.
#[derive(Parser)]
#[command(
    name = "judge",
    version,
    max_term_width = 100,
    after_help = "Examples:\n  judge new sum && judge run sum    a first verdict\n  judge run a.cpp                   on the tests that you already have for it"
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Run),
    Stress(stress::Stress),
    Infer(infer::Infer),
    Add(add::Add),
    Bundle(bundle::Bundle),
    Verify(verify::Verify),
    Harden(harden::Harden),
    Bench(bench::Bench),
    Grade(grade::Grade),
    #[cfg(feature = "nats")]
    Worker(worker::Worker),
    New(new::New),
    Listen(listen::Listen),
    List(list::List),
    Export(export::Export),
    Doctor(doctor::Doctor),
    Clean(clean::Clean),
    Completions(completions::Completions),
    ManPages(man_pages::ManPages),
}

pub fn main() -> ExitCode {
    let exit = precompile::serve_if_asked().unwrap_or_else(|| dispatch(Arguments::parse().command));
    let exit = exit.unwrap_or_else(|error| {
        report::print_error(&error);
        if error.is::<Interrupted>() { Exit::Interrupted } else { Exit::Inconclusive }
    });
    ExitCode::from(exit as u8)
}

fn dispatch(command: Command) -> Result<Exit> {
    let cancel = Arc::new(Cancel::new()?);
    if !matches!(command, Command::Add(_)) {
        cancel.on_signals(Exit::Interrupted as u8)?;
    }
    let exit = match command {
        Command::Run(run) if run.watch => return quietly(run.execute(&cancel)),
        Command::Run(run) => run.reports.guarding(|| run.execute(&cancel)),
        Command::Stress(stress) => stress.execute(&cancel),
        Command::Infer(infer) => infer.execute(&cancel),
        Command::Add(add) => add.execute(),
        Command::Bundle(bundle) => bundle.execute(),
        Command::Verify(verify) => verify.reports.guarding(|| verify.execute(&cancel)),
        Command::Grade(grade) => grade.reports.guarding(|| grade.execute(&cancel)),
        // A signal is the normal way to stop a worker, so it is not an error.
        #[cfg(feature = "nats")]
        Command::Worker(worker) => return worker.execute(&cancel),
        Command::Harden(harden) => harden.execute(&cancel),
        Command::Bench(bench) => bench.execute(&cancel),
        Command::New(new) => new.execute(),
        Command::Listen(listen) => return quietly(listen.execute(&cancel)),
        Command::Export(export) => export.execute(&cancel),
        Command::Doctor(doctor) => doctor.execute(&cancel),
        Command::Completions(completions) => completions.execute(Arguments::command()),
        Command::ManPages(pages) => pages.execute(Arguments::command()),
        Command::List(list) => list.execute(),
        Command::Clean(clean) => clean.execute(),
    };
    // Ctrl-C makes other work fail too. Report the interruption, not those errors.
    cancel.check()?;
    exit
}

/// Hides the "interrupted" error, for a command that is meant to run until Ctrl-C.
fn quietly(exit: Result<Exit>) -> Result<Exit> {
    exit.or_else(|error| error.downcast::<Interrupted>().map(|_| Exit::Interrupted))
}
