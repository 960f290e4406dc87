//! The launcher process: confines itself, then runs the jobs it is sent, one at a time.

use std::fs::File;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow};
use rustix::process::{Resource, Rlimit};
use rustix::thread::{CapabilitySet, CapabilitySets};

use super::landlock::PathRules;
use super::seccomp::Filters;
use super::spawn::Spawner;
use super::{ChildEvents, LAUNCHER_NAME, Supervisor};
use crate::sandbox::monitor::{self, Sources};
use crate::sandbox::wire::{self, Order, Reply, Setup};
use crate::sandbox::{Job, Outcome, Profile, scratch};

/// Serves jobs until the judge goes away, if this process was started as a launcher.
pub fn serve_if_launcher() -> Option<ExitCode> {
    let started_as = std::env::args_os().next()?;
    (started_as == LAUNCHER_NAME).then(|| serve().map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS))
}

fn serve() -> Result<()> {
    close_inherited_files();
    let socket = UnixStream::from(std::io::stdin().as_fd().try_clone_to_owned()?);
    let Some((setup, _)) = wire::receive::<Setup>(&socket)? else { return Ok(()) };
    let mut launcher = Launcher::new(&setup).context("cannot set up the sandbox");
    while let Ok(Some((order, files))) = wire::receive::<Order<Job>>(&socket) {
        let (job, is_on_pipes) = match order {
            Order::Run(job) => (job, false),
            Order::RunOnPipes(job) => (job, true),
            Order::Stop => continue,
        };
        let reply: Reply = match &mut launcher {
            Ok(launcher) => launcher
                .run(&job, files, is_on_pipes, &socket)
                .map_err(|error| format!("{error:#}")),
            Err(error) => Err(format!("{error:#}")),
        };
        if wire::send(&socket, &reply, &[]).is_err() {
            break;
        }
    }
    // Drop the supervisor first. The launcher's own `chmod` then fails instead of waiting forever.
    drop(launcher);
    scratch::remove(setup.scratch.as_ref());
    Ok(())
}

/// Closes the files that the judge's parent left open, so that no solution inherits them.
fn close_inherited_files() {
    let open: Vec<i32> = std::fs::read_dir("/proc/self/fd")
        .into_iter()
        .flatten()
        .filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok())
        .collect();
    for descriptor in open.into_iter().filter(|&descriptor| descriptor > 2) {
        // SAFETY: this runs before the launcher opens anything, so no value owns these.
        unsafe { libc::close(descriptor) };
    }
}

struct Launcher {
    scratch: PathBuf,
    paths: Option<PathRules>,
    spawner: Spawner,
    events: ChildEvents,
    supervisor: Option<Supervisor>,
}

impl Launcher {
    fn new(setup: &Setup) -> Result<Self> {
        let scratch = PathBuf::from(&setup.scratch);
        let _ = rustix::thread::set_name(c"judge-launcher");
        rustix::process::setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) })?;
        // Address space is not limited, so the shell's soft limits on it are lifted.
        for resource in [Resource::As, Resource::Data] {
            let maximum = rustix::process::getrlimit(resource).maximum;
            rustix::process::setrlimit(resource, Rlimit { current: maximum, maximum })?;
        }
        // Make the launcher the parent of orphaned processes, so that it can kill them.
        rustix::process::set_child_subreaper(Some(rustix::process::getpid()))?;
        let events = ChildEvents::new()?;
        let (mut paths, mut filters, mut supervisor) = (None, None, None);
        if setup.profile != Profile::Unconfined {
            drop_privileges().context("cannot drop privileges")?;
            paths = PathRules::new(setup.profile, &scratch);
            (filters, supervisor) = Filters::install(setup.profile)?;
        }
        let spawner = Spawner::new(filters);
        forget_peak_memory();
        Ok(Self { scratch, paths, spawner, events, supervisor })
    }

    fn run(
        &mut self,
        job: &Job,
        files: Vec<OwnedFd>,
        is_on_pipes: bool,
        judge: &UnixStream,
    ) -> Result<Outcome> {
        let [stdin, output] = <[OwnedFd; 2]>::try_from(files)
            .map_err(|_| anyhow!("too many open files; raise `ulimit -n` or lower --jobs"))?;
        let ruleset = self.paths.as_mut().map(|paths| paths.ruleset(&job.readable)).transpose()?;
        let stdout = is_on_pipes.then(|| output.as_fd());
        let child = self.spawner.spawn(job, &self.scratch, stdin, stdout, ruleset)?;
        // A copy of the pipe kept here would hide that the program has closed its stdout.
        let output = (!is_on_pipes).then_some(File::from(output));
        let sources = Sources { events: &self.events, judge, supervisor: self.supervisor.as_ref() };
        monitor::watch(child, &job.limits, output, &self.scratch, &sources)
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
