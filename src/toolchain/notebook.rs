//! Turns a Jupyter notebook into the Python program that its code cells make.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::base::decode;

#[derive(Deserialize)]
struct Notebook {
    cells: Vec<Cell>,
    #[serde(default)]
    metadata: serde_json::Value,
}

#[derive(Deserialize)]
struct Cell {
    cell_type: String,
    source: Source,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Source {
    Whole(String),
    Lines(Vec<String>),
}

pub fn is_notebook(path: &Path) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case("ipynb"))
}

/// The code cells in order, without the commands that only Jupyter understands.
pub fn as_python(content: &[u8]) -> Result<Vec<u8>> {
    let mut json = Vec::new();
    std::io::copy(&mut decode::clean_reader(content), &mut json)?;
    let notebook: Notebook =
        serde_json::from_slice(&json).context("it is not a readable notebook")?;
    let language = notebook.metadata["kernelspec"]["language"].as_str().unwrap_or("python");
    ensure!(
        language.to_lowercase().starts_with("python"),
        "it is a notebook in {language}, not in Python"
    );
    let cells = notebook.cells.into_iter().filter(|cell| cell.cell_type == "code");
    let texts = cells.map(|cell| match cell.source {
        Source::Whole(text) => text,
        Source::Lines(lines) => lines.concat(),
    });
    Ok(String::from_iter(texts.map(|text| code_of(&text))).into())
}

fn code_of(cell: &str) -> String {
    // After any other `%%`, the cell is not Python.
    let runs_python =
        ["%%time\n", "%%capture"].iter().any(|start| cell.trim_start().starts_with(start));
    if cell.trim_start().starts_with("%%") && !runs_python {
        return String::new();
    }
    let (mut code, mut brackets, mut is_in_text) = (String::new(), 0usize, false);
    // Jupyter removes the indentation of a cell's first line from all of its lines.
    let first = cell.lines().find(|line| !line.trim().is_empty()).unwrap_or_default();
    let margin = &first[..first.len() - first.trim_start().len()];
    for line in cell.lines().map(|line| line.strip_prefix(margin).unwrap_or(line)) {
        let rest = line.trim_start();
        let is_continued = brackets > 0 || is_in_text || code.ends_with("\\\n");
        if rest.starts_with(['%', '!', '?']) && !is_continued {
            let indent = &line[..line.len() - rest.len()];
            code += &format!(
                "{indent}{}\n",
                rest.strip_prefix("%time ").unwrap_or(if indent.is_empty() { "" } else { "pass" })
            );
            continue;
        }
        let is_quote_line =
            (line.matches("\"\"\"").count() + line.matches("\'\'\'").count()) % 2 == 1;
        is_in_text ^= is_quote_line;
        if !is_in_text && !is_quote_line {
            let outside = String::from_iter(line.split(['"', '\'']).step_by(2));
            let outside = outside.split('#').next().unwrap_or_default();
            brackets = (brackets + outside.matches(['(', '[', '{']).count())
                .saturating_sub(outside.matches([')', ']', '}']).count());
        }
        code += &format!("{line}\n");
    }
    code + "\n"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_jupyters_own_lines_are_removed() {
        assert_eq!(code_of("%%bash\nls"), "");
        assert_eq!(code_of("%%time\nif a:\n  !ls\n%time f()"), "\nif a:\n  pass\nf()\n\n");
        assert_eq!(code_of("  if a:\n    b\nc"), "if a:\n  b\nc\n\n");
        let python = "x = (a\n  % b\n  != c)\ns = \'\'\'\n!\n\'\'\'";
        assert_eq!(code_of(python).trim_end(), python);
    }
}
