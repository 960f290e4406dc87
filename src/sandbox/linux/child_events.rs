//! Tells the launcher when one of its children ends.

use std::io;
use std::os::fd::{FromRawFd, OwnedFd};

/// A descriptor that becomes readable when a child changes state.
pub struct ChildEvents(pub OwnedFd);

impl ChildEvents {
    pub fn new() -> io::Result<Self> {
        // SAFETY: the set is initialised before use, and a new descriptor has no other owner.
        unsafe {
            let mut signals = std::mem::zeroed();
            libc::sigemptyset(&mut signals);
            libc::sigaddset(&mut signals, libc::SIGCHLD);
            // If SIGCHLD were inherited as ignored, the kernel would discard each child's usage.
            libc::signal(libc::SIGCHLD, libc::SIG_DFL);
            libc::sigprocmask(libc::SIG_BLOCK, &signals, std::ptr::null_mut());
            match libc::signalfd(-1, &signals, libc::SFD_CLOEXEC | libc::SFD_NONBLOCK) {
                ..0 => Err(io::Error::last_os_error()),
                descriptor => Ok(Self(OwnedFd::from_raw_fd(descriptor))),
            }
        }
    }
}
