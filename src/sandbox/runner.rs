//! What a back end does inside a launcher.

use std::os::fd::{BorrowedFd, OwnedFd};
use std::time::Instant;

use anyhow::Result;
use rustix::process::Pid;

use super::Job;
use super::os::Usage;

/// A program that has started, with the reading ends of its output pipes.
pub struct Child {
    pub pid: Pid,
    pub started: Instant,
    pub stdout: OwnedFd,
    pub stderr: OwnedFd,
}

/// Starts, measures and ends programs, one at a time.
pub trait Runner {
    /// With no `own_stdout`, the program writes to the pipe in the result.
    fn start(&mut self, job: &Job, stdin: OwnedFd, own_stdout: Option<BorrowedFd>)
    -> Result<Child>;

    /// A descriptor that becomes readable when a child ends. Reading from it never blocks.
    fn endings(&self) -> BorrowedFd<'_>;

    /// A descriptor that is readable while one of the program's system calls waits for an answer.
    fn requests(&self) -> Option<BorrowedFd<'_>> {
        None
    }

    /// Answers the call that is waiting. Returns whether it was an attempt to start a process.
    fn serve_request(&self) -> bool {
        false
    }

    /// The usage of `root` and of the processes that it started. Counting may stop beyond
    /// `most_tasks`.
    fn usage(&mut self, root: Pid, most_tasks: u64) -> Usage;

    /// The size of the files that `root` has deleted from the scratch folder but still holds open.
    fn deleted_bytes(&self, _root: Pid) -> u64 {
        0
    }

    /// Kills `root`, and leaves it to be reaped.
    fn kill(&mut self, root: Pid);

    /// Kills every process that is left of the program.
    fn end_all(&mut self, root: Pid);
}

/// Undoes the signal settings that a child inherits from the judge. Allocates no memory.
pub fn reset_signals() {
    // SAFETY: the default action runs no code of ours, and a zeroed set is an empty one.
    unsafe {
        libc::signal(libc::SIGPIPE, libc::SIG_DFL);
        libc::signal(libc::SIGXFSZ, libc::SIG_DFL);
        libc::sigprocmask(libc::SIG_SETMASK, &std::mem::zeroed(), std::ptr::null_mut());
    }
}
