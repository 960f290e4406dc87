//! Writes the files that `judge grade` leaves in `--out`.

use std::collections::HashSet;
use std::fs;

use anyhow::{Context, Result};
use parking_lot::Mutex;

use super::flags::reports::{self, Format};
use crate::base::{files, text};
use crate::report::html::{self, Pages, Reader};
use crate::report::{Console, csv, json};
use crate::results::ResultTable;
use crate::workflow::grade::{Marks, OutFolder};

const GRADES: &str = "grades.csv";
const RESULTS: &str = "results.json";
const REPORT: &str = "report.html";
const FEEDBACK: &str = "feedback";
const SOURCES: &str = "sources";
pub const GRADEBOOK: &str = "gradebook.csv";
/// The names that every run writes again.
pub const ALWAYS_WRITTEN: [&str; 4] = [GRADES, RESULTS, REPORT, FEEDBACK];

pub fn write(
    folder: &OutFolder,
    table: &ResultTable,
    marks: &Marks,
    console: &Console,
) -> Result<()> {
    let (pages, out, mut written, mut kept) =
        (Pages::new()?, &folder.path, folder.written()?, Vec::new());
    match marks.gradebook(table)? {
        Some(_) if table.rows.iter().any(|row| row.is_partial) => {
            console
                .warn(&format!("{GRADEBOOK} is not written, because --test left some tests out"));
        }
        Some(gradebook) => {
            gradebook.warnings.iter().for_each(|warning| console.warn(warning));
            kept.extend(
                (!written.write(GRADEBOOK, &gradebook.content)?).then(|| GRADEBOOK.to_owned()),
            );
        }
        None => {}
    }
    files::write_atomically(&out.join(GRADES), &csv::grade_book(table)?)?;
    files::write_atomically(&out.join(RESULTS), &json::to_bytes(&json::Report::new(table))?)?;
    let report = pages.to_bytes(table, Reader::Teacher, Some(FEEDBACK))?;
    files::write_atomically(&out.join(REPORT), &report)?;

    let feedback = out.join(FEEDBACK);
    fs::create_dir_all(&feedback)
        .with_context(|| format!("cannot make {}", files::shown(&feedback)))?;
    let names = html::file_names(table.by_student().into_keys());
    let written = Mutex::new(written);
    let kept_sources = marks.each_student(|index, own, sources| {
        let (name, mut kept) = (&names[index], Vec::new());
        let page = pages.to_bytes(own, Reader::Student, None)?;
        // Most pages stay the same when a class is graded again, and reading is faster than writing.
        let path = feedback.join(name);
        if !fs::read(&path).is_ok_and(|old| old == page) {
            files::write_atomically(&path, &page)?;
        }
        let student = name
            .strip_suffix(".html")
            .filter(|own| !own.trim_matches('.').is_empty())
            .unwrap_or(name);
        for (row, file) in own
            .rows
            .iter()
            .zip(sources)
            .flat_map(|(row, all)| all.iter().map(move |file| (row, file)))
        {
            let name = format!("{SOURCES}/{}/{student}/{}", row.problem, file.path.display());
            // A name that the file system refuses must not cost the class its marks.
            match written.lock().write(&name, &file.content) {
                Ok(true) => {}
                Ok(false) => kept.push(name),
                Err(error) => console.warn(&format!("{error:#}")),
            }
        }
        Ok(kept)
    })?;
    kept.extend(kept_sources.into_iter().flatten());
    written.into_inner().finish()?;
    if !kept.is_empty() {
        let names = text::first_few(kept.len(), kept.into_iter());
        console.warn(&format!(
            "not replaced in {}, because they are your own or you have changed them: {names}",
            files::shown(out)
        ));
    }
    // Remove the pages of students who are gone or renamed, so that they are not handed out.
    let names: HashSet<_> = names.into_iter().collect();
    for path in fs::read_dir(&feedback)?.flatten().map(|entry| entry.path()) {
        let is_ours = || {
            path.metadata().is_ok_and(|found| found.is_file() && found.len() > 0)
                && !reports::is_users_work(&path, Format::Html)
        };
        if !names.contains(&files::name_of(&path)) && is_ours() {
            fs::remove_file(&path)
                .with_context(|| format!("cannot remove {}", files::shown(&path)))?;
        }
    }
    Ok(())
}
