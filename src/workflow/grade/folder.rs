//! Opens the folder that grading writes into, without replacing files that grading did not write.

use std::fs::{self, DirBuilder};
use std::hash::{BuildHasher, RandomState};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::journal::Journal;
use super::written::Written;
use crate::base::files;
use crate::cache::Key;

const STATE: &str = ".judge";
const UNPACKED: &str = "unpacked";

/// The folder that `--out` names, with its journal of saved results.
pub struct OutFolder {
    pub path: PathBuf,
    pub(super) journal: Journal,
}

impl OutFolder {
    /// `outputs` are the names that will be written in the folder. `fresh` drops the saved results.
    pub fn open(typed: &Path, outputs: &[&str], fresh: bool) -> Result<Self> {
        let state = typed.join(STATE);
        let mut outputs = outputs.iter().map(|name| typed.join(name));
        if let Some(taken) = outputs.find(|path| path.exists() && !state.is_dir()) {
            bail!(
                "{} exists and `judge grade` did not write it, so it is not overwritten; name another --out",
                files::shown(&taken)
            );
        }
        // Only the owner may read `state`, because it holds hidden tests and everyone's sources.
        fs::create_dir_all(typed)
            .and_then(|()| DirBuilder::new().recursive(true).mode(0o700).create(&state))
            .with_context(|| format!("cannot make {}; name another --out", files::shown(typed)))?;
        let journal = Journal::open(&state.join("results"), fresh)?;
        let folder = Self { path: files::canonical(typed)?, journal };
        if folder.work().exists() {
            fs::remove_dir_all(folder.work())
                .with_context(|| format!("cannot remove {}", files::shown(&folder.work())))?;
        }
        Ok(folder)
    }

    /// A random name that is saved in the folder. A resumed grading uses the name to find its work
    /// on the server.
    pub(super) fn run_name(&self) -> Result<String> {
        let path = self.path.join(STATE).join("run");
        let random = RandomState::new().hash_one(&path);
        files::create_atomically(&path, format!("{random:016x}").as_bytes())?;
        // The path is part of the name, so that a copy of the folder is a separate grading.
        let name = Key::new("runs").bytes(fs::read(&path)?).text(&self.path).digest();
        Ok(name.to_hex()[..20].into())
    }

    pub fn written(&self) -> Result<Written> {
        Written::open(&self.path, self.path.join(STATE).join("written"))
    }

    /// Where submissions are unpacked, for this run only.
    pub(super) fn work(&self) -> PathBuf {
        self.path.join(STATE).join(UNPACKED)
    }
}

impl Drop for OutFolder {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(self.work());
    }
}
