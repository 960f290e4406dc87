//! Finds compilers and builds programs, caching each by everything that it was made from.
//!
//! A compile error is a result, [`Built::Rejected`]. A missing compiler or a full disk is
//! an error, so it cannot become a verdict.

mod attempt;
mod bundle;
mod cargo;
mod classes;
mod compile;
mod config;
mod confined;
mod dependency;
mod depfile;
mod encoding;
mod fallback;
mod fence;
mod imports;
mod invoke;
mod language;
mod layout;
mod libraries;
mod linked;
mod precompiled;
mod program;
mod scripts;
mod sources;
mod template;
mod tool;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use rayon::prelude::*;

pub use bundle::{Setup, add_folder};
pub use config::Config;
pub use fence::{Fence, Inadmissible};
pub use language::{Language, Languages};
pub use precompiled::COMMAND as PRECOMPILE;
pub use program::{Program, Shipment, add_contents};
pub use sources::has_entry_point;

use self::bundle::Extras;
use self::dependency::Dependency;
use self::libraries::Libraries;
use self::linked::Linked;
use self::sources::{Search, Sources};
use self::tool::Tool;
use crate::base::files;
use crate::base::once::Once;
use crate::cache::{Cache, Entry, Key, Stamp};
use crate::sandbox::Sandbox;

#[derive(Clone)]
pub struct Request {
    /// An absolute path.
    pub source: PathBuf,
    pub language: Arc<Language>,
    pub role: Role,
    pub sanitize: bool,
    pub extras: Extras,
}

#[derive(Clone)]
pub enum Role {
    /// It runs from a copy of its own files, which never include the `forbidden` ones.
    Solution { forbidden: Vec<PathBuf> },
    /// A solution that is also compiled from a copy, by a confined compiler, and never by Cargo.
    Untrusted(Fence),
    /// It may read its problem's folder, and starts there if it `works_there`.
    Helper { folder: PathBuf, works_there: bool },
}

impl Role {
    /// A helper's folder, and whether it works there.
    fn home(&self) -> (Option<PathBuf>, bool) {
        match self {
            Self::Helper { folder, works_there } => (Some(folder.clone()), *works_there),
            _ => (None, false),
        }
    }
}

#[derive(Clone)]
pub enum Built {
    Ready(Arc<Program>),
    /// It does not compile, with the compiler's message.
    Rejected(String),
}

/// A request with everything that is known before compiling.
struct Plan<'a> {
    request: &'a Request,
    tool: Arc<Tool>,
    sources: Sources,
    linked: Linked,
    libraries: Libraries,
    /// Covers the compiler, the flags and `sources`, but not what only the compiler can find.
    key: Key,
    cargo_target: Option<cargo::Target>,
}

pub struct Toolchain {
    pub config: Config,
    cache: Arc<Cache>,
    sandbox: Arc<Sandbox>,
    tools: Once<Arc<Tool>>,
    working_compilers: Once<()>,
    misses: precompiled::Misses,
    cargo_packages: Once<Arc<Vec<cargo::Target>>>,
}

impl Toolchain {
    pub fn new(config: Config, cache: Arc<Cache>, sandbox: Arc<Sandbox>) -> Self {
        Self {
            config,
            cache,
            sandbox,
            tools: Once::default(),
            working_compilers: Once::default(),
            misses: Default::default(),
            cargo_packages: Once::default(),
        }
    }

    /// Builds in parallel, and answers in order. `on_built` is called as each is done.
    pub fn build_all(
        &self,
        requests: &[Request],
        on_built: &(dyn Fn() + Sync),
    ) -> Vec<Result<Built>> {
        let mut results = Vec::new();
        let mut batches: Vec<Vec<(usize, Plan)>> = Vec::new();
        let planned: Vec<_> =
            requests.par_iter().map(|request| self.plan_or_reuse(request)).collect();
        for (index, planned) in planned.into_iter().enumerate() {
            match planned {
                Ok(Step::Compile(plan)) => {
                    match batches.iter_mut().find(|batch| batch[0].1.goes_with(&plan)) {
                        Some(batch) => batch.push((index, *plan)),
                        None => batches.push(vec![(index, *plan)]),
                    }
                    continue;
                }
                Ok(Step::Reuse(program)) => results.push((index, Ok(Built::Ready(program)))),
                Err(error) => results.push((index, Err(error))),
            }
            on_built();
        }
        // The longest sources start first, so that no core is left with one at the end.
        batches.sort_by_key(|batch| std::cmp::Reverse(batch[0].1.weight()));
        results.par_extend(batches.into_iter().par_bridge().flat_map_iter(|batch| {
            let (indices, plans): (Vec<_>, Vec<_>) = batch.into_iter().unzip();
            let built = match plans[0].cargo_target {
                Some(_) => self.build_with_cargo(&plans),
                None => plans.iter().map(|plan| self.compile_unless_cached(plan)).collect(),
            };
            indices.into_iter().zip(built).inspect(|_| on_built())
        }));
        results.sort_by_key(|(index, _)| *index);
        results.into_iter().map(|(_, built)| built).collect()
    }

