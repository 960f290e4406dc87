//! Chooses the back end, and says what it can confine.

use std::ffi::OsString;
use std::fs::File;
use std::path::Path;
use std::sync::LazyLock;

use anyhow::{Context, Result, ensure};

#[cfg(target_os = "linux")]
use super::linux;
use super::runner::Runner;
use super::{Profile, portable};
use crate::base::data::Data;
use crate::base::text;
use crate::base::units::MIB;

pub const VARIABLE: &str = "JUDGE_SANDBOX";

/// The value of `VARIABLE`, or else the best back end that this system has.
pub static NAME: LazyLock<OsString> = LazyLock::new(|| {
    std::env::var_os(VARIABLE).filter(|name| !name.is_empty()).unwrap_or(NAMES[0].into())
});

const NAMES: &[&str] =
    if cfg!(target_os = "linux") { &["linux", "portable"] } else { &["portable"] };

/// The confinement features that are in use.
#[derive(Default)]
pub struct Confinement {
    /// Whether the portable back end is in use, which has none of them.
    pub is_portable: bool,
    /// The version of Landlock, if the kernel has it.
    pub landlock: Option<i64>,
    pub has_seccomp: bool,
}

pub fn check_name() -> Result<()> {
    ensure!(
        NAMES.iter().any(|known| *NAME == *known),
        "{VARIABLE} is `{}`, which is not a back end on this system; set it to `{}`, or unset it",
        text::escape(NAME.as_encoded_bytes()),
        NAMES.join("` or `")
    );
    Ok(())
}

pub fn is_portable() -> bool {
    *NAME == "portable"
}

pub fn confinement() -> Confinement {
    #[cfg(target_os = "linux")]
    if !is_portable() {
        let landlock = Some(linux::landlock_abi()).filter(|&abi| abi > 0);
        return Confinement { is_portable: false, landlock, has_seccomp: linux::has_seccomp() };
    }
    Confinement { is_portable: true, ..Confinement::default() }
}

/// What cannot be confined, or `None` if everything can.
pub fn confinement_gap() -> Option<&'static str> {
    let Confinement { is_portable, landlock, has_seccomp } = confinement();
    Some(match (landlock.is_some(), has_seccomp) {
        _ if is_portable => {
            "the portable back end has limits but no confinement, so solutions can use your files and the network"
        }
        (true, true) => return None,
        (false, true) => "this kernel has no Landlock, so solutions can read and write your files",
        (true, false) => {
            "seccomp is unavailable, so solutions can start processes and use the network"
        }
        (false, false) => {
            "this kernel has neither Landlock nor seccomp, so solutions run under limits alone"
        }
    })
}

/// Prepares this process, a launcher, to run programs.
#[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
pub fn runner(profile: Profile, scratch: &Path) -> Result<Box<dyn Runner>> {
    #[cfg(target_os = "linux")]
    if !is_portable() {
        return Ok(Box::new(linux::ConfiningRunner::new(profile, scratch)?));
    }
    Ok(Box::new(portable::PortableRunner::new(scratch)?))
}

/// An empty file with no name. It is kept in memory if the back end can do that.
pub fn memory_file() -> Result<File> {
    #[cfg(target_os = "linux")]
    if !is_portable() {
        return linux::memory_file();
    }
    portable::nameless_file()
}

/// A nameless file for up to `limit` bytes: in memory, or in `disk` if it may grow large.
pub fn output_file(limit: u64, disk: &Path) -> Result<File> {
    if limit <= 128 * MIB {
        return memory_file();
    }
    tempfile::tempfile_in(disk).with_context(|| format!("cannot make a file in {}", disk.display()))
}

/// A read-only copy of `input`, to be a program's stdin.
pub fn input_file(input: &Data) -> Result<File> {
    #[cfg(target_os = "linux")]
    if !is_portable() {
        return linux::sealed_copy(input);
    }
    portable::read_only_copy(input)
}
