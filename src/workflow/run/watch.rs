//! Notices when a file that a run depends on is saved.
//!
//! Folders are watched rather than files, since many editors save by renaming a new file.

use std::collections::HashSet;
use std::fs::{self, Metadata};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use indexmap::IndexSet;
use notify::event::{AccessKind, AccessMode, ModifyKind};
use notify::{EventKind, RecursiveMode, Watcher as _};
use parking_lot::Mutex;
use walkdir::WalkDir;

use super::polled::PolledFolders;
use crate::base::cancel::Cancel;
use crate::base::files;
use crate::engine::{BuildTask, Engine};
use crate::formats::{self, contest};
use crate::problem::Test;
use crate::sandbox;
use crate::toolchain::project::{self, Scope};
use crate::toolchain::{self, Config, Languages, Reach, Role, preferences};
use crate::workflow::subject::Words;

/// One save causes several events. The save is over when no event comes for this long.
const QUIET: Duration = Duration::from_millis(40);
const MOST_FOLDERS: usize = 200;

/// Watches the files of a run, for `judge run --watch`.
pub struct Watcher {
    events: Mutex<Receiver<notify::Result<notify::Event>>>,
    watched: Mutex<WatchList>,
    reports: Vec<PathBuf>,
}

struct WatchList {
    folders: notify::RecommendedWatcher,
    polled: PolledFolders,
    files: HashSet<PathBuf>,
    /// A change to any file with one of these extensions starts a run, even if the file is new.
    extensions: Vec<String>,
}

impl Watcher {
    /// `reports` are files that each run writes.
    pub fn new<'p>(
        named: impl Iterator<Item = &'p PathBuf>,
        reports: impl Iterator<Item = &'p Path>,
    ) -> Result<Self> {
        let (sender, events) = mpsc::channel();
        let folders = notify::recommended_watcher(sender)
            .context("cannot watch files; raise fs.inotify.max_user_instances")?;
        let mut watched = WatchList {
            folders,
            polled: PolledFolders::default(),
            files: HashSet::new(),
            extensions: Vec::new(),
        };
        for path in named.flat_map(|path| files::absolute(path)) {
            watched.add(files::folder_of(&path));
        }
        let reports = reports.flat_map(files::absolute).collect();
        Ok(Self { events: Mutex::new(events), watched: Mutex::new(watched), reports })
    }

    /// Watches every source and test in the folders that `words` may mean, and up to two folders
    /// below them. Used before the problems are loaded, which may fail.
    pub fn follow_folders(&self, words: Words, languages: &Languages) {
        let mut watched = self.watched.lock();
        watched.extensions =
            languages.all().iter().flat_map(|language| language.extensions.clone()).collect();
        let sources =
            Vec::from_iter(words.solutions.iter().flat_map(|typed| files::absolute(typed)));
        let homes = sources
            .iter()
            .filter(|_| words.problem.is_none())
            .flat_map(|source| contest::homes(source));
        let is_wanted = |found: &walkdir::DirEntry| {
            let is_visible = !files::is_ignored_name(found.file_name());
            found.depth() == 0
                || found.file_type().is_dir()
                    && (is_visible || contest::may_hold_a_test(found.path()))
        };
        for place in homes.chain(words.place()) {
            let walk = WalkDir::new(place).max_depth(2).into_iter().filter_entry(is_wanted);
            walk.flatten().take(MOST_FOLDERS).for_each(|found| watched.add(found.path()));
        }
        let preferences =
            sources.iter().flat_map(|source| preferences::nearest_file(files::folder_of(source)));
        preferences.for_each(|path| watched.add(files::folder_of(&path)));
    }

    /// Watches the files that the run depends on, and new files that could become part of the run.
    pub fn follow(&self, engine: &Engine, tasks: &[BuildTask], takes_new_solutions: bool) {
        let mut known = HashSet::new();
        for BuildTask { problem, solutions, options, .. } in tasks {
            let helpers =
                problem.helpers().into_iter().map(|(_, source)| source).chain(&problem.reference);
            for source in solutions.iter().map(|solution| &solution.source).chain(helpers) {
                known.extend(files::files_under(source).unwrap_or_default());
                known.extend(toolchain::imported_files(engine.languages(), source));
                known.extend(
                    library_headers(&engine.toolchain.config, source, &options.compile_flags)
                        .into_iter()
                        .flatten(),
                );
                known.extend(preferences::nearest_file(files::folder_of(source)));
                known.extend(source.canonicalize());
                known.extend(companions(source, engine.languages()).into_iter().flatten());
            }
            known.extend(problem.tests.iter().flat_map(Test::files).map(PathBuf::from));
            known.extend(problem.rules.tool_files.iter().cloned());
            let setup = &problem.rules.default_setup;
            known.extend(
                setup.provided.iter().chain(setup.data.iter().map(|file| &file.path)).cloned(),
            );
        }
        known.retain(|path| !path.starts_with(engine.cache.folder()));
        let mut watched = self.watched.lock();
        for folder in HashSet::<&Path>::from_iter(known.iter().map(|path| files::folder_of(path))) {
            watched.add(folder);
        }
        watched.files = known;
        if !takes_new_solutions {
            watched.extensions.clear();
        }
    }

    /// Starts `run`, and returns at the next change. If `run` has not finished by then, it is
    /// cancelled.
    pub fn until_change<T: Send>(
        &self,
        cancel: &Cancel,
        run: impl FnOnce(&Arc<Cancel>) -> T + Send,
    ) -> Result<(T, PathBuf)> {
        let own_cancel = Arc::new(Cancel::new()?);
        std::thread::scope(|scope| {
            let running = scope.spawn(|| run(&own_cancel));
            let changed = self.next_change(cancel);
            own_cancel.raise();
            Ok((running.join().map_err(|_| anyhow!("a run failed unexpectedly"))?, changed?))
        })
    }

    fn next_change(&self, cancel: &Cancel) -> Result<PathBuf> {
        let events = self.events.lock();
        let (mut changed, mut last_event) = (None, Instant::now());
        loop {
            cancel.check()?;
            let mut saved = self.watched.lock().polled.changes();
            if let Ok(Ok(event)) = events.recv_timeout(QUIET / 2) {
                let is_save = matches!(
                    event.kind,
                    EventKind::Access(AccessKind::Close(AccessMode::Write))
                        | EventKind::Create(_)
                        | EventKind::Remove(_)
                        | EventKind::Modify(ModifyKind::Data(_) | ModifyKind::Name(_))
                );
                saved.extend(event.paths.into_iter().filter(|_| is_save));
            }
            if let Some(path) = saved.into_iter().find(|path| self.matters(path)) {
                (changed, last_event) = (Some(path), Instant::now());
            }
            if let Some(path) = changed.take_if(|_| last_event.elapsed() >= QUIET) {
                return Ok(path);
            }
        }
    }

    fn matters(&self, path: &Path) -> bool {
        if self.reports.iter().any(|report| report == path) || is_own_output(path) {
            return false;
        }
        if path.file_name().is_none_or(files::is_ignored_name) {
            return contest::may_hold_a_test(path);
        }
        let watched = self.watched.lock();
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_among_tests = contest::may_hold_a_test(files::folder_of(path)) && path.is_dir();
        !path.ends_with("a.out") && (extension == "txt" || contest::may_hold_a_test(path))
            || watched.files.contains(path)
            || watched.extensions.contains(&extension)
            || formats::is_package_file(path)
            || path.ends_with(preferences::FILE_NAME)
            || is_among_tests
    }
}

