//! A built program, and how to start it.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use walkdir::WalkDir;

use super::bundle::Bundle;
use super::language::{Language, Pattern};
use super::template::Values;
use super::{Plan, Request, Role, classes};
use crate::base::data::Data;
use crate::base::files;
use crate::base::units::MIB;
use crate::cache::{Entry, Key};
use crate::sandbox::{self, Job, Limits, Outcome};

pub const EXECUTABLE: &str = "program";

/// Where a program's files lie in its build folder.
pub struct Layout {
    pub folder: PathBuf,
    /// The main file as the compiler sees it.
    pub source: PathBuf,
    original: PathBuf,
    class: String,
    others: Vec<PathBuf>,
}

impl Layout {
    pub(super) fn new(plan: &Plan, folder: &Path) -> Self {
        let (language, original) = (&plan.request.language, &plan.request.source);
        let mut layout = Self {
            folder: folder.into(),
            source: original.clone(),
            original: original.clone(),
            class: String::new(),
            others: plan
                .request
                .extras
                .bundle
                .iter()
                .flat_map(|bundle| bundle.others.clone())
                .collect(),
        };
        if !language.builds_in_place() {
            layout.use_copies();
            layout
                .source
                .set_extension(original.extension().unwrap_or_default().to_ascii_lowercase());
        }
        if let Some(name) = &language.file_name {
            layout.source.set_file_name(name);
        }
        if language.named_after_class {
            let classes = classes::find(&String::from_utf8_lossy(&plan.sources.main().as_utf8()));
            let extension = language.extensions.first().map_or("java", |extension| extension);
            layout.source.set_file_name(format!(
                "{}.{extension}",
                classes.public.as_deref().unwrap_or("Main")
            ));
            layout.class = classes.entry;
        }
        layout
    }

    pub fn use_copies(&mut self) {
        self.others = self.others.iter().map(|path| self.copy_of(path)).collect();
        self.source = self.copy_of(&self.source);
    }

    /// Copies keep their whole path, so relative imports work and messages can be put right.
    pub fn copy_of(&self, path: &Path) -> PathBuf {
        self.copies().join(path.strip_prefix("/").unwrap_or(path))
    }

    pub fn copies(&self) -> PathBuf {
        self.folder.join("sources")
    }

    pub fn add_to(&self, values: Values) -> Values {
        values
            .with("build", &self.folder)
            .with("copies", self.copies())
            .with("program", self.folder.join(EXECUTABLE))
            .with("source", &self.source)
            .with("folder", files::folder_of(&self.source))
            .with("class", &self.class)
            .with_words("others", &self.others)
    }

    /// Names the user's files in `message`, instead of their copies.
    pub fn in_users_terms(&self, message: &str) -> String {
        let message =
            message.replace(&*self.source.to_string_lossy(), &self.original.to_string_lossy());
        files::shorten_paths(&message.replace(&*self.copies().to_string_lossy(), ""))
    }
}

pub struct Program {
    pub language: Arc<Language>,
    /// Changes whenever what the program prints might.
    pub digest: blake3::Hash,
    pub sanitized: bool,
    layout: Layout,
    values: Values,
    /// The problem's folder, for a helper.
    home: Option<PathBuf>,
    works_at_home: bool,
    bundle: Option<Arc<Bundle>>,
    tool_files: Vec<PathBuf>,
}

impl Program {
    pub(super) fn new(plan: &Plan, entry: Entry) -> Result<Arc<Self>> {
        let language = Arc::clone(&plan.request.language);
        let layout = Layout::new(plan, &entry.folder);
        let mut values = layout.add_to(plan.tool.values.clone());
        // An edit that leaves the executable as it was changes nothing that it prints.
        let mut digest =
            Key::new("program").with(entry.digest_of(EXECUTABLE).unwrap_or(plan.key.digest()));
        let (mut home, mut works_at_home) = (None, false);
        if let Role::Helper { folder, works_there } = &plan.request.role {
            (home, works_at_home) = (Some(folder.clone()), *works_there);
            if works_at_home {
                values = values.with("source", &plan.request.source);
                let mentioned = plan.sources.mentioned(folder);
                digest = add_contents(
                    digest,
                    mentioned.iter().filter(|path| path.starts_with(folder) && *path != folder),
                )?;
            }
        }
        let bundle = plan.request.extras.bundle.clone();
        digest = digest.texts(bundle.iter().map(|bundle| &bundle.folder));
        let is_interpreted = language.run.first().is_none_or(|first| first != "{program}");
        let tool_files = if is_interpreted { plan.tool.reads.clone() } else { Vec::new() };
        let sanitized = plan.request.sanitize && !language.sanitize.is_empty();
        Ok(Arc::new(Self {
            language,
            digest: digest.digest(),
            sanitized,
            layout,
            values,
            home,
            works_at_home,
            bundle,
            tool_files,
        }))
    }

