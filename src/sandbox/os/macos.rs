//! Facts and file operations of macOS. `linux.rs` explains each name.

use std::ffi::CStr;
use std::fs::File;
use std::io;
use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};

use crate::base::units::MIB;

pub const PROGRAM_PATH: &str = "/opt/homebrew/bin:/usr/local/bin:/usr/bin:/bin";
pub const DESCRIPTORS: &str = "/dev/fd";
pub const PEAK_MEMORY_UNIT: u64 = 1;
/// The kernel's limit is 64 MiB less a page.
pub const LARGEST_STACK: Option<u64> = Some(63 * MIB);

pub fn own_executable() -> io::Result<PathBuf> {
    std::env::current_exe()
}

pub fn boot_id() -> Option<Vec<u8>> {
    system_value(c"kern.bootsessionuuid")
}

pub fn is_on_shared_drive(_: &Path) -> bool {
    false
}

pub fn reserve(_: &File, _: u64) -> Option<bool> {
    None
}

/// A pipe cannot be resized. It grows by itself, to between 16 KiB and 64 KiB.
pub fn resize_pipe(_: &OwnedFd, _: usize) -> Option<usize> {
    Some(16 << 10)
}

/// No program is confined here, so a path needs no protection.
pub fn pinned_path(path: &Path) -> io::Result<(PathBuf, Option<OwnedFd>)> {
    Ok((path.into(), None))
}

/// A short value from `sysctl`.
pub(super) fn system_value(name: &CStr) -> Option<Vec<u8>> {
    let mut value = [0u8; 64];
    let (place, mut size) = (value.as_mut_ptr().cast(), value.len());
    // SAFETY: the kernel writes at most `size` bytes to `value`, and is given no new value.
    let failed =
        unsafe { libc::sysctlbyname(name.as_ptr(), place, &mut size, std::ptr::null_mut(), 0) };
    value.get(..size).filter(|_| failed == 0).map(Into::into)
}
