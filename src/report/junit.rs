//! JUnit XML: a suite per solution, and a case per test. Hidden tests show their verdict alone.

use std::io;
use std::time::Duration;

use anyhow::Result;
use quick_xml::events::{BytesDecl, BytesText, Event};
use quick_xml::writer::{ElementWriter, Writer};

use super::{github, wording};
use crate::base::text;
use crate::base::verdict::Verdict;
use crate::results::{Fault, ResultRow, ResultTable, Status, TestRecord};

type Xml = Writer<Vec<u8>>;
type Attributes = Vec<(&'static str, String)>;

struct Suite {
    name: String,
    time: Option<Duration>,
    properties: Attributes,
    cases: Vec<Case>,
}

struct Case {
    attributes: Attributes,
    /// `None` if the case passed.
    mark: Option<Mark>,
}

/// The element that says why a case did not pass: `skipped`, `failure` or `error`.
struct Mark {
    tag: &'static str,
    attributes: Attributes,
    body: Option<String>,
}

pub fn to_bytes(table: &ResultTable) -> Result<Vec<u8>> {
    let mut suites = Vec::from_iter(table.rows.iter().map(|row| suite(&row.for_students())));
    let faults = Vec::from_iter(table.faults.iter().filter(|fault| !fault.is_warning));
    suites.extend(faults.chunk_by(|a, b| a.problem == b.problem).map(fault_suite));
    let mut xml = Writer::new_with_indent(Vec::new(), b' ', 4);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let totals = heading("judge", &suites, [("failures", "failure"), ("errors", "error")]);
    element(&mut xml, "testsuites", &totals)
        .write_inner_content(|xml| suites.iter().try_for_each(|suite| write_suite(xml, suite)))?;
    let markup = String::from_utf8(xml.into_inner())? + "\n";
    Ok(github::markup_without_commands(markup).into_bytes())
}

fn suite(row: &ResultRow) -> Suite {
    let (problem, record) = (text::escape(&row.problem), &row.record);
    let mut properties = vec![
        ("score", wording::points(record.score)),
        ("max_score", wording::points(record.max_score)),
    ];
    properties.extend(record.is_cut_short.then(|| ("cut_short", "true".into())));
    // Jenkins takes the text after the last dot as the class name, so replace the author's dots.
    let class = format!("{problem}.{}", wording::author(row).replace('.', "_"));
    let case = |name: &str, time: Option<Duration>, mark| {
        let mut attributes = vec![("name", text::escape(name)), ("classname", class.clone())];
        attributes.extend(time.map(seconds));
        attributes
            .extend((!row.solution.is_empty()).then(|| ("file", text::escape(&row.solution))));
        Case { attributes, mark }
    };
    let mut cases = Vec::new();
    // A compile error or an unexpected pass belongs to no test, so it gets its own JUnit case.
    if record.main_failure.is_none() && record.verdict != Verdict::Accepted
        || !row.as_expected && record.verdict == Verdict::Accepted
    {
        let mark = failure(row, record.verdict, wording::headline(row), record.message.clone());
        cases.push(case("(solution)", None, mark));
    }
    let time_of = |test: &TestRecord| test.usage.map(|usage| usage.cpu);
    cases.extend(record.tests.iter().map(|test| case(&test.name, time_of(test), mark(row, test))));
    let time = Some(record.tests.iter().filter_map(time_of).sum());
    Suite { name: format!("{problem}: {}", wording::author(row)), time, properties, cases }
}

fn mark(row: &ResultRow, test: &TestRecord) -> Option<Mark> {
    match test.verdict {
        Verdict::Accepted => None,
        Verdict::Skipped => Some(Mark { tag: "skipped", attributes: Vec::new(), body: None }),
        verdict => {
            let first = test.message.lines().next().unwrap_or(wording::meaning(verdict));
            failure(row, verdict, format!("{verdict}: {first}"), wording::failure(test))
        }
    }
}

/// A failure that was expected counts as a success.
fn failure(row: &ResultRow, verdict: Verdict, message: String, body: String) -> Option<Mark> {
    let is_error = verdict == Verdict::JudgeError && row.status == Status::Error;
    (!row.as_expected).then(|| Mark {
        tag: if is_error { "error" } else { "failure" },
        attributes: vec![("message", message), ("type", verdict.code().into())],
        body: Some(body),
    })
}

fn fault_suite(faults: &[&Fault]) -> Suite {
    let problem = faults.first().map(|fault| text::escape(&fault.problem)).unwrap_or_default();
    let case = |(number, fault): (u32, &&Fault)| Case {
        attributes: vec![
            ("name", format!("fault {number}")),
            ("classname", format!("{problem}.(problem)")),
        ],
        mark: Some(Mark {
            tag: "failure",
            attributes: vec![("message", fault.message.lines().next().unwrap_or_default().into())],
            body: Some(fault.message.clone()),
        }),
    };
    let cases = (1..).zip(faults).map(case).collect();
    Suite { name: problem, time: None, properties: Vec::new(), cases }
}

/// The name and the counts of `suites` together. `failed` has two attributes, each with its tag.
fn heading(name: &str, suites: &[Suite], failed: [(&'static str, &str); 2]) -> Attributes {
    let cases = || suites.iter().flat_map(|suite| &suite.cases);
    let mut attributes = vec![("name", name.into()), ("tests", cases().count().to_string())];
    for (attribute, tag) in [("skipped", "skipped"), failed[0], failed[1]] {
        let marked = cases().filter(|case| case.mark.as_ref().is_some_and(|mark| mark.tag == tag));
        attributes.push((attribute, marked.count().to_string()));
    }
    attributes
}

fn seconds(time: Duration) -> (&'static str, String) {
    ("time", format!("{:.3}", time.as_secs_f64()))
}

fn write_suite(xml: &mut Xml, suite: &Suite) -> io::Result<()> {
    let failed = [("errors", "error"), ("failures", "failure")];
    let mut attributes = heading(&suite.name, std::slice::from_ref(suite), failed);
    attributes.extend(suite.time.map(seconds));
    let write_properties = |xml: &mut Xml| {
        suite.properties.iter().try_for_each(|(name, value)| {
            let attributes = [("name", name.to_string()), ("value", value.clone())];
            element(xml, "property", &attributes).write_empty().map(drop)
        })
    };
    let written = element(xml, "testsuite", &attributes).write_inner_content(|xml| {
        if !suite.properties.is_empty() {
            xml.create_element("properties").write_inner_content(write_properties)?;
        }
        suite.cases.iter().try_for_each(|case| write_case(xml, case))
    });
    written.map(drop)
}

fn write_case(xml: &mut Xml, case: &Case) -> io::Result<()> {
    let start = element(xml, "testcase", &case.attributes);
    let Some(mark) = &case.mark else { return start.write_empty().map(drop) };
    let write_mark = |xml: &mut Xml| {
        let start = element(xml, mark.tag, &mark.attributes);
        match &mark.body {
            Some(body) => start.write_text_content(BytesText::new(&allowed(body))).map(drop),
            None => start.write_empty().map(drop),
        }
    };
    start.write_inner_content(write_mark).map(drop)
}

fn element<'x>(
    xml: &'x mut Xml,
    tag: &'static str,
    attributes: &[(&str, String)],
) -> ElementWriter<'x, Vec<u8>> {
    let start = xml.create_element(tag);
    attributes
        .iter()
        .fold(start, |start, (name, value)| start.with_attribute((*name, &*allowed(value))))
}

/// `text` without the characters that XML cannot hold, even as escapes.
fn allowed(text: &str) -> String {
    text.replace(|c| matches!(c, '\0'..='\x08' | '\x0b'..='\x1f' | '\u{fffe}' | '\u{ffff}'), "")
}
