//! The judge's side of the launchers: starts them, lends them out, and sends them jobs.

use std::fs::File;
use std::net::Shutdown;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow};
use parking_lot::Mutex;
use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::retry_on_intr;
use rustix::process::Pid;

use super::wire::{self, LAUNCHER_NAME, Order, Reply, Setup};
use super::{Job, Outcome, Profile, backend, os, scratch, ulimit};
use crate::base::cancel::Cancel;
use crate::base::data::Data;

const HELD: &str = "a lease holds its launcher until it is dropped";
const LOST: &str = "a launcher process ended unexpectedly";

/// How many programs one thread keeps a server for. The one that was used longest ago is ended.
const MOST_SERVERS: usize = 8;

/// A pool of launchers that grows to as many as are used at once.
pub struct Sandbox {
    idle: Mutex<Vec<Launcher>>,
    cancel: Arc<Cancel>,
}

impl Sandbox {
    pub fn new(cancel: Arc<Cancel>) -> Result<Self> {
        backend::check_name()?;
        if backend::is_portable() {
            ulimit::raise_open_files();
        }
        // SAFETY: ignoring a signal runs no code. A write past `ulimit -f` then fails
        // with an error that can be reported, instead of killing the judge.
        unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
        Ok(Self { idle: Mutex::default(), cancel })
    }

    /// Borrows a launcher whose scratch folder is empty.
    pub fn lease(&self, profile: Profile) -> Result<Lease<'_>> {
        self.lease_for(profile, None)
    }

    /// Like `lease`, but borrows a launcher that is kept for one `program`. Such a launcher can
    /// keep a server for the program.
    pub fn lease_for(&self, profile: Profile, program: Option<blake3::Hash>) -> Result<Lease<'_>> {
        self.cancel.check()?;
        let mut idle = self.idle.lock();
        // Reuse this thread's launcher. Both then tend to stay on one core, with warm CPU caches.
        let thread = std::thread::current().id();
        let wanted = (profile, thread, program);
        let fits = |idle: &Launcher| (idle.profile, idle.thread, idle.program) == wanted;
        let found = idle.iter().position(fits).map(|index| idle.remove(index));
        drop(idle);
        let launcher = found.map_or_else(|| Launcher::start(profile, program), Ok)?;
        Ok(Lease { sandbox: self, launcher: Some(launcher), healthy: true })
    }
}

impl Drop for Sandbox {
    fn drop(&mut self) {
        // Close every socket first, so that the launchers exit in parallel.
        for launcher in self.idle.get_mut() {
            let _ = launcher.socket.shutdown(Shutdown::Both);
        }
    }
}

/// The use of one launcher and its scratch folder. Dropping the lease returns the launcher.
pub struct Lease<'a> {
    sandbox: &'a Sandbox,
    launcher: Option<Launcher>,
    healthy: bool,
}

