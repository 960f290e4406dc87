//! Writes files into `--out` where the teacher may have files too, and never replaces the teacher's.
//!
//! A list in the folder records the digest of each file that grading wrote. Any other content under
//! such a name is the teacher's work.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::base::files;

/// The files of one run, and those that earlier runs left.
pub struct Written {
    folder: PathBuf,
    list_path: PathBuf,
    list: File,
    /// Each file's path within the folder, and the digest of its content.
    earlier: HashSet<(String, String)>,
    now: Vec<(String, String)>,
}

impl Written {
    pub fn open(folder: &Path, list_path: PathBuf) -> Result<Self> {
        let lines = fs::read_to_string(&list_path).unwrap_or_default();
        // `from_str` would compile a second copy of the JSON parser.
        let earlier =
            lines.lines().flat_map(|line| serde_json::from_slice(line.as_bytes())).collect();
        let list = File::options().create(true).append(true).open(&list_path);
        let list = list.with_context(|| format!("cannot write {}", files::shown(&list_path)))?;
        Ok(Self { folder: folder.into(), list_path, list, earlier, now: Vec::new() })
    }

    /// Whether there is a file called `name` that grading did not write, or that was changed since.
    pub fn is_teachers(&self, name: &str) -> bool {
        let path = self.folder.join(name);
        path.symlink_metadata().is_ok()
            && !fs::read(path).is_ok_and(|content| self.earlier.contains(&entry(name, &content)))
    }

    /// Returns false, and writes nothing, if the file there is the teacher's.
    pub fn write(&mut self, name: &str, content: &[u8]) -> Result<bool> {
        let (path, entry) = (self.folder.join(name), entry(name, content));
        if !fs::read(&path).is_ok_and(|old| old == content) {
            if self.is_teachers(name) {
                return Ok(false);
            }
            // List the file first. Otherwise a killed run would leave it looking like the teacher's.
            writeln!(self.list, "\n{}", serde_json::to_string(&entry)?)?;
            let folder = files::folder_of(&path);
            fs::create_dir_all(folder)
                .with_context(|| format!("cannot make {}", files::shown(folder)))?;
            files::write_atomically(&path, content)?;
        }
        self.now.push(entry);
        Ok(true)
    }

    /// Removes the files of earlier runs that this run has not written.
    pub fn finish(self) -> Result<()> {
        let kept = HashSet::<_>::from_iter(self.now.iter().map(|(name, _)| name));
        for (name, _) in
            self.earlier.iter().filter(|(name, _)| !kept.contains(name) && !self.is_teachers(name))
        {
            let path = files::place_under(&self.folder, name.as_ref());
            if fs::remove_file(&path).is_ok() {
                let mut above =
                    path.ancestors().skip(1).take_while(|folder| *folder != self.folder);
                let _ = above.try_for_each(fs::remove_dir);
            }
        }
        let lines = self.now.iter().map(serde_json::to_string).collect::<Result<Vec<_>, _>>()?;
        files::write_atomically(&self.list_path, lines.join("\n").as_bytes())
    }
}

fn entry(name: &str, content: &[u8]) -> (String, String) {
    (name.into(), blake3::hash(content).to_string())
}
