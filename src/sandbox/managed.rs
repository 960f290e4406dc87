//! Runs copies of a solution beside a manager, which talks to each through two named pipes.
//!
//! A pipe has a name in the manager's scratch folder and one in the solution's, so neither program
//! needs any right outside its own folder. Opening one end blocks until the other end is opened. So
//! when a program ends, the judge opens and closes its pipes, to free whoever waits there.

use std::ffi::CString;
use std::fs::{self, File};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags, fcntl_setfl};
use rustix::io::retry_on_intr;

use super::{Job, Lease, Outcome, backend, os};
use crate::base::data::Data;

const TICK: Duration = Duration::from_millis(4);
/// The programs count as idle after this many idle samples in a row.
const IDLE_SAMPLES: u32 = 3;

/// One program, with the launcher that runs it.
pub struct Party<'a> {
    pub lease: Lease<'a>,
    pub job: Job,
}

struct Running<'p, 'a> {
    party: &'p mut Party<'a>,
    has_started: bool,
    outcome: Option<Outcome>,
}

/// The two pipes of one copy of the solution.
struct Link {
    to_solution: NamedPipe,
    from_solution: NamedPipe,
    /// For a solution that uses its standard streams: its stdin, until it starts.
    stdin: Option<OwnedFd>,
    /// Keeps that stdin from ending before the manager has opened the pipe.
    early_writer: Option<OwnedFd>,
}

