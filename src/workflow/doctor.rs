//! Finds out what this machine can judge, and how safely.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;

use crate::base::files;
use crate::engine::{self, Engine};
use crate::sandbox;
pub use crate::sandbox::Confinement;
use crate::toolchain::{self, Config, Language};

/// What `judge doctor` reports about this machine.
pub struct MachineStatus {
    pub languages: Vec<(Arc<Language>, Health)>,
    pub confinement: Confinement,
    pub cache: PathBuf,
    pub cache_size: u64,
    pub cache_capacity: u64,
    pub config: Option<PathBuf>,
}

/// Whether a language can be used on this machine.
pub enum Health {
    Missing,
    /// Holds the version of the compiler or interpreter.
    Working(String),
    Broken(anyhow::Error),
}

/// Builds a sample program in each installed language, and runs the sample in the sandbox.
pub fn machine_status(engine: &Engine) -> Result<MachineStatus> {
    let languages = Vec::from_iter(
        engine.languages().all().iter().filter(|language| language.is_for_solutions()),
    );
    let languages = engine.in_order("trying languages", &languages, |&language| {
        let try_sample = || {
            engine::check_runtime(engine, language, &[])?;
            toolchain::version(&engine.toolchain, language)
        };
        let health = match language.is_installed() {
            true => try_sample().map_or_else(Health::Broken, Health::Working),
            false => Health::Missing,
        };
        Ok((Arc::clone(language), health))
    })?;
    Ok(MachineStatus {
        languages,
        confinement: sandbox::confinement(),
        cache: files::folder_of(engine.cache.folder()).into(),
        cache_size: engine.cache.size(),
        cache_capacity: engine.cache.capacity(),
        config: Config::path(),
    })
}
