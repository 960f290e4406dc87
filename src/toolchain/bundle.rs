//! Joins a C or C++ source and the user's own headers into one file.
//!
//! Conditions are kept and not evaluated, because the judge that gets the file defines other macros.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use indexmap::IndexSet;

use super::c_lines::{self, Include, Line};
use super::flags;
use crate::base::{decode, files};

const SYSTEM_FOLDERS: [&str; 3] = ["/usr/include", "/usr/local/include", "/opt/homebrew/include"];
const LARGEST: usize = 64 << 20;

/// One file to submit.
#[derive(Default)]
pub struct Bundle {
    pub text: Vec<u8>,
    /// The source, and the headers that are now inside it.
    pub files: IndexSet<PathBuf>,
}

struct Bundler<'a> {
    flags: &'a [OsString],
    bundle: Bundle,
    /// For each open `#if`, the guarded headers that are certainly included when its body is read.
    scopes: Vec<Vec<PathBuf>>,
    /// The files that are being read, the innermost last.
    open: Vec<PathBuf>,
    /// The headers with `#pragma once` that got an include guard in its place.
    given_guards: IndexSet<PathBuf>,
}

/// Inlines the headers that lie beside their includer, or in a folder that `flags` name.
pub fn bundle(source: &Path, flags: &[OsString]) -> Result<Bundle> {
    let mut bundler = Bundler {
        flags,
        bundle: Bundle::default(),
        scopes: vec![Vec::new()],
        open: Vec::new(),
        given_guards: IndexSet::new(),
    };
    for pair in flags.windows(2).filter(|pair| pair[0] == "-include") {
        match Path::new(&pair[1]) {
            path if path.is_absolute() => bundler.inline(path)?,
            name => bundler.write(format!("#include <{}>\n", name.display()).as_bytes()),
        }
    }
    bundler.inline(source)?;
    Ok(bundler.bundle)
}

impl Bundler<'_> {
    fn write(&mut self, text: &[u8]) {
        self.bundle.text.extend(text);
    }

    fn inline(&mut self, found: &Path) -> Result<()> {
        let path = files::canonical(found)?;
        if self.scopes.iter().flatten().any(|known| *known == path) {
            return Ok(());
        }
        ensure!(
            self.open.iter().filter(|open| **open == path).count() < 2
                && self.bundle.text.len() < LARGEST,
            "{} includes itself without end; put `#pragma once` at its top",
            files::shown(&path)
        );
        let mut text = decode::read_clean(&path)?;
        if !text.ends_with(b"\n") {
            text.push(b'\n');
        }
        let lines = Vec::from_iter(c_lines::lines(&text));
        let is_once = |line: &Line| line.directive() == Some(("pragma", "once"));
        let (has_pragma, guard) = (lines.iter().any(is_once), guard_lines(&lines));
        // A header that is inlined under a condition may have to be inlined again later.
        let needs_guard = has_pragma
            && guard.is_none()
            && (self.scopes.len() > 1 || self.given_guards.contains(&path));
        if needs_guard {
            let number = self.given_guards.insert_full(path.clone()).0 + 1;
            self.write(format!("#ifndef BUNDLED_{number}\n#define BUNDLED_{number}\n").as_bytes());
        }
        if let Some(scope) = self.scopes.last_mut().filter(|_| has_pragma || guard.is_some()) {
            scope.push(path.clone());
        }
        self.bundle.files.insert(path.clone());
        self.open.push(path);
        for (index, line) in lines.iter().enumerate().filter(|(_, line)| !is_once(line)) {
            if guard.is_none_or(|guard| !guard.contains(&index)) {
                self.follow_conditions(line);
            }
            match line.include().map(|include| self.find(&include, found)).transpose()?.flatten() {
                Some(header) => self.inline(&header)?,
                None => self.write(&text[line.range.clone()]),
            }
        }
        self.open.pop();
        if needs_guard {
            self.write(b"#endif\n");
        }
        Ok(())
    }

    fn follow_conditions(&mut self, line: &Line) {
        let Some((name, _)) = line.directive() else { return };
        if (name.starts_with("el") || name == "endif") && self.scopes.len() > 1 {
            self.scopes.pop();
        }
        if name.starts_with("el") || name.starts_with("if") {
            self.scopes.push(Vec::new());
        }
    }

    /// The user's file that `include` names. `None` if the line should stay as it is.
    fn find(&self, include: &Include, includer: &Path) -> Result<Option<PathBuf>> {
        let name = include.name.replace('\\', "/");
        // People on a Mac keep a copy of this header, but the judge has its own.
        if name == "bits/stdc++.h" {
            return Ok(None);
        }
        let beside = include.is_quoted.then(|| files::folder_of(includer).to_owned());
        let folders =
            beside.into_iter().chain(flags::header_folders(self.flags, include.is_quoted));
        let is_system = |path: &Path| SYSTEM_FOLDERS.iter().any(|folder| path.starts_with(folder));
        if let Some(path) = folders.map(|folder| folder.join(&name)).find(|path| path.is_file()) {
            return Ok(Some(path).filter(|path| !is_system(path)));
        }
        let may_be_standard = !name.contains('.')
            || ["bits/", "ext/", "sys/"].iter().any(|start| name.starts_with(start))
            || name.ends_with("intrin.h")
            || SYSTEM_FOLDERS.iter().any(|folder| Path::new(folder).join(&name).exists());
        if include.is_quoted && !may_be_standard && self.scopes.len() == 1 {
            bail!(
                "{} includes \"{name}\", which is not there; name its folder with -I under [flags] in judge.toml",
                files::shown(includer)
            );
        }
        Ok(None)
    }
}

/// The indices of the `#ifndef` and the `#endif` of an include guard around the whole file.
fn guard_lines(lines: &[Line]) -> Option<[usize; 2]> {
    let is_code =
        |line: &Line| !line.code.is_empty() && line.directive() != Some(("pragma", "once"));
    let mut code = lines.iter().enumerate().filter(|(_, line)| is_code(line));
    let ((first, test), (_, definition)) = (code.next()?, code.next()?);
    let ("define", defined) = definition.directive()? else { return None };
    let name = defined.split_whitespace().next()?;
    let (kind, condition) = test.directive()?;
    let condition = condition.replace([' ', '\t', '(', ')'], "");
    if !(kind == "ifndef" && condition == name
        || kind == "if" && condition == format!("!defined{name}"))
    {
        return None;
    }
    let mut depth = 1;
    while let Some((index, line)) = code.next() {
        match line.directive() {
            Some((name, _)) if name.starts_with("if") => depth += 1,
            Some((name, _)) if name.starts_with("el") && depth == 1 => return None,
            Some(("endif", _)) if depth == 1 => {
                return code.next().is_none().then_some([first, index]);
            }
            Some(("endif", _)) => depth -= 1,
            _ => {}
        }
    }
    None
}
