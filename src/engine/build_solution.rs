//! Makes the request to build one solution, and deals with the compiler's answer.

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;

use super::{Engine, RunnableSolution};
use crate::base::{files, text};
use crate::cache::Key;
use crate::problem::Problem;
use crate::toolchain::{self, Built, Config, Language, Reach, Request, Role};

/// How the user wants solutions to be built.
#[derive(Clone, Default)]
pub struct BuildOptions {
    /// The language of the solutions. With `None`, each file's extension decides.
    pub language: Option<Arc<Language>>,
    pub sanitize: bool,
    /// More flags for the compiler, from the command line.
    pub compile_flags: Vec<String>,
}

/// One solution that is to be built. Every command builds its solutions through this.
pub struct SolutionBuild<'s, 'a> {
    pub engine: &'a Engine<'a>,
    pub problem: &'a Problem,
    pub source: &'s Path,
    pub options: &'s BuildOptions,
}

impl<'a> SolutionBuild<'_, 'a> {
    /// The request to try first. Looking for more files is slow in a large folder, so that is done at
    /// once only if it is `expected` to be needed, or was needed last time.
    pub fn first_request(&self, role: Role, expected: bool) -> Result<Request> {
        let has_provided = !self.problem.setup(self.source).provided.is_empty();
        let is_whole =
            expected || has_provided || self.engine.cache.note(&self.note()) == Some(true);
        let request = self.request(role, if is_whole { Reach::Whole } else { Reach::Imports })?;
        let (source, language) = (files::shown(self.source), &request.language.title);
        if self.options.sanitize && !request.sanitize {
            self.engine.warn(&format!(
                "--sanitize has no checks for {language}, so {source} runs as usual"
            ));
        }
        if !self.options.compile_flags.is_empty() && !request.language.takes_compile_flags() {
            self.engine.warn(&format!(
                "{language} has no compiler flags, so --compile-flags does nothing for {source}"
            ));
        }
        Ok(request)
    }

    fn note(&self) -> Key {
        Key::new("projects").text(self.source)
    }

    fn request(&self, role: Role, reach: Reach) -> Result<Request> {
        let Self { engine: Engine { toolchain, .. }, problem, source, options } = *self;
        let is_packages_own = problem.rules.setups.contains_key(source);
        let reach = if problem.stands_alone(source) { Reach::Imports } else { reach };
        let is_untrusted = matches!(role, Role::Untrusted(_));
        let mut request = toolchain::request(
            toolchain,
            source,
            problem.setup(source),
            options.language.as_ref(),
            (role, reach),
        )?;
        if !is_untrusted && !is_packages_own {
            request.extras.own_flags = toolchain.config.own_flags(source, &request.language)?;
        }
        if request.language.takes_compile_flags() {
            request
                .extras
                .own_flags
                .extend(Config::typed_flags(&options.compile_flags, &request.language));
        }
        // The files beside a solution in the problem's folder are the problem's, and may be answers.
        if source.is_file() && !problem.secrets.iter().any(|secret| source.starts_with(secret)) {
            let named = [&problem.files.input, &problem.files.output];
            request.extras.own_data = toolchain::own_data(toolchain, source, &request)?;
            request.extras.own_data.retain(|file| {
                let is_named = named.iter().any(|name| name.as_deref() == file.name.to_str());
                !is_named && !problem.secrets.iter().any(|secret| file.path.starts_with(secret))
            });
        }
        Ok(Request {
            sanitize: options.sanitize && !request.language.sanitize.is_empty(),
            ..request
        })
    }

    /// Takes the result of the first request. The inner `Err` holds the compiler's message.
    pub fn finish(
        &self,
        mut request: Request,
        mut built: Built,
    ) -> Result<Result<RunnableSolution<'a>, String>> {
        if let Built::Rejected(message) = &built
            && let Some(other) = self.other_request(&request, message)?
        {
            let again = toolchain::build(&self.engine.toolchain, &other)?;
            // If both fail, the build with all the files has the message that matters.
            if matches!(again, Built::Ready(_)) || other.extras.reach == Reach::Whole {
                self.engine.cache.set_note(&self.note(), &(other.extras.reach == Reach::Whole));
                (request, built) = (other, again);
            }
        }
        // The sanitizers' libraries may be missing, which is not the solution's fault.
        if request.sanitize && matches!(built, Built::Rejected(_)) {
            built = toolchain::build(
                &self.engine.toolchain,
                &Request { sanitize: false, ..request.clone() },
            )?;
            if matches!(built, Built::Ready(_)) {
                let source = files::shown(self.source);
                self.engine.warn(&format!("{source} does not build with sanitizers, so it runs without them; are libasan and libubsan installed?"));
            }
        }
        Ok(match built {
            Built::Ready(program) => {
                Ok(RunnableSolution::new(self.engine, self.problem, request, program))
            }
            Built::Rejected(message) => Err(text::first_lines(message.as_bytes(), 1000)),
        })
    }

    /// A request with more files, or with fewer, that could succeed where `failed` has not.
    fn other_request(&self, failed: &Request, message: &str) -> Result<Option<Request>> {
        let reach = match failed.extras.reach {
            Reach::Whole if failed.extras.assembled.is_some() => Reach::Imports,
            Reach::Imports if failed.language.lacks_files(message) => Reach::Whole,
            _ => return Ok(None),
        };
        let other = self.request(failed.role.clone(), reach)?;
        Ok((other.source != failed.source).then_some(other))
    }
}
