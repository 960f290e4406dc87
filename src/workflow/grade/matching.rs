//! Matches those who handed something in to the people on the roster: by id, and then by name.
//!
//! A mark that goes to the wrong person is worse than one that the teacher enters by hand, so any
//! doubt leaves a student unmatched.

use std::collections::{BTreeSet, HashMap};

use anyhow::{Context, Result};

use super::names;
use super::platforms::Platform;
use super::roster::{IdKind, Roster};
use super::sheet::Sheet;
use super::students::{self, Student};

/// A way of saying who someone is. Earlier kinds are surer.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Clue {
    Id(IdKind, String),
    /// Any id, or the part of an email address before the `@`.
    AnyId(String),
    /// The name as it is written.
    Name(String),
    /// The words of the name, in any order and without accents.
    Words(Vec<String>),
    /// The name with no spaces, as Canvas writes it.
    Joined(String),
}

/// Reads `sheet` as a roster, marks each student's place on it, and adds those who handed in nothing.
pub fn join_roster(sheet: &Sheet, students: &mut Vec<Student>) -> Result<Roster> {
    let readings =
        sheet.readings().into_iter().rev().map(Roster::new).collect::<Result<Vec<_>>>()?;
    let matched = readings.into_iter().map(|roster| (matches(&roster, students), roster));
    // An older encoding is not named in the file. The right one makes the most names match.
    let (found, roster) = matched
        .max_by_key(|(found, _)| found.iter().flatten().count())
        .context("the roster has no encoding")?;
    let mut is_present = vec![false; roster.people.len()];
    for (student, found) in students.iter_mut().zip(found) {
        match found {
            Ok(index) => (student.on_roster, is_present[index]) = (Some(index), true),
            Err(why) => student.roster_note = Some(why.into()),
        }
    }
    for (index, person) in roster.people.iter().enumerate().filter(|(index, _)| !is_present[*index])
    {
        let (name, id) = (person.name.clone(), person.ids.first().map(|(_, id)| id.clone()));
        students.push(Student {
            own_name: name.clone(),
            name,
            id,
            on_roster: Some(index),
            ..Student::default()
        });
    }
    students::tell_apart(students);
    Ok(roster)
}

/// For each student, the index of the person, or why there is none.
fn matches(roster: &Roster, students: &[Student]) -> Vec<Result<usize, &'static str>> {
    let mut known = HashMap::<Clue, BTreeSet<usize>>::new();
    for (index, person) in roster.people.iter().enumerate() {
        let ids = person.ids.iter().flat_map(|(kind, id)| {
            [
                Clue::Id(*kind, plain_id(id)),
                Clue::AnyId(plain_id(id)),
                Clue::AnyId(id.split('@').next().unwrap_or(id).into()),
            ]
        });
        let words = names::plain_words(&person.name);
        let turned = (0..words.len())
            .map(|first| Clue::Joined([&words[first..], &words[..first]].concat().concat()));
        for clue in ids.chain(name_clues(&person.name)).chain(turned) {
            known.entry(clue).or_default().insert(index);
        }
    }
    let best = |student| {
        clues(student, roster)
            .into_iter()
            .find_map(|clue| Some((!matches!(clue, Clue::Id(..)), known.get(&clue)?)))
    };
    let found = Vec::from_iter(students.iter().map(best));
    let mut claims = HashMap::<_, Vec<bool>>::new();
    for (is_by_name, people) in found.iter().flatten() {
        claims.entry(*people).or_default().push(*is_by_name);
    }
    let decide = |found: Option<(bool, &BTreeSet<usize>)>| {
        let (is_by_name, people) = found.ok_or("not on the roster")?;
        let rivals = claims[people].iter().filter(|other| **other <= is_by_name).count();
        match people.first() {
            Some(&only) if people.len() == 1 && rivals == 1 => Ok(only),
            _ if people.len() == 1 => Err("another submission fits the same person on the roster"),
            _ => Err("several people on the roster fit"),
        }
    };
    found.into_iter().map(decide).collect()
}

fn clues(student: &Student, roster: &Roster) -> Vec<Clue> {
    let kinds: &[IdKind] = match student.platform {
        Platform::Canvas => &[IdKind::Canvas, IdKind::Plain],
        Platform::Moodle => &[IdKind::Participant, IdKind::Plain],
        Platform::Blackboard => &[IdKind::Login, IdKind::Plain, IdKind::School],
        Platform::GitHub => &[IdKind::GitHub, IdKind::Login, IdKind::Plain, IdKind::School],
        Platform::Gradescope => &[IdKind::School, IdKind::Plain, IdKind::Login],
        // Brightspace's number is in none of its exports.
        Platform::Brightspace | Platform::None => &[],
    };
    let ids = student.id.iter().chain(&student.email).map(|id| plain_id(id));
    let mut clues = Vec::from_iter(
        ids.flat_map(|id| kinds.iter().map(move |kind| Clue::Id(*kind, id.clone()))),
    );
    // If the roster has the platform's own ids and lacks this one, a namesake is someone else.
    if kinds.first().is_some_and(|kind| *kind != IdKind::School && roster.has(*kind)) {
        clues.truncate(1);
        return clues;
    }
    let name = &student.own_name;
    if student.platform == Platform::None {
        // A folder may be called `alee`, `00731`, or `hw1-alee` as GitHub Classroom names it.
        clues.push(Clue::AnyId(plain_id(name)));
        clues.extend(
            name.match_indices('-')
                .map(|(at, _)| Clue::Id(IdKind::GitHub, plain_id(&name[at + 1..]))),
        );
    }
    clues.extend(name_clues(name));
    clues.push(Clue::Joined(names::plain_words(name).concat()));
    clues
}

fn name_clues(name: &str) -> [Clue; 2] {
    let mut words = names::plain_words(name);
    words.sort();
    [Clue::Name(name.to_lowercase()), Clue::Words(words)]
}

/// A spreadsheet drops the zeros at the start of a number.
fn plain_id(id: &str) -> String {
    if names::is_number(id) { id.trim_start_matches('0').into() } else { id.to_lowercase() }
}
