//! Seccomp: the system calls that a confined program may not make.
//!
//! It is a deny-list, because allow-lists break with each new libc. Installing a filter
//! costs as much as starting a program, so the launcher installs it once and its children
//! inherit it. The launcher alone can still start processes: the filter lets `clone`
//! through when an unused argument holds a random password, which `execve` wipes.
//! The few calls that are safe only in the scratch folder are handed to the `supervisor`.

use std::collections::BTreeMap;
use std::io;
use std::os::fd::{FromRawFd, OwnedFd};

use anyhow::{Context, Result};
use libc::c_long;
use rustix::process::Pid;
use seccompiler::SeccompCmpOp::{self, Eq, MaskedEq, Ne};
use seccompiler::{
    BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCondition, SeccompFilter, SeccompRule,
    TargetArch, sock_filter,
};

use super::landlock;
use super::supervisor::Supervisor;
use crate::sandbox::Profile;

/// Calls that are denied whatever their arguments.
#[rustfmt::skip]
const DENIED: &[c_long] = {
    use libc::*;
    &[
        // The network.
        SYS_socket, SYS_connect, SYS_bind,
        // Changes to files that Landlock does not govern.
        SYS_fchown, SYS_fchownat,
        // Storage that the memory and output limits would not see.
        SYS_shmget, SYS_shmat, SYS_shmctl, SYS_semget, SYS_semop, SYS_semtimedop,
        SYS_semctl, SYS_msgget, SYS_msgsnd, SYS_msgrcv, SYS_msgctl, SYS_mq_open, SYS_mq_unlink,
        SYS_add_key, SYS_request_key, SYS_keyctl,
        // Other processes.
        SYS_ptrace, SYS_process_vm_readv, SYS_process_vm_writev, SYS_process_madvise,
        SYS_pidfd_getfd, SYS_setpriority, SYS_ioprio_set, SYS_migrate_pages, SYS_move_pages,
        // The machine, and the kernel's wider attack surface.
        SYS_unshare, SYS_setns, SYS_bpf, SYS_perf_event_open, SYS_userfaultfd, SYS_syslog,
        SYS_sync, SYS_syncfs, SYS_inotify_add_watch, SYS_fanotify_init,
    ]
};

/// Older spellings of the same calls, which only x86-64 still has.
#[cfg(target_arch = "x86_64")]
const DENIED_OLD: &[c_long] = {
    use libc::*;
    &[SYS_chown, SYS_lchown, SYS_utime, SYS_utimes, SYS_futimesat]
};
#[cfg(not(target_arch = "x86_64"))]
const DENIED_OLD: &[c_long] = &[];

/// These calls are denied as "not supported", so that `posix_fallocate` and `cp` carry on.
#[rustfmt::skip]
const UNSUPPORTED: &[c_long] = {
    use libc::*;
    &[
        SYS_fallocate, SYS_setxattr, SYS_lsetxattr, SYS_fsetxattr,
        SYS_removexattr, SYS_lremovexattr, SYS_fremovexattr,
    ]
};

const MODE_CHANGES: &[c_long] = &[
    libc::SYS_fchmod,
    libc::SYS_fchmodat,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_chmod,
];

/// The calls that open a file, each with the index of its flags argument.
const OPENINGS: &[(c_long, u8)] = &[
    (libc::SYS_openat, 2),
    #[cfg(target_arch = "x86_64")]
    (libc::SYS_open, 1),
];

/// Calls whose arguments a filter cannot see. Callers fall back when told they do not exist.
const MISSING: [c_long; 3] = [libc::SYS_clone3, libc::SYS_openat2, libc::SYS_io_uring_setup];

/// `fchmodat2` and every later call are reported as missing, as on Linux 6.5. Several of them
/// change files, and the rest are unknown here. This also blocks the x32 call numbers.
const FIRST_UNKNOWN_CALL: u32 = 452;

/// Stands for the child's process id in the compiled signal filter.
const OWN_PID: u32 = 0x7fff_fffd;

/// The first Landlock versions that govern truncation and signals.
const LANDLOCK_TRUNCATION: i64 = 3;
const LANDLOCK_SIGNALS: i64 = 6;