    /// Builds on the calling thread.
    pub fn build(&self, request: &Request) -> Result<Built> {
        match self.plan_or_reuse(request)? {
            Step::Reuse(program) => Ok(Built::Ready(program)),
            Step::Compile(plan) if plan.cargo_target.is_none() => self.compile(&plan),
            Step::Compile(plan) => self.build_with_cargo(&[*plan]).remove(0),
        }
    }

    pub fn is_installed(language: &Language) -> bool {
        language.tools.iter().any(|name| which::which(name).is_ok())
    }

    /// The user's other files that `source` imports by name.
    pub fn imports(languages: &Languages, source: &Path) -> Vec<PathBuf> {
        let scanned = languages.of(source).and_then(|language| {
            Sources::scan(language, source, Search { guesses: false, ..Search::USUAL }).ok()
        });
        scanned.into_iter().flat_map(|sources| sources.0).skip(1).map(|file| file.path).collect()
    }

    /// A program in `language` that is known to be right, if its row has one.
    pub fn sample(&self, language: &Arc<Language>) -> Result<Option<Arc<Program>>> {
        let Some(request) = self.sample_request(language)? else { return Ok(None) };
        match self.build(&request)? {
            Built::Ready(program) => Ok(Some(program)),
            Built::Rejected(message) => Err(compile::broken_compiler(language, &message)),
        }
    }

    /// Changes whenever the compiler, its flags, the libraries that they name or its limits do.
    pub fn identity(&self, language: &Arc<Language>) -> Result<blake3::Hash> {
        let limits = format!("{:?} {}", self.config.build_time, self.config.build_memory);
        let key = Key::new("toolchain").with(self.tool(language)?.identity).text(limits);
        Ok(add_stamps(key, &Linked::by(language, &[]).files).digest())
    }

    pub fn version(&self, language: &Arc<Language>) -> Result<String> {
        Ok(self.tool(language)?.version.lines().next().unwrap_or_default().trim().into())
    }

    fn tool(&self, language: &Arc<Language>) -> Result<Arc<Tool>> {
        self.tools.get(&language.name, || self.find_tool(language).map(Arc::new))
    }

    fn plan_or_reuse<'a>(&self, request: &'a Request) -> Result<Step<'a>> {
        if let Some(executable) = &request.extras.prebuilt {
            return Ok(Step::Reuse(Program::prebuilt(request, executable)));
        }
        let name = || format!("cannot build {}", files::shown(&request.source));
        let mut plan = self
            .tool(&request.language)
            .and_then(|tool| Plan::new(request, tool))
            .with_context(name)?;
        if request.language.cargo && request.extras.bundle.is_none() && plan.fence().is_none() {
            self.look_for_cargo_target(&mut plan).with_context(name)?;
        }
        Ok(match self.cached(&plan) {
            Some(entry) => Step::Reuse(Program::new(&plan, entry)?),
            None => Step::Compile(Box::new(plan)),
        })
    }

    fn compile_unless_cached(&self, plan: &Plan) -> Result<Built> {
        self.cached(plan)
            .map_or_else(|| self.compile(plan), |entry| Program::new(plan, entry).map(Built::Ready))
    }

    fn cached(&self, plan: &Plan) -> Option<Entry> {
        self.cached_under(&plan.key).map(|(entry, _)| entry)
    }

    /// The files that the last such build read lead to the entry, if they are unchanged.
    fn cached_under(&self, key: &Key) -> Option<(Entry, Vec<Dependency>)> {
        let then: Vec<Dependency> = self.cache.note(key)?;
        let now: Vec<_> = then.iter().map(Dependency::refreshed).collect();
        let entry = self.cache.entry(&entry_key(key, &now))?;
        if now != then {
            self.cache.set_note(key, &now);
        }
        Some((entry, now))
    }

    /// Commits a finished build, which read the files `read` from `started` on.
    fn store(
        &self,
        plan: &Plan,
        draft: tempfile::TempDir,
        read: Vec<PathBuf>,
        started: std::time::SystemTime,
    ) -> Result<Built> {
        let read: Vec<_> = read.into_iter().map(Dependency::read).collect();
        let mut key = entry_key(&plan.key, &read);
        if read.iter().any(|file| file.changed_since(started)) {
            // Saved in mid-build: nobody knows which version this is, so it is used only now.
            key = key.text(draft.path());
        } else {
            self.cache.set_note(&plan.key, &read);
        }
        Ok(Built::Ready(Program::new(plan, self.cache.commit(&key, draft)?)?))
    }
}

