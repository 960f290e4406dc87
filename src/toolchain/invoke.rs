//! Runs a compiler or another of the user's tools under limits, in the user's environment.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::Read;
use std::sync::Arc;

use anyhow::{Result, bail};

use super::Toolchain;
use crate::base::data::Data;
use crate::base::text;
use crate::sandbox::{self, Job, Lease, Limits, Outcome, Profile};

/// The result of one run of a tool.
pub struct Invoked {
    pub outcome: Outcome,
    pub stdout: Vec<u8>,
    limits: Limits,
}

impl Invoked {
    /// The start of the tool's stderr and stdout. Also says how the tool ended, if it passed a
    /// limit or printed nothing.
    pub fn message(&self) -> String {
        let stdout = &self.stdout[..self.stdout.len().min(16 << 10)];
        let Outcome { stderr_head: head, stderr_tail: tail, .. } = &self.outcome;
        // Many warnings can come before the first error.
        let has_error = |said: &[u8]| memchr::memmem::find(said, b"error").is_some();
        let stderr = if has_error(tail) && !has_error(head) { tail } else { head };
        let said = without_colours(&[stderr, stdout].concat()).trim().to_owned();
        let ending = || format!("the compiler {}", self.outcome.describe(&self.limits));
        match self.outcome.exceeded {
            Some(_) => format!("{}; [build] in the config file sets its limits\n{said}", ending()),
            None if said.is_empty() => ending(),
            None => said,
        }
    }
}

/// A tool's message as plain text. The user's flags may have asked for colours.
pub fn without_colours(said: &[u8]) -> String {
    let said = String::from_utf8_lossy(said);
    let mut pieces = said.split("\x1b[");
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| {
        match piece
            .trim_start_matches(|c: char| c.is_ascii_digit() || c == ';')
            .strip_prefix(['m', 'K'])
        {
            Some(rest) => text + rest,
            None => text + "\x1b[" + piece,
        }
    })
}

pub fn invoke(
    toolchain: &Toolchain,
    command: Vec<OsString>,
    own_env: Vec<(OsString, OsString)>,
    folder: Option<OsString>,
    limits: Limits,
) -> Result<Invoked> {
    let mut lease = toolchain.sandbox.lease(Profile::Unconfined)?;
    let mut env: BTreeMap<_, _> = std::env::vars_os().collect();
    // Compilers must be able to open a file of any name, whatever the user's locale.
    env.insert("LC_ALL".into(), "C.UTF-8".into());
    env.insert("TMPDIR".into(), lease.scratch().into());
    env.extend(own_env);
    // Version managers choose a compiler by the current folder.
    let folder = folder.or_else(|| toolchain.current_folder().map(Into::into));
    let job = Job { command, env: env.into_iter().collect(), folder, readable: Vec::new(), limits };
    invoke_in(toolchain, &mut lease, &job)
}

pub fn invoke_in(toolchain: &Toolchain, lease: &mut Lease, job: &Job) -> Result<Invoked> {
    let limits = job.limits;
    let output = sandbox::output_file(limits.output, &toolchain.cache.drafts())?;
    let outcome = lease.run(job, &Data::empty(), &output)?;
    let mut stdout = Vec::new();
    Data::Unnamed(Arc::new(output)).open()?.read_to_end(&mut stdout)?;
    let invoked = Invoked { outcome, stdout, limits };
    if invoked.outcome.exit_code() != Some(0) {
        for folder in [lease.scratch(), &toolchain.cache.drafts()] {
            if sandbox::is_nearly_full(folder) {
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
