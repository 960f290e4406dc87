//! Reads a running program's usage from `/proc`. A process that has ended counts as zero.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::process::Pid;

use super::Usage;

pub fn usage(pid: Pid) -> Usage {
    let Some(mut own) = read_stat(&folder(pid)) else { return Usage::default() };
    own.is_awake =
        own.is_awake || own.tasks > 1 && threads(pid).any(|thread| is_awake(state(&thread)));
    // Once the main thread has exited, only the other threads report the memory.
    if own.memory == 0 {
        let each = threads(pid).filter_map(|path| read_stat(&path)).map(|stat| stat.memory);
        own.memory = each.max().unwrap_or(0);
    }
    own
}

/// The size of files that were deleted from `scratch` but are still held open.
pub fn deleted_bytes(pid: Pid, scratch: &Path) -> u64 {
    entries(folder(pid).join("fd"))
        .filter(|link| fs::read_link(link).is_ok_and(|target| target.starts_with(scratch)))
        .filter_map(|link| fs::metadata(link).ok())
        .filter(|file| file.nlink() == 0)
        .map(|file| file.len())
        .sum()
}

/// Whether a launcher's job is doing anything but sleep. With no live child, the launcher
/// itself may be starting one or reporting on it.
pub fn is_busy(launcher: Pid) -> bool {
    let mut states = Vec::new();
    let mut waiting = children(launcher);
    while let Some(pid) = waiting.pop() {
        states
            .extend(threads(pid).map(|thread| state(&thread)).filter(|&state| state != Some(b'Z')));
        waiting.extend(children(pid));
    }
    if states.is_empty() {
        states.push(state(&folder(launcher)));
    }
    states.iter().any(|state| !matches!(state, Some(b'S' | b'T')))
}

/// A thread whose state cannot be read has just ended, so it was running.
fn is_awake(state: Option<u8>) -> bool {
    matches!(state, Some(b'R' | b'D') | None)
}

fn state(folder: &Path) -> Option<u8> {
    let stat = fs::read(folder.join("stat")).ok()?;
    stat.get(memchr::memrchr(b')', &stat)? + 2).copied()
}

pub fn children(pid: Pid) -> Vec<Pid> {
    let lists: Vec<_> = threads(pid)
        .filter_map(|thread| fs::read_to_string(thread.join("children")).ok())
        .collect();
    let ids = lists.iter().flat_map(|list| list.split_whitespace());
    ids.filter_map(|id| Pid::from_raw(id.parse().ok()?)).collect()
}

pub fn all_processes() -> Vec<Pid> {
    let id = |path: PathBuf| Pid::from_raw(path.file_name()?.to_str()?.parse().ok()?);
    entries("/proc".into()).filter_map(id).collect()
}

fn folder(pid: Pid) -> PathBuf {
    format!("/proc/{}", pid.as_raw_pid()).into()
}

fn threads(pid: Pid) -> impl Iterator<Item = PathBuf> {
    entries(folder(pid).join("task"))
}

fn entries(folder: PathBuf) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

fn read_stat(folder: &Path) -> Option<Usage> {
    let stat = fs::read(folder.join("stat")).ok()?;
    // The program chooses its own name, which ends at the last parenthesis.
    let after_name = std::str::from_utf8(&stat[memchr::memrchr(b')', &stat)? + 2..]).ok()?;
    let fields: Vec<_> = after_name.split(' ').collect();
    // Numbered as in proc(5).
    let field = |number: usize| fields.get(number - 3)?.parse::<u64>().ok();
    let ticks = field(14)? + field(15)? + field(16)? + field(17)?;
    Some(Usage {
        cpu: Duration::from_millis(ticks * 1000 / rustix::param::clock_ticks_per_second()),
        memory: field(24)? * rustix::param::page_size() as u64,
        tasks: field(20)?,
        is_awake: is_awake(after_name.bytes().next()),
    })
}
