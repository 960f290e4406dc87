//! Runs one process under limits. The only `unsafe` and the only Linux-specific code.
//!
//! The judge never starts a program itself: a child's peak memory would include the
//! judge's. It leases a *launcher*, a small long-lived copy of this executable, and sends
//! it a [`Job`]. The launcher starts the program, drains its output, samples its usage,
//! kills it at a limit, and answers with an [`Outcome`]. It also kills the program when
//! its socket closes, which is how nothing outlives a judge that was killed.
//!
//! Confinement has two layers. A seccomp filter is installed once in the launcher and
//! inherited (`syscalls`); each child then enters its own Landlock domain (`paths`).
//!
//! The sandbox's own failures are errors, never outcomes, so they cannot become verdicts.

mod background;
mod client;
mod dialogue;
mod forking;
mod job;
mod launcher;
mod monitor;
mod paths;
mod procfs;
mod scratch;
mod spawn;
mod streams;
mod supervisor;
mod syscalls;
mod ulimit;
mod wire;

pub use background::start_in_background;
pub use client::{Lease, Sandbox};
pub use dialogue::{Speaker, converse};
pub use job::{Ending, Job, Limit, Limits, Outcome, Profile};
pub use launcher::serve_if_launcher;
pub use paths::{SYSTEM_PATHS, without};
pub use scratch::{is_full, lacks_room};
pub use streams::{memory_file, open_left_file, output_file};
pub use ulimit::{low_stack_limit, low_ulimits};

pub struct Confinement {
    /// Its version, if the kernel has it.
    pub landlock: Option<i64>,
    pub has_seccomp: bool,
}

pub fn confinement() -> Confinement {
    Confinement {
        landlock: Some(paths::landlock_abi()).filter(|&abi| abi > 0),
        has_seccomp: syscalls::available(),
    }
}

/// What this kernel cannot confine, or `None` if it can confine everything.
pub fn confinement_gap() -> Option<&'static str> {
    let Confinement { landlock, has_seccomp } = confinement();
    match (landlock.is_some(), has_seccomp) {
        (true, true) => None,
        (false, true) => {
            Some("this kernel has no Landlock, so solutions can read and write your files")
        }
        (true, false) => {
            Some("seccomp is unavailable, so solutions can start processes and use the network")
        }
        (false, false) => Some(
            "this kernel has neither Landlock nor seccomp, so solutions run under limits alone",
        ),
    }
}
