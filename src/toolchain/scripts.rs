//! Builds programs that have their own `build` and `run` scripts.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::sync::Arc;
use std::time::SystemTime;

use anyhow::{Context, Result};

use super::plan::Plan;
use super::{Built, Toolchain, store};
use crate::base::data::Data;
use crate::base::{files, text};
use crate::sandbox::{self, Job, Profile};

/// Runs the `build` script. Anyone may have written a package's script, so it always runs confined.
pub fn build_with_script(toolchain: &Toolchain, plan: &Plan) -> Result<Built> {
    let assembled = plan.request.extras.assembled.as_ref();
    let assembled = assembled.context("a program with scripts must be a folder")?;
    let mut lease = toolchain.sandbox.lease(Profile::Helper)?;
    let work_folder = lease.scratch().join("program");
    files::copy_tree(&assembled.folder, &work_folder)?;
    for script in ["build", "run"].map(|name| work_folder.join(name)) {
        // Add a missing `#!` line. A shell runs a script without one, but the kernel does not.
        let Ok(content) = fs::read(&script) else { continue };
        if !content.starts_with(b"#!") && !files::is_machine_code(&content) {
            fs::write(script, [b"#!/bin/sh\n", &content[..]].concat())?;
        }
    }
    if work_folder.join("build").exists() {
        let env = [
            ("PATH", sandbox::PROGRAM_PATH.as_ref()),
            ("TMPDIR", lease.scratch()),
            ("HOME", lease.scratch()),
        ];
        let readable = sandbox::SYSTEM_PATHS.iter().chain(&["/etc/alternatives"]);
        let job = Job {
            command: vec![work_folder.join("build").into()],
            env: env.map(|(name, value)| (name.into(), value.into())).into(),
            folder: Some(work_folder.clone().into()),
            readable: readable.map(Into::into).collect(),
            limits: toolchain.probe_limits(),
        };
        let stdout = Arc::new(sandbox::memory_file()?);
        let outcome = lease.run(&job, &Data::empty(), &stdout)?;
        if !outcome.succeeded() {
            let printed = [&Data::Unnamed(stdout).bytes()?, &outcome.stderr_tail[..]].concat();
            let (ending, said) = (outcome.describe(&job.limits), text::last_lines(&printed, 20));
            return Ok(Built::Rejected(format!("its build script {ending}\n{said}")));
        }
    }
    if !work_folder.join("run").is_file() {
        return Ok(Built::Rejected("its build script made no file called `run`".into()));
    }
    let draft = toolchain.cache.draft()?;
    files::copy_tree(&work_folder, draft.path()).with_context(|| toolchain.cache.cannot_write())?;
    // Make every file executable, because a confined script may be unable to do so.
    for file in files::files_under(draft.path())? {
        fs::set_permissions(file, fs::Permissions::from_mode(0o755))?;
    }
    store::store(toolchain, plan, draft, Vec::new(), SystemTime::now())
}
