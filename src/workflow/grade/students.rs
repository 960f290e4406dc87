//! Finds the students in a folder or an archive of submissions.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use indexmap::IndexMap;

use super::downloads::{self, GRADESCOPE_METADATA};
use super::names;
use super::platforms::{self, Label, Platform};
use super::unpack::unpack;
use crate::base::archive::Allowance;
use crate::base::files;
use crate::base::units::{GIB, MIB};
use crate::engine::Engine;
use crate::toolchain;

const CLASS_ARCHIVE: Allowance =
    Allowance { each: 64 * MIB, total: 4 * GIB, entries: 2_000_000, tar_size: 16 * GIB };

/// A student's folder lies at the top of a zip, or in one folder there.
const STUDENT_DEPTH: usize = 2;

/// The submissions of a class, grouped by student.
pub struct ClassFolder {
    /// The folder that directly holds the students' folders and files.
    pub folder: PathBuf,
    pub students: Vec<Student>,
    /// Files that are named in the zip but could not be unpacked, with the reason.
    pub damaged: HashMap<PathBuf, String>,
}

/// One student, and what the student handed in.
#[derive(Default)]
pub struct Student {
    /// The name is escaped, and is unique in the class.
    pub name: String,
    /// The name without the id that makes it unique.
    pub own_name: String,
    pub platform: Platform,
    pub id: Option<String>,
    pub email: Option<String>,
    pub items: Vec<Item>,
    /// The index of the student's entry in the roster.
    pub on_roster: Option<usize>,
    /// Why the roster has no entry for the student, if there is a roster.
    pub roster_note: Option<String>,
}

/// A folder or a loose file.
pub struct Item {
    pub path: PathBuf,
    pub label: Label,
}

impl ClassFolder {
    /// Finds the students. A zip is unpacked into `work`. The `foreign` paths are skipped, because
    /// they belong to no student.
    pub fn read(
        engine: &Engine,
        submissions: &Path,
        work: &Path,
        problems: &[&str],
        foreign: &[PathBuf],
    ) -> Result<Self> {
        let (mut folder, mut damaged) = (submissions.to_owned(), HashMap::new());
        let is_zip = !submissions.is_dir();
        if is_zip {
            folder = work.join("class");
            let left_out = unpack(
                submissions,
                &folder,
                &mut CLASS_ARCHIVE.clone(),
                (usize::MAX, STUDENT_DEPTH),
            )
            .with_context(|| {
                format!(
                    "{} is neither a folder nor a readable zip or tar file",
                    files::shown(submissions)
                )
            })?;
            for (path, reason) in left_out {
                match path {
                    Some(path) => drop(damaged.insert(path, reason)),
                    None => engine.warn(&format!("{}: {reason}", files::shown(submissions))),
                }
            }
        }
        let students_in = |folder: &Path| -> Result<_> {
            let mut items = list(folder, foreign)?;
            let is_readme = |item: &mut PathBuf| {
                item.is_file() && files::stem_of(item).eq_ignore_ascii_case("readme")
            };
            for readme in items.extract_if(.., is_readme) {
                engine.warn(&format!("{} is not taken for a student", files::name_of(&readme)));
            }
            Ok(items)
        };
        let mut items = students_in(&folder)?;
        while let [only] = &items[..]
            && only.is_dir()
            && !only.is_symlink()
            && is_wrapper(engine, only, problems, is_zip)
        {
            folder = only.clone();
            items = students_in(&folder)?;
        }
        ensure!(
            !items.is_empty(),
            "there are no submissions in {}; it should hold a folder or a file for each student",
            files::shown(submissions)
        );
        let students = students(downloads::labelled(engine, &folder, items, problems), problems);
        Ok(Self { folder, students, damaged })
    }
}

fn list(folder: &Path, foreign: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut items: Vec<PathBuf> = fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
        .with_context(|| format!("cannot read {}", files::shown(folder)))?;
    items.retain(|item| {
        !foreign.contains(item) && !item.file_name().is_some_and(names::is_machine_made)
    });
    items.sort();
    Ok(items)
}

