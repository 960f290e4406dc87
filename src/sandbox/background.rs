//! Starts a copy of the judge that runs on its own, at the lowest priority.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use super::os;

/// `held` stays open for as long as the copy runs.
pub fn start_in_background(arguments: &[OsString], held: File) -> io::Result<()> {
    let mut command = Command::new(os::own_executable()?);
    command.arg0("judge").args(arguments).stdin(held).stdout(Stdio::null()).stderr(Stdio::null());
    let inherited = os::open_descriptors();
    let detach = move || {
        rustix::process::setsid()?;
        let _ = rustix::process::nice(19);
        for &descriptor in &inherited {
            // SAFETY: it only marks a descriptor. Whoever reads an inherited pipe would wait for it.
            unsafe { libc::fcntl(descriptor, libc::F_SETFD, libc::FD_CLOEXEC) };
        }
        Ok(())
    };
    // SAFETY: the closure makes system calls and nothing else.
    let mut child = unsafe { command.pre_exec(detach) }.spawn()?;
    std::thread::Builder::new().spawn(move || child.wait()).map(drop)
}
