//! The launcher process: prepares itself, then runs the jobs it is sent, one at a time.

use std::fs::File;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow};

use super::runner::Runner;
use super::wire::{self, LAUNCHER_NAME, Order, Reply, Setup};
use super::{Job, Outcome, backend, monitor, os, scratch, ulimit};

/// Serves jobs until the judge goes away, if this process was started as a launcher.
pub fn serve_if_launcher() -> Option<ExitCode> {
    let started_as = std::env::args_os().next()?;
    (started_as == LAUNCHER_NAME).then(|| serve().map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS))
}

fn serve() -> Result<()> {
    // No solution may inherit the files that the judge's parent left open.
    for descriptor in os::open_descriptors() {
        // SAFETY: this runs before the launcher opens anything, so no value owns these.
        unsafe { libc::close(descriptor) };
    }
    let socket = UnixStream::from(std::io::stdin().as_fd().try_clone_to_owned()?);
    let Some((setup, _)) = wire::receive::<Setup>(&socket)? else { return Ok(()) };
    let scratch = Path::new(&setup.scratch);
    ulimit::prepare_launcher();
    let mut runner = backend::runner(setup.profile, scratch).context("cannot set up the sandbox");
    while let Ok(Some((order, files))) = wire::receive::<Order<Job>>(&socket) {
        let (job, is_on_pipes) = match order {
            Order::Run(job) => (job, false),
            Order::RunOnPipes(job) => (job, true),
            Order::Stop => continue,
        };
        let reply: Reply = match &mut runner {
            Ok(runner) => run(&mut **runner, &job, files, is_on_pipes, scratch, &socket)
                .map_err(|error| format!("{error:#}")),
            Err(error) => Err(format!("{error:#}")),
        };
        if wire::send(&socket, &reply, &[]).is_err() {
            break;
        }
    }
    // Drop the supervisor first. The launcher's own `chmod` then fails instead of waiting forever.
    drop(runner);
    scratch::remove(scratch);
    Ok(())
}

fn run(
    runner: &mut dyn Runner,
    job: &Job,
    files: Vec<OwnedFd>,
    is_on_pipes: bool,
    scratch: &Path,
    judge: &UnixStream,
) -> Result<Outcome> {
    let [stdin, output] = <[OwnedFd; 2]>::try_from(files)
        .map_err(|_| anyhow!("too many open files; raise `ulimit -n` or lower --jobs"))?;
    let child = runner.start(job, stdin, is_on_pipes.then(|| output.as_fd()))?;
    // A copy of the pipe kept here would hide that the program has closed its stdout.
    let output = (!is_on_pipes).then_some(File::from(output));
    monitor::watch(runner, child, &job.limits, output, scratch, judge)
}
