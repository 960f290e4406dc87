//! Runs a language's compile command with one set of flags.

use std::fs;
use std::io::{ErrorKind, Read};
use std::path::Path;

use anyhow::{Context, Result};

use super::invoke;
use super::layout::{EXECUTABLE, Layout, WARNINGS};
use super::plan::Plan;
use super::sources::SourceFile;
use super::template::Values;
use super::{Toolchain, confined, encoding};
use crate::base::files;
use crate::sandbox::{Limits, Profile};

pub const DEPFILE: &str = "program.d";
/// The folder of the headers that a compiler may lack. It is searched after the compiler's own.
const HEADERS: &str = "spare-headers";

/// The draft that holds a finished build, or the reason why the compiler refused the sources.
pub type Compiled = Result<tempfile::TempDir, Refusal>;

/// Compiles the sources of `plan`, converting them to UTF-8 if the compiler needs that.
pub fn attempt(
    toolchain: &Toolchain,
    plan: &Plan,
    values: &Values,
    limits: Limits,
) -> Result<Compiled> {
    let mut contents = plan.sources.0.iter().map(|file| &file.content[..]);
    if !plan.request.language.builds_in_place()
        || plan.request.extras.edit.is_some()
        || contents.clone().any(encoding::misleads_compilers)
    {
        return attempt_with(toolchain, plan, values, limits, Text::AsUtf8);
    }
    // Try the files as they were saved first. If the compiler accepts their encoding, string
    // literals keep the author's bytes.
    let as_saved = attempt_with(toolchain, plan, values, limits, Text::AsSaved)?;
    let is_refused = as_saved.as_ref().is_err_and(|refusal| !refusal.at_a_limit);
    if is_refused && contents.any(|bytes| str::from_utf8(bytes).is_err()) {
        return attempt_with(toolchain, plan, values, limits, Text::AsUtf8);
    }
    Ok(as_saved)
}

fn attempt_with(
    toolchain: &Toolchain,
    plan: &Plan,
    values: &Values,
    limits: Limits,
    text: Text,
) -> Result<Compiled> {
    let language = &plan.request.language;
    let draft = toolchain.cache.draft()?;
    let allowed = plan.allowed().filter(|_| !language.compile.is_empty());
    let lease = allowed.map(|_| toolchain.sandbox.lease(Profile::Helper)).transpose()?;
    let scratch = lease.as_ref().map(|lease| lease.scratch().to_owned());
    let build = scratch.as_ref().map_or(draft.path().into(), |scratch| scratch.join("build"));
    let mut layout = Layout::new(plan, &build);
    let is_copied = text == Text::AsUtf8 || allowed.is_some();
    if is_copied && language.builds_in_place() {
        layout.use_copies();
    }
    match stage(plan, &layout, is_copied.then_some(text)) {
        Err(error) if error.kind() == ErrorKind::InvalidFilename => {
            return Ok(Err(Refusal::of("the name of a file or class is too long")));
        }
        staged => staged
            .with_context(|| format!("cannot write to {}; free some space", build.display()))?,
    }
    if language.compile.is_empty() {
        return Ok(Ok(draft));
    }
    let mut values = layout
        .add_to(values.clone())
        .with("deps", build.join(DEPFILE))
        .with("headers", build.join(HEADERS))
        .with("python_check", include_str!("python_check.py"));
    if let Some(scratch) = &scratch {
        values = confined::without_shim(plan, values)
            .with("state", confined::private_state(toolchain, plan, scratch)?);
    } else if language.keeps_state() {
        values = values.with("state", toolchain.state(&plan.tool)?);
    }
    let mut command = values.command(&language.compile);
    if let Some(first) = command.first_mut() {
        *first = which::which(&*first).map_or(first.clone(), Into::into);
    }
    if is_copied {
        command.extend(values.command(&language.copy_flags));
    }
    let header_folder =
        plan.request.extras.assembled.as_ref().and_then(|own| own.header_folder.as_ref());
    if let Some(folder) = header_folder {
        let place = if is_copied { layout.copy_of(folder) } else { folder.clone() };
        command.extend(["-idirafter".into(), place.into()]);
    }
    let env = language.compile_env.iter().map(|(name, value)| (name.into(), values.word(value)));
    let invoked = match allowed.zip(lease) {
        Some((allowed, mut lease)) => {
            let call = (command, env.collect());
            let mut job =
                confined::confined_job(toolchain, plan, allowed, call, lease.scratch(), limits);
            job.readable.extend_from_slice(values.get("precompiled").unwrap_or_default());
            let invoked = invoke::invoke_in(toolchain, &mut lease, &job)?;
            if invoked.outcome.succeeded() {
                confined::copy_build_out(&build, draft.path())
                    .with_context(|| toolchain.cache.cannot_write())?;
            }
            invoked
        }
        None => invoke::invoke(toolchain, command, env.collect(), None, limits)?,
    };
    Ok(if !invoked.outcome.succeeded() {
        let message = layout.with_users_paths(&invoked.message());
        Err(Refusal { message, at_a_limit: invoked.outcome.exceeded.is_some() })
    } else if language.makes_executables() && is_archive(&draft.path().join(EXECUTABLE)) {
        Err(Refusal::of("this is a library, not a program; it needs a `main`"))
    } else {
        let _ = fs::remove_dir_all(draft.path().join(HEADERS));
        let warnings = own_warnings(plan, &layout, &invoked.outcome.stderr_head);
        if !warnings.is_empty() {
            fs::write(draft.path().join(WARNINGS), warnings)
                .with_context(|| toolchain.cache.cannot_write())?;
        }
        Ok(draft)
    })
}

