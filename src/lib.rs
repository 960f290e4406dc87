//! An online judge on your own machine.
//!
//! The product is the `judge` command; this library only exposes its entry point.
//! `docs/architecture.md` explains how the modules fit together.

// Packing problems and naming runs serve only that feature.
#![cfg_attr(not(feature = "nats"), allow(dead_code, unused_imports))]

mod base;
mod cache;
mod check;
mod cli;
mod engine;
mod formats;
mod input;
mod mutate;
mod problem;
#[cfg(feature = "nats")]
mod queue;
mod report;
mod results;
#[allow(unsafe_code)]
mod sandbox;
mod scaffold;
mod toolchain;
mod workflow;

use std::process::ExitCode;

/// Runs the `judge` command with this process's arguments.
///
/// Call it first thing in `main`: the judge starts its launchers by running the
/// current executable again, and they must arrive here too.
pub fn main() -> ExitCode {
    sandbox::serve_if_launcher().unwrap_or_else(cli::main)
}
