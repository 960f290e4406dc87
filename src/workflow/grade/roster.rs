//! Reads the list of a course's people from a platform's gradebook, or from any table of names.

use anyhow::{Context, Result, ensure};

use super::names;
use super::sheet::Sheet;
use crate::base::text;

/// The headings of each kind of column, in lower case and without spaces, accents or punctuation.
const HEADINGS: [(Column, &str); 7] = [
    (
        Column::Name,
        "name student fullname studentname participant vollstandigername nomcomplet nombrecompleto nomecompleto nombre nom",
    ),
    (Column::FirstName, "firstname givenname forename first vorname prenom"),
    (Column::LastName, "lastname surname familyname last nachname nomdefamille apellidos apellido"),
    (Column::Id(IdKind::Plain), "id userid"),
    (Column::Id(IdKind::Login), "username login user netid sisloginid benutzername anmeldename"),
    (Column::Id(IdKind::GitHub), "githubusername github githublogin"),
    (
        Column::Id(IdKind::School),
        "identifier rosteridentifier sisuserid orgdefinedid studentid studentnumber sid idnumber matrikelnummer email emailaddress emailadresse adressedecourriel direcciondecorreo",
    ),
];

/// Who gave out an id. Numbers from two sources can be equal by chance.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum IdKind {
    /// A column that is called only `id`, in a table that no platform made.
    Plain,
    Canvas,
    /// Moodle's number for a participant in one assignment.
    Participant,
    Login,
    GitHub,
    /// A student number or an email address.
    School,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Column {
    Name,
    FirstName,
    LastName,
    Id(IdKind),
    Other,
}

/// A table with a row for each person in the course.
pub struct Roster {
    pub sheet: Sheet,
    /// The index of the row of headings.
    pub heading: usize,
    pub columns: Vec<Column>,
    pub people: Vec<Person>,
}

pub struct Person {
    pub row: usize,
    /// Escaped. It is an id if the roster has no names.
    pub name: String,
    /// In lower case.
    pub ids: Vec<(IdKind, String)>,
}

impl Roster {
    pub fn new(sheet: Sheet) -> Result<Self> {
        let mut rows = (0..sheet.height().min(10)).map(|row| (row, columns_of(&sheet, row)));
        let (heading, columns) = rows.find(|(_, columns)| columns.iter().any(|own| *own != Column::Other)).with_context(|| {
            format!("{} has no column of names or ids; its first row needs a heading such as `name`, `id`, `username` or `email`", sheet.name)
        })?;
        let people = Vec::from_iter(
            (heading + 1..sheet.height()).filter_map(|row| person(&sheet, row, &columns)),
        );
        ensure!(!people.is_empty(), "{} lists nobody", sheet.name);
        Ok(Self { sheet, heading, columns, people })
    }

    pub fn has(&self, kind: IdKind) -> bool {
        self.columns.contains(&Column::Id(kind))
    }
}

fn columns_of(sheet: &Sheet, row: usize) -> Vec<Column> {
    let headings =
        Vec::from_iter(sheet.row(row).iter().map(|cell| names::plain_words(cell).concat()));
    let kind = |heading: &String| {
        HEADINGS
            .iter()
            .find(|(_, known)| known.split(' ').any(|own| own == heading))
            .map_or(Column::Other, |(kind, _)| *kind)
    };
    let mut columns = Vec::from_iter(headings.iter().map(kind));
    if headings.starts_with(&["student".into(), "id".into()])
        && headings.iter().any(|own| own == "section" || own.starts_with("sis"))
    {
        columns[1] = Column::Id(IdKind::Canvas);
    }
    // The headings of Moodle's worksheet are in the teacher's language, so it is known by its cells.
    let word = |row| {
        let cell = sheet.cell(row, 0);
        let word = cell.trim_end_matches(|c: char| c.is_ascii_digit());
        (word.len() > 3 && word.len() < cell.len()).then(|| word.to_owned())
    };
    let words = Vec::from_iter(
        (row + 1..sheet.height()).filter(|&row| !sheet.cell(row, 0).is_empty()).map(word),
    );
    let is_said = |word: &String| {
        word.starts_with("Participant")
            || columns.len() > 5
                && !matches!(
                    columns[0],
                    Column::Name | Column::FirstName | Column::LastName | Column::Id(IdKind::Login)
                )
    };
    if columns.len() > 1
        && words.first().is_some_and(|first| {
            first.as_ref().is_some_and(is_said) && words.iter().all(|own| own == first)
        })
    {
        columns[0] = Column::Id(IdKind::Participant);
        if !columns.contains(&Column::Name)
            && sheet.cell(row + 1, 1).contains(' ')
            && sheet.cell(row + 1, 2).contains('@')
        {
            columns[1] = Column::Name;
        }
    }
    // Beside a first name, `Name` is the last name.
    let is_split = columns.contains(&Column::FirstName) != columns.contains(&Column::LastName);
    let other_half =
        if columns.contains(&Column::FirstName) { Column::LastName } else { Column::FirstName };
    columns
        .iter_mut()
        .filter(|own| is_split && **own == Column::Name)
        .for_each(|own| *own = other_half);
    columns
}

fn person(sheet: &Sheet, row: usize, columns: &[Column]) -> Option<Person> {
    let cell = |column| names::composed(&text::escape(sheet.cell(row, column)));
    let of_kind =
        |kind| columns.iter().position(|own| *own == kind).map(cell).filter(|own| !own.is_empty());
    let id = |(column, kind): (usize, &Column)| {
        let (Column::Id(kind), cell) = (*kind, cell(column).to_lowercase()) else { return None };
        // Brightspace puts `#` before an id, and Moodle a word.
        let id = cell.trim_start_matches(|c: char| {
            if kind == IdKind::Participant { !c.is_ascii_digit() } else { c == '#' }
        });
        // A program that took the id for a number may have saved it as `11.0`.
        let id = id.strip_suffix(".0").filter(|whole| names::is_number(whole)).unwrap_or(id);
        (!id.is_empty()).then(|| (kind, id.to_owned()))
    };
    let ids = Vec::from_iter(columns.iter().enumerate().filter_map(id));
    // Canvas has rows such as `Points Possible`, which have no id.
    if columns.contains(&Column::Id(IdKind::Canvas)) && ids.is_empty() {
        return None;
    }
    let halves =
        Vec::from_iter([Column::FirstName, Column::LastName].into_iter().filter_map(of_kind))
            .join(" ");
    let name = Some(halves).filter(|name| !name.is_empty()).or(of_kind(Column::Name));
    Some(Person { row, name: name.or(ids.first().map(|(_, id)| id.clone()))?, ids })
}
