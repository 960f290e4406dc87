//! Detects changes in the content of files. A file's stamp is used only to avoid reading it again.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use crate::base::data::Data;
use crate::base::files;
use crate::cache::{Key, Stamp};

/// A file that a build was made from. For a folder, the content is the list of names inside.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Dependency {
    path: OsString,
    stamp: Option<Stamp>,
    /// `None` if the file is absent.
    digest: Option<[u8; blake3::OUT_LEN]>,
}

impl Dependency {
    pub fn read(path: PathBuf) -> Self {
        let stamp = Stamp::settled(&path);
        let digest = if path.is_dir() {
            let listed = files::list_folder(&path).ok();
            listed.map(|paths| Key::new("folder").texts(paths).digest().into())
        } else {
            Data::Written(path.clone()).digest().ok().map(Into::into)
        };
        Self { path: path.into(), stamp, digest }
    }

    pub fn path(&self) -> PathBuf {
        self.path.clone().into()
    }

    /// The file as it is now.
    pub fn refreshed(&self) -> Self {
        let unchanged = self.stamp.is_some() && self.stamp == Stamp::of(self.path.as_ref());
        if unchanged { self.clone() } else { Self::read(self.path.clone().into()) }
    }

    pub fn changed_since(&self, moment: SystemTime) -> bool {
        Stamp::of(self.path.as_ref()).is_some_and(|stamp| stamp.changed > moment)
    }

    pub fn add_all(dependencies: &[Self], key: Key) -> Key {
        dependencies
            .iter()
            .fold(key, |key, file| key.text(&file.path).bytes(file.digest.unwrap_or_default()))
    }
}
