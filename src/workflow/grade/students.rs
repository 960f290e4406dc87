//! Finds the students in a folder or a zip of submissions.

use std::collections::HashMap;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use indexmap::IndexMap;

use super::names::{self, Label};
use crate::base::archive::{self, Allowance};
use crate::base::units::{GIB, MIB};
use crate::base::{files, text};
use crate::engine::Engine;

const CLASS_ZIP: Allowance = Allowance { each: 64 * MIB, total: 4 * GIB };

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
pub struct Student {
    /// The name is escaped, and is unique in the class.
    pub name: String,
    /// Folders and loose files, each with the student's own name for it.
    pub items: Vec<(PathBuf, Option<String>)>,
    pub is_late: bool,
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
            let left_out =
                unpack(submissions, &folder, CLASS_ZIP, STUDENT_DEPTH).with_context(|| {
                    format!("{} is neither a folder nor a readable zip", files::shown(submissions))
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
        Ok(Self { folder, students: students(items, problems), damaged })
    }
}

/// Unpacks a zip, and returns the entries that failed. An empty file takes the place of each, so
/// that the failure is noticed later. Folders down to `kept_depth` are made even if they hold only
/// machine-made files.
pub fn unpack(
    zip: &Path,
    into: &Path,
    allowance: Allowance,
    kept_depth: usize,
) -> Result<Vec<(Option<PathBuf>, String)>> {
    const MOST_STAND_INS: usize = 10_000;
    fs::create_dir_all(into)?;
    let is_wanted = |name: &Path| {
        let parts = || name.iter().filter(|part| *part != ".");
        let Some(depth) = parts().position(names::is_machine_made) else { return true };
        let _ =
            fs::create_dir_all(into.join(PathBuf::from_iter(parts().take(depth.min(kept_depth)))));
        false
    };
    let left_out = archive::extract_some(zip, into, allowance, &is_wanted)?;
    let stand_in = |path: &PathBuf| {
        let is_behind_link = path.ancestors().take_while(|up| *up != into).any(Path::is_symlink);
        !is_behind_link
            && fs::create_dir_all(files::folder_of(path)).and_then(|()| fs::write(path, "")).is_ok()
    };
    let noted = left_out.into_iter().enumerate().map(|(index, entry)| {
        let path = entry.path.filter(|path| index < MOST_STAND_INS && stand_in(path));
        (path, format!("{:#}", entry.error))
    });
    Ok(noted.collect())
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
fn is_wrapper(engine: &Engine, folder: &Path, problems: &[&str], is_zip: bool) -> bool {
    let inside = list(folder, &[]).unwrap_or_default();
    let is_labelled = |path: &Path| Label::by_platform(&files::name_of(path), problems).is_some();
    let names_problem = |path: &PathBuf| {
        problems.iter().any(|problem| names::is_named(&files::stem_of(path), problem))
    };
    let is_lone_source = matches!(&inside[..], [only] if engine.languages().of(only).is_some());
    !is_labelled(folder)
        && (inside.iter().any(|path| is_labelled(path))
            || is_zip && !inside.is_empty() && !is_lone_source && !inside.iter().any(names_problem))
}

fn students(items: Vec<PathBuf>, problems: &[&str]) -> Vec<Student> {
    let mut found = IndexMap::<_, Student>::new();
    for item in items {
        let name = text::escape(item.file_name().unwrap_or_default().as_bytes());
        let label = Label::by_platform(&name, problems).unwrap_or_else(|| match item.is_dir() {
            true => Label { student: name.clone(), ..Label::default() },
            false => Label::of_file(&name, problems),
        });
        let new = Student { name: label.student.clone(), items: Vec::new(), is_late: false };
        let student = found.entry((label.student, label.id)).or_insert(new);
        student.items.push((item, label.file));
        student.is_late |= label.is_late;
    }
    let mut namesakes = HashMap::<String, usize>::new();
    found.keys().for_each(|(name, _)| *namesakes.entry(name.clone()).or_default() += 1);
    let mut students = Vec::new();
    for ((name, id), mut student) in found {
        if let Some(id) = id.filter(|_| namesakes[&name] > 1) {
            student.name = format!("{name} ({id})");
            while namesakes.contains_key(&student.name) {
                student.name += "*";
            }
        }
        students.push(student);
    }
    students
        .sort_by(|a, b| natord::compare_ignore_case(&a.name, &b.name).then(a.name.cmp(&b.name)));
    students
}
