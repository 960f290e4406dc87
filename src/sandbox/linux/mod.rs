//! The back end for Linux, which confines programs.
//!
//! Confinement has two layers. The launcher installs a seccomp filter once, and its children
//! inherit the filter. Each child then enters its own Landlock domain.

mod child_events;
mod landlock;
mod memfd;
mod runner;
mod seccomp;
mod spawn;
mod supervisor;

pub use self::landlock::landlock_abi;
pub use memfd::{memory_file, sealed_copy};
pub use runner::ConfiningRunner;
pub use seccomp::available as has_seccomp;
