//! `judge list`: lists the problems in a folder.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::exit::Exit;
use crate::base::files;
use crate::formats;
use crate::report::{Console, list};
use crate::toolchain::Config;

/// List the problems in a folder
#[derive(clap::Args)]
#[command(after_help = "Example:\n  judge list problems")]
pub struct List {
    /// A folder of problems [default: the nearest problems/, or else the current folder]
    folder: Option<PathBuf>,
}

impl List {
    pub(super) fn execute(self) -> Result<Exit> {
        let languages = Config::load()?.languages;
        let folder = self.folder.or_else(formats::nearest_collection).unwrap_or(".".into());
        let folders = formats::all_at(&files::canonical(&formats::locate(&folder)?)?)?;
        ensure!(
            !folders.is_empty(),
            "there are no problems in {}; a problem is a folder with tests/ or a problem.toml",
            files::shown(&folder)
        );
        let load = |folder: &PathBuf| formats::load(folder, &languages, Default::default());
        let problems =
            Vec::from_iter(folders.iter().map(|path| (files::name_of(path), load(path))));
        Console::new(false).print(&list::table(&problems));
        Ok(Exit::AsExpected)
    }
}
