//! Makes the system calls that are safe only inside the scratch folder, on a program's behalf.
//!
//! Landlock does not govern a file's mode and times, and seccomp cannot see a path. So the
//! filter pauses such a call and tells the launcher, which finds the file and changes it only
//! if it lies in the scratch folder. The program's own call is never resumed, so changing its
//! arguments in the meantime gains nothing.

use std::ffi::{CStr, CString, OsStr};
use std::fs::File;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, FromRawFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use libc::{c_int, c_long};
use rustix::fs::{Mode, OFlags};
use rustix::io::{Errno, Result};

use crate::sandbox::Profile;

/// Answers the system calls that the seccomp filter pauses.
pub struct Supervisor {
    listener: OwnedFd,
    /// Passed as a call's last argument, to let the launcher's own calls through the filter.
    password: u64,
    profile: Profile,
}

/// What a paused call turned out to be.
#[derive(PartialEq)]
pub enum Served {
    FileCall,
    /// An attempt to start a process, which was refused.
    NewProcess,
}

/// One paused call.
struct Request(libc::seccomp_notif);

impl Supervisor {
    pub fn new(listener: OwnedFd, password: u64, profile: Profile) -> Self {
        Self { listener, password, profile }
    }

    /// A descriptor that is readable while a paused call is waiting.
    pub fn requests(&self) -> BorrowedFd<'_> {
        self.listener.as_fd()
    }

    /// Answers the call that is waiting. `None` if its thread has been killed since.
    pub fn serve(&self, scratch: &Path) -> Option<Served> {
        // SAFETY: the structure is plain numbers, and the kernel wants it zeroed.
        let mut request = Request(unsafe { std::mem::zeroed() });
        self.ask(libc::SECCOMP_IOCTL_NOTIF_RECV, &mut request.0).ok()?;
        let [first, second, third, fourth, ..] = request.0.data.args;
        let descriptor = first as c_int;
        let change_mode =
            |folder, path, mode| match self.own_file(&request, (folder, path), 0, scratch) {
                Ok(file) => self.change_mode(&file, mode),
                // A build script stops at a failure, and the mode does not matter to it.
                Err(Errno::PERM) if self.profile == Profile::Helper => Ok(0),
                Err(error) => Err(error),
            };
        let result = match c_long::from(request.0.data.nr) {
            #[cfg(target_arch = "x86_64")]
            libc::SYS_chmod => change_mode(libc::AT_FDCWD, Some(first), second),
            libc::SYS_fchmod => change_mode(descriptor, None, second),
            libc::SYS_fchmodat => change_mode(descriptor, Some(second), third),
            libc::SYS_utimensat => {
                let path = Some(second).filter(|&address| address != 0);
                self.own_file(&request, (descriptor, path), fourth as c_int, scratch)
                    .and_then(|file| self.change_times(&file, request.times(third)?))
            }
            #[cfg(target_arch = "x86_64")]
            libc::SYS_open => self.give_nameless_file(&request, second as c_int, scratch),
            libc::SYS_openat => self.give_nameless_file(&request, third as c_int, scratch),
            _ => {
                self.answer(&request, Err(Errno::PERM));
                return Some(Served::NewProcess);
            }
        };
        self.answer(&request, result);
        Some(Served::FileCall)
    }

    /// The file that a call names by a descriptor and the address of a path, if the program
    /// may change it. No file from outside can be linked into the scratch folder.
    fn own_file(
        &self,
        request: &Request,
        (folder, path): (c_int, Option<u64>),
        flags: c_int,
        scratch: &Path,
    ) -> Result<OwnedFd> {
        let thread = request.proc_folder();
        let start = match folder {
            libc::AT_FDCWD => thread.join("cwd"),
            descriptor => thread.join(format!("fd/{descriptor}")),
        };
        let mut open_flags = OFlags::PATH | OFlags::CLOEXEC;
        let place = match path.map(|address| request.path(address)).transpose()? {
            None => start,
            Some(path) if path.as_os_str().is_empty() => return Err(Errno::NOENT),
            Some(path) => {
                open_flags.set(OFlags::NOFOLLOW, flags & libc::AT_SYMLINK_NOFOLLOW != 0);
                match path.strip_prefix("/proc/self") {
                    Ok(rest) => thread.join(rest),
                    Err(_) => start.join(path),
                }
            }
        };
        let file = rustix::fs::open(place, open_flags, Mode::empty())?;
        // Check that the thread still waits. If it had ended, another process could have its id.
        self.ask(libc::SECCOMP_IOCTL_NOTIF_ID_VALID, &mut { request.0.id })?;
        let real = rustix::fs::readlink(path_of(&file), Vec::new())?;
        let real = Path::new(OsStr::from_bytes(real.as_bytes()));
        if real.starts_with(scratch) && real != scratch { Ok(file) } else { Err(Errno::PERM) }
    }

    fn change_mode(&self, file: &OwnedFd, mode: u64) -> Result<c_long> {
        // Without the set-user-id and set-group-id bits.
        self.call(libc::SYS_fchmodat, &path_of(file), [(mode & 0o777) as usize, 0])
    }

    fn change_times(&self, file: &OwnedFd, times: Option<[i64; 4]>) -> Result<c_long> {
        let address = times.as_ref().map_or(std::ptr::null(), |times| times.as_ptr());
        self.call(libc::SYS_utimensat, &path_of(file), [address.expose_provenance(), 0])
    }

    /// C's `tmpfile` always asks for `/tmp`. Its file is made in the scratch folder instead.
    fn give_nameless_file(
        &self,
        request: &Request,
        flags: c_int,
        scratch: &Path,
    ) -> Result<c_long> {
        let scratch = CString::new(scratch.as_os_str().as_bytes()).or(Err(Errno::INVAL))?;
        let kept = flags & (libc::O_ACCMODE | libc::O_EXCL | libc::O_APPEND);
        let own_flags = kept | libc::O_TMPFILE | libc::O_CLOEXEC;
        let opened = self.call(libc::SYS_openat, &scratch, [own_flags as usize, 0o600])?;
        // SAFETY: a new descriptor has no other owner.
        let file = unsafe { OwnedFd::from_raw_fd(opened as c_int) };
        let mut new_descriptor = libc::seccomp_notif_addfd {
            id: request.0.id,
            flags: 0,
            srcfd: file.as_raw_fd().cast_unsigned(),
            newfd: 0,
            newfd_flags: (flags & libc::O_CLOEXEC).cast_unsigned(),
        };
        self.ask(libc::SECCOMP_IOCTL_NOTIF_ADDFD, &mut new_descriptor)
    }

    /// Makes a call of the form `call(AT_FDCWD, path, a, b)`, with the password.
    fn call(&self, call: c_long, path: &CStr, [a, b]: [usize; 2]) -> Result<c_long> {
        // SAFETY: the path ends with NUL, and the only other pointer, that to the times,
        // outlives the call. None of these calls writes to memory.
        checked(unsafe {
            libc::syscall(call, libc::AT_FDCWD, path.as_ptr(), a, b, 0usize, self.password)
        })
    }

    fn answer(&self, request: &Request, result: Result<c_long>) {
        let mut response = libc::seccomp_notif_resp {
            id: request.0.id,
            val: result.unwrap_or(0),
            error: result.map_or_else(|error| -error.raw_os_error(), |_| 0),
            flags: 0,
        };
        // Sending fails only if the thread is no longer waiting.
        let _ = self.ask(libc::SECCOMP_IOCTL_NOTIF_SEND, &mut response);
    }

    fn ask<T>(&self, question: libc::Ioctl, argument: &mut T) -> Result<c_long> {
        // SAFETY: each caller passes the structure that its question is defined with.
        let result =
            unsafe { libc::ioctl(self.listener.as_raw_fd(), question, &raw mut *argument) };
        checked(result.into())
    }
}

