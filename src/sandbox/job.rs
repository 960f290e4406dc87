//! What the sandbox is asked to run, and what it reports.

use std::ffi::OsString;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::base::units::{show_size, show_time};

/// How far a program is trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Profile {
    /// One process, which sees only `Job::readable` and its scratch folder.
    Solution,
    /// A problem's own program: like a solution, but it may start processes.
    Helper,
    /// A compiler that works on the user's own code. Only the limits apply.
    Unconfined,
}

/// The resources that one run may use.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Limits {
    /// User plus system time, over all threads and processes.
    pub cpu: Duration,
    /// Wall-clock time, not counting time spent waiting for a free core.
    pub wall: Duration,
    /// Resident bytes.
    pub memory: u64,
    /// Bytes on stdout.
    pub output: u64,
    /// Bytes in any one file, and in the scratch folder as a whole.
    pub files: u64,
    /// Threads and processes at one time.
    pub tasks: u64,
}

impl Limits {
    pub(super) const FOR_EVER: Duration = Duration::from_secs(1 << 25);
}

/// One command to run, with its environment and its limits.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job {
    /// The executable's full path, then its arguments.
    pub command: Vec<OsString>,
    /// The whole environment.
    pub env: Vec<(OsString, OsString)>,
    /// The working folder; the scratch folder if `None`.
    pub folder: Option<OsString>,
    /// Files and folders that a confined program may read and execute.
    pub readable: Vec<OsString>,
    pub limits: Limits,
}

/// How a process ended: with an exit code, or by a signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Ending {
    Exited(i32),
    Signalled(i32),
}

impl Ending {
    pub const KILLED: Self = Self::Signalled(libc::SIGKILL);

    pub(super) fn of(wait_status: i32) -> Self {
        if libc::WIFSIGNALED(wait_status) {
            Self::Signalled(libc::WTERMSIG(wait_status))
        } else {
            Self::Exited(libc::WEXITSTATUS(wait_status))
        }
    }
}

/// A kind of limit that a program can pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Limit {
    Cpu,
    Wall,
    Memory,
    Output,
    Files,
    Tasks,
}

/// How one run ended, and what it used.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Outcome {
    pub ending: Ending,
    /// The limit that the program passed, whether or not it had to be killed for it.
    pub exceeded: Option<Limit>,
    pub cpu: Duration,
    pub wall: Duration,
    /// Peak resident bytes.
    pub memory: u64,
    /// The start of stderr, where a compiler prints its first errors.
    pub stderr_head: Vec<u8>,
    /// The end of stderr, where a crash is reported.
    pub stderr_tail: Vec<u8>,
    /// Whether the program tried to start a process and was refused.
    pub tried_new_process: bool,
    /// Whether the program never called `read` on stdin.
    pub left_input_unread: bool,
}

impl Outcome {
    /// The exit code of a program that ended by itself within its limits.
    pub fn exit_code(&self) -> Option<i32> {
        match (self.ending, self.exceeded) {
            (Ending::Exited(code), None) => Some(code),
            _ => None,
        }
    }

    pub fn succeeded(&self) -> bool {
        self.exit_code() == Some(0)
    }

    /// How the program ended, to follow its name: "exited with code 3".
    pub fn describe(&self, limits: &Limits) -> String {
        match (self.exceeded, self.ending) {
            (Some(Limit::Cpu), _) => {
                format!("used more than {} of CPU time", show_time(limits.cpu))
            }
            (Some(Limit::Wall), _) => format!("was still idle after {}", show_time(limits.wall)),
            (Some(Limit::Memory), _) => {
                format!("used more than {} of memory", show_size(limits.memory))
            }
            (Some(Limit::Output), _) => format!("printed more than {}", show_size(limits.output)),
            (Some(Limit::Files), _) => {
                format!("wrote more than {} of files", show_size(limits.files))
            }
            (Some(Limit::Tasks), _) => format!("ran more than {} threads at once", limits.tasks),
            (None, Ending::Exited(code)) => format!("exited with code {code}"),
            (None, Ending::Signalled(signal)) => format!("was killed by {}", signal_name(signal)),
        }
    }
}

/// Names a signal for the user, as in `SIGSEGV (segmentation fault)`.
fn signal_name(signal: i32) -> String {
    let meaning = match signal {
        libc::SIGSEGV => " (segmentation fault)",
        libc::SIGABRT => " (aborted)",
        libc::SIGFPE => " (arithmetic error, such as division by zero)",
        libc::SIGILL => " (illegal instruction)",
        libc::SIGBUS => " (bad memory access)",
        libc::SIGSYS => " (forbidden system call)",
        _ => "",
    };
    match signal_hook::low_level::signal_name(signal) {
        Some(name) => format!("{name}{meaning}"),
        None => format!("signal {signal}"),
    }
}
