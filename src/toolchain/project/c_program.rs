//! Finds the headers and the other source files that a C or C++ program needs.

use std::collections::HashSet;
use std::path::Path;

use super::c_symbols::{Definition, Symbols};
use super::model::{Project, Scope, common_folder, has_extension, is_header};
use crate::base::files;
use crate::toolchain::request::Reach;
use crate::toolchain::sources::SourceFile;
use crate::toolchain::{Language, c_lines};

/// Only this many of the nearest sources are read, because a contestant's folder may hold thousands.
const MOST_CANDIDATES: usize = 300;
/// The folder for the headers that the judge writes to resolve `#include <…>`.
const HEADER_FOLDER: &str = "judge-headers";

struct Linker<'a> {
    project: &'a mut Project,
    scope: &'a Scope<'a>,
    /// The names of the problem's files, which replace the author's files of the same name.
    replaced: &'a [String],
    has_overloads: bool,
    /// How many of the project's files have been read.
    read: usize,
    used: HashSet<String>,
    external: HashSet<String>,
    /// The functions that the program has.
    defined: HashSet<String>,
}

pub fn complete(
    project: &mut Project,
    scope: &Scope,
    language: &Language,
    replaced: &[String],
    reach: Reach,
) {
    let (named, has_overloads) = (project.own[0].path.clone(), language.family() == "cpp");
    let (used, external, defined) = Default::default();
    let mut linker =
        Linker { project, scope, replaced, has_overloads, read: 0, used, external, defined };
    linker.read_new_files();
    if reach == Reach::Imports {
        return;
    }
    let is_source = |path: &Path| {
        let is_in_language = has_extension(path, &["c"])
            || has_overloads && has_extension(path, &["cpp", "cc", "cxx", "c++"]);
        is_in_language && !replaced.contains(&files::name_of(path))
    };
    let near = scope.files_near(&named, is_source).into_iter().take(MOST_CANDIDATES);
    let mut candidates = Vec::from_iter(
        near.filter_map(|path| scope.read(path)).map(|file| (Symbols::of(&file.text()), file)),
    );
    candidates.retain(|(symbols, _)| !symbols.has_main);
    loop {
        candidates.retain(|(_, file)| !linker.project.files.contains_key(&file.path));
        let rank = |file: &SourceFile| {
            let (is_aside, steps) = scope.distance(&named, &file.path);
            (is_aside, !linker.has_header_for(&file.path), steps)
        };
        let mut needed = Vec::from_iter(
            candidates
                .iter()
                .enumerate()
                .filter(|(_, (symbols, file))| linker.needs(symbols, &file.path)),
        );
        needed.sort_by_cached_key(|(_, (_, file))| rank(file));
        let Some(&(index, (symbols, file))) = needed.first() else { return };
        let is_rival = |(_, (other, its_file)): &&(usize, &(Symbols, SourceFile))| {
            let mut functions = other.defined.iter().filter(|own| own.is_function);
            rank(its_file) == rank(file)
                && its_file.content != file.content
                && functions.any(|own| {
                    symbols.defined.iter().any(|known| linker.key_of(known) == linker.key_of(own))
                })
        };
        let rivals = needed[1..]
            .iter()
            .find(is_rival)
            .map(|(_, (_, other))| [file.path.clone(), other.path.clone()]);
        let (_, file) = candidates.remove(index);
        linker.project.rivals = linker.project.rivals.take().or(rivals);
        linker.project.linked.push(file.path.clone());
        linker.project.add_own(file);
        linker.read_new_files();
    }
}

