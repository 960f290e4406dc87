//! Finds compilers and builds programs. A build is cached under a key made from all its inputs.
//!
//! A compile error is a result, [`Built::Rejected`]. A missing compiler or a full disk is an `Err`,
//! so neither can become a verdict.

mod allowed_sources;
mod assemble;
mod attempt;
mod build;
mod bundle;
mod c_lines;
mod cargo;
mod cargo_folder;
mod classes;
mod compile;
mod config;
mod confined;
mod debugger;
mod dependency;
mod depfile;
mod editable;
mod encoding;
mod fallback;
mod find_tool;
mod flags;
mod imports;
mod invoke;
mod language;
mod layout;
mod libraries;
mod linked;
mod notebook;
mod plan;
mod preamble;
mod precompiled;
pub mod preferences;
mod program;
pub mod project;
mod request;
mod sample;
mod scripts;
mod settings;
mod sources;
mod store;
mod template;
mod tool;

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use parking_lot::Mutex;

pub use allowed_sources::{AllowedSources, SourceRefused, largest_source};
pub use assemble::{own_data, request};
pub use build::{build, build_all, sample_program};
pub use bundle::bundle;
pub use config::Config;
pub use debugger::{Debugger, debugger};
pub use editable::Editable;
pub use find_tool::{identity, installed_versions, version};
pub use language::{Language, Languages};
pub use notebook::is_notebook;
pub use precompiled::{PRECOMPILE, precompile, precompile_in_background};
pub use program::{Built, Program, ProgramFiles, add_contents};
pub use request::{DataFile, Reach, Request, Role};
pub use settings::{BuildSettings, add_folder};
pub use sources::{SourceFile, imported_files};

use self::plan::CargoTarget;
use self::tool::Tool;
use crate::base::once::Once;
use crate::base::units::{GIB, MIB};
use crate::cache::{Cache, Key};
use crate::sandbox::{Limits, Sandbox};

/// The state that all builds share: the config, the cache, and the compilers found so far.
pub struct Toolchain {
    pub config: Config,
    cache: Arc<Cache>,
    sandbox: Arc<Sandbox>,
    tools: Once<Arc<Tool>>,
    working_compilers: Once<()>,
    /// For each precompiled header that was missing, the number of builds that needed it.
    misses: Mutex<HashMap<preamble::Header, usize>>,
    cargo_packages: Once<Arc<Vec<CargoTarget>>>,
}

impl Toolchain {
    pub fn new(config: Config, cache: Arc<Cache>, sandbox: Arc<Sandbox>) -> Self {
        Self {
            config,
            cache,
            sandbox,
            tools: Once::default(),
            working_compilers: Once::default(),
            misses: Default::default(),
            cargo_packages: Once::default(),
        }
    }

    pub fn build_limits(&self) -> Limits {
        let (cpu, memory) = (self.config.build_time, self.config.build_memory);
        Limits { cpu, wall: cpu, memory, output: 64 * MIB, files: 2 * GIB, tasks: 1 << 14 }
    }

    /// The limits for the judge's own calls to a compiler. They have a minimum, so that low build
    /// limits in the config file cannot make a compiler look broken.
    pub fn probe_limits(&self) -> Limits {
        let limits = self.build_limits();
        let time = limits.cpu.max(Duration::from_secs(60));
        Limits { cpu: time, wall: time, memory: limits.memory.max(2 * GIB), ..limits }
    }

    pub fn current_folder(&self) -> Option<PathBuf> {
        std::env::current_dir().ok().filter(|_| self.config.trusts_current_folder)
    }

    /// The folder in which a compiler keeps its own cache between runs.
    pub fn state(&self, tool: &Tool) -> Result<PathBuf> {
        self.cache.tool_folder(&Key::new("workshops").with(tool.identity))
    }
}
