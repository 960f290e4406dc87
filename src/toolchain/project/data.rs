//! Finds the data files that an author has put beside a program, and that the program names.

use std::collections::BTreeSet;
use std::path::{Component, Path};

use super::model::{Scope, has_extension, is_header};
use crate::base::files;
use crate::base::units::MIB;
use crate::toolchain::request::DataFile;
use crate::toolchain::sources::SourceFile;
use crate::toolchain::{Languages, imports};

const MOST_FILES: usize = 200;
const MOST_BYTES: u64 = 8 * MIB;

/// The files that `sources` name in quotes. A name starts at the folder of the first source, or at a
/// folder above, because editors start a program at the top of its project.
pub fn data_files(sources: &[SourceFile], scope: &Scope, languages: &Languages) -> Vec<DataFile> {
    let texts = Vec::from_iter(sources.iter().map(SourceFile::text));
    let is_relative = |name: &&Path| {
        name.components().all(|part| matches!(part, Component::Normal(_)))
            && name.file_name().is_some()
    };
    let quoted = texts
        .iter()
        .flat_map(|text| imports::quoted(text))
        .map(|name| Path::new(name.trim_start_matches("./")));
    let starts = Vec::from_iter(
        sources[0].path.ancestors().skip(1).take_while(|folder| folder.starts_with(&scope.root)),
    );
    let is_data = |path: &Path| {
        languages.of(path).is_none() && !is_header(path) && !is_a_test(path) && scope.allows(path)
    };
    let (mut found, mut size) = (Vec::new(), 0);
    for name in BTreeSet::from_iter(quoted.filter(is_relative)) {
        let Some(start) = starts.iter().find(|start| start.join(name).exists()) else { continue };
        let inside = walkdir::WalkDir::new(start.join(name))
            .max_depth(3)
            .sort_by_file_name()
            .into_iter()
            .flatten();
        for path in
            inside.take(MOST_FILES).map(walkdir::DirEntry::into_path).filter(|path| is_data(path))
        {
            let file = DataFile { name: path.strip_prefix(start).unwrap_or(&path).into(), path };
            let own = file.path.metadata().map_or(u64::MAX, |found| found.len());
            if own <= MOST_BYTES - size && found.len() < MOST_FILES && !found.contains(&file) {
                size += own;
                found.push(file);
            }
        }
    }
    found
}

/// A program that reads the author's own `input.txt` ignores the real test. It should fail visibly.
fn is_a_test(path: &Path) -> bool {
    let stem = files::stem_of(path).to_lowercase();
    has_extension(path, &["in", "inp", "out", "ans", "ipynb"])
        || ["in", "input", "out", "output"]
            .contains(&stem.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_'))
}
