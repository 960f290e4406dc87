//! Refuses negative cycles, the one rule that `[input]` cannot express.

use std::process::ExitCode;

use generators::flow::{Instance, Task};

fn main() -> ExitCode {
    generators::validate(|reader| Instance::read(reader, Task::AnyFlow).map(drop))
}
