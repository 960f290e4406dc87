//! Reads a running program's usage on macOS. A process that has ended counts as zero.

use std::ffi::{c_int, c_void};
use std::sync::LazyLock;
use std::time::Duration;

use rustix::process::Pid;

use super::Usage;
use super::macos::system_value;

/// The kernel counts CPU time in these ticks. They are nanoseconds only on Intel processors.
/// Under Rosetta, `mach_timebase_info` would give the wrong rate.
static TICKS_PER_SECOND: LazyLock<f64> = LazyLock::new(|| {
    let bytes = system_value(c"hw.tbfrequency").unwrap_or_default();
    // The number is little-endian, and has four or eight bytes.
    let rate = bytes.iter().rev().fold(0u64, |rate, &byte| rate << 8 | u64::from(byte));
    if rate > 0 { rate as f64 } else { 1e9 }
});

pub fn usage(pid: Pid) -> Usage {
    let Some(task) = task(pid) else { return Usage::default() };
    // SAFETY: the structure is plain numbers, and is the one that this version of the call fills.
    let used = unsafe {
        let mut used: libc::rusage_info_v2 = std::mem::zeroed();
        libc::proc_pid_rusage(pid.as_raw_pid(), libc::RUSAGE_INFO_V2, (&raw mut used).cast());
        used
    };
    let ticks = task.pti_total_user
        + task.pti_total_system
        + used.ri_child_user_time
        + used.ri_child_system_time;
    Usage {
        cpu: Duration::from_secs_f64(ticks as f64 / *TICKS_PER_SECOND),
        // The footprint includes the pages that the kernel has compressed.
        memory: task.pti_resident_size.max(used.ri_phys_footprint),
        tasks: task.pti_threadnum as u64,
        is_awake: task.pti_numrunning > 0,
    }
}

/// Whether a launcher's job is doing anything but sleep. With no live child, the launcher
/// itself may be starting one or reporting on it.
pub fn is_busy(launcher: Pid) -> bool {
    let (mut tasks, mut waiting) = (Vec::new(), children(launcher));
    while let Some(pid) = waiting.pop() {
        tasks.extend(task(pid));
        waiting.extend(children(pid));
    }
    if tasks.is_empty() {
        tasks.extend(task(launcher));
    }
    tasks.iter().any(|task| task.pti_numrunning > 0)
}

pub fn children(pid: Pid) -> Vec<Pid> {
    // SAFETY: the call writes at most `size` bytes to `list`.
    listed(|list, size| unsafe { libc::proc_listchildpids(pid.as_raw_pid(), list, size) })
}

pub fn all_processes() -> Vec<Pid> {
    // SAFETY: the call writes at most `size` bytes to `list`.
    listed(|list, size| unsafe { libc::proc_listallpids(list, size) })
}

/// `fill` gets a buffer and its size in bytes, and returns how many ids it wrote.
fn listed(fill: impl Fn(*mut c_void, c_int) -> c_int) -> Vec<Pid> {
    let mut ids: Vec<libc::pid_t> = vec![0; 1024];
    loop {
        let count = fill(ids.as_mut_ptr().cast(), size_of_val(&*ids) as c_int).max(0) as usize;
        if count < ids.len() {
            return ids[..count].iter().filter_map(|&id| Pid::from_raw(id)).collect();
        }
        ids.resize(ids.len() * 2, 0);
    }
}

fn task(pid: Pid) -> Option<libc::proc_taskinfo> {
    let size = size_of::<libc::proc_taskinfo>() as c_int;
    // SAFETY: the structure is plain numbers, and the call writes at most `size` bytes to it.
    unsafe {
        let mut task: libc::proc_taskinfo = std::mem::zeroed();
        let place = (&raw mut task).cast();
        let written = libc::proc_pidinfo(pid.as_raw_pid(), libc::PROC_PIDTASKINFO, 0, place, size);
        (written == size).then_some(task)
    }
}
