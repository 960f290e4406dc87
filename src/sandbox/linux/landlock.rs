//! Landlock: which files a confined program may touch.

use std::ffi::OsString;
use std::io;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use landlock::{
    ABI, Access, AccessFs, AccessNet, BitFlags, PathBeneath, PathFd, Ruleset, RulesetAttr,
    RulesetCreatedAttr, Scope,
};
use rustix::fs::{Mode, OFlags};

use crate::sandbox::{Profile, os};

/// The newest set of rights that this module has been checked against.
const KNOWN_ABI: ABI = ABI::V6;

/// Each run adds a rule for its own `/proc/<pid>`, so a rule set is rebuilt now and then.
const RUNS_PER_RULESET: u32 = 32;

/// The kernel's Landlock version, or 0 if it has none.
pub fn landlock_abi() -> i64 {
    const ASK_VERSION: u32 = 1;
    // SAFETY: with this flag the call takes no pointer and only returns a number.
    unsafe { libc::syscall(libc::SYS_landlock_create_ruleset, 0usize, 0usize, ASK_VERSION) }.max(0)
}

/// The rule sets of the programs that a launcher ran last.
pub struct PathRules {
    scratch: PathBuf,
    scratch_rights: BitFlags<AccessFs>,
    recent: Vec<CachedRuleset>,
}

struct CachedRuleset {
    readable: Vec<OsString>,
    ruleset: OwnedFd,
    /// A rule names an inode. On WSL's `/mnt/c`, a path keeps its inode only while it is open.
    _held: Vec<OwnedFd>,
    runs: u32,
}

impl PathRules {
    /// `None` if the kernel has no Landlock.
    pub fn new(profile: Profile, scratch: &Path) -> Option<Self> {
        let mut scratch_rights =
            AccessFs::from_all(KNOWN_ABI) & !(AccessFs::MakeChar | AccessFs::MakeBlock);
        if profile == Profile::Solution {
            // The judge reads what a solution leaves here, so it may leave only plain files.
            scratch_rights &= !(AccessFs::MakeSym | AccessFs::MakeFifo | AccessFs::MakeSock);
        }
        (landlock_abi() > 0).then(|| Self {
            scratch: scratch.into(),
            scratch_rights,
            recent: Vec::new(),
        })
    }

    pub fn ruleset(&mut self, readable: &[OsString]) -> Result<BorrowedFd<'_>> {
        self.recent.retain(|cached| cached.runs < RUNS_PER_RULESET);
        let index = match self.recent.iter().position(|cached| cached.readable == readable) {
            Some(index) => index,
            None => {
                let built = self.build(readable).context("cannot make Landlock rules")?;
                self.recent.truncate(3);
                self.recent.insert(0, built);
                0
            }
        };
        self.recent[index].runs += 1;
        Ok(self.recent[index].ruleset.as_fd())
    }

    fn build(&self, readable: &[OsString]) -> Result<CachedRuleset> {
        let null_rights = AccessFs::ReadFile | AccessFs::WriteFile | AccessFs::Truncate;
        let mut ruleset = Ruleset::default()
            .handle_access(AccessFs::from_all(KNOWN_ABI))?
            .handle_access(AccessNet::from_all(KNOWN_ABI))?
            .scope(Scope::from_all(KNOWN_ABI))?
            .create()?
            .add_rule(PathBeneath::new(PathFd::new("/dev/null")?, null_rights))?;
        let readable_paths = readable.iter().map(|path| (&**path, AccessFs::from_read(KNOWN_ABI)));
        let mut held = Vec::new();
        for (path, rights) in readable_paths.chain([(self.scratch.as_ref(), self.scratch_rights)]) {
            match rustix::fs::open(path, OFlags::PATH | OFlags::CLOEXEC, Mode::empty()) {
                Ok(file) => {
                    ruleset = ruleset.add_rule(PathBeneath::new(&file, rights))?;
                    held.extend(os::is_on_shared_drive(path.as_ref()).then_some(file));
                }
                // Skip a path that the launcher cannot open, since its children cannot either.
                Err(rustix::io::Errno::NOENT | rustix::io::Errno::ACCESS) => {}
                Err(error) => return Err(error).context(path.display().to_string()),
            }
        }
        let ruleset = Option::from(ruleset).context("the kernel refused the rule set")?;
        Ok(CachedRuleset { readable: readable.to_vec(), ruleset, _held: held, runs: 0 })
    }
}

/// Confines the calling process. This runs between `vfork` and `execve`, so it uses only raw system
/// calls.
pub fn enter(ruleset: BorrowedFd) -> io::Result<()> {
    #[repr(C, packed)]
    struct PathRule {
        rights: u64,
        folder: i32,
    }
    const PATH_RULE: u32 = 1;

    // Runtimes read `/proc/self`, but the rest of `/proc` holds other people's command lines.
    let own = rustix::fs::open(c"/proc/self", OFlags::PATH | OFlags::CLOEXEC, Mode::empty())?;
    let rights = (AccessFs::ReadFile | AccessFs::ReadDir).bits();
    let rule = PathRule { rights, folder: own.as_raw_fd() };
    let ruleset = ruleset.as_raw_fd();
    // SAFETY: `rule` has the layout of `landlock_path_beneath_attr` and outlives the call.
    let failed = unsafe {
        libc::syscall(libc::SYS_landlock_add_rule, ruleset, PATH_RULE, &raw const rule, 0) != 0
            || libc::syscall(libc::SYS_landlock_restrict_self, ruleset, 0) != 0
    };
    if failed { Err(io::Error::last_os_error()) } else { Ok(()) }
}