pub fn available() -> bool {
    let action = libc::SECCOMP_RET_ERRNO;
    // SAFETY: the call only reads the number that the pointer points to.
    let known = unsafe {
        libc::syscall(libc::SYS_seccomp, libc::SECCOMP_GET_ACTION_AVAIL, 0, &raw const action) == 0
    };
    known && TargetArch::try_from(std::env::consts::ARCH).is_ok()
}

/// What a launcher needs to start children under its seccomp filter.
pub struct Filters {
    password: u64,
    /// Where Landlock cannot confine signals: the filter that each child adds, and the
    /// places in it for the child's id.
    signals: Option<(BpfProgram, Vec<usize>)>,
}

impl Filters {
    /// Installs the inherited filter in this process. There are no filters if the kernel has no
    /// seccomp, and no supervisor if a container's own filter already has one.
    pub fn install(profile: Profile) -> Result<(Option<Self>, Option<Supervisor>)> {
        if !available() {
            return Ok((None, None));
        }
        let mut random = [0; 8];
        io::Read::read_exact(&mut std::fs::File::open("/dev/urandom")?, &mut random)?;
        let password = u64::from_ne_bytes(random);
        let landlock = landlock::landlock_abi();

        let mut rules = common_rules(landlock)?;
        rules.add_file_changes(password)?;
        let mut signals = None;
        if profile == Profile::Solution {
            rules.add_new_processes(password)?;
            rules.deny(&[libc::SYS_memfd_create, libc::SYS_memfd_secret]);
            if landlock < LANDLOCK_SIGNALS {
                let program = signal_rules()?.compile(error(libc::EPERM))?;
                let places = (0..program.len()).filter(|&at| program[at].k == OWN_PID).collect();
                signals = Some((program, places));
            }
        }
        let mut unsupported = Rules::default();
        unsupported.deny(UNSUPPORTED);
        let denials = [
            falling_through(unsupported.compile(error(libc::EOPNOTSUPP))?),
            rules.compile(error(libc::EPERM))?,
        ]
        .concat();
        let with_denials =
            |first| [missing_calls(), falling_through(first), denials.clone()].concat();

        let filters = Some(Self { password, signals });
        // Without Landlock, any file could be linked into the scratch folder.
        if landlock > 0 {
            let paused =
                supervised_rules(profile, password)?.compile(libc::SECCOMP_RET_USER_NOTIF)?;
            if let Some(listener) = apply_with_listener(&mut with_denials(paused)) {
                return Ok((filters, Some(Supervisor::new(listener, password, profile))));
            }
        }
        // Build scripts stop at a failure, so their `chmod` reports success and does nothing.
        let mut pretended = Rules::default();
        pretended.deny(if profile == Profile::Helper { MODE_CHANGES } else { &[] });
        seccompiler::apply_filter(&with_denials(pretended.compile(error(0))?))
            .context("cannot install the seccomp filter")?;
        Ok((filters, None))
    }

    pub fn clone_password(&self) -> u64 {
        self.password
    }

    /// Lets the calling process send signals only to itself. Allocates no memory.
    pub fn confine_signals(&mut self, own: Pid) -> io::Result<()> {
        let Some((program, places)) = &mut self.signals else { return Ok(()) };
        for &place in places.iter() {
            program[place].k = own.as_raw_pid().cast_unsigned();
        }
        seccompiler::apply_filter(program).map_err(|_| io::Error::last_os_error())
    }
}

