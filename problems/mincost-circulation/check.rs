//! Accepts any cheapest flow.

use std::process::ExitCode;

use generators::flow::{Task, run_checker};

fn main() -> ExitCode {
    run_checker(Task::Circulation)
}
