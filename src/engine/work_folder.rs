//! Copies files into a program's working folder, and reads the files that the program leaves there.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::sync::Arc;

use anyhow::Result;

use crate::base::data::Data;
use crate::base::files;
use crate::problem::{NamedFiles, TestSettings};
use crate::sandbox;

/// Copies a test's files into `scratch`, and returns their total size.
pub fn copy_in(
    named: &NamedFiles,
    input: &Data,
    settings: &TestSettings,
    scratch: &Path,
) -> Result<u64> {
    let extra =
        settings.files.as_ref().map_or(Ok(0), |folder| files::copy_tree(folder, scratch))?;
    let Some(name) = &named.input else { return Ok(extra) };
    let path = scratch.join(name);
    input.copy_to(&path)?;
    if named.input != named.output {
        fs::set_permissions(&path, Permissions::from_mode(0o444))?;
    }
    Ok(extra + fs::metadata(path)?.len())
}

pub fn left_output(named: &NamedFiles, scratch: &Path) -> Result<Option<Data>> {
    named.output.as_ref().map_or(Ok(None), |name| left_file(&scratch.join(name)))
}

pub fn left_file(path: &Path) -> Result<Option<Data>> {
    Ok(sandbox::open_result_file(path)?.map(|file| Data::Unnamed(Arc::new(file))))
}
