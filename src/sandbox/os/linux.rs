//! Facts and file operations of Linux.

use std::fs::File;
use std::io;
use std::os::fd::{AsRawFd, OwnedFd};
use std::path::{Path, PathBuf};

use rustix::fs::{FallocateFlags, Mode, OFlags};
use rustix::io::Errno;

/// The `PATH` of the programs that the judge runs.
pub const PROGRAM_PATH: &str = "/usr/local/bin:/usr/bin:/bin";
/// The folder that lists the open descriptors.
pub const DESCRIPTORS: &str = "/proc/self/fd";
/// The bytes in one unit of `ru_maxrss`.
pub const PEAK_MEMORY_UNIT: u64 = 1024;
/// The hard limit on the stack, unless a shell has lowered it.
pub const LARGEST_STACK: Option<u64> = None;

/// This path works even after the file has been replaced.
pub fn own_executable() -> io::Result<PathBuf> {
    Ok("/proc/self/exe".into())
}

/// Bytes that differ after each start of the machine.
pub fn boot_id() -> Option<Vec<u8>> {
    std::fs::read("/proc/sys/kernel/random/boot_id").ok()
}

/// Whether `path` is on a drive that a virtual machine shares with its host through the 9P
/// protocol, as WSL's `/mnt/c` is.
pub fn is_on_shared_drive(path: &Path) -> bool {
    const V9FS_MAGIC: rustix::fs::FsWord = 0x0102_1997;
    rustix::fs::statfs(path).is_ok_and(|drive| drive.f_type == V9FS_MAGIC)
}

/// Whether the disk gave `file` that much room. `None` if it cannot reserve room at all.
pub fn reserve(file: &File, bytes: u64) -> Option<bool> {
    let reserved = rustix::fs::fallocate(file, FallocateFlags::empty(), 0, bytes);
    (reserved != Err(Errno::OPNOTSUPP)).then_some(reserved.is_ok())
}

/// Asks for a pipe to hold `bytes`, and returns what it holds if the kernel agreed.
pub fn resize_pipe(pipe: &OwnedFd, bytes: usize) -> Option<usize> {
    rustix::pipe::fcntl_setpipe_size(pipe, bytes).ok()
}

/// A path that no program can redirect to another file. It is valid while the handle is open.
pub fn pinned_path(path: &Path) -> io::Result<(PathBuf, Option<OwnedFd>)> {
    let handle = rustix::fs::open(path, OFlags::PATH | OFlags::CLOEXEC, Mode::empty())?;
    Ok((format!("{DESCRIPTORS}/{}", handle.as_raw_fd()).into(), Some(handle)))
}
