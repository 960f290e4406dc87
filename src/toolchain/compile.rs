//! Compiles one program with the command in its language's row.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result, anyhow};

use super::invoke::Invoked;
use super::program::Layout;
use super::tool::{Tool, with_choices};
use super::{Built, Language, Plan, Request, Role, Toolchain, depfile, scripts};
use crate::base::units::GIB;
use crate::base::{files, text};
use crate::cache::Key;
use crate::sandbox::Limits;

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
        let flags = language.flags.iter().map(OsString::from).chain(extras.flags.iter().cloned());
        let mut values = plan.tool.values.clone().with_words("flags", flags.clone());
        if plan.request.sanitize {
            values = with_choices(values, &language.sanitize);
        }
        let mut attempt = self.attempt(plan, &values, self.build_limits())?;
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
                self.check_compiler(language, &plan.tool)?;
                return Ok(Built::Rejected(refusal.message));
            }
        };
        let mut read = Vec::new();
        if language.builds_in_place() {
            let depfile = draft.path().join(DEPFILE);
            let listed =
                depfile::parse(&fs::read(&depfile).context("the compiler listed no dependencies")?);
            read = listed.sources.iter().map(std::path::absolute).collect::<Result<_, _>>()?;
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
        values: &super::template::Values,
        limits: Limits,
    ) -> Result<Result<tempfile::TempDir, Refusal>> {
        let language = &plan.request.language;
        let draft = self.cache.draft()?;
        let layout = Layout::new(plan, draft.path());
        stage(plan, &layout).with_context(|| self.cache.cannot_write())?;
        if language.compile.is_empty() {
            return Ok(Ok(draft));
        }
        let mut values = layout.add_to(values.clone()).with("deps", draft.path().join(DEPFILE));
        if language
            .compile
            .iter()
            .chain(language.compile_env.values())
            .any(|word| word.contains("{state}"))
        {
            values = values.with(
                "state",
                self.cache.workshop(&Key::new("workshops").with(plan.tool.identity))?,
            );
        }
        let mut command = values.command(&language.compile);
        if let Some(first) = command.first_mut() {
            *first = which::which(&*first).map_or(first.clone(), Into::into);
        }
        let env =
            language.compile_env.iter().map(|(name, value)| (name.into(), values.word(value)));
        let invoked = self.invoke(command, env.collect(), None, limits)?;
        Ok(if invoked.outcome.succeeded() {
            Ok(draft)
        } else {
            Err(Refusal::new(&invoked, &layout))
        })
    }

    /// A compiler that refuses a program known to be right is to blame for any refusal.
    fn check_compiler(&self, language: &Arc<Language>, tool: &Tool) -> Result<()> {
        self.working_compilers.get(&language.name, || {
            match self.compile_sample(language, tool.clone())? {
                Some(message) => Err(broken_compiler(language, &message)),
                None => Ok(()),
            }
        })
    }

    /// Compiles the row's sample afresh, and gives the compiler's message if that fails.
    pub(super) fn compile_sample(
        &self,
        language: &Arc<Language>,
        tool: Tool,
    ) -> Result<Option<String>> {
        let Some(request) = self.sample_request(language)? else { return Ok(None) };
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

struct Refusal {
    message: String,
    at_a_limit: bool,
}

impl Refusal {
    fn new(invoked: &Invoked, layout: &Layout) -> Self {
        Self {
            message: layout.in_users_terms(&invoked.message()),
            at_a_limit: invoked.outcome.exceeded.is_some(),
        }
    }
}

/// Writes the row's own files, and copies of the sources unless they are compiled in place.
fn stage(plan: &Plan, layout: &Layout) -> std::io::Result<()> {
    let write = |path: &Path, content: &[u8]| {
        fs::create_dir_all(files::folder_of(path))?;
        fs::write(path, content)
    };
    for (name, content) in &plan.request.language.files {
        write(&layout.folder.join(name), content.as_bytes())?;
    }
    if plan.request.language.builds_in_place() {
        return Ok(());
    }
    // The main file goes last: it may be given a name that a neighbour has.
    for file in &plan.sources.0[1..] {
        let copy: PathBuf = layout.copy_of(&file.path);
        let is_source = file.path.extension() == plan.request.source.extension();
        write(&copy, &if is_source { file.as_utf8() } else { file.content.clone() })?;
    }
    write(&layout.source, &plan.sources.main().as_utf8())
}
