//! Runs a compiler or another of the user's tools under limits, in the user's environment.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::Read;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, bail};

use super::Toolchain;
use crate::base::data::Data;
use crate::base::text;
use crate::base::units::{GIB, MIB};
use crate::sandbox::{self, Job, Lease, Limits, Outcome, Profile};

pub struct Invoked {
    pub outcome: Outcome,
    pub stdout: Vec<u8>,
    limits: Limits,
}

impl Invoked {
    /// The start of everything that the tool said.
    pub fn message(&self) -> String {
        let said = [&self.outcome.stderr_head[..], &self.stdout[..self.stdout.len().min(16 << 10)]]
            .concat();
        let said = String::from_utf8_lossy(&said).trim().to_owned();
        match self.outcome.exceeded {
            Some(_) => format!(
                "the compiler {}; [build] in the config file sets its limits\n{said}",
                self.outcome.describe(&self.limits)
            ),
            None if said.is_empty() => {
                format!("the compiler {}", self.outcome.describe(&self.limits))
            }
            None => said,
        }
    }
}

impl Toolchain {
    pub(super) fn build_limits(&self) -> Limits {
        let (cpu, memory) = (self.config.build_time, self.config.build_memory);
        Limits { cpu, wall: cpu, memory, output: 64 * MIB, files: 2 * GIB, tasks: 1 << 14 }
    }

    pub(super) fn current_folder(&self) -> Option<PathBuf> {
        std::env::current_dir().ok().filter(|_| self.config.trusts_current_folder)
    }

    pub(super) fn invoke(
        &self,
        command: Vec<OsString>,
        own_env: Vec<(OsString, OsString)>,
        folder: Option<OsString>,
        limits: Limits,
    ) -> Result<Invoked> {
        let mut lease = self.sandbox.lease(Profile::Unconfined)?;
        let mut env: BTreeMap<_, _> = std::env::vars_os().collect();
        // Compilers must be able to open a file of any name, whatever the user's locale.
        env.insert("LC_ALL".into(), "C.UTF-8".into());
        env.insert("TMPDIR".into(), lease.scratch().into());
        env.extend(own_env);
        // Version managers choose a compiler by the current folder.
        let folder = folder.or_else(|| self.current_folder().map(Into::into));
        let job =
            Job { command, env: env.into_iter().collect(), folder, readable: Vec::new(), limits };
        self.invoke_in(&mut lease, &job)
    }

    pub(super) fn invoke_in(&self, lease: &mut Lease, job: &Job) -> Result<Invoked> {
        let limits = job.limits;
        let output = sandbox::output_file(limits.output, &self.cache.drafts())?;
        let outcome = lease.run(job, &Data::empty(), &output)?;
        let mut stdout = Vec::new();
        Data::Unnamed(Arc::new(output)).open()?.read_to_end(&mut stdout)?;
        let invoked = Invoked { outcome, stdout, limits };
        if invoked.outcome.exit_code() != Some(0) {
            for folder in [lease.scratch(), &self.cache.drafts()] {
                if sandbox::lacks_room(folder) {
                    let said = text::last_lines(&invoked.outcome.stderr_tail, 5);
                    bail!(
                        "there is no space left for files in {}; free some, or raise `ulimit -f`\n{said}",
                        folder.display()
                    );
                }
            }
        }
        Ok(invoked)
    }
}
