//! Output for GitHub Actions: annotations, a step summary, and escaping of runner commands.

use std::fmt::Write;
use std::path::Path;

use super::wording;
use crate::base::text;
use crate::base::units::{KIB, show_size};
use crate::base::verdict::Verdict;
use crate::results::{ResultRow, ResultTable, Status};

/// GitHub drops further annotations of one level in a step.
const MOST_ANNOTATIONS: usize = 10;
/// GitHub refuses a step's summary above 1 MiB, and the step may run the judge several times.
const LONGEST_SUMMARY: usize = 200 * KIB as usize;

pub fn is_in_actions() -> bool {
    std::env::var_os("GITHUB_ACTIONS").is_some_and(|value| value == "true")
}

/// Escapes one character of each runner command. The runner takes `::` at the start of a line, and
/// `##[` anywhere, as a command.
pub fn without_commands(lines: &str) -> String {
    let defuse = |line: &str| {
        let plain = anstream::adapter::strip_str(line).to_string();
        let is_command = plain.trim_start().starts_with("::");
        line.replacen("::", "\\x3a:", usize::from(is_command)).replace("##[", "#\\x23[")
    };
    lines.split_inclusive('\n').map(defuse).collect()
}

/// Like `without_commands`, for XML and HTML. It uses entities, so parsers get the original text.
pub fn markup_without_commands(markup: String) -> String {
    let is_command = |line: &str| line.trim_start().starts_with("::");
    if !markup.contains("##[") && !markup.lines().any(is_command) {
        return markup;
    }
    let defuse = |line: &str| {
        line.replacen("::", "&#58;:", usize::from(is_command(line))).replace("##[", "#&#35;[")
    };
    markup.split_inclusive('\n').map(defuse).collect()
}

/// The annotation commands for `table`. A row is an error if `fails_job` is true for it, and
/// otherwise a warning. `checkout` is the current folder's path within the repository.
pub fn annotations(
    table: &ResultTable,
    checkout: &Path,
    fails_job: &dyn Fn(&ResultRow) -> bool,
) -> String {
    let (mut errors, mut warnings) = (Vec::new(), Vec::new());
    for fault in &table.faults {
        let list = if fault.is_warning { &mut warnings } else { &mut errors };
        list.push((vec![("title", text::escape(&fault.problem))], fault.message.clone()));
    }
    // A student's wrong answer is normal when grading a class, so it gets no annotation.
    let is_reported = |row: &&ResultRow| {
        !row.as_expected && (row.student.is_none() || row.status != Status::Graded)
    };
    for row in table.rows.iter().filter(is_reported) {
        let list = if fails_job(row) { &mut errors } else { &mut warnings };
        if list.len() < MOST_ANNOTATIONS {
            list.push(annotation(&row.for_students(), checkout));
        }
    }
    let mut lines = String::new();
    for (level, list) in [("error", errors), ("warning", warnings)] {
        for (properties, message) in list.into_iter().take(MOST_ANNOTATIONS) {
            let properties = properties.iter().map(|(name, value)| {
                format!("{name}={}", encode(value).replace(':', "%3A").replace(',', "%2C"))
            });
            let properties = properties.collect::<Vec<_>>().join(",");
            let _ = writeln!(lines, "::{level} {properties}::{}", encode(&message));
        }
    }
    lines
}

