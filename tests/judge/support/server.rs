//! A NATS server of a test's own, and workers for it.

use rustix::process::Signal;

use crate::support::background::Background;
use crate::support::test_dir::{JUDGE, TestDir, skip};

pub struct Server {
    process: Background,
    flags: Vec<String>,
    pub address: String,
}

impl Server {
    /// `None` if it is not installed.
    pub fn start(dir: &TestDir, flags: &[&str]) -> Option<Self> {
        Self::start_on(dir, "-1", flags.iter().map(|flag| flag.to_string()).collect())
    }

    fn start_on(dir: &TestDir, port: &str, flags: Vec<String>) -> Option<Self> {
        let Ok(program) = which::which("nats-server").or(which::which("/usr/sbin/nats-server"))
        else {
            skip("nats-server is not installed");
            return None;
        };
        let mut command = dir.command(program, &["-a", "127.0.0.1", "-p", port, "-sd", "../nats"]);
        command.args(&flags);
        let mut process = dir.start_command(command);
        let said = process.awaits("Listening for client connections on");
        process.awaits("Server is ready");
        Some(Self { process, flags, address: said.trim().rsplit(' ').next()?.into() })
    }

    pub fn kill(&mut self) {
        self.process.signal(Signal::KILL).ends_with(None);
    }

    pub fn start_again(&mut self, dir: &TestDir) {
        *self = Self::start_on(dir, self.address.rsplit(':').next().unwrap(), self.flags.clone())
            .unwrap();
    }

    /// It has a cache of its own, and `<name>.toml` for a config file if there is one.
    pub fn worker(&self, dir: &TestDir, name: &str) -> Background {
        let mut command =
            dir.command(JUDGE, &["worker", "--nats", &self.address, "-j1", "--name", name]);
        command.env("JUDGE_CACHE_DIR", dir.outside(&format!("cache-{name}")));
        command.envs(
            Some(dir.outside(&format!("{name}.toml")))
                .filter(|path| path.exists())
                .map(|path| ("JUDGE_CONFIG", path)),
        );
        let mut worker = dir.start_command(command);
        worker.awaits("takes jobs");
        worker
    }
}
