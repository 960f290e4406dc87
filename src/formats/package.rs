//! Code that is shared by the loaders of other tools' formats.

use std::collections::BTreeMap;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::Duration;

use anyhow::{Result, ensure};
use regex_lite::Regex;

use crate::base::{decode, files};
use crate::cache::{Cache, Key};
use crate::problem::{Problem, Solution, is_checktestdata};
use crate::toolchain::{BuildSettings, Languages};

/// A folder in the cache for files that the judge makes or unpacks for a package. If the folder is
/// not there yet, `fill` writes its files.
pub fn cached_folder(key: &Key, fill: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
    // No size limit here: the command that judges the problem also opens the cache, and trims it.
    Ok(Cache::open(u64::MAX)?.entry_or(key, fill)?.folder)
}

/// A folder in the cache with these files. `key` says what they are for.
pub fn cached_files(key: Key, contents: &BTreeMap<String, Vec<u8>>) -> Result<PathBuf> {
    let key = contents.iter().fold(key, |key, (name, content)| key.text(name).bytes(content));
    cached_folder(&key, |draft| {
        contents.iter().try_for_each(|(name, content)| {
            fs::create_dir_all(files::folder_of(&draft.join(name)))?;
            Ok(fs::write(draft.join(name), content)?)
        })
    })
}

/// How to build a package's program whose extension alone does not tell.
pub fn setup_of(source: &Path) -> BuildSettings {
    let inside = files::files_under(source).unwrap_or_default();
    let with = |extension: &'static str| {
        inside.iter().filter(move |path| path.extension().is_some_and(|own| own == extension))
    };
    let has = |extension| with(extension).next().is_some();
    let mut start = [0; 4];
    let is_executable =
        fs::File::open(source).and_then(|mut file| file.read_exact(&mut start)).is_ok()
            && files::is_machine_code(&start);
    let has_scripts = ["build", "run"].iter().any(|name| source.join(name).is_file());
    let language = match () {
        () if has_scripts => None,
        // A generator that only prints its arguments is often a link to /bin/echo.
        () if is_executable && source.is_symlink() => Some("c"),
        () if has("py2") || with("py").any(|path| is_python2(path)) => Some("python2"),
        () if has("py3") => Some("python"),
        () if has("C") => Some("cpp"),
        () if has("sh") && inside.len() == 1 => Some("bash"),
        () => None,
    };
    let prebuilt = source.canonicalize().ok().filter(|_| language == Some("c"));
    BuildSettings { language: language.map(Into::into), prebuilt, ..BuildSettings::default() }
}

/// Goes by the `#!` line, or else by a `print` without parentheses and the like.
fn is_python2(source: &Path) -> bool {
    static OLD_CODE: LazyLock<Option<Regex>> = LazyLock::new(|| {
        Regex::new(r#"(?m)^\s*print\s+[\w"'>]|^[^#]*\b(raw_input|xrange)\("#).ok()
    });
    let text = read_text(source).unwrap_or_default();
    let first_line = text.lines().next().filter(|line| line.starts_with("#!")).unwrap_or_default();
    let is_old = |line: &str| OLD_CODE.as_ref().is_some_and(|pattern| pattern.is_match(line));
    // Code for both versions defines the old names.
    let is_for_both = ["xrange =", "raw_input =", "NameError", "version_info"]
        .iter()
        .any(|mark| text.contains(mark));
    first_line.contains("python2")
        || first_line.contains("pypy2")
        || !first_line.contains('3') && !is_for_both && text.lines().any(is_old)
}

/// Why [`can_build`] is false.
pub fn why_not_built(languages: &Languages, source: &Path, setup: &BuildSettings) -> String {
    match setup.language(languages, source) {
        Ok(language) => format!("{} is not installed; install it", language.title),
        Err(_) => "its language is not known; a config file can add it".into(),
    }
}

/// An empty package problem. Its statement is the first of `statements` that exists.
pub fn blank(folder: &Path, statements: &[&str]) -> Problem {
    let mut problem = Problem::blank(folder);
    problem.rules.is_package = true;
    problem.statement = statements.iter().map(|name| folder.join(name)).find(|path| path.exists());
    problem
}

/// Reads a text file, whatever its encoding and line ends.
pub fn read_text(path: &Path) -> Result<String> {
    Ok(String::from_utf8_lossy(&decode::read_clean(path)?).into_owned())
}

pub fn seconds(seconds: f64) -> Result<Duration> {
    let is_usable = (0.001..1e6).contains(&seconds);
    ensure!(is_usable, "{seconds} s is not a usable time; give a positive one");
    Ok(Duration::from_secs_f64(seconds))
}

pub fn can_build(languages: &Languages, source: &Path, setup: &BuildSettings) -> bool {
    setup.language(languages, source).is_ok_and(|language| language.is_installed())
}

/// Makes the package's submissions the problem's solutions, except those that cannot be built.
pub fn add_solutions(
    problem: &mut Problem,
    languages: &Languages,
    submissions: Vec<(Solution, BuildSettings)>,
) {
    let (mut solutions, mut skipped) = (Vec::new(), Vec::new());
    for (solution, setup) in submissions {
        if can_build(languages, &solution.source, &setup) {
            problem.rules.setups.insert(solution.source.clone(), setup);
            solutions.push(solution);
        } else {
            skipped.push(files::name_of(&solution.source));
        }
    }
    if !skipped.is_empty() {
        let names = skipped.join(", ");
        problem.notices.push(format!("skipped, as their language is not installed: {names}"));
    }
    solutions.sort_by_key(|solution| solution.expect.allows_failure());
    problem.solutions = Ok(solutions);
}

/// Returns the validators that can be built. The rest only get a warning, because verdicts do not
/// depend on them.
pub fn usable_validators(
    problem: &mut Problem,
    languages: &Languages,
    validators: Vec<(PathBuf, BuildSettings)>,
) -> Vec<PathBuf> {
    let mut usable = Vec::new();
    for (source, setup) in validators {
        if is_checktestdata(&source) || can_build(languages, &source, &setup) {
            problem.rules.setups.insert(source.clone(), setup);
            usable.push(source);
            continue;
        }
        problem.rules.has_skipped_validators = true;
        let cause = match source.extension().and_then(|extension| extension.to_str()) {
            Some("viva") => "VIVA is not supported".into(),
            _ => why_not_built(languages, &source, &setup),
        };
        problem
            .warnings
            .push(format!("the validator {} is not run: {cause}", files::shown(&source)));
    }
    usable
}

/// Chooses PyPy if it is installed, because packages set their time limits for PyPy. Chooses
/// CPython if the source mentions NumPy, SciPy or CPython, because PyPy has fewer libraries.
pub fn fastest_python(languages: &Languages, source: &Path) -> String {
    let has_pypy = languages.named("pypy").is_ok_and(|language| language.is_installed());
    let content: Vec<u8> =
        files::files_under(source).iter().flatten().flat_map(std::fs::read).flatten().collect();
    let needs_cpython = ["numpy", "scipy", "cpython"]
        .iter()
        .any(|mark| memchr::memmem::find(&content, mark.as_bytes()).is_some());
    if has_pypy && !needs_cpython { "pypy" } else { "python" }.into()
}
