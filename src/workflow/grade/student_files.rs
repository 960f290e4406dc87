//! Lists one student's files, and chooses the source for each problem without guessing.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use walkdir::WalkDir;

use super::names;
use super::students::{self, ClassFolder, Student};
use crate::base::archive::Allowance;
use crate::base::units::{MIB, show_size};
use crate::base::{files, text};
use crate::results::Status;
use crate::toolchain::{AllowedSources, Languages};

const OWN_ZIP: Allowance = Allowance { each: 4 * MIB, total: 32 * MIB };
const MOST_ZIPS: usize = 8;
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
    /// Why the file cannot be used, if it cannot.
    obstacle: Option<String>,
}

impl SubmittedFile {
    pub fn allowed(&self) -> AllowedSources {
        AllowedSources { folder: self.folder.clone(), closed: Vec::new() }
    }
}

/// Why a submission was not judged.
#[derive(Clone)]
pub struct NotJudged {
    pub status: Status,
    /// Already escaped.
    pub reason: String,
}

/// All the files of one student, with zips unpacked.
pub struct StudentFiles<'a> {
    class: &'a ClassFolder,
    languages: &'a Languages,
    files: Vec<SubmittedFile>,
    /// Set if there are more than `MOST_FILES` files. The rest are not listed.
    is_too_large: bool,
}

impl<'a> StudentFiles<'a> {
    /// Lists the student's files. Loose files and the content of zips are copied into `work`, away
    /// from other students' files.
    pub fn gather(
        class: &'a ClassFolder,
        languages: &'a Languages,
        student: &Student,
        work: &Path,
    ) -> Result<Self> {
        let mut own_files = Self { class, languages, files: Vec::new(), is_too_large: false };
        for (index, (item, own_name)) in student.items.iter().enumerate() {
            let shown = item.strip_prefix(&class.folder).unwrap_or(item).display().to_string();
            if item.is_dir() && !item.is_symlink() {
                own_files.add_folder(item, &shown)?;
                continue;
            }
            let folder = work.join("loose");
            let name = own_name.clone().filter(|name| name.len() <= LONGEST_NAME);
            let name = name.map_or(item.file_name().unwrap_or_default().to_owned(), Into::into);
            if names::is_machine_made(&name) {
                continue;
            }
            let mut path = folder.join(&name);
            if path.exists() {
                path = folder.join(index.to_string()).join(name);
            }
            let obstacle = own_files.obstacle(item, None);
            if obstacle.is_none() && !is_zip(&path) && item.metadata()?.len() <= OWN_ZIP.each {
                fs::create_dir_all(files::folder_of(&path))?;
                fs::copy(item, &path)?;
            } else {
                path = item.clone();
            }
            own_files.files.push(SubmittedFile { path, folder, shown, obstacle });
        }
        let can_unpack = |file: &mut SubmittedFile| file.obstacle.is_none() && is_zip(&file.path);
        let zips: Vec<_> = own_files.files.extract_if(.., can_unpack).collect();
        for (index, mut zip) in zips.into_iter().enumerate() {
            let into = work.join(index.to_string());
            if let Err(error) = own_files.add_zip(&zip, &into, index) {
                zip.obstacle = Some(format!("cannot be unpacked: {error:#}"));
                own_files.files.push(zip);
            }
        }
        Ok(own_files)
    }

    fn add_folder(&mut self, folder: &Path, shown: &str) -> Result<()> {
        let inside = |path: &Path| path.strip_prefix(folder).unwrap_or(path).to_owned();
        let is_too_deep = |error: &io::Error| error.kind() == ErrorKind::InvalidFilename;
        let walk = WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter();
        for found in walk.filter_entry(|found| !names::is_machine_made(found.file_name())) {
            let found = match found {
                // Skip paths that are too long to open, because no usable program is there.
                Err(error) if error.io_error().is_some_and(is_too_deep) => continue,
                found => found?,
            };
            if self.files.len() >= MOST_FILES {
                self.is_too_large = true;
                break;
            }
            if !found.file_type().is_dir() {
                let shown = format!("{shown}/{}", inside(found.path()).display());
                let obstacle = self.obstacle(found.path(), Some(folder));
                let path = found.into_path();
                self.files.push(SubmittedFile { path, folder: folder.into(), shown, obstacle });
            }
        }
        Ok(())
    }

    fn add_zip(&mut self, zip: &SubmittedFile, into: &Path, earlier: usize) -> Result<()> {
        ensure!(earlier < MOST_ZIPS, "there are more than {MOST_ZIPS} zips");
        let size = zip.path.metadata()?.len();
        ensure!(size <= OWN_ZIP.total, "it is larger than {}", show_size(OWN_ZIP.total));
        let left_out = students::unpack(&zip.path, into, OWN_ZIP, 0)?;
        let first = self.files.len();
        self.add_folder(into, &zip.shown)?;
        for file in &mut self.files[first..] {
            let damage = left_out.iter().find(|(path, _)| path.as_ref() == Some(&file.path));
            if let Some((_, why)) = damage {
                file.obstacle = Some(format!("is unusable: {why}"));
            }
        }
        Ok(())
    }

