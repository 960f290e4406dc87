//! `judge clean`: empties the cache.

use anyhow::Result;

use super::exit::Exit;
use crate::base::text;
use crate::base::units::show_size;
use crate::cache::Cache;
use crate::report::Console;

/// Empty the cache of builds and generated tests
#[derive(clap::Args)]
#[command(after_help = "Example:\n  judge clean")]
pub struct Clean;

impl Clean {
    pub(super) fn execute(self) -> Result<Exit> {
        let cache = Cache::open(u64::MAX)?;
        let freed = show_size(cache.clean()?);
        let folder = text::escape(cache.folder().to_string_lossy().as_bytes());
        Console::new(false).print(&format!("Removed {freed} from {folder}\n"));
        Ok(Exit::AsExpected)
    }
}
