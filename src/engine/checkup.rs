//! Finds out what this machine can judge, and how safely.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;

use super::{Engine, contestant};
use crate::sandbox::{self, Confinement};
use crate::toolchain::{Config, Language, Toolchain};

pub struct Checkup {
    pub languages: Vec<(Arc<Language>, Health)>,
    pub confinement: Confinement,
    pub cache: PathBuf,
    pub cache_size: u64,
    pub cache_capacity: u64,
    pub config: Option<PathBuf>,
}

pub enum Health {
    Missing,
    /// Its version.
    Working(String),
    Broken(anyhow::Error),
}

impl Engine<'_> {
    /// Builds a sample in each language that is installed, and runs it confined.
    pub fn checkup(&self) -> Result<Checkup> {
        let languages = Vec::from_iter(
            self.languages().all().iter().filter(|language| language.is_for_solutions()),
        );
        let languages = self.in_order("trying languages", &languages, |&language| {
            let tried = || {
                contestant::check_runtime(self, language, &[]).and_then(|()| self.version(language))
            };
            let health = match Toolchain::is_installed(language) {
                true => tried().map_or_else(Health::Broken, Health::Working),
                false => Health::Missing,
            };
            Ok((Arc::clone(language), health))
        })?;
        Ok(Checkup {
            languages,
            confinement: sandbox::confinement(),
            cache: crate::base::files::folder_of(self.cache.folder()).into(),
            cache_size: self.cache.size(),
            cache_capacity: self.cache.capacity(),
            config: Config::path(),
        })
    }

    /// The first line of what the language's compiler says of itself.
    pub fn version(&self, language: &Arc<Language>) -> Result<String> {
        self.toolchain.version(language)
    }
}
