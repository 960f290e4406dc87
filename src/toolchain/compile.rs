//! Compiles one program with the command in its language's row.

use std::ffi::OsString;
use std::fs;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result, anyhow};

use super::invoke::Invoked;
use super::layout::{EXECUTABLE, Layout};
use super::sources::SourceFile;
use super::template::Values;
use super::tool::{Tool, with_choices};
use super::{
    Built, Fence, Language, Plan, Request, Role, Toolchain, confined, depfile, encoding, scripts,
};
use crate::base::units::GIB;
use crate::base::{files, text};
use crate::cache::Key;
use crate::sandbox::{Limits, Profile};

const DEPFILE: &str = "program.d";

impl Toolchain {
    pub(super) fn compile(&self, plan: &Plan) -> Result<Built> {
        let language = &plan.request.language;
        if language.name == scripts::LANGUAGE {
            return self.build_with_script(plan);
        }
        let started = SystemTime::now();
        let extras = &plan.request.extras;
        // The package's flags go last, where they overrule the row's.
        let is_one_file = extras.bundle.as_ref().is_none_or(|bundle| bundle.others.is_empty());
        let for_testlib =
            language.testlib_flags.iter().filter(|_| is_one_file && plan.has_testlib());
        let flags = language
            .flags
            .iter()
            .chain(for_testlib)
            .map(OsString::from)
            .chain(extras.flags.iter().cloned());
        let mut values = plan.tool.values.clone().with_words("flags", flags.clone());
        if plan.request.sanitize {
            values = with_choices(values, &language.sanitize);
        }
        let mut precompiled = self.precompiled_for(plan);
        let quick = precompiled.as_ref().map(|header| {
            let values = values.clone().with("precompiled", &header.folder);
            let own = language.precompile.iter().flat_map(|row| values.command(&row.flags));
            let values = values.clone().with_words("flags", flags.clone().chain(own));
            self.attempt(plan, &values, self.build_limits())
        });
        let mut attempt = match quick.transpose()? {
            Some(Ok(draft)) => Ok(draft),
            _ => {
                precompiled = None;
                self.attempt(plan, &values, self.build_limits())?
            }
        };
        if let Err(refusal) = &attempt
            && !refusal.at_a_limit
            && !(language.fallback.is_empty() && extras.older_flags.is_empty())
        {
            // Code written for an older standard may use what is now a keyword.
            let older = with_choices(values, &language.fallback)
                .with_words("flags", flags.chain(extras.older_flags.iter().cloned()));
            attempt = self.attempt(plan, &older, self.build_limits())?.or(attempt);
        }
        let draft = match attempt {
            Ok(draft) => draft,
            Err(refusal) => {
                self.check_compiler(plan)?;
                return Ok(Built::Rejected(refusal.message));
            }
        };
        let mut read = Vec::new();
        if language.builds_in_place() {
            let depfile = draft.path().join(DEPFILE);
            let listed =
                depfile::parse(&fs::read(&depfile).context("the compiler listed no dependencies")?);
            read = listed.sources.iter().map(std::path::absolute).collect::<Result<_, _>>()?;
            if let Some(header) = precompiled {
                read.retain(|path: &PathBuf| !path.starts_with(&header.folder));
                read.extend(header.read);
            }
            // Copies are gone after the build, and the key covers their originals.
            read.retain(|path: &PathBuf| match plan.fence() {
                Some(_) => confined::is_safe_to_read(path),
                None => !path.starts_with(draft.path()),
            });
            fs::remove_file(depfile)?;
        }
        // The sources were read before `started`, and the compiler may have seen newer ones.
        let is_current = plan
            .sources
            .0
            .iter()
            .all(|file| fs::read(&file.path).is_ok_and(|now| now == file.content));
        self.store(plan, draft, read, if is_current { started } else { SystemTime::UNIX_EPOCH })
    }

