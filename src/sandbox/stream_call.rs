//! One call to a server that cannot fork, and so runs the program in its own process.
//!
//! Numbers are 32 bits, big-endian. A *part* is a length and that many bytes.
//! - The server sends [`MARK`] once it has started.
//! - A request is two parts: the time limit and the arguments, each ended by NUL, and then stdin.
//! - A reply is [`MARK`], the exit code, and two parts: stdout and stderr.

use std::io::{Read, Write};
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::time::{Duration, Instant};

use anyhow::Result;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::retry_on_intr;

use super::call::Call;
use super::streams::Ends;
use super::{Ending, Lease, Limit, Limits, Outcome};

/// Tells a reply from what a program has written straight to the socket.
const MARK: i32 = 0x4a55_4447;
/// The time for the server to start, and for any one read or write.
const PATIENCE: Duration = Duration::from_secs(5);

/// Waits for a new server to start. Returns whether it did.
pub fn greet(socket: &UnixStream) -> bool {
    // On macOS, setting a time-out fails if the server has already ended.
    socket.set_write_timeout(Some(PATIENCE)).is_ok()
        && socket.set_read_timeout(Some(PATIENCE)).is_ok()
        && number(socket) == Some(MARK)
}

/// After a time-out, the program is still running.
pub fn run(
    lease: &Lease,
    mut socket: &UnixStream,
    header: &[u8],
    limits: &Limits,
    call: &Call,
) -> Result<Option<Outcome>> {
    let mut request = Vec::new();
    for part in [header, &call.input.bytes()?] {
        let Ok(length) = i32::try_from(part.len()) else { return Ok(None) };
        request.extend(length.to_be_bytes().iter().chain(part));
    }
    if socket.write_all(&request).is_err() {
        return Ok(None);
    }
    let (started, longest) = (Instant::now(), Timespec::try_from(limits.cpu)?);
    let mut ready = [socket.as_fd(), lease.cancelled()]
        .map(|source| PollFd::from_borrowed_fd(source, PollFlags::IN));
    retry_on_intr(|| poll(&mut ready, Some(&longest)))?;
    let (mut output, mut messages) = (call.output, Ends::default());
    if ready[0].revents().is_empty() {
        return Ok(Some(Outcome::of_server(
            Ending::KILLED,
            Some(Limit::Cpu),
            limits.cpu,
            messages,
        )));
    }
    let Some((code, [printed, said])) = reply(socket, limits.output) else { return Ok(None) };
    output.write_all(&printed)?;
    messages.push(&said);
    Ok(Some(Outcome::of_server(Ending::Exited(code), None, started.elapsed(), messages)))
}

fn number(mut socket: &UnixStream) -> Option<i32> {
    let mut bytes = [0; 4];
    socket.read_exact(&mut bytes).ok().map(|()| i32::from_be_bytes(bytes))
}

fn reply(socket: &UnixStream, longest: u64) -> Option<(i32, [Vec<u8>; 2])> {
    let part = || {
        let length = u64::try_from(number(socket)?).ok().filter(|&length| length <= longest)?;
        let mut bytes = Vec::new();
        (socket.take(length).read_to_end(&mut bytes).ok()? as u64 == length).then_some(bytes)
    };
    (number(socket)? == MARK).then_some(())?;
    Some((number(socket)?, [part()?, part()?]))
}
