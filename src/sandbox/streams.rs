//! A program's stdin, stdout and stderr.
//!
//! Stdin is a read-only file. A program can map it, seek in it and open it as `/dev/stdin`, even
//! under Landlock. Stdout and stderr are pipes, so reopening `/dev/stdout` appends instead of
//! truncating, and every byte is counted.

use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::path::Path;

use anyhow::{Context, Result};
use rustix::fs::{Mode, OFlags};
use rustix::io::Errno;

use super::os;
use crate::base::units::{KIB, MIB};

/// Opens the file that a program left at `path`, if it is a regular file and not a link.
pub fn open_result_file(path: &Path) -> Result<Option<File>> {
    let flags = OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
    match rustix::fs::open(path, flags, Mode::empty()).map(File::from) {
        Ok(file) => Ok(file.metadata()?.is_file().then_some(file)),
        Err(Errno::NOENT | Errno::LOOP | Errno::ACCESS | Errno::NXIO) => Ok(None),
        Err(error) => Err(error).with_context(|| format!("cannot read {}", path.display())),
    }
}

/// The reading end and the writing end of a new pipe.
pub fn pipe() -> io::Result<(OwnedFd, OwnedFd)> {
    io::pipe().map(|(reader, writer)| (reader.into(), writer.into()))
}

/// The reading end of a pipe.
pub struct Drain {
    pipe: Option<OwnedFd>,
    capacity: Option<usize>,
}

impl Drain {
    const USUAL_CAPACITY: usize = 64 * KIB as usize;

    pub fn new(pipe: OwnedFd) -> Self {
        let _ = rustix::fs::fcntl_setfl(&pipe, OFlags::NONBLOCK);
        Self { pipe: Some(pipe), capacity: None }
    }

    pub fn open_pipe(&self) -> Option<BorrowedFd<'_>> {
        self.pipe.as_ref().map(OwnedFd::as_fd)
    }

    /// Makes the pipe larger. This is worth its cost only for a program that keeps writing.
    pub fn enlarge(&mut self) {
        if let (Some(pipe), None) = (&self.pipe, self.capacity) {
            let granted = os::resize_pipe(pipe, MIB as usize);
            self.capacity = Some(granted.unwrap_or(Self::USUAL_CAPACITY));
        }
    }

    /// Reads what is waiting, and returns whether the pipe was filling up. Stops after about one
    /// full pipe, so that a program that never stops writing cannot block the monitor.
    pub fn read_waiting(
        &mut self,
        mut consume: impl FnMut(&[u8]) -> io::Result<()>,
    ) -> io::Result<bool> {
        let mut buffer = [std::mem::MaybeUninit::uninit(); Self::USUAL_CAPACITY];
        let mut total = 0;
        while let Some(pipe) = self.pipe.as_ref().filter(|_| total <= MIB as usize) {
            match rustix::io::read(pipe, &mut buffer) {
                Ok(([], _)) => self.pipe = None,
                Ok((bytes, _)) => {
                    total += bytes.len();
                    consume(bytes)?;
                }
                Err(Errno::AGAIN) => break,
                Err(Errno::INTR) => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(total >= Self::USUAL_CAPACITY.min(self.capacity.unwrap_or(usize::MAX)) / 2)
    }
}

/// The first and last bytes of a stream of any length.
#[derive(Default)]
pub struct Ends {
    head: Vec<u8>,
    tail: Vec<u8>,
}

impl Ends {
    const KEPT: usize = 16 * KIB as usize;

    pub fn push(&mut self, bytes: &[u8]) {
        self.head.extend(&bytes[..bytes.len().min(Self::KEPT - self.head.len())]);
        self.tail.extend(&bytes[bytes.len().saturating_sub(Self::KEPT)..]);
        self.tail.drain(..self.tail.len().saturating_sub(Self::KEPT));
    }

    pub fn into_head_and_tail(self) -> (Vec<u8>, Vec<u8>) {
        (self.head, self.tail)
    }
}
