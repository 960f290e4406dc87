//! Builds a solution again with other text in one of its files. The user's file is not touched.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;

use super::plan::Plan;
use super::request::Edit;
use super::{Program, Request, SourceFile, Toolchain, cargo, find_tool};

/// The main file of a solution that has been built.
pub struct Editable {
    pub path: PathBuf,
    pub text: String,
    request: Request,
    fallback: Option<String>,
}

impl Editable {
    /// `source` is the solution as the user knows it. `request` has been built, and gave `program`.
    pub fn new(
        toolchain: &Toolchain,
        source: &Path,
        request: &Request,
        program: &Program,
    ) -> Result<Self> {
        let mut plan = Plan::new(request, find_tool::tool(toolchain, &request.language)?)?;
        // With a driver, the program starts in another file than the solution's.
        let own = plan.sources.0.iter().find(|file| file.path.file_name() == source.file_name());
        let file: &SourceFile = own.unwrap_or(plan.sources.main());
        let (path, text, mut request) = (file.path.clone(), file.text(), request.clone());
        if request.language.cargo && request.extras.assembled.is_none() {
            cargo::look_for_cargo_target(toolchain, &mut plan)?;
            request.extras.own_flags.extend(cargo::flags_for_rustc(toolchain, &plan)?);
        }
        Ok(Self { path, text, request, fallback: program.fallback.clone() })
    }

    /// The names that the compiler's flags define.
    pub fn macros(&self) -> Vec<String> {
        let extras = &self.request.extras;
        let given = extras.flags.iter().chain(&extras.own_flags).filter_map(|flag| flag.to_str());
        let flags = given.chain(self.request.language.flags.iter().map(String::as_str));
        flags
            .filter_map(|flag| flag.strip_prefix("-D")?.split('=').next())
            .map(Into::into)
            .collect()
    }

    pub fn request_for(&self, text: String) -> Request {
        let mut request = self.request.clone();
        let edit = Edit { path: self.path.clone(), text, fallback: self.fallback.clone() };
        request.extras.edit = Some(Arc::new(edit));
        request
    }
}
