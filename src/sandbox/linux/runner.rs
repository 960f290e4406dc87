//! Confines a launcher, and runs its programs.

use std::fs::File;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use rustix::io::Errno;
use rustix::process::{Pid, Signal, WaitOptions, getpid, kill_process};
use rustix::thread::{CapabilitySet, CapabilitySets};

use super::child_events::ChildEvents;
use super::landlock::PathRules;
use super::seccomp::Filters;
use super::spawn::Spawner;
use super::supervisor::{Served, Supervisor};
use crate::sandbox::os::{self, Usage};
use crate::sandbox::runner::{Child, Runner};
use crate::sandbox::{Job, Profile};

/// Runs programs under Landlock and seccomp.
pub struct ConfiningRunner {
    scratch: PathBuf,
    paths: Option<PathRules>,
    spawner: Spawner,
    events: ChildEvents,
    supervisor: Option<Supervisor>,
    /// Held open so that the kernel keeps the inode that the Landlock rule names.
    own_proc_folder: Option<File>,
}

impl ConfiningRunner {
    pub fn new(profile: Profile, scratch: &Path) -> Result<Self> {
        let _ = rustix::thread::set_name(c"judge-launcher");
        // Make the launcher the parent of orphaned processes, so that it can kill them.
        rustix::process::set_child_subreaper(Some(getpid()))?;
        let events = ChildEvents::new()?;
        let (mut paths, mut filters, mut supervisor) = (None, None, None);
        if profile != Profile::Unconfined {
            drop_privileges().context("cannot drop privileges")?;
            paths = PathRules::new(profile, scratch);
            (filters, supervisor) = Filters::install(profile)?;
        }
        let (scratch, spawner) = (scratch.into(), Spawner::new(filters));
        forget_peak_memory();
        Ok(Self { scratch, paths, spawner, events, supervisor, own_proc_folder: None })
    }
}

impl Runner for ConfiningRunner {
    fn start(
        &mut self,
        job: &Job,
        stdin: OwnedFd,
        own_stdout: Option<BorrowedFd>,
    ) -> Result<Child> {
        let ruleset = self.paths.as_mut().map(|paths| paths.ruleset(&job.readable)).transpose()?;
        self.spawner.spawn(job, &self.scratch, stdin, own_stdout, ruleset)
    }

    fn endings(&self) -> BorrowedFd<'_> {
        self.events.0.as_fd()
    }

    fn requests(&self) -> Option<BorrowedFd<'_>> {
        self.supervisor.as_ref().map(Supervisor::requests)
    }

    fn serve_request(&self) -> bool {
        let served = self.supervisor.as_ref().and_then(|own| own.serve(&self.scratch));
        served == Some(Served::NewProcess)
    }

    fn usage(&mut self, root: Pid, most_tasks: u64) -> Usage {
        if self.own_proc_folder.is_none() {
            self.own_proc_folder = File::open(format!("/proc/{}", root.as_raw_pid())).ok();
        }
        // The launcher's children include the orphans that it adopted.
        let mut waiting = os::children(getpid());
        // Some kernels do not list children.
        if !waiting.contains(&root) {
            waiting.push(root);
        }
        let mut total = Usage::default();
        while let Some(pid) = waiting.pop().filter(|_| total.tasks <= most_tasks) {
            total.add(os::usage(pid));
            waiting.extend(os::children(pid));
        }
        total
    }

    fn deleted_bytes(&self, root: Pid) -> u64 {
        os::deleted_bytes(root, &self.scratch)
    }

    fn kill(&mut self, root: Pid) {
        let _ = kill_process(root, Signal::KILL);
    }

    /// When a process dies, its children become the launcher's, so this repeats until none is left.
    fn end_all(&mut self, root: Pid) {
        self.own_proc_folder = None;
        loop {
            match rustix::process::wait(WaitOptions::NOHANG) {
                Ok(Some(_)) | Err(Errno::INTR) => {}
                Err(_) => return,
                Ok(None) => {
                    let _ = rustix::process::kill_process_group(root, Signal::KILL);
                    os::children(getpid()).into_iter().for_each(|child| self.kill(child));
                    std::thread::sleep(Duration::from_micros(250));
                }
            }
        }
    }
}

/// With `no_new_privs` set, not even root gets its capabilities back from `execve`.
fn drop_privileges() -> rustix::io::Result<()> {
    rustix::thread::set_no_new_privs(true)?;
    let none = CapabilitySet::empty();
    let sets = CapabilitySets { effective: none, permitted: none, inheritable: none };
    rustix::thread::set_capabilities(None, sets)
}

/// Shrinks the launcher's memory and resets its peak, because a child's peak is never reported
/// below its launcher's. Most of that memory is code that only start-up needed.
fn forget_peak_memory() {
    const PIECE: usize = 48 << 10;
    let maps = std::fs::read_to_string("/proc/self/maps").unwrap_or_default();
    // Drop only a file's code and first read-only part. Later parts hold relocated pointers.
    let is_unmodified = |line: &&str| line.contains(" r-xp ") || line.contains(" r--p 00000000 ");
    let code = maps.lines().filter(is_unmodified).filter(|line| line.contains(" /"));
    for range in code.filter_map(|line| line.split(' ').next()?.split_once('-')) {
        let address = |text| usize::from_str_radix(text, 16);
        if let (Ok(start), Ok(end)) = (address(range.0), address(range.1)) {
            // On a page fault, Linux 6.18 maps up to 2 MiB if one mapping holds it all. Giving
            // different advice to alternate pieces splits the mapping into small ones.
            for piece in (start..end.saturating_sub(PIECE)).step_by(2 * PIECE) {
                // SAFETY: this advice changes no content.
                unsafe { libc::madvise(piece as *mut _, PIECE, libc::MADV_RANDOM) };
            }
            // SAFETY: the range is mapped from a file and unmodified, so the kernel
            // reads the same bytes back when they are next needed.
            unsafe { libc::madvise(start as *mut _, end - start, libc::MADV_DONTNEED) };
        }
    }
    let _ = std::fs::write("/proc/self/clear_refs", "5");
}
