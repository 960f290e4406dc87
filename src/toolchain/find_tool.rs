//! Finds a language's real compiler or interpreter, and tests which options it supports.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::dependency::Dependency;
use super::linked::Linked;
use super::plan::add_stamps;
use super::template::Values;
use super::tool::{Tool, broken_compiler, with_choices};
use super::{Language, Toolchain, invoke, sample};
use crate::base::text;
use crate::cache::Key;

/// How long to trust the answer of a version manager's shim (a wrapper program). The shim may
/// choose a compiler by a setting that is not in `selectors`, so the judge asks again later.
const SHIM_TRUST: Duration = Duration::from_secs(3600);

#[derive(Serialize, Deserialize)]
struct Probe {
    version: String,
    /// What `locate` printed, `{found}` first.
    located: Vec<OsString>,
    watched: Vec<Dependency>,
    made: SystemTime,
}

pub fn find_tool(toolchain: &Toolchain, language: &Arc<Language>) -> Result<Tool> {
    let (path, key) = installed(language)?;
    from_probe(toolchain, language, path, key)
}

/// The first line of the version of each installed compiler. No program is compiled for this.
pub fn installed_versions(toolchain: &Toolchain) -> BTreeMap<String, String> {
    let version = |language: &Arc<Language>| {
        let (path, key) = installed(language).ok()?;
        Some((
            language.name.clone(),
            first_line(&probe(toolchain, language, &path, &key).ok()?.version),
        ))
    };
    toolchain.config.languages.all().iter().filter_map(version).collect()
}

fn first_line(version: &str) -> String {
    version.lines().next().unwrap_or_default().trim().into()
}

/// The path of the language's tool, and a key that covers what chooses the tool.
fn installed(language: &Language) -> Result<(PathBuf, Key)> {
    let path = language.tools.iter().find_map(|name| which::which(name).ok()).with_context(|| {
        let names = language.tools.join("`, `");
        format!("{} is not installed: PATH has none of `{names}`; install it, or set `tools` in the config file", language.title)
    })?;
    let path = std::path::absolute(path)?;
    let row = postcard::to_stdvec(language)?;
    let names = language.selectors.iter().filter_map(|selector| selector.strip_prefix('$'));
    let variables = names.filter_map(std::env::var_os);
    let key = Key::new("tools").bytes(row).text(&path).texts(variables);
    Ok((path, key))
}

fn from_probe(
    toolchain: &Toolchain,
    language: &Arc<Language>,
    path: PathBuf,
    key: Key,
) -> Result<Tool> {
    let probe = probe(toolchain, language, &path, &key)?;
    let identity =
        Dependency::add_all(&probe.watched, key.text(&probe.version).texts(&probe.located));
    let found = probe.located.first().map_or(path.as_os_str(), |found| found);
    let home = std::env::home_dir().unwrap_or_default();
    let values = Values::default()
        .with("tool", &path)
        .with("found", found)
        .with("home", home)
        .with_words("flags", &language.flags);
    let mut reads: Vec<PathBuf> = probe.located.iter().map(Into::into).collect();
    for pattern in &language.reads {
        let matches = glob::glob(&values.word(pattern).to_string_lossy());
        reads.extend(matches.into_iter().flatten().flatten());
    }
    reads.push(path);
    let mut tool = Tool { identity: identity.digest(), version: probe.version, values, reads };
    if !language.choices.is_empty() {
        let known = toolchain.cache.note(&identity);
        let chosen = known.map_or_else(|| choose(toolchain, language, &tool, &identity), Ok)?;
        tool.identity = identity.texts(&chosen).digest();
        tool.values = with_choices(tool.values, language.choices.keys().zip(&chosen));
    }
    Ok(tool)
}

fn probe(toolchain: &Toolchain, language: &Language, path: &Path, key: &Key) -> Result<Probe> {
    let selected: Vec<_> =
        selector_files(language, toolchain.current_folder()).map(Dependency::read).collect();
    let search_path = std::env::var_os("PATH").unwrap_or_default();
    let key = Dependency::add_all(&selected, key.clone().text(search_path));
    if let Some(mut probe) = toolchain.cache.note::<Probe>(&key) {
        let now: Vec<_> = probe.watched.iter().map(Dependency::refreshed).collect();
        let content = |files| Dependency::add_all(files, key.clone()).digest();
        let is_trusted = match language.locate {
            Some(_) => probe.made.elapsed().is_ok_and(|age| age < SHIM_TRUST),
            // A wrapper can start to call another compiler while its own file stays the same.
            None => !is_wrapper(path),
        };
        if is_trusted && content(&now) == content(&probe.watched) {
            if now != probe.watched {
                probe.watched = now;
                toolchain.cache.set_note(&key, &probe);
            }
            return Ok(probe);
        }
    }
    let located = locate(toolchain, language, path)?;
    let found = located.first().map_or(path, Path::new);
    let asked = if found.is_file() { found } else { path };
    let version = if language.version.is_empty() {
        String::new()
    } else {
        ask(toolchain, asked, &language.version)?
    };
    let values = Values::default().with("found", found);
    let mut watched = vec![path.into(), asked.into()];
    watched.dedup();
    watched.extend(language.watch.iter().map(|template| PathBuf::from(values.word(template))));
    let endings = language.locate.iter().flat_map(|locate| &locate.watch);
    for ending in endings {
        let holds_libraries = |path: &&OsString| path.to_string_lossy().ends_with(ending);
        watched.extend(located.iter().filter(holds_libraries).map(PathBuf::from));
    }
    let watched = watched.into_iter().map(Dependency::read).collect();
    let probe = Probe { version, located, watched, made: SystemTime::now() };
    toolchain.cache.set_note(&key, &probe);
    Ok(probe)
}

