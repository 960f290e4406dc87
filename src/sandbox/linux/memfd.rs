//! Files that exist only in memory.

use std::fs::File;
use std::os::fd::AsRawFd;

use anyhow::{Context, Result};
use rustix::fs::{MemfdFlags, SealFlags, memfd_create};

use crate::base::data::Data;

pub fn sealed_copy(input: &Data) -> Result<File> {
    let file = File::from(memfd_create(c"input", MemfdFlags::CLOEXEC | MemfdFlags::ALLOW_SEALING)?);
    input.write_to(&file).context("cannot copy a test's input")?;
    let seals = SealFlags::WRITE | SealFlags::SHRINK | SealFlags::GROW | SealFlags::SEAL;
    rustix::fs::fcntl_add_seals(&file, seals)?;
    // Reopen the file to rewind it. Before Linux 6.7, a shared mapping also needs it read-only.
    Ok(File::open(format!("/proc/self/fd/{}", file.as_raw_fd()))?)
}

pub fn memory_file() -> Result<File> {
    Ok(memfd_create(c"output", MemfdFlags::CLOEXEC)?.into())
}
