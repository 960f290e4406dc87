//! Fills one column of the roster with the marks, so that the platform can import the file.

use anyhow::{Result, bail};

use super::roster::{Column, IdKind, Roster};
use super::students::Student;
use super::{names, sheet};
use crate::base::text;
use crate::base::units::trimmed;
use crate::results::{ResultRow, ResultTable, Status};

/// The filled roster, and what the teacher should know about it.
pub struct Gradebook {
    pub content: Vec<u8>,
    pub warnings: Vec<String>,
}

/// The column that gets the marks. `None` means that a new one is added. An existing column is taken
/// unasked only if it cannot be another assignment's.
pub fn choose_column(
    roster: &Roster,
    typed: Option<&str>,
    problems: &[&str],
) -> Result<Option<usize>> {
    let (headings, file) = (roster.sheet.row(roster.heading), &roster.sheet.name);
    let fitting = |fits: &dyn Fn(&str) -> bool| {
        Vec::from_iter((0..headings.len()).filter(|&at| fits(&names::composed(&headings[at]))))
    };
    let Some(typed) = typed.map(|typed| names::composed(typed.trim())) else {
        let is_moodles = |heading: &str| {
            roster.has(IdKind::Participant)
                && ["grade", "bewertung", "note", "calificacion", "nota", "cijfer", "valutazione"]
                    .contains(&&*names::plain_words(heading).concat())
        };
        let found = fitting(&|heading| {
            is_moodles(heading)
                || matches!(problems, [only] if names::is_named(title_of(heading), only))
        });
        return Ok(Some(found).filter(|found| found.len() == 1).map(|found| found[0]));
    };
    let tries: [&dyn Fn(&str) -> bool; 2] = [&|heading| heading == typed, &|heading| {
        [heading, title_of(heading)].iter().any(|own| own.to_lowercase() == typed.to_lowercase())
    }];
    match tries.into_iter().map(fitting).find(|found| !found.is_empty()).as_deref() {
        Some(&[only]) if roster.columns[only] == Column::Other => Ok(Some(only)),
        Some(&[_]) => bail!(
            "the column `{typed}` of {file} says who each student is; name a column for marks"
        ),
        Some(_) => bail!(
            "{file} has several columns called `{typed}`; give the whole heading, or rename one"
        ),
        None => bail!(
            "{file} has no column `{typed}`{}; leave --column out to add a new one",
            text::did_you_mean(&typed, headings.iter().map(String::as_str))
        ),
    }
}

/// A heading without what the platforms add: `Sum (4711)`, `Sum [Total Pts: 100] |88`.
fn title_of(heading: &str) -> &str {
    let end = [" (", " [", " Points Grade"].iter().filter_map(|mark| heading.rfind(mark)).min();
    heading[..end.unwrap_or(heading.len())].trim_start_matches("Assignment:").trim()
}

/// `students` must be in the order of the table's rows.
pub fn fill(
    roster: &Roster,
    column: Option<usize>,
    students: &[Student],
    table: &ResultTable,
) -> Result<Gradebook> {
    let (mut sheet, mut warnings) = (roster.sheet.clone(), Vec::new());
    let is_commas = |cell: &String| cell.contains(',') && sheet::number(cell).is_some();
    let cells = Vec::from_iter((roster.heading + 1..sheet.height()).flat_map(|row| sheet.row(row)));
    let has_points = cells.iter().any(|cell| cell.contains('.') && sheet::number(cell).is_some());
    let uses_commas = cells.iter().any(is_commas) || sheet.separator == b';' && !has_points;
    let by_student = table.by_student();
    let most: f64 = by_student.values().take(1).flatten().map(|row| row.record.max_score).sum();
    let column = column.unwrap_or_else(|| {
        let headings = sheet.row(roster.heading);
        let end = headings.iter().position(|own| own == "End-of-Line Indicator");
        let title = Vec::from_iter(table.by_problem().into_keys().map(|name| name.trim_start_matches(['=', '+', '-', '@']))).join(", ");
        let title = if end.is_some() { title + " Points Grade" } else { title };
        sheet.insert_column(roster.heading, end.unwrap_or(headings.len()));
        sheet.set(roster.heading, end.unwrap_or(headings.len()), &title);
        warnings.push(format!("the marks are in a new column of the gradebook, `{title}`; --column names an existing one"));
        end.unwrap_or(headings.len())
    });
    if let Some(stated) = stated_maximum(roster, column).filter(|stated| {
        (stated - most).abs() > 1e-6
            && sheet.cell(roster.heading, column) == roster.sheet.cell(roster.heading, column)
    }) {
        warnings.push(format!("the column of {} is out of {stated} points, but the marks are out of {}; they were not scaled", sheet.name, trimmed(most, 2)));
    }
    // Someone who seems to have handed in nothing may be the author of unmatched work.
    let has_unmatched = students.iter().any(|student| student.on_roster.is_none());
    let mut unfilled = Vec::new();
    for (student, rows) in students.iter().zip(by_student.values()) {
        let Some(row) = student.on_roster.map(|index| roster.people[index].row) else { continue };
        let (before, is_absent) = (
            sheet.cell(row, column),
            student.items.is_empty() && rows.iter().all(|row| row.correction.is_none()),
        );
        if before.eq_ignore_ascii_case("EX") || is_absent && !before.is_empty() {
            continue;
        }
        match rows
            .iter()
            .map(|row| final_mark(row))
            .sum::<Option<f64>>()
            .filter(|_| !(is_absent && has_unmatched))
        {
            Some(total) => sheet.set(
                row,
                column,
                &trimmed(total, 2).to_string().replace('.', if uses_commas { "," } else { "." }),
            ),
            None => unfilled.push(student.name.clone()),
        }
    }
    if !unfilled.is_empty() {
        let names = text::first_few(unfilled.len(), unfilled.into_iter());
        warnings.push(format!("the gradebook has no new mark for {names}, because their results need a look; --overrides can give them one"));
    }
    Ok(Gradebook { content: sheet.to_bytes()?, warnings })
}

/// The mark, unless a zero or a low score may not be the student's fault.
fn final_mark(row: &ResultRow) -> Option<f64> {
    let is_sure =
        matches!(row.status, Status::Graded | Status::Missing) && !row.record.is_cut_short;
    row.mark().filter(|_| is_sure || row.correction.is_some())
}

/// The most points that the platform expects in `column`, if the roster says.
fn stated_maximum(roster: &Roster, column: usize) -> Option<f64> {
    let (sheet, heading) = (&roster.sheet, roster.sheet.cell(roster.heading, column));
    let after = |mark: &str| {
        sheet::number(heading.split_once(mark)?.1.trim_start().split([' ', '>', ']']).next()?)
    };
    let first = roster.people.first()?.row;
    let canvas =
        || (roster.heading + 1..first).find_map(|row| sheet::number(&sheet.cell(row, column)));
    let moodle = || {
        sheet::number(&sheet.cell(first, column + 1)).filter(|_| roster.has(IdKind::Participant))
    };
    after("MaxPoints:").or(after("Total Pts:")).or_else(canvas).or_else(moodle)
}
