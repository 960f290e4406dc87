//! Builds the `.rs` files that are binary targets of a Cargo package.

use std::collections::BTreeMap;
use std::env::consts::DLL_EXTENSION;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use anyhow::{Context, Result, anyhow, bail, ensure};
use indexmap::IndexSet;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::cargo_folder::CargoFolder;
use super::dependency::Dependency;
use super::invoke::{self, Invoked};
use super::layout::EXECUTABLE;
use super::plan::{CargoTarget, Plan};
use super::{Built, Toolchain, depfile, store};
use crate::base::units::GIB;
use crate::base::{files, text};
use crate::cache::Key;
use crate::sandbox::Limits;

/// The files that can change a build when they are in any folder above the source.
const SETTINGS: [&str; 4] = ["Cargo.toml", "Cargo.lock", ".cargo/config.toml", ".cargo/config"];

#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Package>,
    workspace_root: PathBuf,
    target_directory: PathBuf,
}

#[derive(Deserialize)]
struct Package {
    manifest_path: PathBuf,
    targets: Vec<Unit>,
    dependencies: Vec<IgnoredAny>,
}

#[derive(Deserialize)]
struct Unit {
    name: String,
    kind: Vec<String>,
    src_path: PathBuf,
    #[serde(default)]
    edition: String,
}

impl Unit {
    fn is_binary(&self) -> bool {
        self.kind == ["bin"]
    }
}

/// A line of `--message-format json`.
#[derive(Deserialize)]
struct Message {
    manifest_path: PathBuf,
    target: Unit,
    executable: Option<PathBuf>,
    #[serde(default)]
    filenames: Vec<PathBuf>,
    message: Option<Diagnostic>,
}

#[derive(Deserialize)]
struct Diagnostic {
    level: String,
    rendered: String,
}

/// Sets the plan's Cargo target and extends its key, if the source is a binary of a package.
pub fn look_for_cargo_target(toolchain: &Toolchain, plan: &mut Plan) -> Result<()> {
    let source = files::canonical(&plan.request.source)?;
    let mut manifests = source.ancestors().map(|folder| folder.join("Cargo.toml"));
    let Some(manifest) = manifests.find(|path| path.is_file()) else { return Ok(()) };
    if source.starts_with(toolchain.cache.folder()) {
        return Ok(());
    }
    let folders = files::folder_of(&manifest).ancestors();
    let settings = folders.flat_map(|folder| SETTINGS.map(|name| folder.join(name)));
    let settings: Vec<_> = settings.filter(|path| path.is_file()).map(Dependency::read).collect();
    let key = Dependency::add_all(&settings, Key::new("cargo-targets").text(&source));
    let note = key.clone().texts(std::env::var_os("CARGO_TARGET_DIR"));
    plan.cargo_target = match toolchain.cache.note(&note) {
        Some(known) => known,
        None => {
            let list_targets = || binary_targets(toolchain, &manifest);
            let targets =
                toolchain.cargo_packages.get(&manifest.to_string_lossy(), list_targets)?;
            let target = targets.iter().find(|target| target.source == source).cloned();
            toolchain.cache.set_note(&note, &target);
            target
        }
    };
    if plan.cargo_target.is_some() {
        let mut variables = Vec::from_iter(std::env::vars_os());
        variables.retain(|(name, _)| changes_builds(&name.to_string_lossy()));
        variables.sort();
        let words = variables.into_iter().flat_map(<[_; 2]>::from);
        plan.key = plan.key.clone().with(key.digest()).texts(words);
    }
    Ok(())
}