impl Request {
    fn proc_folder(&self) -> PathBuf {
        format!("/proc/{}", self.0.pid).into()
    }

    /// Reads the program's memory, up to where it is mapped.
    fn read(&self, address: u64, buffer: &mut [u8]) -> Result<usize> {
        let memory = File::open(self.proc_folder().join("mem")).or(Err(Errno::PERM))?;
        memory.read_at(buffer, address).or(Err(Errno::FAULT))
    }

    fn path(&self, address: u64) -> Result<PathBuf> {
        let mut buffer = [0; libc::PATH_MAX as usize];
        let count = self.read(address, &mut buffer)?;
        let path = CStr::from_bytes_until_nul(&buffer[..count]).or(Err(Errno::NAMETOOLONG))?;
        Ok(OsStr::from_bytes(path.to_bytes()).into())
    }

    /// Two `timespec`s, or `None` for the present time.
    fn times(&self, address: u64) -> Result<Option<[i64; 4]>> {
        if address == 0 {
            return Ok(None);
        }
        let mut bytes = [[0; 8]; 4];
        if self.read(address, bytes.as_flattened_mut())? < size_of_val(&bytes) {
            return Err(Errno::FAULT);
        }
        Ok(Some(bytes.map(i64::from_ne_bytes)))
    }
}

/// A path that leads to an open file, even if the file or its folders are renamed.
fn path_of(file: &OwnedFd) -> CString {
    CString::new(format!("/proc/self/fd/{}", file.as_raw_fd())).unwrap_or_default()
}

fn checked(result: c_long) -> Result<c_long> {
    match result {
        0.. => Ok(result),
        _ => Err(Errno::from_io_error(&std::io::Error::last_os_error()).unwrap_or(Errno::PERM)),
    }
}