fn common_rules(landlock: i64) -> Result<Rules> {
    use libc::*;
    const F_SETOWN_EX: u64 = 15;
    const FIOSETOWN: u64 = 0x8901;
    const SIOCSPGRP: u64 = 0x8902;
    const FS_IOC_FSSETXATTR: u64 = 0x401c_5820;
    const FILE_SYSTEM_IOCTLS: u64 = (b'f' as u64) << 8;

    let mut rules = Rules::default();
    rules.deny(DENIED);
    rules.deny(DENIED_OLD);
    // A datagram pair could send to any named socket; a connected pair reaches only itself.
    rules.deny_if(SYS_socketpair, &[(0, Ne, AF_UNIX as u64)])?;
    for kind in [SOCK_DGRAM, SOCK_RAW] {
        rules.deny_if(SYS_socketpair, &[(1, MaskedEq(0xf), kind as u64)])?;
    }
    for call in [
        SYS_prlimit64,
        SYS_sched_setaffinity,
        SYS_sched_setscheduler,
        SYS_sched_setparam,
        SYS_sched_setattr,
    ] {
        rules.deny_if(call, &[(0, Ne, 0)])?;
    }
    // These commands make the kernel signal another process, or make that process wait for a file.
    for command in [F_SETOWN as u64, F_SETOWN_EX, F_SETLEASE as u64] {
        rules.deny_if(SYS_fcntl, &[(1, Eq, command)])?;
    }
    for request in [FIOSETOWN, SIOCSPGRP, FS_IOC_FSSETXATTR] {
        rules.deny_if(SYS_ioctl, &[(1, Eq, request)])?;
    }
    rules.deny_if(SYS_ioctl, &[(1, MaskedEq(0xff00), FILE_SYSTEM_IOCTLS)])?;
    // A program may neither hide from the monitor nor arrange to outlive the launcher.
    rules.deny_if(SYS_prctl, &[(0, Eq, PR_SET_DUMPABLE as u64)])?;
    rules.deny_if(SYS_prctl, &[(0, Eq, PR_SET_PDEATHSIG as u64), (1, Ne, SIGKILL as u64)])?;
    // A supervisor of the program's own could resume the calls that this filter pauses.
    let listener = SECCOMP_FILTER_FLAG_NEW_LISTENER;
    rules.deny_if(SYS_seccomp, &[(1, MaskedEq(listener), listener)])?;
    if landlock < LANDLOCK_TRUNCATION {
        rules.deny(&[SYS_truncate]);
        for &(call, flags) in OPENINGS {
            let mask = MaskedEq((O_ACCMODE | O_TRUNC) as u64);
            rules.deny_if(call, &[(flags, mask, O_TRUNC as u64)])?;
        }
    }
    Ok(rules)
}

/// The calls that wait for the supervisor's answer.
fn supervised_rules(profile: Profile, password: u64) -> Result<Rules> {
    let mut rules = Rules::default();
    rules.add_file_changes(password)?;
    let nameless = libc::O_TMPFILE as u64;
    for &(call, flags) in OPENINGS {
        let is_nameless =
            SeccompCondition::new(flags, SeccompCmpArgLen::Dword, MaskedEq(nameless), nameless)?;
        rules.0.insert(call, vec![SeccompRule::new(vec![is_nameless, lacks(password, 5)?])?]);
    }
    if profile == Profile::Solution {
        // The supervisor refuses these calls too, but can then report why the program failed.
        rules.add_new_processes(password)?;
    }
    Ok(rules)
}

/// Installs `program`, and gives the descriptor from which its paused calls are read.
fn apply_with_listener(program: &mut BpfProgram) -> Option<OwnedFd> {
    let program = libc::sock_fprog {
        len: program.len().try_into().ok()?,
        filter: program.as_mut_ptr().cast(),
    };
    let (mode, flags) = (libc::SECCOMP_SET_MODE_FILTER, libc::SECCOMP_FILTER_FLAG_NEW_LISTENER);
    // SAFETY: the two crates' `sock_filter` have the kernel's layout, the kernel copies the
    // program, and a new descriptor has no other owner.
    unsafe {
        let listener = libc::syscall(libc::SYS_seccomp, mode, flags, &raw const program);
        (listener >= 0).then(|| OwnedFd::from_raw_fd(listener as i32))
    }
}

fn signal_rules() -> Result<Rules> {
    use libc::*;
    let mut rules = Rules::default();
    rules.deny(&[SYS_pidfd_send_signal]);
    for call in [SYS_kill, SYS_tkill, SYS_tgkill, SYS_rt_sigqueueinfo, SYS_rt_tgsigqueueinfo] {
        rules.deny_if(call, &[(0, Ne, OWN_PID.into())])?;
    }
    Ok(rules)
}

