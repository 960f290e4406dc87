//! CSV files that spreadsheet programs open without asking for import settings.

use anyhow::Result;

use super::wording;
use crate::base::text;
use crate::results::{ResultRow, ResultTable};

/// Without this mark, Excel reads UTF-8 as the local code page.
const BYTE_ORDER_MARK: &str = "\u{feff}";

pub const BENCH_HEADING: &str = "solution,size,cpu_ms,memory_kib,ratio,exponent";

pub(super) fn writer() -> csv::Writer<Vec<u8>> {
    csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .from_writer(Vec::from(BYTE_ORDER_MARK))
}

/// A row per student. Times are left out, so that the same marks give the same bytes.
pub fn grade_book(table: &ResultTable) -> Result<Vec<u8>> {
    let mut writer = writer();
    let problems = Vec::from_iter(table.by_problem().into_keys().map(text::escape));
    let mut heading = Vec::from(["student", "total", "max"].map(String::from));
    heading.extend(problems.iter().flat_map(|name| [name.clone(), format!("{name} verdict")]));
    heading.push("notes".into());
    let has_ids = table.rows.iter().any(|row| row.student_id.is_some());
    heading.extend(has_ids.then(|| "id".into()));
    writer.write_record(heading.iter().map(|cell| as_text(cell)))?;
    for (student, rows) in table.by_student() {
        let shown = |mark: Option<f64>| mark.map(wording::points).unwrap_or_default();
        let total = rows.iter().map(|row| row.mark()).sum();
        let most = rows.iter().map(|row| row.record.max_score).sum();
        let mut cells = vec![as_text(student), shown(total), wording::points(most)];
        cells.extend(rows.iter().flat_map(|row| [shown(row.mark()), wording::outcome(row).into()]));
        let notes = rows.iter().flat_map(|row| notes(row, problems.len() > 1));
        cells.push(as_text(&notes.collect::<Vec<_>>().join(" | ")));
        cells.extend(has_ids.then(|| as_text(rows[0].student_id.as_deref().unwrap_or_default())));
        writer.write_record(cells)?;
    }
    Ok(writer.into_inner()?)
}

fn notes(row: &ResultRow, name_the_problem: bool) -> impl Iterator<Item = String> {
    let prefix = if name_the_problem { text::escape(&row.problem) + ": " } else { String::new() };
    let notes = wording::caveats(row).chain(row.notes.iter().map(String::as_str));
    notes.map(move |note| format!("{prefix}{note}"))
}

/// Puts `'` before text that a spreadsheet would run as a formula. Text after a `;` is checked too,
/// because some locales start a new cell there.
pub(super) fn as_text(cell: &str) -> String {
    let parts = cell.split(';').map(|part| {
        let start = part.trim_start_matches(|first: char| first.is_whitespace() || first == '"');
        let is_formula = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        format!("{}{part}", if is_formula { "'" } else { "" })
    });
    parts.collect::<Vec<_>>().join(";")
}