    /// A filled draft, or why the compiler refused.
    fn attempt(
        &self,
        plan: &Plan,
        values: &Values,
        limits: Limits,
    ) -> Result<Result<tempfile::TempDir, Refusal>> {
        let mut contents = plan.sources.0.iter().map(|file| &file.content[..]);
        if !plan.request.language.builds_in_place()
            || contents.clone().any(encoding::misleads_compilers)
        {
            return self.attempt_with(plan, values, limits, Text::AsUtf8);
        }
        // Where the compiler takes a code page, string literals keep the author's bytes.
        match self.attempt_with(plan, values, limits, Text::AsSaved)? {
            Err(refusal)
                if !refusal.at_a_limit && contents.any(|bytes| str::from_utf8(bytes).is_err()) =>
            {
                self.attempt_with(plan, values, limits, Text::AsUtf8)
            }
            attempt => Ok(attempt),
        }
    }

    fn attempt_with(
        &self,
        plan: &Plan,
        values: &Values,
        limits: Limits,
        text: Text,
    ) -> Result<Result<tempfile::TempDir, Refusal>> {
        let language = &plan.request.language;
        let draft = self.cache.draft()?;
        let fence = plan.fence().filter(|_| !language.compile.is_empty());
        let lease = fence.map(|_| self.sandbox.lease(Profile::Helper)).transpose()?;
        let scratch = lease.as_ref().map(|lease| lease.scratch().to_owned());
        let build = scratch.as_ref().map_or(draft.path().into(), |scratch| scratch.join("build"));
        let mut layout = Layout::new(plan, &build);
        let is_copied = text == Text::AsUtf8 || fence.is_some();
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
        let mut values = layout.add_to(values.clone()).with("deps", build.join(DEPFILE));
        if let Some(scratch) = &scratch {
            values = confined::without_shim(plan, values)
                .with("state", self.private_state(plan, scratch)?);
        } else if language.keeps_state() {
            values = values.with("state", self.state(&plan.tool)?);
        }
        let mut command = values.command(&language.compile);
        if let Some(first) = command.first_mut() {
            *first = which::which(&*first).map_or(first.clone(), Into::into);
        }
        if is_copied {
            command.extend(values.command(&language.copy_flags));
        }
        let env =
            language.compile_env.iter().map(|(name, value)| (name.into(), values.word(value)));
        let invoked = match fence.zip(lease) {
            Some((fence, mut lease)) => {
                let call = (command, env.collect());
                let mut job = self.confined_job(plan, fence, call, lease.scratch(), limits);
                job.readable.extend_from_slice(values.get("precompiled").unwrap_or_default());
                let invoked = self.invoke_in(&mut lease, &job)?;
                if invoked.outcome.succeeded() {
                    confined::bring_out(&build, draft.path())
                        .with_context(|| self.cache.cannot_write())?;
                }
                invoked
            }
            None => self.invoke(command, env.collect(), None, limits)?,
        };
        Ok(if !invoked.outcome.succeeded() {
            Err(Refusal::new(&invoked, &layout))
        } else if language.makes_executables() && is_archive(&draft.path().join(EXECUTABLE)) {
            Err(Refusal::of("this is a library, not a program; it needs a `main`"))
        } else {
            Ok(draft)
        })
    }

    /// The folder that lasts between a compiler's runs.
    pub(super) fn state(&self, tool: &Tool) -> Result<PathBuf> {
        self.cache.workshop(&Key::new("workshops").with(tool.identity))
    }

    /// A compiler that refuses a program known to be right is to blame for any refusal.
    fn check_compiler(&self, plan: &Plan) -> Result<()> {
        let (language, fence) = (&plan.request.language, plan.fence());
        self.working_compilers.get(&format!("{} {}", language.name, fence.is_some()), || match self
            .compile_sample_within(language, Tool::clone(&plan.tool), fence)?
        {
            Some(message) if fence.is_some() => Err(broken_compiler(language, &message)
                .context("the confined compiler may need more folders in its `reads`")),
            Some(message) => Err(broken_compiler(language, &message)),
            None => Ok(()),
        })
    }

