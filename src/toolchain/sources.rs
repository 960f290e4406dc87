//! Finds the user's files that a program is made of, by the patterns in its language's row.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result};

use super::Request;
use super::language::{Import, Language};
use crate::base::{decode, files};
use crate::cache::Key;

/// No source is this large, and a device or a pipe may never end.
const LARGEST_SOURCE: u64 = 64 << 20;

pub struct SourceFile {
    pub path: PathBuf,
    pub content: Vec<u8>,
}

/// The main file first, then whatever it may import, directly or not.
pub struct Sources(pub Vec<SourceFile>);

impl Sources {
    /// Imports are looked for beside the importing file, beside `main`, and in `roots`.
    pub fn scan(
        language: &Language,
        main: &Path,
        roots: &[PathBuf],
        forbidden: &[PathBuf],
    ) -> Result<Self> {
        let is_allowed =
            |path: &Path| !path.canonicalize().is_ok_and(|real| forbidden.contains(&real));
        Self::scan_where(language, main, roots, &is_allowed)
    }

    pub fn scan_where(
        language: &Language,
        main: &Path,
        roots: &[PathBuf],
        is_allowed: &dyn Fn(&Path) -> bool,
    ) -> Result<Self> {
        let mut found = vec![SourceFile::read(main.into())?];
        let mut next = 0;
        while let Some(file) = found.get(next) {
            let text = String::from_utf8_lossy(&file.content);
            let mut names = BTreeSet::new();
            for import in &language.imports {
                names.extend(imported_names(import, &text)?);
            }
            let mut folders =
                vec![files::folder_of(&file.path).to_owned(), files::folder_of(main).into()];
            folders.dedup();
            if language.builds_in_place() {
                // The modules of `a.rs` lie in `a/`.
                folders.push(file.path.with_extension(""));
            }
            for folder in folders.iter().chain(roots) {
                for path in names.iter().flat_map(|name| existing(&folder.join(name))) {
                    if found.iter().all(|known| known.path != path)
                        && is_allowed(&path)
                        && found.len() < 10_000
                    {
                        found.extend(SourceFile::read(path).ok());
                    }
                }
            }
            next += 1;
        }
        Ok(Self(found))
    }

    pub fn of_bundle(request: &Request) -> Result<Self> {
        let rest = request
            .extras
            .bundle
            .iter()
            .flat_map(|bundle| bundle.others.iter().chain(&bundle.data));
        [&request.source]
            .into_iter()
            .chain(rest)
            .cloned()
            .map(SourceFile::read)
            .collect::<Result<_>>()
            .map(Self)
    }

    pub fn main(&self) -> &SourceFile {
        &self.0[0]
    }

    pub fn add_to(&self, key: Key) -> Key {
        self.0.iter().fold(key, |key, file| key.text(&file.path).bytes(&file.content))
    }

    /// Whatever exists under a name that the sources give in quotes: data that they may read.
    pub fn mentioned(&self, folder: &Path) -> BTreeSet<PathBuf> {
        let mut mentioned = BTreeSet::new();
        for file in &self.0 {
            let text = String::from_utf8_lossy(&file.content);
            let quoted = text.lines().flat_map(|line| {
                ['"', '\''].into_iter().flat_map(|quote| line.split(quote).skip(1).step_by(2))
            });
            let names = quoted
                .map(|name| name.trim_start_matches('/'))
                .filter(|name| name.len() < 200 && name.contains(char::is_alphanumeric));
            for name in names.collect::<BTreeSet<_>>() {
                let places =
                    [folder, files::folder_of(&file.path)].map(|base| tidy(&base.join(name)));
                mentioned.extend(places.into_iter().filter(|path| path.exists()));
            }
        }
        mentioned
    }
}

impl SourceFile {
    fn read(path: PathBuf) -> Result<Self> {
        let read = || -> Result<_> {
            let found = fs::metadata(&path)?;
            anyhow::ensure!(
                found.is_file() && found.len() <= LARGEST_SOURCE,
                "it is not a source file"
            );
            Ok(fs::read(&path)?)
        };
        let content = read().with_context(|| format!("cannot read {}", files::shown(&path)))?;
        Ok(Self { path, content })
    }

    /// The content as UTF-8, however it was saved, unless it declares its own encoding.
    pub fn as_utf8(&self) -> Vec<u8> {
        let mut clean = Vec::new();
        let _ =
            std::io::Read::read_to_end(&mut decode::clean_reader(&self.content[..]), &mut clean);
        let mut first_lines = clean.split(|&byte| byte == b'\n').take(2);
        let declares = first_lines.any(|line| {
            line.starts_with(b"#")
                && !line.starts_with(b"#[")
                && memchr::memmem::find(line, b"coding").is_some()
        });
        if declares || std::str::from_utf8(&clean).is_ok() {
            return clean;
        }
        super::encoding::legacy_as_utf8(&clean)
    }
}

/// Whether a source looks like a program, rather than a module of one.
pub fn has_entry_point(content: &[u8]) -> bool {
    let marks = [" main(", " main (", "__main__", "\nprint(", "\nconsole.log("];
    marks.iter().any(|mark| memchr::memmem::find(content, mark.as_bytes()).is_some())
}

fn imported_names(import: &Import, text: &str) -> Result<Vec<String>> {
    let pattern = import.pattern.regex()?;
    let searched: Vec<&str> = match &import.line {
        Some(line) => {
            let line = line.regex()?;
            text.lines().filter(|text| line.is_match(text)).collect()
        }
        None => vec![text],
    };
    let captures = searched.into_iter().flat_map(|text| pattern.captures_iter(text));
    let mut names = BTreeSet::new();
    for name in captures.filter_map(|found| found.get(1)).map(|name| name.as_str()) {
        if import.dotted {
            // Importing `a.b` imports `a` first.
            let ends = name.match_indices('.').map(|(end, _)| end).chain([name.len()]);
            names.extend(ends.map(|end| name[..end].trim_matches('.').replace('.', "/")));
        } else {
            names.insert(name.to_owned());
        }
    }
    names.remove("");
    Ok(names
        .iter()
        .flat_map(|name| import.files.iter().map(move |file| file.replace("$1", name)))
        .collect())
}

/// The file at `path`, or for `folder/*.ext` all such files.
fn existing(path: &Path) -> Vec<PathBuf> {
    let path = tidy(path);
    let mut found = vec![path.clone()];
    if path.file_stem().is_some_and(|stem| stem == "*") {
        found = files::list_folder(files::folder_of(&path)).unwrap_or_default();
        found.retain(|file| file.extension() == path.extension());
    }
    found.retain(|file| file.is_file());
    found
}

/// Removes `.` and `..` from an absolute path.
fn tidy(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for component in path.components() {
        if component == Component::ParentDir {
            tidied.pop();
        } else {
            tidied.push(component);
        }
    }
    tidied
}
