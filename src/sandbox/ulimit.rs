//! The kernel's resource limits, which programs inherit. The judge cannot raise the hard ones.

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use super::{Limits, os};
use crate::base::units::MIB;

const OPEN_FILES: u64 = 4096;

/// Sets the limits that all of a launcher's programs share.
pub fn prepare_launcher() {
    let _ = setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) });
    // Address space is not limited, so the shell's soft limits on it are lifted.
    for resource in [Resource::As, Resource::Data] {
        let maximum = getrlimit(resource).maximum;
        let _ = setrlimit(resource, Rlimit { current: maximum, maximum });
    }
}

/// The limits to set in a program's process.
pub fn for_program(limits: &Limits) -> [(Resource, Rlimit); 4] {
    let lowered = |resource, wanted: u64| {
        let most = getrlimit(resource).maximum.map_or(wanted, |maximum| maximum.min(wanted));
        (resource, Rlimit { current: Some(most), maximum: Some(most) })
    };
    // The margin makes endless recursion pass the memory limit before the stack ends.
    // Programs that raise their own stack limit need the hard one left as it is.
    let (_, mut stack) = lowered(Resource::Stack, limits.memory + 4 * MIB);
    stack.maximum = getrlimit(Resource::Stack).maximum;
    [
        (Resource::Stack, stack),
        lowered(Resource::Fsize, limits.files + 1),
        lowered(Resource::Nofile, OPEN_FILES),
        // The monitor enforces the CPU limit; this one holds if the launcher is killed.
        lowered(Resource::Cpu, limits.cpu.as_secs() * 2 + 5),
    ]
}

/// The hard limit on the stack, if there is one.
pub fn stack_limit() -> Option<u64> {
    getrlimit(Resource::Stack).maximum
}

/// The `ulimit` commands whose limits may end a program before its own `limits` do.
pub fn low_ulimits(limits: &Limits) -> Vec<&'static str> {
    // Runtimes reserve far more address space than they use, so any such limit counts as low.
    let needs = [
        (Resource::Stack, limits.memory.min(os::LARGEST_STACK.unwrap_or(u64::MAX)), "ulimit -s"),
        (Resource::As, u64::MAX, "ulimit -v"),
        (Resource::Data, u64::MAX, "ulimit -d"),
        (Resource::Cpu, limits.cpu.as_secs() + 1, "ulimit -t"),
    ];
    let is_low =
        |&(resource, need, _): &_| getrlimit(resource).maximum.is_some_and(|most| most < need);
    needs.into_iter().filter(is_low).map(|(.., command)| command).collect()
}

/// Lets the stack of this process and its children grow to `bytes`, as far as the shell allows.
pub fn raise_stack_limit(bytes: u64) {
    raise(Resource::Stack, bytes);
}

/// A shell on macOS allows only 256 open files, which many cores would use up.
pub fn raise_open_files() {
    raise(Resource::Nofile, OPEN_FILES);
}

fn raise(resource: Resource, wanted: u64) {
    let Rlimit { current, maximum } = getrlimit(resource);
    let current = current.map(|now| now.max(wanted).min(maximum.unwrap_or(u64::MAX)));
    let _ = setrlimit(resource, Rlimit { current, maximum });
}
