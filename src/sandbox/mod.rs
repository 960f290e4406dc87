//! Runs one process under limits. All `unsafe` code and all Linux-specific code is here.
//!
//! The judge never starts a program itself: a child's peak memory would include the
//! judge's. It leases a *launcher*, a small long-lived copy of this executable, and sends
//! it a [`Job`]. The launcher starts the program, drains its output, samples its usage,
//! kills it at a limit, and answers with an [`Outcome`]. It also kills the program when
//! its socket closes, which is how nothing outlives a judge that was killed.
//!
//! Confinement has two layers. The launcher installs a seccomp filter once, and its children
//! inherit the filter (`linux/seccomp.rs`). Each child then enters its own Landlock domain
//! (`linux/landlock.rs`).
//!
//! The sandbox's own failures are errors, never outcomes, so they cannot become verdicts.

mod call;
mod client;
mod dialogue;
mod fork_call;
mod job;
mod linux;
mod managed;
mod monitor;
mod scratch;
mod server;
mod stream_call;
mod streams;
mod ulimit;
mod wire;

pub use call::Call;
pub use client::{Lease, Sandbox};
pub use dialogue::{Speaker, run_interactive};
pub use job::{Ending, Job, Limit, Limits, Outcome, Profile};
pub use managed::{Party, run_managed};
pub use os::{
    Confinement, SYSTEM_PATHS, confinement, confinement_gap, memory_file, paths_except,
    serve_if_launcher, start_in_background,
};
pub use scratch::{is_full, is_nearly_full};
pub use server::run_in_server;
pub use streams::{open_result_file, output_file};
pub use ulimit::{low_stack_limit, low_ulimits, raise_stack_limit};

use self::linux as os;
