//! Runs one process under limits. All `unsafe` code is here.
//!
//! The judge never starts a program itself: a child's peak memory would include the
//! judge's. It leases a *launcher*, a small long-lived copy of this executable, and sends
//! it a [`Job`]. The launcher starts the program, drains its output, samples its usage,
//! kills it at a limit, and answers with an [`Outcome`]. It also kills the program when
//! its socket closes, which is how nothing outlives a judge that was killed.
//!
//! There are two back ends, and `backend.rs` chooses one. `linux/` confines the program, and
//! `portable/` only applies the limits. `os/` has what the systems do in different ways.
//!
//! The sandbox's own failures are errors, never outcomes, so they cannot become verdicts.

mod backend;
mod background;
mod call;
mod client;
mod dialogue;
mod fork_call;
mod job;
mod launcher;
#[cfg(target_os = "linux")]
mod linux;
mod managed;
mod monitor;
mod os;
mod portable;
mod readable;
mod runner;
mod scratch;
mod server;
mod stream_call;
mod streams;
mod ulimit;
mod wire;

pub use backend::{Confinement, confinement, confinement_gap, memory_file, output_file};
pub use background::start_in_background;
pub use call::Call;
pub use client::{Lease, Sandbox};
pub use dialogue::{Speaker, run_interactive};
pub use job::{Ending, Job, Limit, Limits, Outcome, Profile};
pub use launcher::serve_if_launcher;
pub use managed::{Party, run_managed};
pub use os::{PROGRAM_PATH, boot_id, is_on_shared_drive};
pub use readable::{SYSTEM_PATHS, paths_except};
pub use scratch::{is_full, is_nearly_full};
pub use server::run_in_server;
pub use streams::open_result_file;
pub use ulimit::{low_ulimits, raise_stack_limit, stack_limit};
