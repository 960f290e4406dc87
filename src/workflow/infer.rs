//! Infers a problem's input format from its tests and its statement, and saves it.

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::subject::Subject;
use crate::base::data::Data;
use crate::base::files;
use crate::check::Comparison;
use crate::engine::whitespace;
use crate::problem::{Checker, InputFormat, Origin, Place, Problem, StressName, Test};
use crate::{formats, input};

const ADVICE: &str = "describe the input, as in --format 'n:int(1, 100); a:int(1, 1e9)[n]', or name a generator with --gen";
/// Even a saved page with all its scripts has its statement within this many bytes.
const LONGEST_STATEMENT: u64 = 8 << 20;

/// An inferred format.
pub struct Inference {
    pub format: InputFormat,
    pub guess: Guess,
    /// Whether the statement allows several outputs, while the problem compares them as plain text.
    pub needs_checker: bool,
}

/// What else is known about an inferred format.
pub struct Guess {
    /// A stricter format, whose inputs are more likely to be valid.
    pub tightest: InputFormat,
    pub basis: Basis,
}

/// What a format was inferred from.
pub struct Basis {
    pub samples: usize,
    /// Whether the samples are those that the statement shows, because there are no tests.
    pub are_from_statement: bool,
    pub statement: Option<PathBuf>,
    /// Whether any rule was found in the statement.
    pub uses_statement: bool,
}

/// `statement` replaces the one that the problem has.
pub fn infer(subject: &Subject, problem: &Problem, statement: Option<&Path>) -> Result<Inference> {
    let found =
        || formats::readable_statement(problem, subject.source().as_deref(), subject.is_shared());
    let statement = statement.map(PathBuf::from).or_else(found);
    let text = statement.as_deref().map(read_statement).transpose()?;
    let mut samples = Vec::new();
    let mut room = input::MOST_SAMPLE_BYTES as u64;
    for (size, path) in
        smallest_first(&problem.tests).into_iter().map(|(size, _, path)| (size, path))
    {
        if size > room && !samples.is_empty() || samples.len() == input::MOST_SAMPLES {
            break;
        }
        // A first test that is too large is cut, and then refused for its size.
        samples.push(read_start(path, room + 1024)?);
        room = room.saturating_sub(size);
    }
    let are_from_statement = samples.is_empty();
    if are_from_statement {
        samples
            .extend(text.iter().flat_map(|text| input::samples_in(text)).map(String::into_bytes));
    }
    ensure!(
        !samples.is_empty(),
        "there is no format, generator or test to make inputs from; add a sample with `judge add`, {ADVICE}"
    );
    let guess =
        match input::infer(&Vec::from_iter(samples.iter().map(Vec::as_slice)), text.as_deref()) {
            Ok(guess) => guess,
            Err(cause) => bail!("no input format was inferred, because {cause}; {ADVICE}"),
        };
    let (samples, uses_statement) = (guess.samples_read, guess.uses_statement);
    let for_new_tests = problem.rules.default_settings.comparison.as_ref();
    let is_plain = matches!(&problem.checker, Checker::Comparison(own) if *for_new_tests.unwrap_or(own) == Comparison::default());
    Ok(Inference {
        needs_checker: is_plain
            && problem.reference.is_some()
            && text.as_deref().is_some_and(input::allows_several_outputs),
        format: InputFormat::parse(&guess.format, Place::Inferred)?,
        guess: Guess {
            tightest: InputFormat::parse(&guess.tightest, Place::Inferred)?,
            basis: Basis { samples, are_from_statement, statement, uses_statement },
        },
    })
}

/// The tests that are known to be valid, each with the size and the path of its input.
pub fn smallest_first(tests: &[Test]) -> Vec<(u64, &Test, &Path)> {
    let mut samples = Vec::from_iter(tests.iter().filter_map(|test| match &test.input {
        Origin::File(path) if !StressName::says_inferred(&test.name) => {
            Some((path.metadata().map_or(0, |found| found.len()), test, &**path))
        }
        _ => None,
    }));
    samples.sort_by_key(|&(size, ..)| size);
    samples
}

fn read_start(path: &Path, most: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = Data::Saved(path.into()).open()?.take(most).read_to_end(&mut bytes);
    read.with_context(|| format!("cannot read {}", files::shown(path)))?;
    Ok(bytes)
}

fn read_statement(path: &Path) -> Result<String> {
    let bytes = read_start(path, LONGEST_STATEMENT)?;
    ensure!(
        !bytes.starts_with(b"%PDF") && !bytes.starts_with(b"PK\x03\x04"),
        "{} is not plain text, Markdown, LaTeX or HTML; copy its text into statement.md",
        files::shown(path)
    );
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// Writes `format` into `problem.toml`, unless that would break the problem. Returns that file.
pub fn save(subject: &Subject, problem: &Problem, format: &InputFormat) -> Result<PathBuf> {
    let instead = "keep the format in a file of its own, and name that file with --format";
    ensure!(!problem.is_read_only(), "a package is never written into; {instead}");
    ensure!(
        problem.format.is_none(),
        "problem.toml already has a format; remove its [input] table to save another one"
    );
    ensure!(
        !subject.is_shared(),
        "this folder holds several problems, so it cannot have a problem.toml; {instead}"
    );
    if let Some(file) =
        problem.rules.tool_files.first().filter(|_| !formats::has_manifest(&problem.folder))
    {
        bail!(
            "with a problem.toml here, {} would no longer be read; {instead}",
            files::shown(file)
        );
    }
    for test in &problem.tests {
        let Origin::File(path) = &test.input else { continue };
        let [tidy, with_blank_line] = whitespace::tidied(&Data::Saved(path.clone()).bytes()?);
        if let (Err(reason), Err(_)) =
            (format.rules.validate(&tidy), format.rules.validate(&with_blank_line))
        {
            bail!(
                "the format was not saved, because it would reject {}: {reason}; correct that test, or copy the format into problem.toml and correct it there",
                files::shown(path)
            );
        }
    }
    formats::add_format(&problem.folder, &format.text)
}
