//! Reads the `[build]` table.

use std::path::{Component, Path, PathBuf};

use anyhow::Result;
use toml::Spanned;

use super::settings::Loader;
use crate::base::files;
use crate::toolchain::preferences::{self, Author};
use crate::toolchain::{BuildSettings, DataFile, SourceFile, project};

pub fn settings(loader: &Loader) -> Result<BuildSettings> {
    let written = &loader.manifest.build;
    let (mut provided, mut data) = (Vec::<PathBuf>::new(), Vec::new());
    let mut with_drivers = Vec::new();
    for name in &written.provided {
        let path = loader.existing(name)?;
        let language = loader.languages.of(&path);
        if !path.is_file() || language.is_none() && !project::is_header(&path) {
            return Err(loader.error(
                name,
                &format!(
                    "`{name}` is not a source file or a header; list other files under `data`"
                ),
            ));
        }
        if let Some(language) = language
            && project::has_entry_point(language, &SourceFile::read(path.clone())?.text())
        {
            if with_drivers.contains(&language.family()) {
                return Err(loader.error(
                    name,
                    &format!(
                        "`{name}` is a second {} file with an entry point; provide only one",
                        language.title
                    ),
                ));
            }
            with_drivers.push(language.family());
        }
        provided.push(path);
    }
    for name in &written.data {
        data.extend(data_files(loader, name)?);
    }
    let flags = preferences::read_flags(
        &written.flags,
        (&loader.file, &loader.folder),
        loader.languages,
        Author::Anyone,
    )?;
    // The compiler of untrusted code cannot read the problem's folder.
    if let Some((name, _)) = written
        .flags
        .first()
        .filter(|_| flags.iter().any(|(_, flag)| Path::new(flag).starts_with(&loader.folder)))
    {
        return Err(loader.error(
            name,
            "a flag cannot name the problem's files or folders; list the headers under `provided`",
        ));
    }
    Ok(BuildSettings { provided, data, flags, ..BuildSettings::default() })
}

/// The file that `name` names, or the files in that folder.
fn data_files(loader: &Loader, name: &Spanned<String>) -> Result<Vec<DataFile>> {
    let (path, io) = (loader.existing(name)?, &loader.manifest.io);
    let is_inside = Path::new(name.get_ref())
        .components()
        .all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
    if !is_inside || path == loader.folder {
        return Err(loader.error(
            name,
            "a data file must be inside the problem's folder, such as \"words.txt\"",
        ));
    }
    if io.input.iter().chain(&io.output).any(|own| own.get_ref() == name.get_ref()) {
        return Err(loader
            .error(name, &format!("`{name}` is also named under [io]; remove one of the two")));
    }
    let file =
        |path: PathBuf| Ok(DataFile { name: path.strip_prefix(&loader.folder)?.into(), path });
    files::files_under(&path)?.into_iter().map(file).collect()
}