/// A filter that answers ENOSYS to `MISSING` and unknown calls, and falls through for the rest. It
/// is written by hand, because `seccompiler` has one errno for a whole filter, and no ranges.
fn missing_calls() -> BpfProgram {
    use libc::{BPF_ABS, BPF_JEQ, BPF_JGE, BPF_JMP, BPF_K, BPF_LD, BPF_W};
    let mut program = vec![step(BPF_LD | BPF_W | BPF_ABS, 0, 0, 0)];
    for (index, call) in MISSING.into_iter().enumerate() {
        let to_refusal = (MISSING.len() - index) as u8;
        program.push(step(BPF_JMP | BPF_JEQ | BPF_K, call as u32, to_refusal, 0));
    }
    program.push(step(BPF_JMP | BPF_JGE | BPF_K, FIRST_UNKNOWN_CALL, 0, 1));
    program.push(ending(error(libc::ENOSYS)));
    program
}

/// Changes a BPF program so that, instead of allowing a call, it continues into the next program.
fn falling_through(mut program: BpfProgram) -> BpfProgram {
    for (left, instruction) in (0..).zip(program.iter_mut().rev()) {
        if *instruction == ending(libc::SECCOMP_RET_ALLOW) {
            *instruction = step(libc::BPF_JMP | libc::BPF_JA, left, 0, 0);
        }
    }
    program
}

fn error(number: i32) -> u32 {
    libc::SECCOMP_RET_ERRNO | number as u32
}

fn ending(action: u32) -> sock_filter {
    step(libc::BPF_RET | libc::BPF_K, action, 0, 0)
}

fn lacks(password: u64, argument: u8) -> Result<SeccompCondition> {
    Ok(SeccompCondition::new(argument, SeccompCmpArgLen::Qword, Ne, password)?)
}

fn step(code: u32, k: u32, jt: u8, jf: u8) -> sock_filter {
    sock_filter { code: code as u16, jt, jf, k }
}

/// Calls that one part of a filter answers in the same way.
#[derive(Default)]
struct Rules(BTreeMap<c_long, Vec<SeccompRule>>);

impl Rules {
    fn deny(&mut self, calls: &[c_long]) {
        self.0.extend(calls.iter().map(|&call| (call, Vec::new())));
    }

    /// Denies `call` when all the conditions hold. Arguments are compared as the 32-bit
    /// values that the kernel takes them for, so high bits cannot disguise one.
    fn deny_if(&mut self, call: c_long, conditions: &[(u8, SeccompCmpOp, u64)]) -> Result<()> {
        let conditions = conditions.iter().map(|(argument, test, value)| {
            SeccompCondition::new(*argument, SeccompCmpArgLen::Dword, test.clone(), *value)
        });
        let rule = SeccompRule::new(conditions.collect::<Result<_, _>>()?)?;
        self.0.entry(call).or_default().push(rule);
        Ok(())
    }

    /// Changes of a file's mode and times, except those that the supervisor makes.
    fn add_file_changes(&mut self, password: u64) -> Result<()> {
        for &call in MODE_CHANGES.iter().chain(&[libc::SYS_utimensat]) {
            self.0.insert(call, vec![SeccompRule::new(vec![lacks(password, 5)?])?]);
        }
        Ok(())
    }

    fn add_new_processes(&mut self, password: u64) -> Result<()> {
        #[cfg(target_arch = "x86_64")]
        self.deny(&[libc::SYS_fork, libc::SYS_vfork]);
        let not_a_thread = MaskedEq(libc::CLONE_THREAD as u64);
        let rule = SeccompRule::new(vec![
            SeccompCondition::new(0, SeccompCmpArgLen::Dword, not_a_thread, 0)?,
            lacks(password, 4)?,
        ])?;
        self.0.insert(libc::SYS_clone, vec![rule]);
        Ok(())
    }

    /// A program that answers these calls with `action`, and allows the rest.
    fn compile(self, action: u32) -> Result<BpfProgram> {
        // `seccompiler` does not support every action, so compile with `Log` and replace it
        // afterwards.
        let (stand_in, architecture) = (SeccompAction::Log, std::env::consts::ARCH.try_into()?);
        let filter = SeccompFilter::new(self.0, SeccompAction::Allow, stand_in, architecture)?;
        let mut program = BpfProgram::try_from(filter)?;
        for instruction in &mut program {
            if *instruction == ending(libc::SECCOMP_RET_LOG) {
                *instruction = ending(action);
            }
        }
        Ok(program)
    }
}
