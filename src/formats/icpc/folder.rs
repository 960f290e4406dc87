//! The tree of folders and test cases under a package's `data/`.

use std::path::PathBuf;

use serde_json::Value;

/// A folder of `data/`.
pub struct Folder {
    /// Its path from `data/`.
    pub name: String,
    /// What its own file says.
    pub own: Value,
    /// The same, over what its ancestors say.
    pub settings: Value,
    pub children: Vec<Child>,
    /// Signs of tests that cannot be read: an answer alone, a packed input, a broken link.
    pub unreadable: Vec<PathBuf>,
}

pub enum Child {
    Test { name: String, input: PathBuf },
    Folder(Folder),
}

impl Folder {
    /// The name and input of every case in it, with its folder's settings.
    pub fn tests(&self) -> Vec<(&String, &PathBuf, &Value)> {
        let tests = self.children.iter().flat_map(|child| match child {
            Child::Test { name, input } => vec![(name, input, &self.settings)],
            Child::Folder(folder) => folder.tests(),
        });
        tests.collect()
    }

    pub fn folders(&self) -> impl Iterator<Item = &Self> {
        self.children
            .iter()
            .filter_map(|child| if let Child::Folder(folder) = child { Some(folder) } else { None })
    }
}