    /// Compiles the row's sample afresh, and gives the compiler's message if that fails.
    pub(super) fn compile_sample(
        &self,
        language: &Arc<Language>,
        tool: Tool,
    ) -> Result<Option<String>> {
        self.compile_sample_within(language, tool, None)
    }

    fn compile_sample_within(
        &self,
        language: &Arc<Language>,
        tool: Tool,
        fence: Option<&Fence>,
    ) -> Result<Option<String>> {
        let Some(mut request) = self.sample_request(language)? else { return Ok(None) };
        request.role = fence.cloned().map_or(request.role, Role::Untrusted);
        let plan = Plan::new(&request, Arc::new(tool))?;
        Ok(self
            .attempt(&plan, &plan.tool.values, self.probe_limits())?
            .err()
            .map(|refusal| refusal.message))
    }

    pub(super) fn sample_request(&self, language: &Arc<Language>) -> Result<Option<Request>> {
        let Some(sample) = &language.sample else { return Ok(None) };
        let name = format!("sample.{}", language.extensions.first().unwrap_or(&language.name));
        let key = Key::new("samples").text(&name).text(sample);
        let entry = self.cache.entry_or(&key, |draft| {
            fs::write(draft.join(&name), sample).with_context(|| self.cache.cannot_write())
        })?;
        let role = Role::Solution { forbidden: Vec::new() };
        Ok(Some(Request {
            source: entry.folder.join(name),
            language: Arc::clone(language),
            role,
            sanitize: false,
            extras: Default::default(),
        }))
    }

    /// Limits that the user set low for solutions must not make a compiler look broken.
    pub(super) fn probe_limits(&self) -> Limits {
        let limits = self.build_limits();
        let time = limits.cpu.max(Duration::from_secs(60));
        Limits { cpu: time, wall: time, memory: limits.memory.max(2 * GIB), ..limits }
    }
}

pub fn broken_compiler(language: &Language, message: &str) -> anyhow::Error {
    let message = text::first_lines(message.as_bytes(), 10);
    anyhow!(
        "the {} compiler refuses even an empty program; check its installation and any flags in the config file\n{message}",
        language.title
    )
}

/// The form in which a compiler gets the sources.
#[derive(Clone, Copy, PartialEq)]
enum Text {
    AsSaved,
    AsUtf8,
}

struct Refusal {
    message: String,
    at_a_limit: bool,
}

impl Refusal {
    fn of(message: &str) -> Self {
        Self { message: message.into(), at_a_limit: false }
    }

    fn new(invoked: &Invoked, layout: &Layout) -> Self {
        Self {
            message: layout.in_users_terms(&invoked.message()),
            at_a_limit: invoked.outcome.exceeded.is_some(),
        }
    }
}

/// What Go makes of a package other than `main`, and Rust of `#![crate_type = "lib"]`.
fn is_archive(path: &Path) -> bool {
    let mut start = [0; 7];
    let read = fs::File::open(path).and_then(|mut file| file.read_exact(&mut start));
    read.is_ok() && start == *b"!<arch>"
}

/// Writes the row's own files, and copies of the sources unless they are compiled in place.
fn stage(plan: &Plan, layout: &Layout, copies: Option<Text>) -> std::io::Result<()> {
    let write = |path: &Path, content: &[u8]| {
        fs::create_dir_all(files::folder_of(path))?;
        fs::write(path, content)
    };
    for (name, content) in &plan.request.language.files {
        write(&layout.folder.join(name), content.as_bytes())?;
    }
    let Some(text) = copies else { return Ok(()) };
    let content = |file: &SourceFile| match text {
        Text::AsSaved => file.content.clone(),
        Text::AsUtf8 => file.as_utf8(),
    };
    // The main file goes last: it may be given a name that a neighbour has.
    for file in &plan.sources.0[1..] {
        let copy: PathBuf = layout.copy_of(&file.path);
        let is_data = plan
            .request
            .extras
            .bundle
            .as_ref()
            .is_some_and(|bundle| bundle.data.contains(&file.path));
        write(&copy, &if is_data { file.content.clone() } else { content(file) })?;
    }
    write(&layout.source, &content(plan.sources.main()))
}
