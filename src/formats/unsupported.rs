//! Recognises the formats that the judge cannot read.
//!
//! If such a problem were read as a plain folder, it would lose tests, limits or its checker
//! without any warning.

use std::path::Path;

use anyhow::{Result, bail};

use crate::base::{decode, files};
use crate::problem::Problem;
use crate::toolchain::Languages;

struct Format {
    name: &'static str,
    file: &'static str,
    /// The file must contain one of these words. If the list is empty, the file only has to exist.
    words: &'static [&'static str],
}

const FORMATS: [Format; 15] = [
    Format { name: "newest task-maker", file: "task.toml", words: &["time_limit", "memory_limit"] },
    Format { name: "Terry", file: "task.yaml", words: &["max_score"] },
    Format { name: "DMOJ", file: "init.yml", words: &["test_cases", "archive", "generator"] },
    Format { name: "pisek", file: "config", words: &["[task]"] },
    Format { name: "SIO2", file: "config.yml", words: &["sinol_", "time_limit", "scores:"] },
    Format { name: "Luogu", file: "config.yml", words: &["timeLimit"] },
    Format { name: "LibreOJ", file: "data.yml", words: &["subtasks", "specialJudge"] },
    Format { name: "Hydro", file: "testdata/config.yaml", words: &[] },
    Format { name: "Hydro", file: "config.yaml", words: &["subtasks:", "checker_type:"] },
    Format { name: "UOJ", file: "problem.conf", words: &["n_tests", "use_builtin_judger"] },
    Format { name: "TPS", file: "subtasks.json", words: &["\"subtasks\""] },
    Format { name: "Rime", file: "PROBLEM", words: &["problem("] },
    Format { name: "rbx", file: "problem.rbx.yml", words: &[] },
    Format { name: "Jutge", file: "handler.yml", words: &["handler"] },
    Format { name: "QDUOJ", file: "info", words: &["\"spj\": true", "\"spj\":true"] },
];

fn format_of(folder: &Path) -> Option<&'static Format> {
    FORMATS.iter().find(|format| {
        let path = folder.join(format.file);
        let has_a_word = || {
            let content = decode::read_clean(&path).unwrap_or_default();
            let contains = |word: &&str| memchr::memmem::find(&content, word.as_bytes()).is_some();
            format.words.iter().any(contains)
        };
        path.is_file() && (format.words.is_empty() || has_a_word())
    })
}

pub fn is_in(folder: &Path) -> bool {
    format_of(folder).is_some()
}

pub fn refuse(folder: &Path, _: &Languages) -> Result<Problem> {
    let (name, file) =
        format_of(folder).map_or(("another", ""), |format| (format.name, format.file));
    bail!(
        "{} is in the {name} format, which is not supported; to judge the folder anyway, add a problem.toml with its limits and checker",
        files::shown(&folder.join(file))
    )
}
