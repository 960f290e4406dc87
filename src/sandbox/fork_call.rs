//! One call to a server that forks for each run. `toolchain/fork_server.py` describes the protocol.

use std::io::{Read, Write};
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::time::Instant;

use anyhow::Result;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::retry_on_intr;

use super::call::Call;
use super::streams::{self, Drain, Ends};
use super::{Ending, Lease, Limit, Limits, Outcome, backend, wire};

const LONGEST_REQUEST: usize = 4000;

pub fn run(
    lease: &Lease,
    mut socket: &UnixStream,
    request: &[u8],
    limits: &Limits,
    call: &Call,
) -> Result<Option<Outcome>> {
    let Call { input, mut output, .. } = *call;
    let (stdout, their_stdout) = streams::pipe()?;
    let (stderr, their_stderr) = streams::pipe()?;
    let stdin = backend::input_file(input)?;
    let files = [stdin.as_fd(), their_stdout.as_fd(), their_stderr.as_fd()];
    if request.len() > LONGEST_REQUEST || wire::send_bytes(socket, request, &files).is_err() {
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
    Ok(Some(Outcome::of_server(ending, exceeded, started.elapsed(), messages)))
}
