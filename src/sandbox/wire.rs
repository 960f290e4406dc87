//! Messages between the judge and a launcher: a length, a value, and open files.

use std::io::{self, IoSlice, IoSliceMut, Read, Write};
use std::mem::MaybeUninit;
use std::os::fd::{BorrowedFd, OwnedFd};
use std::os::unix::net::UnixStream;

use rustix::io::{FdFlags, fcntl_setfd, retry_on_intr};
use rustix::net::{
    RecvAncillaryBuffer, RecvAncillaryMessage, RecvFlags, SendAncillaryBuffer,
    SendAncillaryMessage, SendFlags, recvmsg, sendmsg,
};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Outcome, Profile};

/// The `argv[0]` that tells a copy of the judge to be a launcher.
pub const LAUNCHER_NAME: &str = "judge-launcher";

/// The first message to a launcher. Every later one is an [`Order`].
#[derive(Serialize, Deserialize)]
pub struct Setup {
    pub profile: Profile,
    pub scratch: std::ffi::OsString,
}

/// A message from the judge to a launcher. `J` is a job, or a reference to one.
#[derive(Serialize, Deserialize)]
pub enum Order<J> {
    /// Runs a job. The message carries stdin, and a file in which to collect stdout.
    Run(J),
    /// Runs a job. The message carries the stdin and stdout that the program uses directly.
    RunOnPipes(J),
    /// Ends the running job as if it had passed its wall limit. Ignored if the job has ended.
    Stop,
}

/// The answer to a job: its outcome, or why the launcher could not run it.
pub type Reply = Result<Outcome, String>;

const ROOM_FOR_FILES: usize = rustix::cmsg_space!(ScmRights(3));

pub fn send(socket: &UnixStream, value: &impl Serialize, files: &[BorrowedFd]) -> io::Result<()> {
    let mut message = postcard::to_extend(value, vec![0; 4]).map_err(io::Error::other)?;
    let length = u32::try_from(message.len() - 4).map_err(io::Error::other)?;
    message[..4].copy_from_slice(&length.to_le_bytes());
    send_bytes(socket, &message, files)
}

pub fn send_bytes(mut socket: &UnixStream, message: &[u8], files: &[BorrowedFd]) -> io::Result<()> {
    let mut room = [MaybeUninit::uninit(); ROOM_FOR_FILES];
    let mut control = SendAncillaryBuffer::new(&mut room);
    if !files.is_empty() {
        control.push(SendAncillaryMessage::ScmRights(files));
    }
    let parts = [IoSlice::new(message)];
    let sent = retry_on_intr(|| sendmsg(socket, &parts, &mut control, SendFlags::empty()))?;
    socket.write_all(&message[sent..])
}

/// The next message, or `None` once the other side has gone.
pub fn receive<T: DeserializeOwned>(
    mut socket: &UnixStream,
) -> io::Result<Option<(T, Vec<OwnedFd>)>> {
    let mut length = [0; 4];
    let mut room = [MaybeUninit::uninit(); ROOM_FOR_FILES];
    let mut control = RecvAncillaryBuffer::new(&mut room);
    let mut parts = [IoSliceMut::new(&mut length)];
    if retry_on_intr(|| recvmsg(socket, &mut parts, &mut control, RecvFlags::WAITALL))?.bytes < 4 {
        return Ok(None);
    }
    let mut files = Vec::new();
    for message in control.drain() {
        if let RecvAncillaryMessage::ScmRights(received) = message {
            files.extend(received);
        }
    }
    // Only a launcher receives files. It has one thread, so no child can inherit them before this.
    files.iter().try_for_each(|file| fcntl_setfd(file, FdFlags::CLOEXEC))?;
    let mut message = vec![0; u32::from_le_bytes(length) as usize];
    socket.read_exact(&mut message)?;
    Ok(Some((postcard::from_bytes(&message).map_err(io::Error::other)?, files)))
}
