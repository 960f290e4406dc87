//! A built program, and how to start it.

use std::cell::OnceCell;
use std::ffi::{OsStr, OsString};
use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use indexmap::IndexSet;
use walkdir::WalkDir;

use super::language::{Pattern, SCRIPTS};
use super::layout::{EXECUTABLE, FALLBACK, Layout, WARNINGS};
use super::plan::{Plan, add_stamps};
use super::request::{AssembledSources, DataFile};
use super::template::Values;
use super::{BuildSettings, Language, Request, imports};
use crate::base::data::Data;
use crate::base::units::MIB;
use crate::base::{files, text};
use crate::cache::{Entry, Key};
use crate::sandbox::{self, Job, Limits, Outcome};

/// A program that is ready to run.
pub struct Program {
    pub language: Arc<Language>,
    /// A hash that changes whenever the program's output might change.
    pub digest: blake3::Hash,
    pub sanitized: bool,
    /// The size of the stack, if the linker set it. The kernel's limit then does not apply.
    pub linked_stack: Option<u64>,
    /// The fallback's flags, if the program did not compile with the usual ones.
    pub(super) fallback: Option<String>,
    /// The file that holds the compiler's warnings, if there were any.
    warnings: Option<PathBuf>,
    layout: Layout,
    values: Values,
    /// The problem's folder, for a helper.
    home: Option<PathBuf>,
    works_at_home: bool,
    assembled: Option<Arc<AssembledSources>>,
    /// The files for the working folder, each with its permissions.
    data: Vec<(DataFile, u32)>,
    tool_files: Vec<PathBuf>,
    /// The variables that the program inherits from the user's environment.
    variables: Vec<(OsString, OsString)>,
    /// The program's sources and, for a helper, the data files that the sources name.
    own_files: Vec<PathBuf>,
    /// A temporary build is deleted when this is dropped.
    _entry: Option<Entry>,
}

/// What another machine needs in order to run a helper.
pub struct ProgramFiles {
    /// The program's main file, or its folder.
    pub source: PathBuf,
    pub setup: BuildSettings,
    /// The files and folders to send.
    pub files: Vec<PathBuf>,
}

impl Program {
    pub fn new(plan: &Plan, entry: Entry) -> Result<Arc<Self>> {
        let language = Arc::clone(&plan.request.language);
        let layout = Layout::new(plan, &entry.folder);
        let mut values = layout.add_to(plan.tool.values.clone());
        // Hash the executable if there is one: an edit that leaves it the same cannot change the
        // output.
        let mut digest =
            Key::new("program").with(entry.digest_of(EXECUTABLE).unwrap_or(plan.key.digest()));
        let (home, works_at_home) = plan.request.role.home();
        let mut own_files = Vec::from_iter(plan.sources.0.iter().map(|file| file.path.clone()));
        if let Some(folder) = home.as_ref().filter(|_| works_at_home) {
            // An assembled helper imports its parts from the copies.
            if plan.request.extras.assembled.is_none() {
                values = values.with("source", &plan.request.source);
            }
            let mut mentioned = plan.sources.mentioned(folder);
            mentioned.retain(|path| path.starts_with(folder) && path != folder);
            digest = add_contents(digest, &mentioned)?;
            own_files.extend(mentioned);
        }
        let (extras, assembled) = (&plan.request.extras, plan.request.extras.assembled.clone());
        digest = digest.texts(assembled.iter().map(|assembled| &assembled.folder));
        let mut tool_files =
            if language.makes_executables() { Vec::new() } else { plan.tool.reads.clone() };
        tool_files.extend(plan.libraries.readable().chain(plan.linked.shared_libraries()).cloned());
        digest = add_stamps(digest, plan.linked.shared_libraries());
        let has_modules = plan.sources.0.len() > 1 && !language.builds_in_place();
        let imports = if has_modules { python_imports(&layout.copies())? } else { String::new() };
        values = values.with("python_imports", imports);
        let fallback = entry
            .digest_of(FALLBACK)
            .and_then(|_| fs::read_to_string(entry.folder.join(FALLBACK)).ok());
        let warnings = entry.digest_of(WARNINGS).map(|_| entry.folder.join(WARNINGS));
        let sanitized = plan.is_sanitized();
        // `platforms.toml` sets this size. Cargo does not get those flags.
        let is_linked_here = language.makes_executables() && plan.cargo_target.is_none();
        let linked_stack = (cfg!(target_os = "macos") && is_linked_here).then_some(512 * MIB);
        Ok(Arc::new(Self {
            language,
            digest: digest.digest(),
            sanitized,
            linked_stack,
            fallback,
            warnings,
            variables: plan.libraries.variables.clone(),
            layout,
            values,
            home,
            works_at_home,
            assembled,
            data: Vec::from_iter(extras.all_data().map(|file| {
                (file.clone(), if extras.data.contains(file) { 0o444 } else { 0o644 })
            })),
            tool_files,
            own_files,
            _entry: Some(entry),
        }))
    }

