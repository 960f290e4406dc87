//! A sample of what running processes use.

use std::time::Duration;

/// The resources that one or more processes are using.
#[derive(Default)]
pub struct Usage {
    /// Includes the children that have been waited for.
    pub cpu: Duration,
    pub memory: u64,
    pub tasks: u64,
    /// Whether any thread is running, or is waiting for a core or for the disk.
    pub is_awake: bool,
}

impl Usage {
    pub fn add(&mut self, other: Self) {
        self.cpu += other.cpu;
        self.memory += other.memory;
        self.tasks += other.tasks;
        self.is_awake |= other.is_awake;
    }
}
