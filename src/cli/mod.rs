//! The command line: arguments in, calls down, exit code out.

mod clean;
mod grade;
mod list;
mod options;
mod precompile;
mod reports;
mod run;
mod select;
mod stress;
mod verify;

use std::process::ExitCode;
use std::sync::Arc;

use anyhow::Result;
use clap::{Parser, Subcommand};

use crate::base::cancel::{Cancel, Interrupted};
use crate::report;

/// An online judge on your own machine.
#[derive(Parser)]
#[command(name = "judge", version, max_term_width = 100)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Run),
    Stress(stress::Stress),
    Verify(verify::Verify),
    Grade(grade::Grade),
    List(list::List),
    Clean(clean::Clean),
    #[command(name = crate::toolchain::PRECOMPILE, hide = true)]
    Precompile(precompile::Precompile),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    AsExpected = 0,
    NotAsExpected = 1,
    Inconclusive = 2,
    Interrupted = 130,
}

pub fn main() -> ExitCode {
    let exit = dispatch(Arguments::parse().command).unwrap_or_else(|error| {
        report::print_error(&error);
        if error.is::<Interrupted>() { Exit::Interrupted } else { Exit::Inconclusive }
    });
    ExitCode::from(exit as u8)
}

fn dispatch(command: Command) -> Result<Exit> {
    let cancel = Arc::new(Cancel::new()?);
    cancel.on_signals(Exit::Interrupted as u8)?;
    let exit = match command {
        Command::Run(run) => run.execute(&cancel),
        Command::Stress(stress) => stress.execute(&cancel),
        Command::Verify(verify) => verify.execute(&cancel),
        Command::Grade(grade) => grade.execute(&cancel),
        Command::Precompile(precompile) => precompile.execute(&cancel),
        Command::List(list) => list.execute(),
        Command::Clean(clean) => clean.execute(),
    };
    // Whatever else went wrong after an interruption is only its echo.
    cancel.check()?;
    exit
}
