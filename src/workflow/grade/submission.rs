//! Judges one submission on one problem. This file knows nothing of students, order or saving.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use serde::{Deserialize, Serialize};

use crate::base::{files, text};
use crate::cache::{Cache, Key};
use crate::engine::{self, Engine, JudgeOptions, PreparedProblem};
use crate::problem::Problem;
use crate::results::{Provenance, Record, Status};
use crate::toolchain::project::{self, Scope};
use crate::toolchain::{
    self, AllowedSources, DataFile, Language, Languages, Reach, Role, SourceFile,
};

/// A program's files under relative names, the main one first. The student is not recorded.
#[derive(Serialize, Deserialize)]
pub struct Submission {
    files: Vec<(OsString, Vec<u8>)>,
    /// How many of `files` are sources. The rest are data.
    source_count: usize,
    /// Whether the program is sure to need files that it does not import.
    is_project: bool,
}

/// The result of one job, as the journal saves it.
#[derive(Serialize, Deserialize)]
pub struct Judged {
    pub status: Status,
    pub record: Record,
    #[serde(default)]
    pub provenance: Option<Provenance>,
    #[serde(default)]
    pub notes: Vec<String>,
    /// A digest of the compiler and the confinement, if this machine did the judging.
    #[serde(default)]
    pub compiler: Option<String>,
}

/// The error for a program with two files that could each be one of its parts.
#[derive(Debug, thiserror::Error)]
#[error("{0} and {1} define the same things, and the program needs them; keep one")]
pub struct RivalFiles(String, String);

impl Submission {
    /// Reads the program that `main` is part of. Also returns where each of its files is from.
    pub fn read(
        problem: &Problem,
        languages: &Languages,
        allowed: AllowedSources,
        main: &Path,
    ) -> Result<(Self, Vec<PathBuf>)> {
        let (setup, root) = (&problem.rules.default_setup, allowed.folder.clone());
        let (language, role) = (setup.language(languages, main)?, Role::Untrusted(allowed));
        let (scope, provided) =
            (Scope::new(main, &role), project::provided_for(&setup.provided, language, languages)?);
        let project = project::gather(main, language, &scope, &provided, Reach::Whole)?;
        if let Some(rivals) = project.rivals {
            let [first, second] =
                rivals.map(|path| path.strip_prefix(&root).unwrap_or(&path).display().to_string());
            bail!(RivalFiles(first, second));
        }
        let has_header = project.own.iter().any(|file| project::is_header(&file.path));
        let is_project = !project.is_plain() && (has_header || !language.has_headers());
        let mut own = project.own;
        let source_count = own.len();
        let mut places =
            Vec::from_iter(own.iter().map(|file| file.path.clone()).chain([project.entry]));
        for DataFile { name, path } in project::data_files(&own, &scope, languages) {
            // Keep the folder at which the file's name starts.
            places.extend(path.ancestors().nth(name.iter().count() - 1).map(Into::into));
            if own.iter().all(|file| file.path != path) {
                own.push(SourceFile { content: fs::read(&path)?, path });
            }
        }
        let top = project::common_folder(places.iter().map(PathBuf::as_path));
        let top = if top.starts_with(&root) { top } else { root };
        let origins = Vec::from_iter(own.iter().map(|file| file.path.clone()));
        let relative = |file: SourceFile| Ok((file.path.strip_prefix(&top)?.into(), file.content));
        let mut files: Vec<(OsString, _)> = own.into_iter().map(relative).collect::<Result<_>>()?;
        let is_alone = files.len() == 1 && provided.is_empty();
        let (name, _) = &mut files[0];
        if toolchain::is_notebook(main) {
            *name = Path::new(name).with_extension(if is_alone { "py" } else { "ipynb.py" }).into();
        }
        // A single file is often named after its author. Rename the file, so that identical
        // submissions are judged once.
        if is_alone {
            let extension = Path::new(name).extension().unwrap_or_default().to_ascii_lowercase();
            *name = Path::new("solution").with_extension(extension).into();
        }
        Ok((Self { files, source_count, is_project }, origins))
    }

    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        Ok(postcard::to_stdvec(self)?)
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let mut submission: Self = postcard::from_bytes(bytes)?;
        for (name, _) in &mut submission.files {
            *name = files::place_under("".as_ref(), name.as_ref()).into();
        }
        Ok(submission)
    }

    pub fn main(&self) -> &Path {
        self.files.first().map_or(Path::new(""), |(name, _)| name.as_ref())
    }

    pub fn sources(&self) -> impl Iterator<Item = (&Path, &[u8])> {
        self.files
            .iter()
            .take(self.source_count)
            .map(|(name, content)| (name.as_ref(), &content[..]))
    }

    pub fn size(&self) -> u64 {
        self.files.iter().map(|(name, content)| (name.len() + content.len()) as u64).sum()
    }

    /// A digest that is the same for two programs whose sources differ only in their names.
    pub fn text_digest(&self) -> blake3::Hash {
        let contents = BTreeSet::from_iter(self.sources().map(|(_, content)| content));
        contents.into_iter().fold(Key::new("submission"), Key::bytes).digest()
    }

    pub fn digest(&self) -> blake3::Hash {
        let add = |key: Key, (name, content): &(OsString, Vec<u8>)| key.text(name).bytes(content);
        self.files.iter().fold(Key::new("submission"), add).digest()
    }

    /// Builds and judges the submission. Hidden tests keep their details, for the teacher.
    pub fn judge<'a>(
        &self,
        engine: &'a Engine,
        prepared: &PreparedProblem<'a>,
        language: &Arc<Language>,
        fail_fast: bool,
    ) -> Result<Judged> {
        let folder = keep_files(&engine.cache, self)?;
        let source = folder.join(self.main());
        let options = JudgeOptions { fail_fast, show_hidden: true, ..JudgeOptions::default() };
        let problem = prepared.programs.problem;
        let result = engine::build_submission(
            engine,
            problem,
            (&folder, &source),
            language,
            self.is_project,
        )
        .and_then(|built| engine::judge_here(prepared, &built, options))
        .with_context(|| format!("cannot judge {}", language.title))?;
        let mut record = Record::new(&result);
        let prefix = text::escape(files::shorten_paths(&format!("{}/", folder.display())));
        record.rename_files(|message| message.replace(&prefix, ""));
        let status = if result.has_judge_error() { Status::Error } else { Status::Graded };
        let notes = Vec::from_iter(result.build_note);
        Ok(Judged { status, record, provenance: None, notes, compiler: None })
    }
}

/// Writes a submission's files to a cache folder that depends only on their content, so that the
/// build is reused.
fn keep_files(cache: &Cache, submission: &Submission) -> Result<PathBuf> {
    let entry = cache.entry_or(&Key::new("submissions").with(submission.digest()), |draft| {
        for (name, content) in &submission.files {
            let path = draft.join(name);
            fs::create_dir_all(files::folder_of(&path))
                .and_then(|()| fs::write(&path, content))
                .with_context(|| cache.cannot_write())?;
        }
        Ok(())
    })?;
    Ok(entry.folder)
}