fn binary_targets(toolchain: &Toolchain, manifest: &Path) -> Result<Arc<Vec<CargoTarget>>> {
    let arguments = ["metadata", "--no-deps", "--offline", "--format-version", "1"];
    let invoked = cargo(toolchain, manifest, &arguments.map(Into::into))?;
    ensure!(invoked.outcome.succeeded(), cargo_failed(manifest, &invoked));
    let metadata: Metadata = serde_json::from_slice(&invoked.stdout)
        .context("cannot read what `cargo metadata` printed")?;
    let mut targets = Vec::new();
    for package in metadata.packages {
        let has_dependencies = !package.dependencies.is_empty();
        targets.extend(package.targets.into_iter().filter(Unit::is_binary).map(|unit| {
            CargoTarget {
                name: unit.name,
                source: unit.src_path.canonicalize().unwrap_or(unit.src_path),
                manifest: package.manifest_path.clone(),
                workspace: metadata.workspace_root.clone(),
                users_folder: has_dependencies.then(|| metadata.target_directory.clone()),
            }
        }));
    }
    Ok(Arc::new(targets))
}

/// Builds targets of one package in one call.
pub fn build_with_cargo(toolchain: &Toolchain, plans: &[Plan]) -> Vec<Result<Built>> {
    build_package(toolchain, plans)
        .unwrap_or_else(|error| plans.iter().map(|_| Err(anyhow!("{error:#}"))).collect())
}

fn build_package(toolchain: &Toolchain, plans: &[Plan]) -> Result<Vec<Result<Built>>> {
    let targets: Vec<&CargoTarget> =
        plans.iter().filter_map(|plan| plan.cargo_target.as_ref()).collect();
    let CargoTarget { manifest, workspace, .. } = targets[0];
    // Keep the folder until the executables are copied, so that no other build replaces them.
    let folder = CargoFolder::take(toolchain, &plans[0], &targets)?;
    let started = SystemTime::now();
    let (invoked, messages) = run_build(toolchain, &plans[0], &targets, &folder)?;

    let collect = |(plan, target): (&Plan, &&CargoTarget)| {
        let is_own =
            |message: &&Message| message.target.is_binary() && message.target.name == target.name;
        let Some(executable) =
            messages.iter().filter(is_own).find_map(|message| message.executable.as_ref())
        else {
            let relevant =
                messages.iter().filter(|message| is_own(message) || !message.target.is_binary());
            let errors = relevant
                .filter_map(|message| message.message.as_ref())
                .filter(|said| said.level == "error");
            let errors: String = errors.map(|said| &*said.rendered).collect();
            if errors.is_empty() {
                bail!(cargo_failed(manifest, &invoked));
            }
            return Ok(Built::Rejected(errors));
        };
        let draft = toolchain.cache.draft()?;
        fs::copy(executable, draft.path().join(EXECUTABLE))
            .with_context(|| toolchain.cache.cannot_write())?;
        let listed =
            fs::read(executable.with_extension("d")).context("Cargo listed no dependencies")?;
        let mut read: Vec<_> =
            depfile::parse(&listed).sources.iter().map(|path| workspace.join(path)).collect();
        let manifests: Vec<_> = messages
            .iter()
            .map(|message| &message.manifest_path)
            .filter(|path| read.iter().any(|source| source.starts_with(files::folder_of(path))))
            .cloned()
            .collect();
        read.extend(manifests);
        // Skip the files that build scripts generate, because the other files determine them.
        read.retain(|path| !path.starts_with(&folder.path));
        read.sort();
        read.dedup();
        store::store(
            toolchain,
            plan,
            draft,
            read.into_iter().map(Dependency::read).collect(),
            started,
        )
    };
    Ok(plans.iter().zip(&targets).map(collect).collect())
}

