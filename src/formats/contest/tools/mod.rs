//! Reads the files in which other tools keep tests and limits. Each tool has one small reader.

mod cargo_compete;
mod competitest;
mod cph;
mod header;
mod import;
mod olympic;
mod settings;
mod suite;

use std::path::{Path, PathBuf};

use anyhow::Result;

pub use header::header_of;
pub use import::Imported;
pub use suite::Stated;

use self::suite::Suite;
use crate::base::files;

/// The tool that wrote a file of tests.
#[derive(Clone, Copy, PartialEq)]
pub enum Reader {
    Cph,
    CargoCompete,
    CompetiTest,
    FastOlympicCoding,
}

impl Reader {
    fn read(self, path: &Path) -> Result<Suite> {
        match self {
            Self::Cph => cph::read(path),
            Self::CargoCompete => cargo_compete::read(path),
            Self::CompetiTest => competitest::read(path),
            Self::FastOlympicCoding => olympic::read(path),
        }
    }

    /// The name of the solution that the file at `path` is for, with its extension if that is known.
    fn solution_name(self, path: &Path) -> Option<(&str, bool)> {
        let name = path.file_name()?.to_str()?;
        let is_in_testcases = || path.parent().is_some_and(|folder| folder.ends_with("testcases"));
        match self {
            Self::Cph => Some((
                name.strip_suffix(".prob")?.trim_start_matches('.').rsplit_once('_')?.0,
                true,
            )),
            Self::CargoCompete => {
                Some((name.strip_suffix(".yml").filter(|_| is_in_testcases())?, false))
            }
            Self::CompetiTest => {
                Some((name.strip_suffix(".testcases").filter(|stem| !stem.is_empty())?, false))
            }
            Self::FastOlympicCoding => {
                // Copying to Windows turns the colon into U+F03A.
                let mut endings = [":tests", "__tests", "\u{f03a}tests"].into_iter();
                Some((
                    endings
                        .find_map(|end| name.strip_suffix(end))
                        .filter(|own| own.contains('.'))?,
                    true,
                ))
            }
        }
    }
}

/// If `path` is a tool's file of tests: its reader, and its solution's name without the extension.
pub fn reader_of(path: &Path) -> Option<(Reader, String)> {
    let all = [Reader::Cph, Reader::CargoCompete, Reader::CompetiTest, Reader::FastOlympicCoding];
    all.into_iter().find_map(|reader| match reader.solution_name(path)? {
        (name, true) => Some((reader, files::stem_of(name.as_ref()))),
        (name, false) => Some((reader, name.into())),
    })
}

/// Keeps the files that fit `source` best: those of `a.py` and not of `a.cpp`, if there are both.
pub fn fitting(mut suites: Vec<(PathBuf, Reader)>, source: &Path) -> Vec<(PathBuf, Reader)> {
    let names = [files::stem_of(source), files::name_of(source)];
    let is_exact = |(path, reader): &(PathBuf, Reader)| {
        reader
            .solution_name(path)
            .is_some_and(|(name, is_whole)| name == names[usize::from(is_whole)])
    };
    if suites.iter().any(is_exact) {
        suites.retain(is_exact);
    }
    suites.sort_by(|a, b| a.0.cmp(&b.0));
    let from_cph = Vec::from_iter(
        suites.extract_if(.., |(_, reader)| *reader == Reader::Cph).map(|(path, _)| path),
    );
    suites.extend(cph::likeliest(from_cph, source).into_iter().map(|path| (path, Reader::Cph)));
    suites
}

/// A file of tests for `source` that a tool's settings have put far from it, and the folder to take
/// for its problem.
pub fn distant_suite(source: &Path) -> Option<(PathBuf, (PathBuf, Reader))> {
    let suite = cargo_compete::configured_suite(source).map(|path| (path, Reader::CargoCompete));
    let suite = suite.or_else(|| Some((cph::in_folder_above(source)?, Reader::Cph)))?;
    Some((files::folder_of(source).into(), suite))
}