    /// Wraps an external command, which needs no build. Also returns a request that describes it.
    pub fn outside(command: &[OsString]) -> (Request, Arc<Self>) {
        let language = Arc::new(Language { run: vec!["{command}".into()], ..Language::default() });
        let request = Request::plain(command[0].clone().into(), language);
        let values = Values::default().with_words("command", command);
        let program = Self::unbuilt(&request, &request.source, values);
        (request, program)
    }

    pub fn prebuilt(request: &Request, executable: &Path) -> Arc<Self> {
        Self::unbuilt(request, executable, Values::default().with("program", executable))
    }

    fn unbuilt(request: &Request, executable: &Path, values: Values) -> Arc<Self> {
        let (home, works_at_home) = request.role.home();
        Arc::new(Self {
            language: Arc::clone(&request.language),
            digest: Key::new("program").text(executable).digest(),
            sanitized: false,
            linked_stack: None,
            fallback: None,
            warnings: None,
            variables: Vec::new(),
            layout: Layout::in_place(files::folder_of(executable), &request.source),
            values,
            home,
            works_at_home,
            assembled: request.extras.assembled.clone(),
            data: Vec::new(),
            tool_files: Vec::new(),
            own_files: Vec::new(),
            _entry: None,
        })
    }

    /// The files that another machine needs. A compiled helper is sent as an executable, because
    /// building it may need a whole workspace.
    pub fn files_to_run(&self) -> ProgramFiles {
        let main = &self.layout.original;
        let folder = self.assembled.as_ref().map(|assembled| &assembled.folder);
        let entry = folder
            .and_then(|folder| main.strip_prefix(folder).ok())
            .filter(|_| self.language.name != SCRIPTS);
        let setup = BuildSettings {
            language: Some(self.language.name.clone()),
            entry: entry.map(|entry| entry.to_string_lossy().into()),
            prebuilt: self.language.makes_executables().then(|| self.executable()),
            ..BuildSettings::default()
        };
        let files = self.own_files.iter().chain(&setup.prebuilt).cloned().collect();
        ProgramFiles { source: folder.unwrap_or(main).clone(), setup, files }
    }

    /// A note to print after the program's name, if the program needed a fallback to compile.
    pub fn fallback_note(&self) -> Option<String> {
        let standard = self.fallback.as_ref()?.split(' ').next()?;
        let flags = if standard.is_empty() { "the default flags" } else { standard };
        Some(format!("did not compile at first, so it was built with {flags}"))
    }

    /// The compiler's warnings that may explain a wrong answer or a crash, escaped.
    pub fn telling_warnings(&self) -> Vec<String> {
        let said = self.warnings.iter().flat_map(fs::read_to_string).collect::<String>();
        let shown =
            said.lines().filter(|line| Pattern::any_matches(&self.language.warnings.shown, line));
        let tidy = shown.map(|line| text::cut(&text::escape(files::shorten_paths(line)), 200));
        IndexSet::<_>::from_iter(tidy).into_iter().collect()
    }

    /// The placeholders of the program's commands.
    pub(super) fn values(&self) -> &Values {
        &self.values
    }

    /// Copies the program's data files into `scratch`, and returns the disk space used.
    pub fn copy_in(&self, scratch: &Path) -> Result<u64> {
        let mut room = self.assembled.as_ref().map_or(Ok(0), |assembled| {
            files::copy_files(&assembled.data, &assembled.folder, scratch)
        })?;
        for (file, mode) in &self.data {
            let copy = scratch.join(&file.name);
            let write = || {
                fs::create_dir_all(files::folder_of(&copy))?;
                let size = fs::copy(&file.path, &copy)?;
                fs::set_permissions(&copy, Permissions::from_mode(*mode)).map(|()| size)
            };
            room += write().with_context(|| format!("cannot copy {}", files::shown(&file.path)))?
                + 8192;
        }
        Ok(room)
    }

