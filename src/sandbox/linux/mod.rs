//! All the code that works only on Linux. The rest of the sandbox imports it as `os`.

mod background;
mod child_events;
mod landlock;
mod launcher;
mod memfd;
mod procfs;
mod seccomp;
mod spawn;
mod supervisor;

pub use self::landlock::{SYSTEM_PATHS, paths_except};
pub use background::start_in_background;
pub use child_events::ChildEvents;
pub use launcher::serve_if_launcher;
pub use memfd::{memory_file, sealed_copy};
pub use procfs::{children, deleted_bytes, is_busy, usage};
pub use spawn::Child;
pub use supervisor::{Served, Supervisor};

/// The confinement features that this kernel has.
pub struct Confinement {
    /// The version of Landlock, if the kernel has it.
    pub landlock: Option<i64>,
    pub has_seccomp: bool,
}

pub fn confinement() -> Confinement {
    Confinement {
        landlock: Some(landlock::landlock_abi()).filter(|&abi| abi > 0),
        has_seccomp: seccomp::available(),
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

/// The path of the running executable. It works even after the file has been replaced.
pub const OWN_EXECUTABLE: &str = "/proc/self/exe";

/// The `argv[0]` that tells a copy of the judge to be a launcher.
pub const LAUNCHER_NAME: &str = "judge-launcher";
