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
use notify::event::{AccessKind, AccessMode, ModifyKind};
use notify::{EventKind, RecursiveMode, Watcher as _};
use parking_lot::Mutex;
use walkdir::WalkDir;

use crate::base::cancel::Cancel;
use crate::base::files;
use crate::formats;
use crate::problem::{Problem, Solution, Test};
use crate::toolchain::{self, Languages};

/// One save causes several events. The save is over when no event comes for this long.
const QUIET: Duration = Duration::from_millis(40);
const MOST_FOLDERS: usize = 200;
const TEST_EXTENSIONS: [&str; 5] = ["in", "out", "ans", "a", "txt"];

/// Watches the files of a run, for `judge run --watch`.
pub struct Watcher {
    events: Mutex<Receiver<notify::Result<notify::Event>>>,
    watched: Mutex<WatchList>,
    reports: Vec<PathBuf>,
}

struct WatchList {
    folders: notify::RecommendedWatcher,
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
        let mut watched = WatchList { folders, files: HashSet::new(), extensions: Vec::new() };
        for path in named.flat_map(|path| files::absolute(path)) {
            watched.add(files::folder_of(&path));
        }
        let reports = reports.flat_map(files::absolute).collect();
        Ok(Self { events: Mutex::new(events), watched: Mutex::new(watched), reports })
    }

    /// Watches every source in `place`, or up to two folders below. Used before the problem is
    /// loaded.
    pub fn follow_folder(&self, place: &Path, languages: &Languages) {
        let mut watched = self.watched.lock();
        watched.extensions =
            languages.all().iter().flat_map(|language| language.extensions.clone()).collect();
        let walk = WalkDir::new(place.canonicalize().unwrap_or_default()).max_depth(2).into_iter();
        let is_wanted = |found: &walkdir::DirEntry| {
            found.depth() == 0
                || found.file_type().is_dir() && !files::is_ignored_name(found.file_name())
        };
        for found in walk.filter_entry(is_wanted).flatten().take(MOST_FOLDERS) {
            watched.add(found.path());
        }
    }

    /// Watches the files that the run depends on, and new files that could become part of the run.
    pub fn follow(
        &self,
        problem: &Problem,
        solutions: &[Solution],
        takes_new_solutions: bool,
        languages: &Languages,
    ) {
        let helpers =
            problem.helpers().into_iter().map(|(_, source)| source).chain(&problem.reference);
        let programs = solutions.iter().map(|solution| &solution.source).chain(helpers);
        let mut known = HashSet::new();
        for source in programs {
            known.extend(files::files_under(source).unwrap_or_default());
            known.extend(toolchain::imported_files(languages, source));
            known.extend(source.canonicalize());
        }
        known.extend(problem.tests.iter().flat_map(Test::files).map(PathBuf::from));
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
            if let Ok(Ok(event)) = events.recv_timeout(QUIET / 2) {
                let is_save = matches!(
                    event.kind,
                    EventKind::Access(AccessKind::Close(AccessMode::Write))
                        | EventKind::Create(_)
                        | EventKind::Remove(_)
                        | EventKind::Modify(ModifyKind::Data(_) | ModifyKind::Name(_))
                );
                if is_save
                    && let Some(path) = event.paths.into_iter().find(|path| self.matters(path))
                {
                    (changed, last_event) = (Some(path), Instant::now());
                }
            }
            if let Some(path) = changed.take_if(|_| last_event.elapsed() >= QUIET) {
                return Ok(path);
            }
        }
    }

    fn matters(&self, path: &Path) -> bool {
        if path.file_name().is_none_or(files::is_ignored_name)
            || self.reports.iter().any(|report| report == path)
            || is_own_output(path)
        {
            return false;
        }
        let watched = self.watched.lock();

        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_among_tests =
            path.iter().rev().take(2).any(|name| name == "tests" || name == "samples")
                && path.is_dir();
        let may_be_test = TEST_EXTENSIONS.contains(&&*extension) && !path.ends_with("a.out");
        watched.files.contains(path)
            || may_be_test
            || watched.extensions.contains(&extension)
            || formats::is_package_file(path)
            || is_among_tests
    }
}

impl WatchList {
    /// Ignores errors, because the run itself reports a missing folder.
    fn add(&mut self, folder: &Path) {
        let _ = self.folders.watch(folder, RecursiveMode::NonRecursive);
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