    /// The paths that the program may read. A solution cannot read the `secret` folders, even when
    /// they are inside a system or toolchain folder.
    pub fn readable(&self, secret: &[PathBuf]) -> Vec<OsString> {
        let libraries = std::env::var_os("LD_LIBRARY_PATH").unwrap_or_default();
        let shared =
            sandbox::SYSTEM_PATHS.iter().map(PathBuf::from).chain(self.tool_files.iter().cloned());
        let shared =
            shared.chain(std::env::split_paths(&libraries).filter(|path| path.is_absolute()));
        let mut readable: Vec<PathBuf> = match &self.home {
            Some(home) => shared
                .chain([home.clone(), files::folder_of(&self.layout.original).into()])
                .collect(),
            None => shared.flat_map(|root| sandbox::paths_except(&root, secret)).collect(),
        };
        readable.push(self.layout.folder.clone());
        readable.sort();
        readable.dedup_by(|inner, outer| self.home.is_none() && inner.starts_with(outer));
        readable.into_iter().map(Into::into).collect()
    }

    pub fn job(
        &self,
        arguments: &[impl AsRef<OsStr>],
        limits: Limits,
        scratch: &Path,
        readable: Vec<OsString>,
    ) -> Job {
        let values = self.values_under(limits, scratch);
        let mut command = values.command(&self.language.run);
        if let Some(first) = command.first_mut().filter(|first| Path::new(first).is_relative()) {
            *first = which::which(&*first).map_or(first.clone(), Into::into);
        }
        command.extend(arguments.iter().map(|word| word.as_ref().into()));

        let own_env = self.language.env.iter();
        let mut env =
            Vec::from_iter(own_env.map(|(name, value)| (OsString::from(name), values.word(value))));
        env.retain(|(name, _)| self.variables.iter().all(|(inherited, _)| inherited != name));
        env.extend_from_slice(&self.variables);
        let fixed = [("PATH", sandbox::PROGRAM_PATH), ("LANG", "C.UTF-8"), ("ONLINE_JUDGE", "1")];
        env.extend(fixed.map(|(name, value)| (name.into(), value.into())));
        // HackerRank's starter code writes its output to the file that this names.
        env.push(("OUTPUT_PATH".into(), "/dev/stdout".into()));
        env.extend(["HOME", "TMPDIR"].map(|name| (name.into(), scratch.into())));
        let libraries = std::env::var_os("LD_LIBRARY_PATH");
        env.extend(libraries.map(|value| ("LD_LIBRARY_PATH".into(), value)));
        if self.sanitized {
            // Turn off the leak checker: it needs a second process, and solutions may leak memory.
            let options = "detect_leaks=0:handle_abort=1:handle_sigill=1:print_legend=0";
            env.push(("ASAN_OPTIONS".into(), options.into()));
            env.push(("UBSAN_OPTIONS".into(), "print_stacktrace=1".into()));
        }
        let folder = self.home.clone().filter(|_| self.works_at_home).map(Into::into);
        Job { command, env, folder, readable, limits }
    }

    fn values_under(&self, limits: Limits, scratch: &Path) -> Values {
        let mib = limits.memory / MIB;
        self.values
            .clone()
            .with("scratch", scratch)
            // Runtimes refuse to start with less heap, or with more stack.
            .with("heap_mib", mib.max(32).to_string())
            .with("stack_mib", mib.clamp(1, 1024).to_string())
    }

    /// The command that starts a server for the program, if its language has one. A server that does
    /// not fork also has a script, to be given on stdin.
    pub fn server(&self, limits: Limits, scratch: &Path) -> Option<(Vec<OsString>, Option<Data>)> {
        let Language { fork, serve, .. } = &*self.language;
        let values = self.values_under(limits, scratch);
        if !fork.is_empty() {
            let mut script = values.word("{python_imports}");
            script.push(include_str!("fork_server.py"));
            return Some((values.with("python_fork_server", script).command(fork), None));
        }
        let script = match self.language.family() {
            "java" => include_str!("JavaServer.java"),
            "javascript" => include_str!("node_server.cjs"),
            _ => return None,
        };
        let script = Data::Memory(script.as_bytes().into());
        (!serve.is_empty()).then(|| (values.command(serve), Some(script)))
    }

    /// Whether the runtime reported that it ran out of memory, which can happen below the limit.
    pub fn ran_out_of_memory(&self, outcome: &Outcome) -> bool {
        let stderr = String::from_utf8_lossy(&outcome.stderr_tail);
        Pattern::any_matches(&self.language.out_of_memory, &stderr)
    }

