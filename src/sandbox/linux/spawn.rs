//! Starts a program the way `vfork` does, which copies no page tables.
//!
//! Until `execve`, the child shares the launcher's memory while the launcher sleeps. So the child
//! makes only system calls, on values that were prepared beforehand.

use std::ffi::{CString, OsStr, OsString, c_char, c_int, c_void};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::time::Instant;
use std::{io, ptr};

use anyhow::{Context, Result, bail};
use rustix::process::{Pid, Resource, Rlimit, Signal, setrlimit};

use super::landlock;
use super::seccomp::Filters;
use crate::base::units::KIB;
use crate::sandbox::runner::{self, Child};
use crate::sandbox::{Job, streams, ulimit};

/// Starts the programs of one launcher.
pub struct Spawner {
    filters: Option<Filters>,
    /// The child's stack until `execve`; `u128` gives the alignment that a stack needs.
    stack: Box<[std::mem::MaybeUninit<u128>]>,
}

struct Plan<'a> {
    argv: &'a [*const c_char],
    envp: &'a [*const c_char],
    folder: CString,
    streams: [c_int; 3],
    resources: [(Resource, Rlimit); 4],
    ruleset: Option<BorrowedFd<'a>>,
    filters: Option<&'a mut Filters>,
    failure: Option<(&'static str, io::Error)>,
}

impl Spawner {
    pub fn new(filters: Option<Filters>) -> Self {
        Self { filters, stack: Box::new_uninit_slice(64 * KIB as usize / size_of::<u128>()) }
    }

    /// With no `own_stdout`, the program writes to the pipe in the result.
    pub fn spawn(
        &mut self,
        job: &Job,
        scratch: &Path,
        stdin: OwnedFd,
        own_stdout: Option<BorrowedFd>,
        ruleset: Option<BorrowedFd>,
    ) -> Result<Child> {
        let program = Path::new(job.command.first().context("the command is empty")?).display();
        let assignments = job
            .env
            .iter()
            .map(|(name, value)| OsString::from_iter([name.as_os_str(), OsStr::new("="), value]));
        let arguments = c_strings(job.command.iter())?;
        let environment = c_strings(assignments)?;
        let (stdout, their_stdout) = streams::pipe()?;
        let (stderr, their_stderr) = streams::pipe()?;
        let password = self.filters.as_ref().map_or(0, Filters::clone_password);
        let mut plan = Plan {
            argv: &pointers(&arguments),
            envp: &pointers(&environment),
            folder: CString::new(job.folder.as_deref().unwrap_or(scratch.as_os_str()).as_bytes())?,
            streams: [
                stdin.as_raw_fd(),
                own_stdout.unwrap_or(their_stdout.as_fd()).as_raw_fd(),
                their_stderr.as_raw_fd(),
            ],
            resources: ulimit::for_program(&job.limits),
            ruleset,
            filters: self.filters.as_mut(),
            failure: None,
        };
        let started = Instant::now();
        // SAFETY: CLONE_VFORK suspends this, the launcher's only thread, until the child
        // has called `execve` or exited, so the child has `plan` and the stack to itself.
        // The flags make the kernel ignore the last three arguments; only seccomp reads them.
        let pid = unsafe {
            libc::clone(
                child_main,
                self.stack.as_mut_ptr_range().end.cast(),
                libc::CLONE_VM | libc::CLONE_VFORK | libc::SIGCHLD,
                (&raw mut plan).cast(),
                0usize,
                password,
                password,
            )
        };
        let Some(pid) = Pid::from_raw(pid.max(0)) else {
            bail!("cannot start {program}: {}", io::Error::last_os_error());
        };
        if let Some((step, error)) = plan.failure {
            let _ = rustix::process::waitpid(Some(pid), rustix::process::WaitOptions::empty());
            bail!("cannot {step} {program}: {error}");
        }
        Ok(Child { pid, started, stdout, stderr })
    }
}

fn c_strings(words: impl Iterator<Item = impl AsRef<OsStr>>) -> Result<Vec<CString>> {
    words
        .map(|word| CString::new(word.as_ref().as_bytes()).context("an argument holds a NUL byte"))
        .collect()
}

fn pointers(strings: &[CString]) -> Vec<*const c_char> {
    strings.iter().map(|string| string.as_ptr()).chain([ptr::null()]).collect()
}

extern "C" fn child_main(plan: *mut c_void) -> c_int {
    // SAFETY: `spawn` passes its own `Plan` and sleeps until this function is done with it.
    let plan = unsafe { &mut *plan.cast::<Plan>() };
    plan.failure = Some(match prepare(plan) {
        Err(error) => ("prepare the sandbox for", error),
        Ok(()) => {
            // SAFETY: both arrays end with a null pointer, and their strings outlive the call.
            unsafe { libc::execve(plan.argv[0], plan.argv.as_ptr(), plan.envp.as_ptr()) };
            ("run", io::Error::last_os_error())
        }
    });
    127
}

fn prepare(plan: &mut Plan) -> io::Result<()> {
    rustix::process::set_parent_process_death_signal(Some(Signal::KILL))?;
    // In a session of its own, the program has no terminal to reach.
    let pid = rustix::process::setsid()?;
    rustix::process::chdir(&plan.folder)?;
    for (target, &source) in (0..).zip(&plan.streams) {
        // SAFETY: the child has its own table of descriptors, and every source is above 2.
        if unsafe { libc::dup2(source, target) } < 0 {
            return Err(io::Error::last_os_error());
        }
    }
    for (resource, limit) in plan.resources {
        setrlimit(resource, limit)?;
    }
    runner::reset_signals();
    if let Some(ruleset) = plan.ruleset {
        landlock::enter(ruleset)?;
    }
    plan.filters.as_mut().map_or(Ok(()), |filters| filters.confine_signals(pid))
}
