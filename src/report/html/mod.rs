//! Self-contained pages: a run's results, a teacher's report, and a student's feedback.

mod class;
mod plot;
mod view;

use std::collections::HashSet;

use anyhow::Result;
use minijinja::value::Serde;
use minijinja::{AutoEscape, Environment, UndefinedBehavior, Value, context};

use self::view::{ProblemView, RowView};
use super::{github, wording};
use crate::base::text;
use crate::results::{ResultRow, ResultTable};

/// A tag near the start of every page. The judge uses it to tell which files it may replace.
pub const MARK: &str = r#"<meta name="generator" content="judge">"#;

/// The loaded templates, which render every kind of page.
pub struct Pages(Environment<'static>);

/// Who reads a page.
#[derive(Clone, Copy, PartialEq)]
pub enum Reader {
    Student,
    /// Sees hidden tests in full.
    Teacher,
}

impl Pages {
    pub fn new() -> Result<Self> {
        let mut templates = Environment::new();
        templates.set_auto_escape_callback(|_| AutoEscape::Html);
        templates.set_undefined_behavior(UndefinedBehavior::Strict);
        // The crate's own filters would double the time that it takes to compile.
        templates.add_filter("length", |list: &Value| list.len());
        templates.add_filter("join", |items: Vec<Value>, between: &str| {
            Vec::from_iter(items.iter().map(Value::to_string)).join(between)
        });
        for (name, source) in [
            ("top", include_str!("top.html")),
            ("overview", include_str!("overview.html")),
            ("grid", include_str!("grid.html")),
            ("grid-row", include_str!("grid-row.html")),
            ("result", include_str!("result.html")),
            ("bench", include_str!("bench.html")),
            ("parts", include_str!("parts.html")),
        ] {
            templates.add_template(name, source)?;
        }
        for (name, source) in [
            ("mark", MARK),
            ("style", include_str!("page.css")),
            ("script", include_str!("page.js")),
        ] {
            templates.add_global(name, Value::from_safe_string(source.into()));
        }
        Ok(Self(templates))
    }

    /// Renders `table` as a page. `feedback` is the folder of the students' own pages, if there is
    /// one, relative to this page.
    pub fn to_bytes(
        &self,
        table: &ResultTable,
        reader: Reader,
        feedback: Option<&str>,
    ) -> Result<Vec<u8>> {
        let (problems, students) = (table.by_problem(), table.by_student());
        let is_class = reader == Reader::Teacher && !students.is_empty();
        let names = Vec::from_iter(problems.keys().map(text::escape));
        let title = match students.first() {
            Some((student, _)) if !is_class => student.to_string(),
            _ if (1..=3).contains(&names.len()) => names.join(", "),
            _ => text::count(names.len(), "problem"),
        };
        let subtitle = subtitle(table, is_class);
        let faults = table
            .faults
            .iter()
            .map(|fault| (text::escape(&fault.problem), &fault.message, fault.is_warning));
        let faults = Serde(Vec::from_iter(faults));
        let mut page = self.render("top", context! { title, subtitle, is_class, faults })?;
        if is_class {
            page += &self.render("overview", Serde(class::Overview::new(table)).into())?;
        }
        let files = file_names(students.keys().copied());
        // Render one row at a time, because a template's values use far more memory than its
        // output.
        for (number, (problem, rows)) in problems.iter().enumerate() {
            let problem = Value::from(Serde(ProblemView::new(problem, rows)));
            page += &self.render("grid", context! { problem, is_class })?;
            let mut results = String::new();
            for (index, &row) in rows.iter().enumerate() {
                let file = row.student.as_deref().and_then(|name| students.get_index_of(name));
                let link = feedback
                    .zip(file)
                    .map(|(folder, file)| format!("{folder}/{}", percent_encoded(&files[file])));
                let shown = if reader == Reader::Student { &row.for_students() } else { row };
                let id = format!("r{number}-{index}");
                let row = Value::from(Serde(RowView::new(shown, id, link, is_class)));
                let values = context! { row, is_class };
                page += &self.render("grid-row", values.clone())?;
                results += &self.render("result", values)?;
            }
            page.extend(["</tbody></table></div>", &results, "</section>\n"]);
        }
        Ok(finished(page))
    }

    fn render(&self, template: &str, values: Value) -> Result<String> {
        Ok(self.0.get_template(template)?.render(values)?)
    }
}

fn finished(page: String) -> Vec<u8> {
    github::markup_without_commands(page + "</main></body></html>\n").into_bytes()
}

fn subtitle(table: &ResultTable, is_class: bool) -> String {
    let rows = &table.rows;
    if rows.iter().any(|row| row.is_partial && row.student.is_some()) {
        "These marks are not final, because only some of the tests were run.".into()
    } else if is_class {
        "For the teacher: this page shows hidden tests and everyone's marks.".into()
    } else if rows.iter().any(|row| row.student.is_some()) {
        let most = wording::points(rows.iter().map(|row| row.record.max_score).sum());
        match rows.iter().map(ResultRow::mark).sum() {
            Some(total) => format!("{} of {most} points", wording::points(total)),
            None => "Not fully graded yet, which is not your fault.".into(),
        }
    } else {
        let good = rows.iter().filter(|row| row.as_expected).count();
        format!("{good} of {} got the verdict expected.", text::count(rows.len(), "solution"))
    }
}

/// A file name for each student's page. The names avoid the characters that Windows forbids, and
/// are distinct even if letter case is ignored.
pub fn file_names<'a>(students: impl Iterator<Item = &'a str>) -> Vec<String> {
    const LONGEST: usize = 200;
    let mut taken = HashSet::new();
    let name = |student: &str| {
        let mut stem = student.replace(['/', '\\', ':', '*', '?', '"', '<', '>', '|'], "_");
        while stem.len() > LONGEST {
            stem.pop();
        }
        let numbered = (2..).map(|number| format!("{stem} ({number}).html"));
        let mut choices = [format!("{stem}.html")].into_iter().chain(numbered);
        choices.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default()
    };
    students.map(name).collect()
}

fn percent_encoded(name: &str) -> String {
    let encode = |byte: u8| match byte.is_ascii_alphanumeric() || b"-._".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    name.bytes().map(encode).collect()
}
