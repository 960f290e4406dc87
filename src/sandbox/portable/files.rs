//! Temporary files, in place of files in memory.

use std::fs::File;

use anyhow::{Context, Result};
use tempfile::NamedTempFile;

use crate::base::data::Data;

pub fn nameless_file() -> Result<File> {
    tempfile::tempfile().with_context(cannot_write)
}

pub fn read_only_copy(input: &Data) -> Result<File> {
    let written = NamedTempFile::with_prefix("judge-").with_context(cannot_write)?;
    // Remove the name before the copy is made, so that a killed judge leaves nothing behind.
    let (for_reading, for_writing) = (File::open(written.path())?, written.into_file());
    input.write_to(for_writing).with_context(|| {
        format!("cannot copy a test's input to {}", std::env::temp_dir().display())
    })?;
    Ok(for_reading)
}

fn cannot_write() -> String {
    let folder = std::env::temp_dir();
    format!("cannot make a file in {}; set TMPDIR to a writable folder", folder.display())
}
