//! Runs a program in a fork of its interpreter, which a launcher keeps waiting.
//!
//! The fork server is an ordinary confined job. `toolchain/fork_server.py` describes its protocol.
//! If the server fails, there is no outcome, and the caller runs the program in the usual way.

use std::ffi::OsString;
use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::net::UnixStream;
use std::time::Instant;

use anyhow::Result;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::retry_on_intr;
use rustix::pipe::{PipeFlags, pipe_with};

use super::client::Server;
use super::streams::{Drain, Ends};
use super::{Ending, Job, Lease, Limit, Limits, Outcome, os, wire};
use crate::base::data::Data;

const LONGEST_REQUEST: usize = 4000;

/// Runs the program of the fork server `server` with `arguments`. The lease must come from
/// `lease_for` with that program.
pub fn run_forked(
    lease: &mut Lease,
    server: Job,
    arguments: &[OsString],
    input: &Data,
    output: &File,
) -> Result<Option<Outcome>> {
    let limits = server.limits;
    let (socket, is_new) = match std::mem::replace(lease.server(), Server::Useless) {
        Server::Useless => return Ok(None),
        Server::Waiting(socket) => (socket, false),
        Server::NotStarted => {
            let (socket, theirs) = UnixStream::pair()?;
            let endless = Limits { cpu: Limits::FOR_EVER, wall: Limits::FOR_EVER, ..limits };
            let job = Job { limits: endless, ..server };
            lease.start_on_pipes(&job, os::sealed_copy(&Data::empty())?.as_fd(), theirs.as_fd())?;
            (socket, true)
        }
    };
    let outcome = call(lease, &socket, arguments, &limits, input, output)?;
    lease.check_cancel()?;
    if outcome.is_some() {
        *lease.server() = Server::Waiting(socket);
    } else {
        lease.stop()?;
        lease.outcome()?;
        *lease.server() = if is_new { Server::Useless } else { Server::NotStarted };
    }
    lease.set_healthy(true);
    Ok(outcome)
}

fn call(
    lease: &mut Lease,
    mut socket: &UnixStream,
    arguments: &[OsString],
    limits: &Limits,
    input: &Data,
    mut output: &File,
) -> Result<Option<Outcome>> {
    lease.set_healthy(false);
    let mut request = format!("{}\0", limits.cpu.as_secs_f64()).into_bytes();
    request.extend(arguments.iter().flat_map(|word| word.as_bytes().iter().chain(&[0])));
    let (stdout, their_stdout) = pipe_with(PipeFlags::CLOEXEC)?;
    let (stderr, their_stderr) = pipe_with(PipeFlags::CLOEXEC)?;
    let stdin = os::sealed_copy(input)?;
    let files = [stdin.as_fd(), their_stdout.as_fd(), their_stderr.as_fd()];
    if request.len() > LONGEST_REQUEST || wire::send_bytes(socket, &request, &files).is_err() {
        return Ok(None);
    }
    let (mut stdout, mut stderr) = (Drain::new(stdout), Drain::new(stderr));
    let (started, mut printed, mut messages) = (Instant::now(), 0, Ends::default());
    loop {
        let Some(left) = (limits.wall * 2).checked_sub(started.elapsed()) else {
            return Ok(None);
        };
        let pipes = [&stdout, &stderr].into_iter().filter_map(Drain::open_pipe);
        let sources = [socket.as_fd(), lease.cancelled()].into_iter().chain(pipes);
        let mut ready =
            Vec::from_iter(sources.map(|source| PollFd::from_borrowed_fd(source, PollFlags::IN)));
        let left = Timespec::try_from(left)?;
        retry_on_intr(|| poll(&mut ready, Some(&left)))?;
        let has_ended = !ready[0].revents().is_empty();
        lease.check_cancel()?;
        stdout.read_waiting(|bytes| {
            printed += bytes.len() as u64;
            output.write_all(bytes)
        })?;
        stderr.read_waiting(|bytes| {
            messages.push(bytes);
            Ok(())
        })?;
        if printed > limits.output {
            return Ok(None);
        }
        if has_ended {
            break;
        }
    }
    let mut status = [0; 4];
    if socket.read_exact(&mut status).is_err() {
        return Ok(None);
    }
    let ending = Ending::of(i32::from_ne_bytes(status));
    let exceeded = (ending == Ending::Signalled(libc::SIGPROF)).then_some(Limit::Cpu);
    let ((stderr_head, stderr_tail), wall) = (messages.into_head_and_tail(), started.elapsed());
    Ok(Some(Outcome {
        ending,
        exceeded,
        cpu: wall,
        wall,
        memory: 0,
        stderr_head,
        stderr_tail,
        tried_new_process: false,
        left_input_unread: false,
    }))
}