/// The first line of each warning that is about one of the program's own files.
fn own_warnings(plan: &Plan, layout: &Layout, stderr: &[u8]) -> String {
    let said = layout.with_original_paths(&invoke::without_colours(stderr));
    let is_own = |line: &&str| {
        let mut paths = plan.sources.0.iter().map(|file| file.path.to_string_lossy());
        line.contains("arning: ") && paths.any(|path| line.starts_with(&*path))
    };
    said.lines().filter(is_own).map(|line| format!("{line}\n")).collect()
}

/// The form in which a compiler gets the sources.
#[derive(Clone, Copy, PartialEq)]
enum Text {
    AsSaved,
    AsUtf8,
}

/// A failed compile, with the compiler's message and whether the compiler passed a limit.
pub struct Refusal {
    pub message: String,
    pub at_a_limit: bool,
}

impl Refusal {
    fn of(message: &str) -> Self {
        Self { message: message.into(), at_a_limit: false }
    }
}

/// Whether the file is a library archive. Go makes one from a package other than `main`, and Rust
/// makes one from `#![crate_type = "lib"]`.
fn is_archive(path: &Path) -> bool {
    let mut start = [0; 7];
    let read = fs::File::open(path).and_then(|mut file| file.read_exact(&mut start));
    read.is_ok() && start == *b"!<arch>"
}

/// Writes the language's extra files. Also copies the sources, unless they are compiled in place.
fn stage(plan: &Plan, layout: &Layout, copies: Option<Text>) -> std::io::Result<()> {
    let write = |path: &Path, content: &[u8]| {
        fs::create_dir_all(files::folder_of(path))?;
        fs::write(path, content)
    };
    for (name, content) in &plan.request.language.files {
        write(&layout.folder.join(name), content.as_bytes())?;
    }
    if plan.request.language.compile.iter().any(|word| word.contains("{headers}")) {
        write(&layout.folder.join(HEADERS).join("bits/stdc++.h"), include_bytes!("stdc++.h"))?;
    }
    let Some(text) = copies else { return Ok(()) };
    let content = |file: &SourceFile| match text {
        Text::AsSaved => file.content.clone(),
        Text::AsUtf8 => file.as_utf8(),
    };
    for file in &plan.beside {
        write(&files::folder_of(&layout.source).join(&file.path), &file.content)?;
    }
    // Write the main file last, because its copy may get the same name as another source.
    for file in &plan.sources.0[1..] {
        let assembled = plan.request.extras.assembled.as_ref();
        let is_data = assembled.is_some_and(|assembled| assembled.data.contains(&file.path));
        let bytes = if is_data { file.content.clone() } else { content(file) };
        write(&layout.copy_of(&file.path), &bytes)?;
    }
    write(&layout.source, &content(plan.sources.main()))?;
    for folder in &plan.libraries.package_folders {
        std::os::unix::fs::symlink(folder, layout.copy_of(folder))?;
    }
    Ok(())
}
