//! Runs a launcher's programs with `fork` and `exec`.

use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result};
use indexmap::IndexSet;
use rustix::io::retry_on_intr;
use rustix::process::{Pid, Signal, WaitOptions, kill_process, setrlimit, setsid};

use super::sessions::Sessions;
use crate::sandbox::os::{self, Usage};
use crate::sandbox::runner::{self, Child, Runner};
use crate::sandbox::{Job, streams, ulimit};

/// Runs programs under limits alone.
pub struct PortableRunner {
    scratch: PathBuf,
    endings: UnixStream,
    sessions: Sessions,
}

impl PortableRunner {
    pub fn new(scratch: &Path) -> Result<Self> {
        let (endings, writer) = UnixStream::pair()?;
        endings.set_nonblocking(true)?;
        signal_hook::low_level::pipe::register(libc::SIGCHLD, writer)?;
        // SAFETY: a zeroed set is an empty one. The judge's parent may have blocked SIGCHLD.
        unsafe { libc::sigprocmask(libc::SIG_SETMASK, &std::mem::zeroed(), std::ptr::null_mut()) };
        Ok(Self { scratch: scratch.into(), endings, sessions: Sessions::default() })
    }
}

impl Runner for PortableRunner {
    fn start(
        &mut self,
        job: &Job,
        stdin: OwnedFd,
        own_stdout: Option<BorrowedFd>,
    ) -> Result<Child> {
        let (program, arguments) = job.command.split_first().context("the command is empty")?;
        let ((stdout, their_stdout), (stderr, their_stderr)) = (streams::pipe()?, streams::pipe()?);
        let mut command = Command::new(program);
        command
            .args(arguments)
            .env_clear()
            // Of two values for one name, the first counts, as in the other back end.
            .envs(job.env.iter().rev().cloned())
            .current_dir(job.folder.as_deref().map_or(&*self.scratch, Path::new))
            .stdin(stdin)
            .stdout(own_stdout.unwrap_or(their_stdout.as_fd()).try_clone_to_owned()?)
            .stderr(their_stderr);
        let resources = ulimit::for_program(&job.limits);
        let prepare = move || {
            setsid()?;
            resources.into_iter().try_for_each(|(resource, limit)| setrlimit(resource, limit))?;
            runner::reset_signals();
            Ok(())
        };
        let started = Instant::now();
        // SAFETY: the closure makes system calls and nothing else.
        let spawned = unsafe { command.pre_exec(prepare) }.spawn();
        // The monitor reaps the child, because only `wait4` tells what it used.
        let pid =
            Pid::from_child(&spawned.with_context(|| format!("cannot run {}", program.display()))?);
        self.sessions = Sessions::of(pid);
        Ok(Child { pid, started, stdout, stderr })
    }

    fn endings(&self) -> BorrowedFd<'_> {
        self.endings.as_fd()
    }

    fn usage(&mut self, _: Pid, _: u64) -> Usage {
        let mut total = Usage::default();
        self.sessions.processes().into_iter().for_each(|pid| total.add(os::usage(pid)));
        total
    }

    /// Kills the descendants too, because some can be found only while `root` lives.
    fn kill(&mut self, root: Pid) {
        for pid in self.sessions.processes().into_iter().chain([root]) {
            let _ = kill_process(pid, Signal::KILL);
        }
    }

    fn end_all(&mut self, _: Pid) {
        // A process may start another just before it is killed, so look until none is new.
        let mut killed = IndexSet::new();
        loop {
            let known = killed.len();
            for pid in self.sessions.processes().into_iter().filter(|&pid| killed.insert(pid)) {
                let _ = kill_process(pid, Signal::KILL);
            }
            if killed.len() == known {
                break;
            }
        }
        // Reap the program if the monitor gave up before it ended.
        let _ = retry_on_intr(|| rustix::process::wait(WaitOptions::empty()));
    }
}