    /// Whether stderr shows an uncaught error. The exit code then has no special meaning.
    pub fn crashed(&self, outcome: &Outcome) -> bool {
        let said =
            |bytes| Pattern::any_matches(&self.language.crash, &String::from_utf8_lossy(bytes));
        // The loader exits with 1 when a program was built for a newer C library.
        let did_not_start = memchr::memmem::find(&outcome.stderr_head, b"version `GLIBC").is_some();
        !outcome.succeeded()
            && (did_not_start || said(&outcome.stderr_head) || said(&outcome.stderr_tail))
    }

    /// Whether a thread died of an uncaught error, after which a program may still exit with 0.
    pub fn thread_crashed(&self, outcome: &Outcome) -> bool {
        let patterns = &self.language.thread_crash;
        let said = |bytes: &[u8]| {
            !bytes.is_empty() && Pattern::any_matches(patterns, &String::from_utf8_lossy(bytes))
        };
        said(&outcome.stderr_head) || said(&outcome.stderr_tail)
    }

    /// Advice on an error that stderr shows, if its language has any.
    pub fn hint(&self, outcome: &Outcome) -> Option<&str> {
        let stderr = Some(&outcome.stderr_tail).filter(|stderr| !stderr.is_empty())?;
        self.language.hint_for(&String::from_utf8_lossy(stderr))
    }

    /// The package's file, if any, that needs to start processes in order to run this solution.
    pub fn forking_driver(&self) -> Option<&Path> {
        let script = Some(&*self.layout.original).filter(|_| self.language.name == SCRIPTS);
        self.assembled.as_ref()?.forking_driver.as_deref().or(script)
    }

    /// The first data file that the main source names, skipping names that the compiler removed.
    pub fn named_data_file(&self) -> Option<String> {
        let source = fs::read(&self.layout.original).ok()?;
        let source = String::from_utf8_lossy(&source);
        let is_data = |name: &&str| {
            let (stem, extension) = name.rsplit_once('.').unwrap_or_default();
            !stem.is_empty() && ["txt", "in", "inp", "dat"].contains(&&*extension.to_lowercase())
        };
        let executable = OnceCell::new();
        let is_kept = |name: &&str| {
            let Ok(bytes) = executable.get_or_init(|| fs::read(self.executable())) else {
                return true;
            };
            memchr::memmem::find(bytes, name.as_bytes()).is_some()
        };
        imports::quoted(&source).filter(is_data).find(is_kept).map(Into::into)
    }

    pub fn executable(&self) -> PathBuf {
        self.layout.folder.join(EXECUTABLE)
    }

    /// Rewrites stderr to show the user's own paths, and drops the lines that are about the judge.
    pub fn tidy_stderr(&self, stderr: &[u8]) -> Vec<u8> {
        let mut tidy = Vec::new();
        for line in stderr.split_inclusive(|&byte| byte == b'\n') {
            match std::str::from_utf8(line) {
                Ok(line) if Pattern::any_matches(&self.language.noise, line.trim_end()) => {}
                Ok(line) if line.contains('/') => {
                    tidy.extend(self.layout.with_users_paths(line).bytes())
                }
                _ => tidy.extend(line),
            }
        }
        tidy
    }
}

/// A line of Python that sets up the imports of a program of several files.
fn python_imports(copies: &Path) -> Result<String> {
    // A JSON string is also a valid Python string.
    let code = serde_json::to_string(include_str!("python_imports.py"))?;
    let copies = serde_json::to_string(&copies.to_string_lossy())?;
    Ok(format!("exec({code}, {{'copies': {copies}}})\n"))
}

/// Adds to `key` the files at `paths`, and those up to three levels below.
pub fn add_contents<'a>(mut key: Key, paths: impl IntoIterator<Item = &'a PathBuf>) -> Result<Key> {
    for path in paths {
        let walk = WalkDir::new(path).max_depth(3).follow_links(true).sort_by_file_name();
        let entries = walk.into_iter().flatten().take(2000);
        for file in entries.filter(|entry| entry.file_type().is_file()) {
            key = key.text(file.path()).with(Data::Written(file.into_path()).digest()?);
        }
    }
    Ok(key)
}

/// The result of a build: a program, or a compile error.
#[derive(Clone)]
pub enum Built {
    Ready(Arc<Program>),
    /// The source does not compile. Holds the compiler's message.
    Rejected(String),
}
