//! Assembles a package's program from its folder, the package's extra files and its constants.
//!
//! The files are put together in the cache, and then built from there like any other program.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};

use super::request::{AssembledSources, Extras};
use super::settings::files_at;
use super::{AllowedSources, BuildSettings, Language, Request, Role, Toolchain};
use crate::base::files;
use crate::cache::Key;

/// Makes the request to build `source`, and assembles the program first if that is needed.
/// If `language` is given, it overrides the package's settings and the file's extension.
pub fn request(
    toolchain: &Toolchain,
    source: &Path,
    settings: &BuildSettings,
    language: Option<&Arc<Language>>,
    role: Role,
) -> Result<Request> {
    let languages = &toolchain.config.languages;
    let language = language.map_or_else(|| settings.language(languages, source), Ok)?;
    let family = language.family();
    let own = |flags: &[(String, OsString)]| {
        flags.iter().filter(|(name, _)| name == family).map(|(_, flag)| flag.clone()).collect()
    };
    let extras = Extras {
        flags: own(&settings.flags),
        first_flags: own(&settings.first_flags),
        own_flags: Vec::new(),
        assembled: None,
        prebuilt: settings.prebuilt.clone(),
    };
    let mut request =
        Request { role, extras, ..Request::plain(source.into(), Arc::clone(language)) };

    let overlay = [family, ""]
        .into_iter()
        .find_map(|name| settings.overlays.iter().find(|(own, _)| own == name));
    let has_constants = || {
        let own = own_files(&request, source).unwrap_or_default();
        own.into_iter().any(|(_, content)| settings.filled(content.clone()) != content)
    };
    if source.is_dir() || overlay.is_some() || !settings.constants.is_empty() && has_constants() {
        let roots: Vec<_> =
            [source].into_iter().chain(overlay.map(|(_, folder)| &**folder)).collect();
        assemble(toolchain, &mut request, settings, &roots)
            .with_context(|| format!("cannot put {} together", files::shown(source)))?;
    }
    Ok(request)
}

fn assemble(
    toolchain: &Toolchain,
    request: &mut Request,
    settings: &BuildSettings,
    roots: &[&Path],
) -> Result<()> {
    let mut contents = BTreeMap::new();
    let mut forking_driver = None;
    for (name, content) in own_files(request, roots[0])? {
        contents.insert(name, settings.filled(content));
    }
    for root in &roots[1..] {
        for (name, content) in files_at(root)? {
            if starts_processes(&content) {
                forking_driver = Some(root.join(&name));
            }
            contents.insert(name, settings.filled(content));
        }
    }
    let key = contents.iter().fold(Key::new("bundles").text(roots[0]), |key, (name, content)| {
        key.text(name).bytes(content)
    });
    let entry = toolchain.cache.entry_or(&key, |draft| {
        for (name, content) in &contents {
            let path = draft.join(name);
            fs::create_dir_all(files::folder_of(&path))?;
            fs::write(&path, content)?;
            // Scripts need the executable bit, which archives and Windows lose.
            fs::set_permissions(&path, Permissions::from_mode(0o755))?;
        }
        Ok(())
    })?;
    let is_folder = roots[0].is_dir();
    files::show_as(&entry.folder, if is_folder { roots[0] } else { files::folder_of(roots[0]) });

    let family = request.language.family();
    let is_source = |name: &&PathBuf| {
        toolchain.config.languages.of(name).is_some_and(|language| language.name == family)
    };
    let (sources, data): (Vec<_>, Vec<_>) = contents.keys().partition(is_source);
    let is_named_main =
        |name: &&PathBuf| ["main", "__main__"].contains(&&*files::stem_of(name).to_lowercase());
    let main = settings.entry.as_ref().and_then(|entry| {
        sources.iter().copied().find(|name| name.ends_with(entry) || files::stem_of(name) == *entry)
    });
    let main = main
        .or_else(|| sources.iter().copied().find(is_named_main))
        .or_else(|| sources.iter().copied().find(|name| super::has_entry_point(&contents[*name])))
        .or_else(|| contents.keys().find(|name| !is_folder && roots[0].ends_with(name)))
        .or(sources.first().or(data.first()).copied())
        .context("it has no files")?;
    let placed = |names: Vec<&PathBuf>| {
        names.into_iter().filter(|name| *name != main).map(|name| entry.folder.join(name)).collect()
    };
    request.source = entry.folder.join(main);
    request.extras.assembled = Some(Arc::new(AssembledSources {
        others: placed(sources),
        data: placed(data),
        folder: entry.folder.clone(),
        forking_driver,
    }));
    Ok(())
}

fn starts_processes(source: &[u8]) -> bool {
    let marks = [
        "fork(",
        "fork (",
        "popen(",
        "system(",
        "posix_spawn",
        "subprocess",
        "multiprocessing",
        "ProcessBuilder",
        ".exec(",
        "Command::new",
        "child_process",
        "os/exec",
    ];
    marks.iter().any(|mark| memchr::memmem::find(source, mark.as_bytes()).is_some())
}

/// Reads the program's own files. An untrusted program gets only its allowed sources.
fn own_files(request: &Request, source: &Path) -> Result<Vec<(PathBuf, Vec<u8>)>> {
    let Role::Untrusted(allowed) = &request.role else { return files_at(source) };
    if source.is_dir() {
        let allowed = AllowedSources { folder: source.into(), closed: Vec::new() };
        let mut own = files_at(source)?;
        own.retain(|(name, _)| allowed.holds(&source.join(name)));
        return Ok(own);
    }
    let own = allowed.read(&request.language, source)?.into_iter().filter_map(|(path, content)| {
        Some((path.strip_prefix(files::folder_of(source)).ok()?.to_owned(), content))
    });
    Ok(own.collect())
}
