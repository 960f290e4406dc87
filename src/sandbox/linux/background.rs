//! Starts a copy of the judge that runs on its own, at the lowest priority.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use super::OWN_EXECUTABLE;

/// `held` stays open for as long as the copy runs.
pub fn start_in_background(arguments: &[OsString], held: File) -> io::Result<()> {
    let mut command = Command::new(OWN_EXECUTABLE);
    command.arg0("judge").args(arguments).stdin(held).stdout(Stdio::null()).stderr(Stdio::null());
    let detach = || {
        rustix::process::setsid()?;
        let _ = rustix::process::nice(19);
        // SAFETY: it only marks descriptors. Whoever reads an inherited pipe would wait for them.
        unsafe { libc::syscall(libc::SYS_close_range, 3, u32::MAX, libc::CLOSE_RANGE_CLOEXEC) };
        Ok(())
    };
    // SAFETY: the closure makes system calls and nothing else.
    let mut child = unsafe { command.pre_exec(detach) }.spawn()?;
    std::thread::Builder::new().spawn(move || child.wait()).map(drop)
}
