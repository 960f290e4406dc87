//! The shell's own limits, which programs inherit. The judge cannot raise the hard ones.

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use super::Limits;

/// The hard limit on the stack, if that is lower than the program's memory limit.
pub fn low_stack_limit(limits: &Limits) -> Option<u64> {
    getrlimit(Resource::Stack).maximum.filter(|&most| most < limits.memory)
}

/// The `ulimit` commands whose limits may end a program before its own `limits` do.
pub fn low_ulimits(limits: &Limits) -> Vec<&'static str> {
    // Runtimes reserve far more address space than they use, so any such limit counts as low.
    let needs = [
        (Resource::Stack, limits.memory, "ulimit -s"),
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
    let Rlimit { current, maximum } = getrlimit(Resource::Stack);
    let current = current.map(|now| now.max(bytes).min(maximum.unwrap_or(u64::MAX)));
    let _ = setrlimit(Resource::Stack, Rlimit { current, maximum });
}
