//! Lists the files of one attempt of one student, with all archives unpacked.

use std::collections::{HashMap, VecDeque};
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use walkdir::WalkDir;

use super::students::{ClassFolder, Item};
use super::{names, unpack};
use crate::base::archive::{self, Allowance};
use crate::base::units::{MIB, show_size};
use crate::base::{files, text};
use crate::results::Status;
use crate::toolchain::AllowedSources;

/// What all the archives of one attempt may hold together.
const ARCHIVES: Allowance =
    Allowance { each: 16 * MIB, total: 64 * MIB, entries: 60_000, tar_size: 128 * MIB };
const LARGEST_ARCHIVE: u64 = 64 * MIB;
const MOST_ARCHIVES: usize = 16;
const DEEPEST_ARCHIVE: usize = 3;
const LONGEST_NAME: usize = 255;
const MOST_FILES: usize = 5000;

/// One file that a student handed in.
#[derive(Clone)]
pub struct SubmittedFile {
    pub path: PathBuf,
    /// The student's own folder, which holds the file.
    pub folder: PathBuf,
    /// The file's path among the submissions, as shown to the teacher.
    pub shown: String,
    /// Its path within the student's work. An archive counts as a folder, without its ending.
    pub inside: PathBuf,
    /// Why the file cannot be used, if it cannot.
    obstacle: Option<String>,
}

/// Why a submission was not judged.
#[derive(Clone)]
pub struct NotJudged {
    pub status: Status,
    /// Already escaped.
    pub reason: String,
}

impl SubmittedFile {
    pub fn allowed(&self) -> AllowedSources {
        AllowedSources { folder: self.folder.clone(), closed: Vec::new() }
    }

    /// Why the file cannot be judged, if it cannot.
    pub fn refusal(&self) -> Option<NotJudged> {
        let reason = text::escape(format!("{} {}", self.shown, self.obstacle.as_ref()?));
        Some(NotJudged { status: Status::Refused, reason })
    }
}

/// All the files of one attempt.
pub struct StudentFiles<'a> {
    class: &'a ClassFolder,
    pub files: Vec<SubmittedFile>,
    /// Set if there are more than `MOST_FILES` files. The rest are not listed.
    is_too_large: bool,
    /// The archives that are still to be unpacked, each with how many archives it is inside.
    archives: VecDeque<(SubmittedFile, usize)>,
}

impl<'a> StudentFiles<'a> {
    /// Lists the files of `items`. Loose files and the content of archives are copied into `work`,
    /// away from other students' files.
    pub fn gather(class: &'a ClassFolder, items: &[&Item], work: &Path) -> Result<Self> {
        let mut own =
            Self { class, files: Vec::new(), is_too_large: false, archives: VecDeque::new() };
        for (index, Item { path: item, label }) in items.iter().enumerate() {
            let shown = item.strip_prefix(&class.folder).unwrap_or(item).display().to_string();
            if item.is_dir() && !item.is_symlink() {
                own.add_folder(item, (&shown, "".as_ref()), 0, &class.damaged)?;
                continue;
            }
            let folder = work.join("loose");
            let name = label.file.clone().filter(|name| name.len() <= LONGEST_NAME);
            let name = name.map_or(item.file_name().unwrap_or_default().to_owned(), Into::into);
            if names::is_machine_made(&name) {
                continue;
            }
            let mut path = folder.join(&name);
            if path.exists() {
                path = folder.join(index.to_string()).join(&name);
            }
            let obstacle = obstacle(item, None, &own.class.damaged);
            if obstacle.is_none()
                && archive::stem_of(&name.to_string_lossy()).is_none()
                && item.metadata()?.len() <= ARCHIVES.each
            {
                fs::create_dir_all(files::folder_of(&path))?;
                fs::copy(item, &path)?;
            } else {
                path = item.clone();
            }
            // An archive that is named after its author says nothing about what is inside.
            let is_named_by_teacher = label.file.is_none() && archive::stem_of(&shown).is_some();
            let inside = if is_named_by_teacher { "work.zip".into() } else { name.into() };
            own.add(SubmittedFile { path, folder, shown, inside, obstacle }, 0);
        }
        let mut allowance = ARCHIVES;
        for count in 0.. {
            let Some((mut packed, depth)) = own.archives.pop_front() else { break };
            if let Err(error) = own.add_archive(
                &packed,
                (count, depth),
                &work.join(count.to_string()),
                &mut allowance,
            ) {
                packed.obstacle = Some(format!("cannot be unpacked: {error:#}"));
                own.files.push(packed);
            }
        }
        Ok(own)
    }