/// The files that `source` would be built with, if it needed more than its imports.
fn companions(source: &Path, languages: &Languages) -> Option<Vec<PathBuf>> {
    let role = Role::Solution { forbidden: Vec::new() };
    let gathered = project::gather(
        source,
        languages.of(source)?,
        &Scope::new(source, &role),
        &[],
        Reach::Whole,
    );
    Some(gathered.ok()?.own.into_iter().map(|file| file.path).collect())
}

/// The user's headers that `source` reaches through `-I`.
fn library_headers(config: &Config, source: &Path, typed: &[String]) -> Option<IndexSet<PathBuf>> {
    let language = config.languages.of(source).filter(|language| language.has_headers())?;
    let flags = [config.own_flags(source, language).ok()?, Config::typed_flags(typed, language)];
    Some(toolchain::bundle(source, &flags.concat()).ok()?.files)
}

impl WatchList {
    /// Ignores errors, because the run itself reports a missing folder.
    fn add(&mut self, folder: &Path) {
        if sandbox::is_on_shared_drive(folder) {
            self.polled.add(folder);
        } else {
            let _ = self.folders.watch(folder, RecursiveMode::NonRecursive);
        }
    }
}

/// Whether `path` is the judge's own stdout or stderr. Without this check, each run of `judge run
/// --watch >log.txt` would start the next.
fn is_own_output(path: &Path) -> bool {
    let identity = |found: Metadata| (found.dev(), found.ino());
    let own = fs::metadata(path).map(identity).ok();
    let is_same = |stream| fs::metadata(stream).map(identity).ok() == own;
    own.is_some() && (is_same("/dev/stdout") || is_same("/dev/stderr"))
}