/// Whether `folder`, the only item found, holds the whole class rather than one student's work.
fn is_wrapper(engine: &Engine, folder: &Path, problems: &[&str], is_archive: bool) -> bool {
    let inside = list(folder, &[]).unwrap_or_default();
    let is_labelled =
        |path: &Path| Label::by_platform(&files::name_of(path), path.is_dir()).is_some();
    let is_part_of_a_program = |path: &PathBuf| {
        let stem = files::stem_of(path);
        let imports_a_neighbour = || {
            inside.len() < 20
                && path.is_file()
                && !path.is_symlink()
                && toolchain::imported_files(engine.languages(), path)
                    .iter()
                    .any(|own| inside.contains(own))
        };
        problems
            .iter()
            .chain(&["main", "makefile", "src"])
            .any(|known| names::is_named(&stem, known))
            || imports_a_neighbour()
    };
    let is_lone_source = matches!(&inside[..], [only] if engine.languages().of(only).is_some());
    let is_a_download = files::name_of(folder).ends_with("-submissions")
        || inside.iter().any(|path| is_labelled(path) || path.ends_with(GRADESCOPE_METADATA));
    !is_labelled(folder)
        && (is_a_download
            || is_archive
                && !inside.is_empty()
                && !is_lone_source
                && !inside.iter().any(is_part_of_a_program))
}

fn students(labelled: Vec<(PathBuf, Label)>, problems: &[&str]) -> Vec<Student> {
    let mut found = IndexMap::<_, Student>::new();
    for (path, label) in labelled {
        let Label { platform, student: name, id, email, .. } = label.clone();
        let new = Student {
            name: name.clone(),
            own_name: name.clone(),
            platform,
            id: id.clone(),
            email,
            ..Student::default()
        };
        found.entry((name, id)).or_insert(new).items.push(Item { path, label });
    }
    let mut students = Vec::from_iter(found.into_values());
    for student in students.iter_mut().filter(|student| student.platform == Platform::Canvas) {
        keep_latest_uploads(&mut student.items, problems);
    }
    tell_apart(&mut students);
    students
}

/// Canvas calls a second `sum.py` `sum-1.py`. Gives such a file its name back, and drops the first.
fn keep_latest_uploads(items: &mut Vec<Item>, problems: &[&str]) {
    /// Files that are uploaded together get numbers that are at most this far apart.
    const TOGETHER: u64 = 10;
    let uploads = Vec::from_iter(
        items.iter().filter_map(|item| Some((item.label.file.clone()?, item.label.upload))),
    );
    let original = |name: &str| platforms::without_repeat(name, problems);
    items.retain_mut(|Item { label, .. }| {
        let Some(name) = &label.file else { return true };
        let own = original(name);
        let alike = Vec::from_iter(uploads.iter().filter(|(other, _)| original(other) == own));
        // `part-1.py` and `part-2.py`, uploaded together, are two files.
        let is_near = |(other, upload): &&(String, u64)| {
            other != name && upload.abs_diff(label.upload) <= TOGETHER
        };
        let names_problem =
            problems.iter().any(|problem| names::is_named(&files::stem_of(own.as_ref()), problem));
        if alike.iter().any(is_near)
            && !names_problem
            && alike.iter().all(|(other, _)| *other != own)
        {
            return true;
        }
        label.file = Some(own);
        alike.iter().all(|(_, upload)| *upload <= label.upload)
    });
}

/// Adds an id to each name that two students share, and sorts the students by name.
pub fn tell_apart(students: &mut [Student]) {
    let mut namesakes = HashMap::<String, usize>::new();
    students.iter().for_each(|student| *namesakes.entry(student.name.clone()).or_default() += 1);
    let mut taken = HashSet::new();
    // A student with no id keeps the plain name.
    students.sort_by_key(|student| student.id.is_some());
    for student in students.iter_mut() {
        if let Some(id) = student.id.as_ref().filter(|_| namesakes[&student.name] > 1) {
            student.name = format!("{} ({id})", student.name);
            while namesakes.contains_key(&student.name) {
                student.name += "*";
            }
        }
        while !taken.insert(student.name.clone()) {
            student.name += "*";
        }
    }
    students
        .sort_by(|a, b| natord::compare_ignore_case(&a.name, &b.name).then(a.name.cmp(&b.name)));
}
