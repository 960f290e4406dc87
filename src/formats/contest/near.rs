//! Explains that a solution has no tests, and shows the files that came close to being its tests.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::home::homes;
use super::own_tests::is_scratch;
use super::owners;
use super::scan::{self, Item, Kind, Scan};
use crate::base::{files, text};
use crate::formats::discover::{self, left_out, names};
use crate::toolchain::Languages;

const MOST_ENTRIES: usize = 5000;

/// The message for a solution that has no tests. It has several lines.
pub fn why_no_tests(source: &Path, languages: &Languages) -> String {
    let typed = |path: &Path| text::shell_line([files::as_word(path)]);
    let mut lines = vec![format!("there are no tests for {}", files::shown(source))];
    let homes = homes(source);
    for scan in homes.iter().flat_map(|home| Scan::of(home, Some(source), languages)) {
        let run_all = format!("`judge run {} {}`", typed(&scan.home), typed(source));
        let stem = scan::name_of(source);
        let is_test = |item: &Item| matches!(item.kind, Kind::Input | Kind::Suite(_));
        let is_similar = |item: &Item| text::nearest(&stem, [&*item.label]).is_some();
        let is_own_suite = |item: &Item| {
            matches!(item.kind, Kind::Suite(_))
                && owners::key_of(&item.label) == owners::key_of(&stem)
        };
        let mut note = |wanted: &dyn Fn(&Item) -> bool, remark: &str| {
            let mut paths = Vec::from_iter(scan.items.iter().filter(|item| wanted(item)));
            paths.sort_by_key(|item| (!is_similar(item), &item.path));
            if !paths.is_empty() {
                let names =
                    text::first_few(paths.len(), paths.iter().map(|item| files::shown(&item.path)));
                lines.push(format!("  {names}: {remark}"));
            }
        };
        note(&is_own_suite, "holds no test");
        note(
            &|item| is_test(item) && is_scratch(item),
            &format!(
                "may be for any problem here; to use it, run `judge run {} --input FILE`",
                typed(source)
            ),
        );
        note(
            &|item| matches!(item.kind, Kind::Input) && !is_scratch(item),
            &format!("named after other problems; {run_all} uses them all"),
        );
        note(
            &|item| matches!(item.kind, Kind::Suite(_)) && !is_own_suite(item) && is_similar(item),
            "named after another file",
        );
        let is_zip = |item: &Item| item.path.extension().is_some_and(|own| own == "zip");
        note(
            &|item| is_zip(item) && (owners::is_generic(&item.label) || is_similar(item)),
            "an archive; unpack it here",
        );
        let is_unknown = |item: &Item| {
            matches!(item.kind, Kind::Unknown)
                && !is_zip(item)
                && (!item.is_loose || item.owner.is_some() || owners::is_generic(&item.label))
        };
        note(
            &|item| {
                is_unknown(item)
                    && left_out::may_be_a_test(&item.path)
                    && languages.of(&item.path).is_none()
            },
            "not named like a test; a test is 1.in with its answer in 1.out",
        );
        note(
            &|item| {
                matches!(item.kind, Kind::Answer)
                    && item.owner.as_deref() == Some(&owners::key_of(&stem))
                    && !names::is_compiled(&item.path)
            },
            "an answer with no input",
        );
    }
    for folder in
        unknown_folders(files::folder_of(source), &scan::name_of(source), languages).iter().take(3)
    {
        lines.push(format!(
            "  {}/ has tests; `judge run {} {}` uses them",
            files::shown(folder),
            typed(folder),
            typed(source)
        ));
    }
    lines.push(format!(
        "To add a test, run `judge add {}`, and paste the input and the answer.",
        typed(source)
    ));
    lines.join("\n")
}

/// The folders below `home` that hold inputs and no solutions. Those named like `stem` come first.
fn unknown_folders(home: &Path, stem: &str, languages: &Languages) -> Vec<PathBuf> {
    let is_visible = |found: &walkdir::DirEntry| {
        found.depth() == 0 || !files::is_ignored_name(found.file_name())
    };
    let walk = WalkDir::new(home).min_depth(1).max_depth(4).into_iter().filter_entry(is_visible);
    let (mut with_inputs, mut with_sources) = (BTreeSet::new(), BTreeSet::new());
    for found in walk.flatten().take(MOST_ENTRIES).filter(|found| found.depth() > 1) {
        let mut folder = files::folder_of(found.path());
        if languages.of(found.path()).is_some() {
            with_sources.insert(folder.to_owned());
        } else if names::label_of(found.path()).is_some_and(|label| label.is_input) {
            if discover::is_test_folder(folder) {
                folder = files::folder_of(folder);
            }
            with_inputs.insert(folder.to_owned());
        }
    }
    let is_free = |folder: &PathBuf| {
        folder != home && !folder.ancestors().any(|above| with_sources.contains(above))
    };
    let mut folders = Vec::from_iter(with_inputs.into_iter().filter(is_free));
    folders.sort_by_cached_key(|folder| text::nearest(stem, [&*files::name_of(folder)]).is_none());
    folders
}