fn annotation(row: &ResultRow, checkout: &Path) -> (Vec<(&'static str, String)>, String) {
    let explanation = wording::explanation(row);
    let mut title = text::escape(&row.problem);
    let mut properties = Vec::new();
    if let Some(student) = &row.student {
        let _ = write!(title, " ({student})");
    } else {
        let place = place_of_error(&explanation, row.record.verdict == Verdict::CompileError);
        let file = checkout.join(place.map_or(&*row.solution, |(file, _)| file));
        properties.push(("file", text::escape(file.to_string_lossy().as_bytes())));
        let line = place.map(|(_, line)| line.to_string());
        properties.extend(line.map(|line| ("line", line)));
    }
    properties.push(("title", format!("{title}: {}", wording::headline(row))));
    let message = format!("{}, {}\n{explanation}", wording::headline(row), wording::score(row));
    (properties, text::first_lines(message.as_bytes(), 50))
}

/// The file and the line at which a compiler or a runtime puts the error, if that is in the checkout.
fn place_of_error(message: &str, is_compile_error: bool) -> Option<(&str, u32)> {
    let place = |line: &'_ str| -> Option<(usize, usize, u32)> {
        let ends = line
            .match_indices(':')
            .map(|(at, _)| (at, 1))
            .chain(line.match_indices("\", line ").map(|(at, mark)| (at, mark.len())));
        ends.into_iter().find_map(|(end, gap)| {
            let number =
                line[end + gap..].split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()?;
            let mut starts = [0]
                .into_iter()
                .chain(line[..end].match_indices([' ', '"', '(']).map(|(at, _)| at + 1));
            let is_file = |start: &usize| {
                Path::new(&line[*start..end]).is_relative()
                    && Path::new(&line[*start..end]).is_file()
            };
            Some((starts.find(is_file)?, end, number))
        })
    };
    let mut lines = Vec::from_iter(message.lines().filter(|line| !line.contains("warning: ")));
    // A compiler names the chain of includes before the error. Python names the innermost call last.
    lines.sort_by_key(|line| is_compile_error && !line.contains("error") && !line.contains("-->"));
    if message.contains("Traceback (most recent call last)") {
        lines.reverse();
    }
    lines
        .into_iter()
        .find_map(|line| place(line).map(|(start, end, number)| (&line[start..end], number)))
}

fn encode(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A").replace("##[", "#\\x23[")
}

/// The step summary in Markdown: a table for each problem, then the failures.
pub fn summary(table: &ResultTable) -> String {
    let tables = table.by_problem().into_iter().flat_map(|(problem, rows)| {
        let heading = format!(
            "\n### {}\n\n| | solution | result | score | time | memory |\n|---|---|---|--:|--:|--:|\n",
            inert(&text::escape(problem))
        );
        [heading].into_iter().chain(rows.into_iter().map(|row| table_row(&row.for_students())))
    });
    let faults = table.faults.iter().map(|fault| {
        let kind = if fault.is_warning { "warning" } else { "fault" };
        folded(&format!("{}: {kind}", text::escape(&fault.problem)), &fault.message)
    });
    let failures = table.rows.iter().filter(|row| !row.as_expected).map(|row| {
        let row = row.for_students();
        let title = format!("{}: {}", wording::author(&row), wording::headline(&row));
        folded(&title, &wording::explanation(&row))
    });
    let mut markdown = String::new();
    for piece in tables.chain(faults).chain(failures) {
        if markdown.len() + piece.len() > LONGEST_SUMMARY {
            return markdown + "\nThe rest does not fit here; `--html` shows everything.\n";
        }
        markdown += &piece;
    }
    markdown
}

fn table_row(row: &ResultRow) -> String {
    let mark = if row.as_expected { "✅" } else { "❌" };
    let peak = row.record.peak();
    let time = peak.map(wording::cpu_time).unwrap_or_default();
    let memory = peak.map(|peak| show_size(peak.memory)).unwrap_or_default();
    let cells = [wording::author(row), wording::headline(row), wording::score(row), time, memory];
    format!("| {mark} | {} |\n", cells.map(|cell| inert(&cell)).join(" | "))
}

fn folded(title: &str, body: &str) -> String {
    let (title, body) = (inert(title), inert(body));
    format!("\n<details><summary>{title}</summary><pre>{body}</pre></details>\n")
}

/// Escapes `text` into one line with no Markdown or HTML syntax.
fn inert(text: &str) -> String {
    let spell = |character: char| match character {
        '/' | '.' | ',' | '-' | '(' | ')' => character.to_string(),
        _ if character.is_ascii_punctuation() || character == '\n' => {
            format!("&#{};", character as u32)
        }
        _ => character.to_string(),
    };
    text.chars().map(spell).collect()
}