/// Returns the manager's outcome, and those of the solutions. The manager reads `input` and prints to
/// `output`. Everything is stopped once all programs have waited for `idle_limit` in total.
///
/// The manager gets the names of the pipes as more arguments. With `are_named`, a solution gets them too.
/// Otherwise they are its standard streams. Each of several copies gets its index as a last argument.
pub fn run_managed<'a>(
    (manager, input, output): (&mut Party<'a>, &Data, &File),
    solutions: &mut [Party<'a>],
    are_named: bool,
    idle_limit: Duration,
) -> Result<(Outcome, Vec<Outcome>)> {
    let (mut links, count) = (Vec::new(), solutions.len());
    for (index, solution) in solutions.iter_mut().enumerate() {
        links.push(
            Link::new(manager, solution, index, are_named)
                .context("cannot make the pipes for the manager")?,
        );
        solution.job.command.extend((count > 1).then(|| index.to_string().into()));
    }
    let running = |party| Running { party, has_started: false, outcome: None };
    let (mut manager, mut copies) =
        (running(manager), Vec::from_iter(solutions.iter_mut().map(running)));
    manager.start(backend::input_file(input)?.as_fd(), output.as_fd())?;
    let (mut idle, mut idle_samples) = (Duration::ZERO, 0);
    loop {
        for (copy, link) in copies.iter_mut().zip(&mut links) {
            link.attend(copy, manager.outcome.is_some(), idle_samples >= IDLE_SAMPLES)?;
        }
        let (started, mut all) =
            (Instant::now(), Vec::from_iter(copies.iter_mut().chain([&mut manager])));
        let has_any_ended = wait(&mut all)?;
        if all.iter().all(|own| own.outcome.is_some()) {
            break;
        }
        let mut open = all.iter_mut().filter(|own| own.is_running());
        if has_any_ended || open.any(|own| own.party.lease.is_busy()) {
            idle_samples = 0;
            continue;
        }
        (idle, idle_samples) = (idle + started.elapsed(), idle_samples + 1);
        if idle > idle_limit {
            // A solution that waits for ever is at fault. The manager then gets the time to notice.
            let waiting =
                all.iter().position(|own| own.is_running()).filter(|&first| first < count);
            let stopped = if waiting.is_some() { 0..count } else { count..count + 1 };
            all[stopped]
                .iter_mut()
                .filter(|own| own.is_running())
                .try_for_each(|own| own.party.lease.stop())?;
            idle = idle_limit / 2;
        }
    }
    let outcome = manager.outcome.context("the manager has no outcome")?;
    Ok((outcome, copies.into_iter().filter_map(|own| own.outcome).collect()))
}

impl Running<'_, '_> {
    fn start(&mut self, stdin: impl AsFd, stdout: impl AsFd) -> Result<()> {
        self.has_started = true;
        self.party.lease.start_on_pipes(&self.party.job, stdin.as_fd(), stdout.as_fd())
    }

    fn is_running(&self) -> bool {
        self.has_started && self.outcome.is_none()
    }
}

/// Waits a moment, and collects the outcomes of the programs that end. Returns whether any did.
fn wait(all: &mut [&mut Running]) -> Result<bool> {
    let open = Vec::from_iter((0..all.len()).filter(|&index| all[index].is_running()));
    let mut sources =
        Vec::from_iter(open.iter().map(|&index| {
            PollFd::from_borrowed_fd(all[index].party.lease.replies(), PollFlags::IN)
        }));
    let tick = Timespec::try_from(TICK)?;
    retry_on_intr(|| poll(&mut sources, Some(&tick)))?;
    let ended = Vec::from_iter(
        open.into_iter()
            .zip(sources)
            .filter(|(_, source)| !source.revents().is_empty())
            .map(|(index, _)| index),
    );
    all[0].party.lease.check_cancel()?;
    for &index in &ended {
        all[index].outcome = Some(all[index].party.lease.outcome()?);
    }
    Ok(!ended.is_empty())
}

impl Link {
    fn new(
        manager: &mut Party,
        solution: &mut Party,
        index: usize,
        are_named: bool,
    ) -> Result<Self> {
        let names = [format!("from-solution-{index}"), format!("to-solution-{index}")];
        let [from, to] = names.each_ref().map(|name| manager.lease.scratch().join(name));
        let (from_solution, to_solution) = (NamedPipe::new(&from)?, NamedPipe::new(&to)?);
        for (path, name) in [(&to, &names[1]), (&from, &names[0])].into_iter().filter(|_| are_named)
        {
            let own = solution.lease.scratch().join(name);
            fs::hard_link(path, &own)?;
            solution.job.command.push(own.into());
        }
        manager.job.command.extend([from, to].map(PathBuf::into_os_string));
        let opened = |access| (!are_named).then(|| to_solution.open(access)).transpose();
        let (stdin, early_writer) = (opened(OFlags::RDONLY)?, opened(OFlags::WRONLY)?);
        Ok(Self { to_solution, from_solution, stdin, early_writer })
    }

    /// Starts the solution when it can start, and frees a program whose partner has ended.
    fn attend(&mut self, copy: &mut Running, has_manager_ended: bool, is_idle: bool) -> Result<()> {
        if copy.has_started && is_idle || has_manager_ended {
            self.early_writer = None;
        }
        let nowhere =
            || File::options().read(true).write(true).open("/dev/null").map(OwnedFd::from);
        match &self.stdin {
            None if !copy.has_started => copy.start(nowhere()?, nowhere()?)?,
            Some(stdin) => {
                // This fails until the manager has opened its end.
                let stdout = self
                    .from_solution
                    .open(OFlags::WRONLY)
                    .or_else(|error| if has_manager_ended { nowhere() } else { Err(error) });
                if let Ok(stdout) = stdout {
                    [stdin, &stdout]
                        .into_iter()
                        .try_for_each(|end| fcntl_setfl(end, OFlags::empty()))?;
                    copy.start(stdin, stdout)?;
                    self.stdin = None;
                }
            }
            None if has_manager_ended || copy.outcome.is_some() => {
                drop([&self.to_solution, &self.from_solution].map(|pipe| pipe.open(OFlags::RDWR)));
            }
            None => {}
        }
        Ok(())
    }
}

/// A named pipe, by a path that no confined program can redirect. Neither of its ends is open.
struct NamedPipe {
    path: PathBuf,
    _handle: Option<OwnedFd>,
}

impl NamedPipe {
    fn new(path: &Path) -> std::io::Result<Self> {
        let name = CString::new(path.as_os_str().as_bytes())?;
        // SAFETY: the name ends with NUL, and outlives the call.
        if unsafe { libc::mkfifo(name.as_ptr(), 0o600) } != 0 {
            return Err(std::io::Error::last_os_error());
        }
        os::pinned_path(path).map(|(path, _handle)| Self { path, _handle })
    }

    fn open(&self, access: OFlags) -> std::io::Result<OwnedFd> {
        let flags = access | OFlags::NONBLOCK | OFlags::CLOEXEC;
        Ok(rustix::fs::open(&self.path, flags, Mode::empty())?)
    }
}
