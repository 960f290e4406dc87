//! Judges one submission on one problem. This file knows nothing of students, order or saving.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use crate::base::{files, text};
use crate::cache::{Cache, Key};
use crate::engine::{self, Engine, JudgeOptions, PreparedProblem};
use crate::results::{Provenance, Record, Status};
use crate::toolchain::{AllowedSources, Language, Languages};

/// A program's files under relative names, the main one first. The student is not recorded.
pub struct Submission {
    files: Vec<(PathBuf, Vec<u8>)>,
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
}

impl Submission {
    pub fn read(languages: &Languages, allowed: &AllowedSources, main: &Path) -> Result<Self> {
        let mut files = allowed.read(languages.require(main)?, main)?;
        let holds_all = |folder: &&Path| files.iter().all(|(path, _)| path.starts_with(folder));
        let top = main.ancestors().skip(1).find(holds_all).unwrap_or(&allowed.folder);
        for (path, _) in &mut files {
            *path = path.strip_prefix(top)?.into();
        }
        // A single file is often named after its author. Rename the file, so that identical
        // submissions get the same digest.
        if let [(name, _)] = &mut files[..] {
            let extension = main.extension().unwrap_or_default().to_ascii_lowercase();
            *name = Path::new("solution").with_extension(extension);
        }
        Ok(Self { files })
    }

    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let files = self.files.iter().map(|(name, content)| (name.as_os_str(), content));
        Ok(postcard::to_stdvec(&Vec::from_iter(files))?)
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let files: Vec<(OsString, Vec<u8>)> = postcard::from_bytes(bytes)?;
        let inside = |(name, content): (OsString, _)| {
            (files::place_under("".as_ref(), name.as_ref()), content)
        };
        Ok(Self { files: files.into_iter().map(inside).collect() })
    }

    pub fn main(&self) -> &Path {
        self.files.first().map_or(Path::new(""), |(name, _)| name)
    }

    pub fn language<'a>(&self, languages: &'a Languages) -> Result<&'a Arc<Language>> {
        languages.require(self.main())
    }

    pub fn digest(&self) -> blake3::Hash {
        let add = |key: Key, (name, content): &(PathBuf, Vec<u8>)| key.text(name).bytes(content);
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
        let result = engine::build_submission(engine, problem, (&folder, &source), language)
            .and_then(|built| engine::judge_here(prepared, &built, options))
            .with_context(|| format!("cannot judge {}", language.title))?;
        let mut record = Record::new(&result);
        let prefix = text::escape(files::shorten_paths(&format!("{}/", folder.display())));
        record.rename_files(|message| message.replace(&prefix, ""));
        let status = if result.has_judge_error() { Status::Error } else { Status::Graded };
        let notes = Vec::from_iter(result.build_note);
        Ok(Judged { status, record, provenance: None, notes })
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