enum Step<'a> {
    Reuse(Arc<Program>),
    Compile(Box<Plan<'a>>),
}

impl<'a> Plan<'a> {
    fn new(request: &'a Request, tool: Arc<Tool>) -> Result<Self> {
        let libraries = Libraries::of(request);
        let scan = |roots: &[PathBuf], forbidden: &[PathBuf]| {
            let is_allowed =
                &|path: &Path| !path.canonicalize().is_ok_and(|real| forbidden.contains(&real));
            let roots = &[roots, &libraries.own_folders].concat();
            Sources::scan(
                &request.language,
                &request.source,
                Search { roots, is_allowed, ..Search::USUAL },
            )
        };
        let sources = match &request.role {
            _ if request.extras.bundle.is_some() => Sources::of_bundle(request)?,
            Role::Helper { works_there: false, .. } => scan(&[], &[])?,
            Role::Solution { forbidden } => scan(&[], forbidden)?,
            Role::Untrusted(fence) => fence.sources(&request.language, &request.source)?,
            Role::Helper { folder, .. } => {
                // A helper may add any folder that it names to its search path.
                let mut roots = Vec::from_iter(scan(&[], &[])?.mentioned(folder));
                roots.retain(|path| path.is_dir() && path.starts_with(folder));
                roots.push(folder.clone());
                // What it prints is cached, so a change in the user's library must be seen.
                roots.extend_from_slice(&libraries.open_folders);
                scan(&roots, &[])?
            }
        };
        let linked = Linked::by(&request.language, &request.extras.flags);
        let mut key = sources.add_to(
            Key::new("dependencies")
                .with(tool.identity)
                .bytes([u8::from(request.sanitize)])
                .texts(&request.extras.flags)
                .texts(&request.extras.first_flags)
                .texts(linked.files.iter().chain(&linked.folders))
                .texts(&libraries.package_folders),
        );
        if let Role::Untrusted(_) = request.role {
            // Any other build may hold what this one must not read.
            key = key.text("untrusted").texts(crate::sandbox::confinement_gap());
        }
        Ok(Self { request, tool, sources, linked, libraries, key, cargo_target: None })
    }

    fn fence(&self) -> Option<&Fence> {
        if let Role::Untrusted(fence) = &self.request.role { Some(fence) } else { None }
    }

    /// Cargo builds a package's programs faster together, and twins need only one build.
    fn goes_with(&self, other: &Self) -> bool {
        match (&self.cargo_target, &other.cargo_target) {
            (Some(own), Some(target)) => {
                own.manifest == target.manifest && self.request.sanitize == other.request.sanitize
            }
            _ => self.key.digest() == other.key.digest(),
        }
    }

    fn has_testlib(&self) -> bool {
        memchr::memmem::find(&self.sources.main().content, b"testlib.h").is_some()
    }

    /// A guess at how long the build takes.
    fn weight(&self) -> usize {
        let length: usize = self.sources.0.iter().map(|file| file.content.len()).sum();
        if self.has_testlib() || self.cargo_target.is_some() { usize::MAX } else { length }
    }
}

/// For files that are too large to read on every run.
fn add_stamps<'a>(key: Key, paths: impl IntoIterator<Item = &'a PathBuf>) -> Key {
    key.texts(paths.into_iter().map(|path| format!("{:?}", Stamp::of(path))))
}

fn entry_key(key: &Key, read: &[Dependency]) -> Key {
    Dependency::add_all(read, Key::new("builds").with(key.digest()))
}