fn run_build(
    toolchain: &Toolchain,
    plan: &Plan,
    targets: &[&CargoTarget],
    folder: &CargoFolder,
) -> Result<(Invoked, Vec<Message>)> {
    let CargoTarget { manifest, workspace, .. } = targets[0];
    let own_flags = &plan.request.extras.own_flags;
    let command = if own_flags.is_empty() { "build" } else { "rustc" };
    let fixed = [command, "--release", "--keep-going", "--message-format", "json", "--target-dir"];
    let mut arguments = Vec::from(fixed.map(OsString::from));
    arguments.push(folder.path.clone().into());
    if plan.request.sanitize {
        let checks = ["overflow-checks", "debug-assertions"];
        arguments
            .extend(checks.map(|check| format!("--config=profile.release.{check}=true").into()));
    }
    arguments.extend(targets.iter().map(|target| format!("--bin={}", target.name).into()));
    if !own_flags.is_empty() {
        arguments.push("--".into());
        arguments.extend_from_slice(own_flags);
    }
    let lockfile = workspace.join("Cargo.lock");
    let had_lockfile = lockfile.exists();
    let invoked = cargo(toolchain, manifest, &arguments);
    if !had_lockfile {
        let _ = fs::remove_file(lockfile);
    }
    let invoked = invoked?;
    let lines = invoked.stdout.split(|&byte| byte == b'\n');
    let messages: Vec<Message> =
        lines.filter_map(|line| serde_json::from_slice(line).ok()).collect();
    Ok((invoked, messages))
}

/// The flags with which `rustc` alone builds the plan's Cargo target, if it has one. They name the
/// libraries that Cargo has built for it.
pub fn flags_for_rustc(toolchain: &Toolchain, plan: &Plan) -> Result<Vec<OsString>> {
    let Some(target) = &plan.cargo_target else { return Ok(Vec::new()) };
    let folder = CargoFolder::take(toolchain, plan, &[target])?;
    let (invoked, messages) = run_build(toolchain, plan, &[target], &folder)?;
    ensure!(invoked.outcome.succeeded(), cargo_failed(&target.manifest, &invoked));
    let joined = |start: &str, path: &Path| OsString::from_iter([start.as_ref(), path.as_os_str()]);
    let (mut flags, mut libraries) = (IndexSet::new(), BTreeMap::new());
    for Message { target: unit, filenames, executable, .. } in &messages {
        let is_library = |path: &&PathBuf| {
            path.extension().is_some_and(|own| own == "rlib" || own == DLL_EXTENSION)
        };
        if executable.is_some() && unit.name == target.name {
            flags.insert(format!("--edition={}", unit.edition).into());
        } else if let Some(path) = filenames.iter().find(is_library) {
            // Of two versions of a crate, the one that is built later is nearer to the program.
            libraries.insert(unit.name.replace('-', "_"), path);
            flags.insert(joined("-Ldependency=", files::folder_of(path)));
        }
    }
    flags.extend(libraries.iter().map(|(name, path)| joined(&format!("--extern={name}="), path)));
    Ok(flags.into_iter().collect())
}

fn cargo(toolchain: &Toolchain, manifest: &Path, arguments: &[OsString]) -> Result<Invoked> {
    let cargo = which::which("cargo").with_context(|| {
        format!("{} needs `cargo`, which is not on PATH; install it", files::shown(manifest))
    })?;
    let command = [
        &[cargo.into()],
        &arguments[..1],
        &["--manifest-path".into(), manifest.into()],
        &arguments[1..],
    ]
    .concat();
    // Raise the limits, because one call may build a whole tree of crates on every core.
    let usual = toolchain.build_limits();
    let memory = usual.memory.max(4 * GIB) * 4;
    let limits = Limits { cpu: usual.cpu * 60, wall: usual.wall * 20, memory, ..usual };
    invoke::invoke(toolchain, command, Vec::new(), Some(files::folder_of(manifest).into()), limits)
}

fn changes_builds(variable: &str) -> bool {
    let prefixes = ["RUSTC", "CARGO_PROFILE_", "CARGO_BUILD_TARGET"];
    variable.ends_with("RUSTFLAGS") || prefixes.iter().any(|prefix| variable.starts_with(prefix))
}

fn cargo_failed(manifest: &Path, invoked: &Invoked) -> String {
    let said = match invoked.outcome.exceeded {
        Some(_) => invoked.message().lines().next().unwrap_or_default().into(),
        None => text::last_lines(&invoked.outcome.stderr_tail, 15),
    };
    format!("Cargo failed on {}:\n{said}", files::shown(manifest))
}