    pub fn refusal(&self) -> Option<NotJudged> {
        let reason = format!("there are more than {MOST_FILES} files");
        self.is_too_large.then_some(NotJudged { status: Status::Refused, reason })
    }

    fn add(&mut self, file: SubmittedFile, depth: usize) {
        match file.obstacle.is_none() && archive::stem_of(&files::name_of(&file.inside)).is_some() {
            true => self.archives.push_back((file, depth)),
            false => self.files.push(file),
        }
    }

    fn add_folder(
        &mut self,
        folder: &Path,
        (shown, place): (&str, &Path),
        depth: usize,
        damaged: &HashMap<PathBuf, String>,
    ) -> Result<()> {
        let is_too_deep = |error: &io::Error| error.kind() == ErrorKind::InvalidFilename;
        let is_own = |found: &walkdir::DirEntry| {
            let is_installed = found.file_type().is_dir() && unpack::is_installed(found.path());
            !is_installed && !names::is_machine_made(found.file_name())
        };
        for found in
            WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter().filter_entry(is_own)
        {
            let found = match found {
                // Skip paths that are too long to open, because no usable program is there.
                Err(error) if error.io_error().is_some_and(is_too_deep) => continue,
                found => found?,
            };
            if self.files.len() + self.archives.len() >= MOST_FILES {
                self.is_too_large = true;
                break;
            }
            if !found.file_type().is_dir() {
                let inside = found.path().strip_prefix(folder)?;
                let (shown, inside) = (format!("{shown}/{}", inside.display()), place.join(inside));
                let obstacle = obstacle(found.path(), Some(folder), damaged);
                self.add(
                    SubmittedFile {
                        path: found.into_path(),
                        folder: folder.into(),
                        shown,
                        inside,
                        obstacle,
                    },
                    depth,
                );
            }
        }
        Ok(())
    }

    fn add_archive(
        &mut self,
        packed: &SubmittedFile,
        (earlier, depth): (usize, usize),
        into: &Path,
        allowance: &mut Allowance,
    ) -> Result<()> {
        ensure!(earlier < MOST_ARCHIVES, "there are more than {MOST_ARCHIVES} archives");
        ensure!(depth < DEEPEST_ARCHIVE, "it lies inside {DEEPEST_ARCHIVE} other archives");
        ensure!(
            packed.path.metadata()?.len() <= LARGEST_ARCHIVE,
            "it is larger than {}",
            show_size(LARGEST_ARCHIVE)
        );
        let left_out = unpack::unpack(
            &packed.path,
            into,
            allowance,
            (MOST_FILES.saturating_sub(self.files.len()), 0),
        )?;
        let damaged = left_out.into_iter().filter_map(|(path, why)| Some((path?, why))).collect();
        let name = files::name_of(&packed.inside);
        let place = packed.inside.with_file_name(archive::stem_of(&name).unwrap_or(&name));
        self.add_folder(into, (&packed.shown, &place), depth + 1, &damaged)
    }
}

/// Says why a file cannot be used, if it cannot. A loose file has no `folder`, so it may not be a
/// link at all.
fn obstacle(
    path: &Path,
    folder: Option<&Path>,
    damaged: &HashMap<PathBuf, String>,
) -> Option<String> {
    let holds =
        |folder: &Path| AllowedSources { folder: folder.into(), closed: Vec::new() }.holds(path);
    if let Some(why) = damaged.get(path) {
        Some(format!("is unusable: {why}"))
    } else if path.is_symlink() && !folder.is_some_and(holds) {
        Some("is a link that leads out of the submission, so it is not followed".into())
    } else {
        (!path.is_file()).then(|| "is not a plain file".into())
    }
}
