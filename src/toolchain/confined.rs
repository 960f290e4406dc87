//! Confines a compiler for untrusted code to a scratch folder and the toolchain's own files.

use std::ffi::OsString;
use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::Result;
use walkdir::WalkDir;

use super::layout::EXECUTABLE;
use super::plan::Plan;
use super::template::Values;
use super::{AllowedSources, Toolchain};
use crate::base::files;
use crate::base::units::MIB;
use crate::sandbox::{self, Job, Limits};

/// The subfolders of its installation folder that a compiler may need.
const INSTALLED: [&str; 6] = ["bin", "lib", "lib64", "libexec", "include", "*-linux-*"];

/// Limits the files of one build, so that a submission cannot fill the disk.
const LARGEST_BUILD: u64 = 512 * MIB;

/// Replaces a version manager's shim (a wrapper program) with the real compiler. The shim needs the
/// user's home folder, which a confined compiler cannot read.
pub fn without_shim(plan: &Plan, values: Values) -> Values {
    let real = plan.request.language.real_tool.as_ref().map(|template| values.word(template));
    match real.filter(|real| Path::new(real).is_file()) {
        Some(real) => values.with("tool", real),
        None => values,
    }
}

/// Makes a private state folder for one compile, because a shared one would let authors see each
/// other's builds. The folder starts as a copy of the state left by compiling the sample, so the
/// standard library is not built again.
pub fn private_state(toolchain: &Toolchain, plan: &Plan, scratch: &Path) -> Result<PathBuf> {
    let own = scratch.join("state");
    if plan.request.language.keeps_state() {
        let warm = toolchain.state(&plan.tool.for_sample_only())?;
        fs::create_dir(&own)?;
        // Ignore errors: the copy only saves time, and another judge may be changing the files.
        let _ = copy_files(&warm, &own);
    }
    Ok(own)
}

pub fn confined_job(
    toolchain: &Toolchain,
    plan: &Plan,
    allowed: &AllowedSources,
    (command, own_env): (Vec<OsString>, Vec<(OsString, OsString)>),
    scratch: &Path,
    limits: Limits,
) -> Job {
    let compiler = command.first().and_then(|first| Path::new(first).canonicalize().ok());
    let bin = compiler.as_deref().map(files::folder_of).filter(|bin| bin.ends_with("bin"));
    let installed = bin.into_iter().flat_map(|bin| {
        let prefix = glob::Pattern::escape(&files::folder_of(bin).to_string_lossy());
        INSTALLED.map(|name| glob::glob(&format!("{prefix}/{name}")))
    });
    let libraries = std::env::var_os("LD_LIBRARY_PATH");
    let mut roots = Vec::from_iter(sandbox::SYSTEM_PATHS.iter().map(PathBuf::from));
    roots.extend(plan.tool.reads.iter().chain(&compiler).cloned());
    roots.extend(installed.flatten().flatten().flatten());
    roots.extend(libraries.iter().flat_map(std::env::split_paths));
    roots.retain(|root| root.is_absolute());
    let mut secrets = allowed.closed.clone();
    secrets.extend([allowed.folder.clone(), toolchain.cache.folder().into()]);
    let readable = roots.iter().flat_map(|root| sandbox::paths_except(root, &secrets));

    let mut path = OsString::new();
    path.extend(bin.into_iter().flat_map(|bin| [bin.as_os_str(), ":".as_ref()]));
    path.push(sandbox::PROGRAM_PATH);
    let mut env = own_env;
    env.extend([("PATH".into(), path), ("LC_ALL".into(), "C.UTF-8".into())]);
    env.extend(["HOME", "TMPDIR"].map(|name| (name.into(), scratch.into())));
    env.extend(libraries.map(|value| ("LD_LIBRARY_PATH".into(), value)));
    let limits = Limits { files: limits.files.min(LARGEST_BUILD), ..limits };
    Job { command, env, folder: None, readable: readable.map(Into::into).collect(), limits }
}

fn copy_files(from: &Path, to: &Path) -> Result<()> {
    for found in WalkDir::new(from).min_depth(1) {
        let found = found?;
        let target = to.join(found.path().strip_prefix(from)?);
        if found.file_type().is_dir() {
            fs::create_dir(target)?;
        } else if found.file_type().is_file() {
            fs::copy(found.path(), target)?;
        }
    }
    Ok(())
}

/// Copies the plain files of a build out of the scratch folder.
pub fn copy_build_out(build: &Path, draft: &Path) -> Result<()> {
    copy_files(build, draft)?;
    // A confined linker cannot change a file's mode.
    if draft.join(EXECUTABLE).is_file() {
        fs::set_permissions(draft.join(EXECUTABLE), Permissions::from_mode(0o755))?;
    }
    Ok(())
}

/// Whether `path` is a regular file outside `/dev`, `/proc` and `/sys`. A source can make the
/// compiler list a device as a dependency, and the judge would then read that device forever.
pub fn is_safe_to_read(path: &Path) -> bool {
    let is_plain = |path: &Path| !["/dev", "/proc", "/sys"].iter().any(|odd| path.starts_with(odd));
    is_plain(path) && path.canonicalize().is_ok_and(|real| real.is_file() && is_plain(&real))
}
