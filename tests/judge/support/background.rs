//! Programs that go on while a test works: a watching judge, a listener, a worker, a server.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Child, Command};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use crate::support::test_dir::{JUDGE, TestDir, eventually};

pub const AT_MOST: Duration = Duration::from_secs(120);

pub struct Background {
    child: Child,
    log: PathBuf,
    /// How much of the log has been waited for.
    seen: usize,
}

impl TestDir {
    pub fn start(&self, arguments: &[&str]) -> Background {
        self.start_command(self.command(JUDGE, arguments))
    }

    pub fn start_command(&self, mut command: Command) -> Background {
        let (file, log): (File, _) =
            tempfile::NamedTempFile::new_in(self.outside("")).unwrap().keep().unwrap();
        let child = command.stdout(file.try_clone().unwrap()).stderr(file).spawn().unwrap();
        Background { child, log, seen: 0 }
    }
}

impl Background {
    pub fn log(&self) -> String {
        String::from_utf8_lossy(&fs::read(&self.log).unwrap()).into()
    }

    /// Waits for `words` to be said anew, and gives what was said up to the end of their line.
    #[track_caller]
    pub fn awaits(&mut self, words: &str) -> String {
        let end = || {
            let log = self.log();
            let at = self.seen + log[self.seen..].find(words)?;
            Some(at + log[at..].find('\n')? + 1)
        };
        assert!(eventually(AT_MOST, || end().is_some()), "`{words}` is not in:\n{}", self.log());
        let (start, end) = (self.seen, end().unwrap());
        self.seen = end;
        self.log()[start..end].into()
    }

    pub fn signal(&mut self, signal: Signal) -> &mut Self {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
        self
    }

    #[track_caller]
    pub fn ends_with(&mut self, code: Option<i32>) {
        assert!(eventually(AT_MOST, || self.child.try_wait().unwrap().is_some()), "{}", self.log());
        assert_eq!(self.child.wait().unwrap().code(), code, "{}", self.log());
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
