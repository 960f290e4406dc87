//! Runs a program through a server: its runtime, which a launcher keeps waiting between runs.
//!
//! The server is an ordinary confined job, whose stdout is a socket to the judge. If it fails, there
//! is no outcome, and the caller runs the program in the usual way.

use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::net::UnixStream;

use anyhow::Result;

use super::client::Server;
use super::{Call, Job, Lease, Limits, Outcome, backend, fork_call, stream_call};
use crate::base::data::Data;

/// The lease must come from `lease_for` with the server's program. With a `script`, which it gets on
/// stdin, the server runs the program in its own process. Without one, it forks.
pub fn run_in_server(
    lease: &mut Lease,
    server: Job,
    script: Option<&Data>,
    call: &Call,
) -> Result<Option<Outcome>> {
    let limits = server.limits;
    let (socket, is_new) = match std::mem::replace(lease.server(), Server::Useless) {
        Server::Useless => return Ok(None),
        Server::Waiting(socket) => (socket, false),
        Server::NotStarted => {
            let (socket, theirs) = UnixStream::pair()?;
            let endless = Limits { cpu: Limits::FOR_EVER, wall: Limits::FOR_EVER, ..limits };
            let (job, stdin) = (
                Job { limits: endless, ..server },
                backend::input_file(script.unwrap_or(&Data::empty()))?,
            );
            lease.start_on_pipes(&job, stdin.as_fd(), theirs.as_fd())?;
            (socket, true)
        }
    };
    lease.set_healthy(false);
    let mut header = format!("{}\0", limits.cpu.as_secs_f64()).into_bytes();
    header.extend(call.arguments.iter().flat_map(|word| word.as_bytes().iter().chain(&[0])));
    let outcome = match script {
        Some(_) if is_new && !stream_call::greet(&socket) => None,
        Some(_) => stream_call::run(lease, &socket, &header, &limits, call)?,
        None => fork_call::run(lease, &socket, &header, &limits, call)?,
    };
    lease.check_cancel()?;
    // Only its own end stops a program that runs in the server's process.
    if outcome.as_ref().is_some_and(|own| script.is_none() || own.exceeded.is_none()) {
        *lease.server() = Server::Waiting(socket);
    } else {
        lease.stop()?;
        lease.outcome()?;
        let is_useless = is_new && outcome.is_none();
        *lease.server() = if is_useless { Server::Useless } else { Server::NotStarted };
    }
    lease.set_healthy(true);
    Ok(outcome)
}
