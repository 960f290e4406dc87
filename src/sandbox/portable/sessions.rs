//! Finds the processes of one program by their sessions.
//!
//! A program starts in a session of its own. Its descendants stay in that session, even after their
//! parents end. One that starts another session is found only if it is seen while it has its parent.

use indexmap::IndexSet;
use rustix::process::Pid;

use crate::sandbox::os;

/// The sessions in which a program has processes.
#[derive(Default)]
pub struct Sessions(IndexSet<Pid>);

impl Sessions {
    pub fn of(root: Pid) -> Self {
        Self([root].into())
    }

    /// The program's processes at this moment.
    pub fn processes(&mut self) -> IndexSet<Pid> {
        let is_own = |pid: &Pid| session_of(*pid).is_some_and(|session| self.0.contains(&session));
        let mut found = IndexSet::from_iter(os::all_processes().into_iter().filter(is_own));
        let mut next = 0;
        while let Some(&pid) = found.get_index(next) {
            next += 1;
            found.extend(os::children(pid));
        }
        // Forget the empty sessions, because another process may get the same id later.
        self.0 = found.iter().filter_map(|&pid| session_of(pid)).collect();
        found
    }
}

/// A thread of the kernel has session 0, which `rustix` does not expect.
fn session_of(pid: Pid) -> Option<Pid> {
    // SAFETY: the call takes a number and returns one.
    Pid::from_raw(unsafe { libc::getsid(pid.as_raw_pid()) }.max(0))
}
