//! Facts and file operations of Linux.

use std::fs::{self, File};
use std::io;
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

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
    fs::read("/proc/sys/kernel/random/boot_id").ok()
}

/// Whether `path` is on a drive that a virtual machine shares with its host, as WSL's `/mnt/c` is.
pub fn is_on_shared_drive(path: &Path) -> bool {
    // `statfs` cannot tell, because it may report the type of the host's file system.
    static DEVICES: LazyLock<Vec<u64>> = LazyLock::new(|| {
        shared_devices(&String::from_utf8_lossy(
            &fs::read("/proc/self/mountinfo").unwrap_or_default(),
        ))
    });
    !DEVICES.is_empty() && path.metadata().is_ok_and(|found| DEVICES.contains(&found.dev()))
}

/// The device numbers of such drives, from a list in the form of proc_pid_mountinfo(5).
fn shared_devices(mounts: &str) -> Vec<u64> {
    let device = |line: &str| {
        let kind = line.split_once(" - ")?.1.split(' ').next()?;
        let (major, minor) = line.split(' ').nth(2)?.split_once(':')?;
        let number = rustix::fs::makedev(major.parse().ok()?, minor.parse().ok()?);
        ["9p", "virtiofs"].contains(&kind).then_some(number)
    };
    mounts.lines().filter_map(device).collect()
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_hosts_drives_are_shared() {
        let mounts = r"80 65 8:32 / / rw,relatime - ext4 /dev/sdc rw
127 80 0:68 / /mnt/c rw,noatime shared:5 - 9p C:\134 rw,aname=drvfs;path=C:\
130 80 0:70 / /a\040-\0409p rw - tmpfs 9p rw";
        assert_eq!(shared_devices(mounts), [rustix::fs::makedev(0, 68)]);
    }
}