fn locate(toolchain: &Toolchain, language: &Language, path: &Path) -> Result<Vec<OsString>> {
    let Some(locate) = &language.locate else { return Ok(Vec::new()) };
    let said = ask(toolchain, path, &locate.args)?;
    let named: Vec<&str> = match &locate.pattern {
        Some(pattern) => pattern
            .regex()?
            .captures_iter(&said)
            .filter_map(|found| Some(found.get(1)?.as_str()))
            .collect(),
        None => said.lines().collect(),
    };
    let located: Vec<_> =
        named.into_iter().filter(|name| name.starts_with('/')).map(Into::into).collect();
    ensure!(
        !located.is_empty(),
        "{} does not say where it is installed:\n{}",
        path.display(),
        text::first_lines(said.as_bytes(), 5)
    );
    Ok(located)
}

/// Runs the tool with `arguments`, and returns its stdout followed by its stderr.
fn ask(toolchain: &Toolchain, path: &Path, arguments: &[String]) -> Result<String> {
    let command = [path.into()].into_iter().chain(arguments.iter().map(Into::into)).collect();
    let invoked = invoke::invoke(toolchain, command, Vec::new(), None, toolchain.probe_limits())?;
    ensure!(
        invoked.outcome.succeeded(),
        "{} does not work:\n{}",
        path.display(),
        text::first_lines(invoked.message().as_bytes(), 10)
    );
    Ok(String::from_utf8_lossy(&[invoked.stdout, invoked.outcome.stderr_head].concat())
        .into_owned())
}

/// For each of the language's `choices`, finds the first option with which the sample compiles.
fn choose(
    toolchain: &Toolchain,
    language: &Arc<Language>,
    tool: &Tool,
    key: &Key,
) -> Result<Vec<String>> {
    let mut complaint = String::new();
    let mut works = |chosen: &[String]| -> Result<bool> {
        let values = with_choices(tool.values.clone(), language.choices.keys().zip(chosen));
        let candidate = Tool { values, ..tool.clone() };
        let refusal = sample::compile_sample(toolchain, language, candidate, None)?;
        Ok(refusal.map(|message| complaint = message).is_none())
    };
    // Start with the last, safest option of each choice, and improve one choice at a time. This is
    // cheap, because a compiler rejects an unknown option at once.
    let mut chosen: Vec<_> =
        language.choices.values().filter_map(|options| options.last().cloned()).collect();
    let mut proven = false;
    for (index, options) in language.choices.values().enumerate() {
        for option in options {
            let is_known = proven && chosen[index] == *option;
            let mut candidate = chosen.clone();
            candidate[index] = option.clone();
            if is_known || works(&candidate)? {
                (chosen, proven) = (candidate, true);
                break;
            }
        }
    }
    if !proven {
        return Err(broken_compiler(language, &complaint));
    }
    toolchain.cache.set_note(key, &chosen);
    Ok(chosen)
}

/// The files that tell a version manager which compiler to use. Each is in the home folder, or in
/// `here` or a folder above.
fn selector_files(language: &Language, here: Option<PathBuf>) -> impl Iterator<Item = PathBuf> {
    let names = language.selectors.iter().filter(|selector| !selector.starts_with('$'));
    names.filter_map(move |name| match name.strip_prefix("~/") {
        Some(inside) => Some(std::env::home_dir()?.join(inside)),
        None => {
            here.as_ref()?.ancestors().map(|folder| folder.join(name)).find(|path| path.exists())
        }
    })
}

fn is_wrapper(path: &Path) -> bool {
    let mut start = [0; 2];
    let is_script = File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *b"#!";
    is_script || path.canonicalize().is_ok_and(|real| real.to_string_lossy().ends_with("ccache"))
}

/// A hash of the compiler, its flags, the libraries that the flags name, and the build limits.
pub fn identity(toolchain: &Toolchain, language: &Arc<Language>) -> Result<blake3::Hash> {
    let limits = format!("{:?} {}", toolchain.config.build_time, toolchain.config.build_memory);
    let key = Key::new("toolchain").with(tool(toolchain, language)?.identity).text(limits);
    Ok(add_stamps(key, &Linked::by(language, &[]).files).digest())
}

pub fn version(toolchain: &Toolchain, language: &Arc<Language>) -> Result<String> {
    Ok(first_line(&tool(toolchain, language)?.version))
}

pub fn tool(toolchain: &Toolchain, language: &Arc<Language>) -> Result<Arc<Tool>> {
    toolchain.tools.get(&language.name, || find_tool(toolchain, language).map(Arc::new))
}