impl Linker<'_> {
    /// What must be unique about a definition. C has only one function of each name.
    fn key_of<'d>(&self, definition: &'d Definition) -> &'d String {
        if self.has_overloads { &definition.signature } else { &definition.name }
    }

    fn has_header_for(&self, source: &Path) -> bool {
        let stem = files::stem_of(source);
        self.project
            .files
            .keys()
            .any(|path| is_header(path) && files::stem_of(path).eq_ignore_ascii_case(&stem))
    }

    /// Whether a file with these symbols adds something that the program uses, and nothing twice.
    fn needs(&self, symbols: &Symbols, path: &Path) -> bool {
        let is_used = |own: &Definition| {
            if own.is_function {
                self.used.contains(&own.name)
            } else {
                self.external.contains(&own.name)
            }
        };
        let is_repeated =
            |own: &Definition| own.is_function && self.defined.contains(self.key_of(own));
        (symbols.defined.iter().any(is_used)
            || self.has_header_for(path) && !symbols.defined.is_empty())
            && !symbols.defined.iter().any(is_repeated)
    }

    /// Notes the symbols of the files that were added, and adds the headers that they include.
    fn read_new_files(&mut self) {
        while let Some(path) = self.project.files.get_index(self.read).map(|(path, _)| path.clone())
        {
            self.read += 1;
            let text = self.project.text_of(&path);
            let symbols = Symbols::of(&text);
            for own in symbols.defined.iter().filter(|own| own.is_function) {
                self.defined.insert(self.key_of(own).clone());
            }
            self.used.extend(symbols.used);
            self.external.extend(symbols.external);
            for line in c_lines::lines(text.as_bytes()) {
                if let Some(include) = line.include() {
                    self.resolve(include.name, include.is_quoted, &path);
                }
            }
        }
    }

    /// Makes sure that the compiler finds the header `name`, if the project has such a file.
    fn resolve(&mut self, name: &str, is_quoted: bool, includer: &Path) {
        let beside = files::normalized(&files::folder_of(includer).join(name));
        let is_own = |path: &Path| !self.replaced.contains(&files::name_of(path));
        if is_quoted && self.project.files.contains_key(&beside) {
            // A file that is included must not be compiled on its own too.
            return self.project.linked.retain(|path| *path != beside);
        }
        if let Some(file) = Some(&beside)
            .filter(|path| is_quoted && is_own(path))
            .and_then(|path| self.scope.read(path))
        {
            return self.project.add_own(file);
        }
        // A Makefile's `-I` finds a header in another folder. Windows also ignores case, and takes `\`.
        let spelled = name.replace('\\', "/");
        let last = spelled.rsplit('/').next().unwrap_or_default();
        let fits = |path: &Path| {
            if is_quoted {
                files::name_of(path).eq_ignore_ascii_case(last)
            } else {
                path.ends_with(&spelled) && name.contains('.')
            }
        };
        let known = self.project.files.keys().find(|path| fits(path) && !is_own(path)).cloned();
        let mut near = self.scope.files_near(includer, |path| fits(path) && is_own(path));
        near.sort_by_key(|path| !path.ends_with(&spelled));
        let found = known.or_else(|| {
            let file = self.scope.read(near.first()?)?;
            let path = file.path.clone();
            self.project.add_own(file);
            Some(path)
        });
        let Some(found) = found else { return };
        let folder = files::folder_of(&self.project.own[0].path).join(HEADER_FOLDER);
        let place = if is_quoted { beside } else { files::normalized(&folder.join(name)) };
        if place.starts_with(&self.scope.root) && !self.project.files.contains_key(&place) {
            self.project.header_folder =
                self.project.header_folder.take().or((!is_quoted).then_some(folder));
            // The new header is complete as it is, so it counts as read.
            self.project.files.shift_insert(
                self.read,
                place.clone(),
                forwarding_header(&place, &found),
            );
            self.read += 1;
        }
    }
}

/// A header for `place` that only includes `target`.
fn forwarding_header(place: &Path, target: &Path) -> Vec<u8> {
    let shared = common_folder([place, target]);
    let up = "../".repeat(files::folder_of(place).iter().count() - shared.iter().count());
    format!("#include \"{up}{}\"\n", target.strip_prefix(&shared).unwrap_or(target).display())
        .into()
}
