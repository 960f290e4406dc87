//! Compiles one program, and makes sure that a compile error is the program's own fault.

use std::ffi::OsString;
use std::fs;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result, anyhow};

use super::attempt::DEPFILE;
use super::layout::FALLBACK;
use super::tool::{Tool, with_choices};
use super::{
    Built, Fence, Language, Plan, Request, Role, Toolchain, confined, depfile, fallback, scripts,
};
use crate::base::text;
use crate::base::units::GIB;
use crate::cache::Key;
use crate::sandbox::Limits;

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
        let fallbacks = fallback::fallbacks(plan, &values);
        let flags = flags.chain(extras.first_flags.iter().cloned());
        let values = values.with_words("flags", flags.clone());
        let attempt = |values: &_| self.attempt(plan, values, self.build_limits());

        let mut precompiled = self.precompiled_for(plan);
        let quick = precompiled.as_ref().map(|header| {
            let values = values.clone().with("precompiled", &header.folder);
            let own = language.precompile.iter().flat_map(|row| values.command(&row.flags));
            attempt(&values.clone().with_words("flags", flags.chain(own)))
        });
        let first = match quick.transpose()? {
            Some(Ok(draft)) => Ok(draft),
            _ => {
                precompiled = None;
                attempt(&values)?
            }
        };
        let draft = match first {
            Ok(draft) => draft,
            Err(refusal) => match fallback::first_that_compiles(&fallbacks, refusal, attempt)? {
                Ok((draft, used)) => {
                    fs::write(draft.path().join(FALLBACK), &used.flags)
                        .with_context(|| self.cache.cannot_write())?;
                    draft
                }
                Err(refusal) => {
                    self.check_compiler(plan)?;
                    let hint = language.hint_for(&refusal.message).map(|hint| format!("{hint}\n"));
                    return Ok(Built::Rejected(hint.unwrap_or_default() + &refusal.message));
                }
            },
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
        read.extend_from_slice(&plan.linked.files);
        // The sources were read before `started`, and the compiler may have seen newer ones.
        let is_current = plan
            .sources
            .0
            .iter()
            .all(|file| fs::read(&file.path).is_ok_and(|now| now == file.content));
        self.store(plan, draft, read, if is_current { started } else { SystemTime::UNIX_EPOCH })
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