    /// Says why a file cannot be used, if it cannot. A loose file has no `folder`, so it may not be
    /// a link at all.
    fn obstacle(&self, path: &Path, folder: Option<&Path>) -> Option<String> {
        let holds = |folder: &Path| {
            AllowedSources { folder: folder.into(), closed: Vec::new() }.holds(path)
        };
        if let Some(why) = self.class.damaged.get(path) {
            Some(format!("is unusable: {why}"))
        } else if path.is_symlink() && !folder.is_some_and(holds) {
            Some("is a link that leads out of the submission, so it is not followed".into())
        } else {
            (!path.is_file()).then(|| "is not a plain file".into())
        }
    }

    /// Chooses the source named after `problem`, or else the source in a folder of that name. If
    /// there is neither, and the class has only one problem, chooses the only source.
    pub fn choose(&self, problem: &str, is_only_problem: bool) -> Result<SubmittedFile, NotJudged> {
        if self.is_too_large {
            let reason = format!("there are more than {MOST_FILES} files");
            return Err(NotJudged { status: Status::Refused, reason });
        }
        let by_name = |file: &SubmittedFile| names::is_named(&files::stem_of(&file.path), problem);
        let by_folder = |file: &SubmittedFile| {
            let folders = file.shown.split('/').skip(1).collect::<Vec<_>>();
            let is_named = |name: &&str| names::is_named(name.trim_end_matches(".zip"), problem);
            folders.iter().rev().skip(1).any(is_named)
        };
        let rules: [&dyn Fn(&SubmittedFile) -> bool; 3] =
            [&by_name, &by_folder, &|_| is_only_problem];
        for rule in rules {
            let is_source = |file: &&SubmittedFile| self.languages.of(&file.path).is_some();
            let sources = self.files.iter().filter(is_source).filter(|file| rule(file));
            let (usable, unusable): (Vec<_>, Vec<_>) =
                sources.partition(|file| file.obstacle.is_none());
            if !usable.is_empty() {
                return self.only_program(&usable);
            }
            if let Some(refusal) = unusable.into_iter().find_map(refusal) {
                return Err(refusal);
            }
        }
        Err(self.files.iter().find_map(refusal).unwrap_or_else(|| {
            let wanted = format!("no source for {}", text::escape(problem));
            let reason = match self.files.is_empty() {
                true => format!("{wanted}: nothing was handed in"),
                false => format!("{wanted} among {}", listed(self.files.iter())),
            };
            NotJudged { status: Status::Missing, reason }
        }))
    }

    /// Several sources are one program if they are copies, or if a `main` imports the rest.
    fn only_program(&self, sources: &[&SubmittedFile]) -> Result<SubmittedFile, NotJudged> {
        let read = |file: &SubmittedFile| {
            let language = self.languages.of(&file.path)?;
            Some((&language.name, file.allowed().read(language, &file.path).ok()?))
        };
        let contents = |file: &SubmittedFile| {
            let (language, files) = read(file)?;
            Some((language, Vec::from_iter(files.into_iter().map(|(_, content)| content))))
        };
        let are_copies = |first: &SubmittedFile, rest: &[&SubmittedFile]| {
            let own = contents(first);
            own.is_some() && rest.iter().all(|other| contents(other) == own)
        };
        let imports_the_rest = |main: &&&SubmittedFile| {
            let is_part = |parts: &[(PathBuf, _)], source: &SubmittedFile| {
                parts.iter().any(|(path, _)| *path == source.path)
            };
            read(main).is_some_and(|(_, parts)| sources.iter().all(|file| is_part(&parts, file)))
        };
        let chosen = match sources {
            [first, rest @ ..] if rest.is_empty() || are_copies(first, rest) => Some(first),
            _ => sources
                .iter()
                .find(|file| names::is_named(&files::stem_of(&file.path), "main"))
                .filter(imports_the_rest),
        };
        chosen.map(|&file| file.clone()).ok_or_else(|| {
            let choices = listed(sources.iter().copied());
            let reason = format!("it could be any of {choices}; keep one, named after the problem");
            NotJudged { status: Status::Ambiguous, reason }
        })
    }
}

fn is_zip(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("zip"))
}

fn refusal(file: &SubmittedFile) -> Option<NotJudged> {
    let obstacle = file.obstacle.as_ref()?;
    let reason = text::escape(format!("{} {obstacle}", file.shown));
    Some(NotJudged { status: Status::Refused, reason })
}

fn listed<'a>(files: impl ExactSizeIterator<Item = &'a SubmittedFile>) -> String {
    text::first_few(files.len(), files.map(|file| text::escape(&file.shown)))
}
