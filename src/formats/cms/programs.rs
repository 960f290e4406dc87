//! Finds a task's programs, and says how to build them.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde_json::Value;

use crate::base::files;
use crate::formats::package;
use crate::problem::Problem;
use crate::toolchain::{BuildSettings, DataFile, Languages};

/// Generators and validators may read files of at most this size from the task's folders.
const LARGEST_DATA: u64 = 256 << 10;

/// A task, while it is being turned into a [`Problem`].
pub struct Task<'a> {
    pub problem: Problem,
    pub languages: &'a Languages,
    pub written: Value,
    /// Whether the task has a `task.yaml.orig`, which only task-maker reads.
    pub is_task_makers: bool,
}

impl Task<'_> {
    /// The first file that has one of these paths, with any extension. One that can be built is best.
    pub fn find(&self, stems: &[&str]) -> Result<Option<PathBuf>> {
        let mut found = Vec::new();
        for wanted in stems.iter().map(|stem| self.problem.folder.join(stem)) {
            let is_meant = |path: &PathBuf| {
                path.with_extension("") == wanted && path.is_file() && !is_header(path)
            };
            found.extend(
                files::list_folder(files::folder_of(&wanted))?.into_iter().filter(is_meant),
            );
        }
        let rank = |path: &PathBuf| {
            let is_compiled =
                self.languages.of(path).is_some_and(|language| language.makes_executables());
            (path.extension().is_none(), !self.can_build(path), !is_compiled)
        };
        Ok(found.into_iter().min_by_key(rank))
    }

    pub fn can_build(&self, source: &Path) -> bool {
        package::can_build(self.languages, source, &self.setup(source))
    }

    pub fn setup(&self, source: &Path) -> BuildSettings {
        // Solutions often open their files only under `#ifdef EVAL`.
        let flags = ["c", "cpp"].map(|language| (language.into(), "-DEVAL".into())).into();
        BuildSettings { flags, ..package::setup_of(source) }
    }

    /// Records how to build a program that verdicts depend on.
    pub fn helper(&mut self, source: PathBuf) -> Result<PathBuf> {
        let setup = self.helper_setup(&source)?;
        let can_build = package::can_build(self.languages, &source, &setup);
        ensure!(
            can_build,
            "{} cannot be run: {}",
            files::shown(&source),
            package::why_not_built(self.languages, &source, &setup)
        );
        self.problem.rules.setups.insert(source.clone(), setup);
        Ok(source)
    }

    pub fn helper_setup(&self, source: &Path) -> Result<BuildSettings> {
        let (folder, mut setup) = (&self.problem.folder, self.setup(source));
        if !source.starts_with(folder.join("gen")) {
            return Ok(setup);
        }
        // Older generators work in the task's folder, and copy the samples out of the statement.
        for path in ["gen", "testo"]
            .iter()
            .flat_map(|name| files::list_folder(&folder.join(name)))
            .flatten()
        {
            let is_data = path
                .extension()
                .is_some_and(|end| ["yaml", "tex", "txt"].iter().any(|own| end == *own));
            if is_data
                && path.metadata().is_ok_and(|found| found.is_file() && found.len() <= LARGEST_DATA)
            {
                let is_beside =
                    path.ends_with("gen/limiti.yaml") || path.ends_with("gen/constraints.yaml");
                let names = is_beside
                    .then(|| files::name_of(&path).into())
                    .into_iter()
                    .chain([path.strip_prefix(folder)?.into()]);
                setup.data.extend(names.map(|name| DataFile { name, path: path.clone() }));
            }
        }
        Ok(setup)
    }
}

pub fn is_header(path: &Path) -> bool {
    path.extension().is_some_and(|end| ["h", "hh", "hpp"].iter().any(|own| end == *own))
}
