//! Reads the marks that a teacher has given by hand.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::names;
use super::roster::Roster;
use super::sheet::{self, Sheet};
use super::students::Student;
use crate::base::text;
use crate::base::units::trimmed;
use crate::base::verdict::Verdict;
use crate::engine::Engine;
use crate::problem::Problem;
use crate::results::Record;

/// One line of the file.
pub struct Override {
    /// The file and the line, for messages.
    place: String,
    student: String,
    problem: usize,
    pub score: f64,
    /// Escaped.
    pub note: String,
}

/// Reads a table with the columns `student`, `problem`, `score` and `note`.
pub fn read(path: &Path, problems: &[Problem], engine: &Engine) -> Result<Vec<Override>> {
    let sheet = Sheet::read(path)?;
    let column =
        |name: &str| sheet.row(0).iter().position(|heading| heading.eq_ignore_ascii_case(name));
    let [student, problem, score, note] = ["student", "problem", "score", "note"].map(column);
    ensure!(
        student.is_some() && score.is_some(),
        "{} must start with the line student,problem,score,note",
        sheet.name
    );
    let mut overrides = Vec::new();
    for row in (1..sheet.height()).filter(|&row| !sheet.row(row).concat().is_empty()) {
        let cell = |column: Option<usize>| {
            column.map(|at| names::composed(&text::escape(sheet.cell(row, at)))).unwrap_or_default()
        };
        let (place, name) = (format!("{}:{}", sheet.name, row + 1), cell(problem));
        ensure!(!name.is_empty() || problems.len() == 1, "{place}: name the problem");
        let Some(problem) =
            problems.iter().position(|own| name.is_empty() || names::is_named(&name, &own.name))
        else {
            let hint = text::did_you_mean(&name, problems.iter().map(|own| &*own.name));
            engine.warn(&format!(
                "{place} is not used, because the problem `{name}` is not being graded{hint}"
            ));
            continue;
        };
        let most = Record::unjudged(&problems[problem], Verdict::Skipped, String::new()).max_score;
        let is_possible = |score: &f64| {
            *score >= 0.0 && (*score <= most + 1e-6 || problems[problem].rules.is_partial)
        };
        let score = sheet::number(&cell(score)).filter(is_possible).with_context(|| {
            format!(
                "{place}: the score must be a number from 0 to {}, not `{}`",
                trimmed(most, 2),
                cell(score)
            )
        })?;
        overrides.push(Override {
            place,
            student: cell(student),
            problem,
            score,
            note: cell(note),
        });
    }
    Ok(overrides)
}

/// Finds whom each override is for. The keys are the indices of the student and of the problem.
pub fn assign(
    overrides: Vec<Override>,
    students: &[Student],
    roster: Option<&Roster>,
    engine: &Engine,
) -> Result<HashMap<(usize, usize), Override>> {
    let mut assigned = HashMap::<_, Override>::new();
    for own in overrides {
        let (place, typed) = (&own.place, own.student.trim_start_matches('\'').to_lowercase());
        let is_known_so = |student: &Student| {
            let person = roster.zip(student.on_roster).map(|(roster, index)| &roster.people[index]);
            let on_roster = person
                .into_iter()
                .flat_map(|own| own.ids.iter().map(|(_, id)| id).chain([&own.name]));
            on_roster
                .chain([&student.name, &student.own_name])
                .chain(&student.id)
                .any(|known| known.to_lowercase() == typed)
        };
        let exact = students.iter().position(|student| student.name == own.student);
        let fitting = exact.map_or_else(
            || Vec::from_iter((0..students.len()).filter(|&at| is_known_so(&students[at]))),
            |only| vec![only],
        );
        match fitting[..] {
            [] => {
                let hint =
                    text::did_you_mean(&own.student, students.iter().map(|student| &*student.name));
                engine.warn(&format!(
                    "{place} is not used, because there is no student `{}`{hint}",
                    own.student
                ));
            }
            [only] => match assigned.get(&(only, own.problem)) {
                Some(earlier) => bail!(
                    "{} and {place} are for the same student and problem; remove one",
                    earlier.place
                ),
                None => drop(assigned.insert((only, own.problem), own)),
            },
            [first, second, ..] => bail!(
                "{place}: `{}` could be {} or {}; write the name as grades.csv has it",
                own.student,
                students[first].name,
                students[second].name
            ),
        }
    }
    Ok(assigned)
}
