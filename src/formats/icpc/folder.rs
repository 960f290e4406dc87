//! The tree of folders and test cases under a package's `data/`.

use std::path::PathBuf;

use serde_json::Value;

use crate::formats::yaml;

/// A folder of `data/`.
#[derive(Default)]
pub struct Folder {
    /// The folder's path, relative to `data/`.
    pub name: String,
    /// The settings in this folder's own YAML file.
    pub own: Value,
    /// The settings inherited from the parent folders, overridden by `own`.
    pub settings: Value,
    pub children: Vec<Child>,
    /// Signs of tests that cannot be read: answers with no input, compressed files, broken links.
    pub unreadable: Vec<PathBuf>,
}

/// One item in a folder of `data/`: a test or a subfolder.
pub enum Child {
    Test { name: String, input: PathBuf },
    Folder(Folder),
}

impl Folder {
    /// The name, input and folder settings of every test in this folder and below it.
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

impl Child {
    pub fn name(&self) -> &str {
        match self {
            Self::Test { name, .. } | Self::Folder(Folder { name, .. }) => name,
        }
    }
}

/// The keys of both maps. Those of `top` win.
pub fn laid_over(base: &Value, top: &Value) -> Value {
    let entries = yaml::entries(base).chain(yaml::entries(top));
    Value::Object(entries.map(|(key, value)| (key.clone(), value.clone())).collect())
}
