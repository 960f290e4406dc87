//! What Linux and macOS do in different ways. Both halves offer the same names.

#[cfg(target_os = "macos")]
mod libproc;
#[cfg(target_os = "linux")]
mod linux;
#[cfg(target_os = "macos")]
mod macos;
#[cfg(target_os = "linux")]
mod procfs;
mod usage;

pub use usage::Usage;
#[cfg(target_os = "macos")]
pub use {libproc::*, macos::*};
#[cfg(target_os = "linux")]
pub use {linux::*, procfs::*};

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
compile_error!("judge runs on Linux and macOS; on Windows, build it in WSL");

/// The descriptors that this process has open, apart from the standard streams.
pub fn open_descriptors() -> Vec<i32> {
    let listed = std::fs::read_dir(DESCRIPTORS).into_iter().flatten();
    let numbers = listed.filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
    numbers.filter(|&descriptor| descriptor > 2).collect()
}