    /// A command that is run as it is, with the request that stands for it.
    pub fn outside(command: &[OsString]) -> (Request, Arc<Self>) {
        let language = Arc::new(Language { run: vec!["{command}".into()], ..Language::default() });
        let source = PathBuf::from(&command[0]);
        let layout = Layout {
            folder: source.clone(),
            source: source.clone(),
            original: source.clone(),
            class: String::new(),
            others: Vec::new(),
        };
        let program = Self {
            language: Arc::clone(&language),
            digest: Key::new("program").texts(command).digest(),
            sanitized: false,
            layout,
            values: Values::default().with_words("command", command),
            home: None,
            works_at_home: false,
            bundle: None,
            tool_files: Vec::new(),
        };
        let role = Role::Solution { forbidden: Vec::new() };
        (
            Request { source, language, role, sanitize: false, extras: Default::default() },
            Arc::new(program),
        )
    }

    /// Copies the data files that came with it into `scratch`, and gives the room that they take.
    pub fn furnish(&self, scratch: &Path) -> Result<u64> {
        self.bundle
            .as_ref()
            .map_or(Ok(0), |bundle| files::copy_files(&bundle.data, &bundle.folder, scratch))
    }

    /// What the program may read. The `secret` folders stay closed to a solution even
    /// where they lie inside a system or toolchain folder.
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
            None => shared.flat_map(|root| sandbox::without(&root, secret)).collect(),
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
        let mib = limits.memory / MIB;
        let values = self
            .values
            .clone()
            .with("scratch", scratch)
            // Runtimes refuse to start with less heap, or with more stack.
            .with("heap_mib", mib.max(32).to_string())
            .with("stack_mib", mib.clamp(1, 1024).to_string());
        let mut command = values.command(&self.language.run);
        if let Some(first) = command.first_mut().filter(|first| Path::new(first).is_relative()) {
            *first = which::which(&*first).map_or(first.clone(), Into::into);
        }
        command.extend(arguments.iter().map(|word| word.as_ref().into()));

        let mut env: Vec<(OsString, OsString)> = self
            .language
            .env
            .iter()
            .map(|(name, value)| (name.into(), values.word(value)))
            .collect();
        let fixed =
            [("PATH", "/usr/local/bin:/usr/bin:/bin"), ("LANG", "C.UTF-8"), ("ONLINE_JUDGE", "1")];
        env.extend(fixed.map(|(name, value)| (name.into(), value.into())));
        env.extend(["HOME", "TMPDIR"].map(|name| (name.into(), scratch.into())));
        env.extend(
            std::env::var_os("LD_LIBRARY_PATH").map(|value| ("LD_LIBRARY_PATH".into(), value)),
        );
        if self.sanitized {
            // The leak checker needs a second process, and a leak is no fault in a solution.
            env.push((
                "ASAN_OPTIONS".into(),
                "detect_leaks=0:handle_abort=1:handle_sigill=1:print_legend=0".into(),
            ));
            env.push(("UBSAN_OPTIONS".into(), "print_stacktrace=1".into()));
        }
        Job {
            command,
            env,
            folder: self.home.clone().filter(|_| self.works_at_home).map(Into::into),
            readable,
            limits,
        }
    }

    /// The command that starts a server to fork it from, if its language has one.
    pub fn fork_server(&self) -> Option<Vec<OsString>> {
        let values =
            || self.values.clone().with("python_fork_server", include_str!("fork_server.py"));
        (!self.language.fork.is_empty()).then(|| values().command(&self.language.fork))
    }

    /// Whether the runtime gave up for lack of memory before the limit itself was passed.
    pub fn ran_out_of_memory(&self, outcome: &Outcome) -> bool {
        Pattern::any_matches(
            &self.language.out_of_memory,
            &String::from_utf8_lossy(&outcome.stderr_tail),
        )
    }

    /// Whether stderr shows an uncaught error, whose exit code then says nothing.
    pub fn crashed(&self, outcome: &Outcome) -> bool {
        let said =
            |bytes| Pattern::any_matches(&self.language.crash, &String::from_utf8_lossy(bytes));
        !outcome.succeeded() && (said(&outcome.stderr_head) || said(&outcome.stderr_tail))
    }

    /// Stderr with the user's own paths, and without the lines that are about the judge.
    pub fn tidy_stderr(&self, stderr: &[u8]) -> Vec<u8> {
        let lines = stderr.split_inclusive(|&byte| byte == b'\n').map(|line| {
            match std::str::from_utf8(line) {
                Ok(line) if Pattern::any_matches(&self.language.noise, line.trim_end()) => {
                    Vec::new()
                }
                Ok(line) if line.contains('/') => self.layout.in_users_terms(line).into_bytes(),
                _ => line.to_vec(),
            }
        });
        lines.flatten().collect()
    }
}

/// Adds the files at or shortly below `paths`.
pub fn add_contents<'a>(mut key: Key, paths: impl IntoIterator<Item = &'a PathBuf>) -> Result<Key> {
    for path in paths {
        let walk = WalkDir::new(path).max_depth(3).follow_links(true).sort_by_file_name();
        for file in
            walk.into_iter().flatten().take(2000).filter(|found| found.file_type().is_file())
        {
            key = key.text(file.path()).with(Data::Written(file.into_path()).digest()?);
        }
    }
    Ok(key)
}