impl Lease<'_> {
    fn launcher(&self) -> &Launcher {
        self.launcher.as_ref().expect(HELD)
    }

    /// The only place where a confined program may write. It is emptied when the lease ends.
    pub fn scratch(&self) -> &Path {
        &self.launcher().scratch
    }

    /// Runs `job` on a private, read-only copy of `input`, and writes its stdout to `output`.
    pub fn run(&mut self, job: &Job, input: &Data, output: &File) -> Result<Outcome> {
        self.stop_server()?;
        let stdin = backend::input_file(input)?;
        self.order(&Order::Run(job), &[stdin.as_fd(), output.as_fd()])?;
        let mut ready = [self.replies(), self.cancelled()]
            .map(|source| PollFd::from_borrowed_fd(source, PollFlags::IN));
        retry_on_intr(|| poll(&mut ready, None))?;
        self.check_cancel()?;
        // The program's stdin shares its position with this file.
        Ok(Outcome { left_input_unread: rustix::fs::tell(&stdin) == Ok(0), ..self.outcome()? })
    }

    /// Stops the server, if one is waiting, so that the launcher can run an ordinary job.
    fn stop_server(&mut self) -> Result<()> {
        if let Server::Waiting(_) = self.server() {
            self.stop()?;
            self.outcome()?;
            *self.server() = Server::NotStarted;
        }
        Ok(())
    }

    pub fn is_for(&self, program: blake3::Hash) -> bool {
        self.launcher().program == Some(program)
    }

    pub(super) fn server(&mut self) -> &mut Server {
        &mut self.launcher.as_mut().expect(HELD).server
    }

    /// Only a healthy launcher is lent out again.
    pub(super) fn set_healthy(&mut self, healthy: bool) {
        self.healthy = healthy;
    }

    pub(super) fn cancelled(&self) -> BorrowedFd<'_> {
        self.sandbox.cancel.as_fd()
    }

    pub(super) fn start_on_pipes(
        &mut self,
        job: &Job,
        stdin: BorrowedFd,
        stdout: BorrowedFd,
    ) -> Result<()> {
        self.order(&Order::RunOnPipes(job), &[stdin, stdout])
    }

    pub(super) fn stop(&mut self) -> Result<()> {
        self.order(&Order::Stop, &[])
    }

    /// The launcher's socket, which becomes readable once the job has ended.
    pub(super) fn replies(&self) -> BorrowedFd<'_> {
        self.launcher().socket.as_fd()
    }

    pub(super) fn outcome(&mut self) -> Result<Outcome> {
        let (reply, _) =
            wire::receive::<Reply>(&self.launcher().socket).context(LOST)?.context(LOST)?;
        let outcome = reply.map_err(|cause| anyhow!(cause))?;
        self.healthy = true;
        Ok(outcome)
    }

    /// Whether the job is starting, computing or ending, rather than waiting.
    pub(super) fn is_busy(&self) -> bool {
        os::is_busy(Pid::from_child(&self.launcher().process))
    }

    pub(super) fn check_cancel(&self) -> Result<()> {
        Ok(self.sandbox.cancel.check()?)
    }

    fn order(&mut self, order: &Order<&Job>, files: &[BorrowedFd]) -> Result<()> {
        self.healthy = false;
        wire::send(&self.launcher().socket, order, files).context(LOST)
    }
}

impl Drop for Lease<'_> {
    fn drop(&mut self) {
        let Some(launcher) = self.launcher.take() else { return };
        if self.healthy && scratch::empty(&launcher.scratch).is_ok() {
            let (mut idle, thread) = (self.sandbox.idle.lock(), launcher.thread);
            idle.push(launcher);
            let is_for_a_server =
                |index: &usize| idle[*index].program.is_some() && idle[*index].thread == thread;
            let oldest = (0..idle.len()).rev().filter(is_for_a_server).nth(MOST_SERVERS);
            let ended = oldest.map(|index| idle.remove(index));
            // Ending a launcher takes a moment, so let other threads go on first.
            drop((idle, ended));
        }
    }
}

struct Launcher {
    profile: Profile,
    thread: std::thread::ThreadId,
    program: Option<blake3::Hash>,
    server: Server,
    process: Child,
    socket: UnixStream,
    scratch: PathBuf,
}

impl Launcher {
    fn start(profile: Profile, program: Option<blake3::Hash>) -> Result<Self> {
        let folder = scratch::create()?;
        let (socket, theirs) = UnixStream::pair()?;
        let process = Command::new(os::own_executable()?)
            .arg0(LAUNCHER_NAME)
            .env_clear()
            .env(backend::VARIABLE, &*backend::NAME)
            .stdin(OwnedFd::from(theirs))
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            // In its own process group, the launcher does not get Ctrl-C, and so can clean up.
            .process_group(0)
            .spawn()
            .context("cannot start a launcher process; on Linux, /proc must be mounted")?;
        let thread = std::thread::current().id();
        let launcher = Self {
            profile,
            thread,
            program,
            server: Server::default(),
            process,
            socket,
            scratch: folder.keep(),
        };
        let setup = Setup { profile, scratch: launcher.scratch.clone().into() };
        wire::send(&launcher.socket, &setup, &[]).context("cannot reach a launcher process")?;
        Ok(launcher)
    }
}

impl Drop for Launcher {
    fn drop(&mut self) {
        let _ = self.socket.shutdown(Shutdown::Both);
        let _ = self.process.wait();
        // The launcher removes its scratch folder itself, but fails if permissions block it.
        scratch::remove(&self.scratch);
    }
}

/// The state of a launcher's server.
#[derive(Default)]
pub enum Server {
    #[default]
    NotStarted,
    Waiting(UnixStream),
    /// The server failed its first call, so it is not started again.
    Useless,
}
