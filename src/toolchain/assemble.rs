//! Assembles a program from its own files and those that its problem adds.
//!
//! The files are put together in the cache, and then built from there like any other program.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail};

use super::project::{self, Project, Scope};
use super::request::{AssembledSources, DataFile, Extras, Reach};
use super::settings::files_at;
use super::sources::SourceFile;
use super::{AllowedSources, BuildSettings, Language, Request, Role, Toolchain};
use crate::base::files;
use crate::cache::Key;

/// Makes the request to build `source`, and assembles the program first if that is needed.
/// `reach` says how far to look for its other files. If `language` is given, it overrides the package's settings and the file's extension.
pub fn request(
    toolchain: &Toolchain,
    source: &Path,
    settings: &BuildSettings,
    language: Option<&Arc<Language>>,
    (role, reach): (Role, Reach),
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
        data: settings.data.clone(),
        prebuilt: settings.prebuilt.clone(),
        ..Extras::default()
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
        return Ok(request);
    }
    let mut provided = project::provided_for(&settings.provided, language, languages)?;
    // A reference that is a whole program needs no driver.
    let is_whole = || {
        SourceFile::read(source.into())
            .is_ok_and(|file| project::has_entry_point(language, &file.text()))
    };
    if matches!(request.role, Role::Helper { .. })
        && project::driver_of(&provided, language).is_some()
        && is_whole()
    {
        provided.clear();
    }
    let role = request.role.clone();
    let scope = Scope::new(source, &role);
    let is_plain_helper = matches!(role, Role::Helper { .. }) && provided.is_empty();
    request.extras.reach = reach;
    if !is_plain_helper
        && (reach == Reach::Whole
            || !provided.is_empty()
            || project::may_need_gathering(source, language, &scope))
    {
        let project = project::gather(source, language, &scope, &provided, reach)?;
        if let Some([first, second]) =
            project.rivals.as_ref().map(|paths| paths.each_ref().map(|path| files::shown(path)))
        {
            bail!(
                "{first} and {second} define the same things, and {} needs them; remove one of the two",
                files::shown(source)
            );
        }
        if !project.is_plain() {
            assemble_project(toolchain, &mut request, project)?;
        }
    }
    Ok(request)
}

/// The author's data files that the solution `source` names.
pub fn own_data(toolchain: &Toolchain, source: &Path, request: &Request) -> Result<Vec<DataFile>> {
    let scope = Scope::new(source, &request.role);
    let mut own = scope.imports(&request.language, source, &[])?;
    own.extend(
        request
            .extras
            .assembled
            .iter()
            .flat_map(|own| &own.companions)
            .filter_map(|path| scope.read(path)),
    );
    Ok(project::data_files(&own, &scope, &toolchain.config.languages))
}

fn assemble_project(toolchain: &Toolchain, request: &mut Request, project: Project) -> Result<()> {
    let top = project::common_folder(project.files.keys().map(PathBuf::as_path));
    let inside = |path: &Path| path.strip_prefix(&top).unwrap_or(path).to_owned();
    let contents =
        project.files.iter().map(|(path, content)| (inside(path), content.clone())).collect();
    let folder = keep(toolchain, &top, &contents)?;
    files::show_as(&folder, &top);
    let placed = |path: &PathBuf| folder.join(inside(path));
    let is_imported = |path: &&PathBuf| **path != project.entry && !project.linked.contains(path);
    request.source = placed(&project.entry);
    request.extras.assembled = Some(Arc::new(AssembledSources {
        others: project.linked.iter().map(placed).collect(),
        imported: project.files.keys().filter(is_imported).map(placed).collect(),
        header_folder: project.header_folder.as_ref().map(placed),
        companions: project.own.into_iter().skip(1).map(|file| file.path).collect(),
        folder,
        ..AssembledSources::default()
    }));
    Ok(())
}

/// Writes a program's files into the cache, and returns their folder. `origin` is where they are from.
fn keep(
    toolchain: &Toolchain,
    origin: &Path,
    contents: &BTreeMap<PathBuf, Vec<u8>>,
) -> Result<PathBuf> {
    let key = contents.iter().fold(Key::new("bundles").text(origin), |key, (name, content)| {
        key.text(name).bytes(content)
    });
    let entry = toolchain.cache.entry_or(&key, |draft| {
        for (name, content) in contents {
            let path = draft.join(name);
            fs::create_dir_all(files::folder_of(&path))?;
            fs::write(&path, content)?;
            // Scripts need the executable bit, which archives and Windows lose.
            fs::set_permissions(&path, Permissions::from_mode(0o755))?;
        }
        Ok(())
    })?;
    Ok(entry.folder)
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
    let folder = keep(toolchain, roots[0], &contents)?;
    let is_folder = roots[0].is_dir();
    files::show_as(&folder, if is_folder { roots[0] } else { files::folder_of(roots[0]) });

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
        .or_else(|| {
            sources.iter().copied().find(|name| {
                project::has_entry_point(
                    &request.language,
                    &String::from_utf8_lossy(&contents[*name]),
                )
            })
        })
        .or_else(|| contents.keys().find(|name| !is_folder && roots[0].ends_with(name)))
        .or(sources.first().or(data.first()).copied())
        .context("it has no files")?;
    let placed = |names: Vec<&PathBuf>| {
        names.into_iter().filter(|name| *name != main).map(|name| folder.join(name)).collect()
    };
    request.source = folder.join(main);
    request.extras.assembled = Some(Arc::new(AssembledSources {
        others: placed(sources),
        data: placed(data),
        folder: folder.clone(),
        forking_driver,
        ..AssembledSources::default()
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
