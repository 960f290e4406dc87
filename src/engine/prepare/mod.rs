//! Gets the input and the answer of each test, and caches those that programs make.

pub mod time_limit;
pub mod whitespace;

use std::fs::{self, File};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Context, Result, bail};

use super::programs::reference;
use super::{Engine, PreparedTest, ProblemPrograms};
use crate::base::data::Data;
use crate::base::files;
use crate::cache::{Entry, Key};
use crate::problem::{Answer, Origin, Recipe, Test, TestSettings};
use crate::toolchain;

const CONTENT: &str = "data";
/// The answer that a generator wrote beside its input.
const ANSWER: &str = "answer";

/// A problem whose programs are built and whose tests are ready to run.
pub struct PreparedProblem<'a> {
    pub programs: ProblemPrograms<'a>,
    /// One for each of the problem's tests. A test that is `None` is skipped.
    pub tests: Vec<Option<PreparedTest>>,
}

/// What to do with a test file that is invalid only because of its trailing whitespace.
#[derive(Clone, Copy, PartialEq)]
pub enum Spacing {
    Strict,
    Lenient,
}

/// The error for a test that the format or a validator rejects.
#[derive(Debug, thiserror::Error)]
#[error("{test} is not a valid test: {reason}")]
pub struct InvalidTest {
    test: String,
    reason: String,
}

/// Prepares every test of these problems. Any test that cannot be prepared is an error.
pub fn prepare_all<'a>(
    engine: &Engine,
    all: Vec<ProblemPrograms<'a>>,
) -> Result<Vec<PreparedProblem<'a>>> {
    let tests = prepare_tests(engine, &Vec::from_iter(&all), Spacing::Lenient)?;
    let prepared = all.into_iter().zip(tests).map(|(programs, tests)| {
        let tests = tests.into_iter().map(|test| test.map(Some)).collect::<Result<_>>()?;
        Ok(PreparedProblem { programs, tests })
    });
    prepared.collect()
}

pub fn prepare_one(programs: ProblemPrograms) -> Result<PreparedProblem> {
    Ok(prepare_all(programs.engine, vec![programs])?.remove(0))
}

/// Returns one result per test, for each problem. After any error other than [`InvalidTest`], the
/// problem's later tests are left out, because a generator that hangs would hang on each of them.
pub fn prepare_tests(
    engine: &Engine,
    all: &[&ProblemPrograms],
    spacing: Spacing,
) -> Result<Vec<Vec<Result<PreparedTest>>>> {
    let first_fault: Vec<_> = all.iter().map(|_| AtomicUsize::new(usize::MAX)).collect();
    let tests = |(problem, programs): (usize, &&ProblemPrograms)| {
        (0..programs.problem.tests.len()).map(move |test| (problem, test))
    };
    let queue: Vec<_> = all.iter().enumerate().flat_map(tests).collect();
    let results = engine.in_order("preparing tests", &queue, |&(problem, test)| {
        if test > first_fault[problem].load(Ordering::Relaxed) {
            return Ok(None);
        }
        let result = prepare_test(all[problem], &all[problem].problem.tests[test], spacing);
        if result.as_ref().is_err_and(|error| !error.is::<InvalidTest>()) {
            first_fault[problem].fetch_min(test, Ordering::Relaxed);
        }
        Ok(Some(result))
    })?;
    let mut results = results.into_iter();
    let counts = all.iter().map(|programs| programs.problem.tests.len());
    Ok(counts.map(|count| results.by_ref().take(count).flatten().collect()).collect())
}

fn prepare_test(programs: &ProblemPrograms, test: &Test, spacing: Spacing) -> Result<PreparedTest> {
    test.files().try_for_each(refuse_lfs_pointer)?;
    let mut generated_answer = None;
    let (mut input, mut digest) = match &test.input {
        Origin::File(path) => (programs.problem.input_at(path), None),
        Origin::Generated { recipe, seed } => {
            let made = generated(programs, recipe, *seed);
            let entry = made.with_context(|| format!("cannot make {}", test.name))?;
            generated_answer =
                entry.digest_of(ANSWER).map(|_| Data::Written(entry.folder.join(ANSWER)));
            let (input, digest) = content_of(&entry)?;
            (input, Some(digest))
        }
    };
    // Compute a digest only when needed. Most test files need none, and it costs one more read.
    let mut was_tidied = false;
    if !programs.problem.validators.is_empty() || programs.problem.format.is_some() {
        let known = *digest.insert(digest.map_or_else(|| input.digest(), Ok)?);
        let cannot = || format!("cannot validate {}", test.name);
        let invalid = cached_why_invalid(programs, &input, known, &test.settings);
        if let Some(reason) = invalid.with_context(cannot)? {
            let tidied = match &test.input {
                Origin::File(path) if spacing == Spacing::Lenient => {
                    tidied(programs, &Data::Saved(path.clone()), &test.settings)
                        .with_context(cannot)?
                }
                _ => Err(reason),
            };
            input = tidied.map_err(|reason| InvalidTest { test: origin_of(test), reason })?;
            (digest, was_tidied) = (None, true);
        }
    }
    let answer = match &test.answer {
        Answer::File(path) if was_tidied => Some(Data::Saved(path.clone())),
        Answer::File(path) => Some(programs.problem.answer_at(path, &test.settings)),
        Answer::Reference if generated_answer.is_some() => generated_answer,
        Answer::Reference => {
            let digest = digest.map_or_else(|| input.digest(), Ok)?;
            let answer = reference_answer(programs, &input, digest, &test.settings);
            Some(answer.with_context(|| format!("cannot answer {}", test.name))?)
        }
        Answer::Any => None,
    };
    Ok(PreparedTest { input, answer, settings: Arc::clone(&test.settings) })
}

/// Returns `input` without trailing whitespace, or the reason why it is still invalid.
pub fn tidied(
    programs: &ProblemPrograms,
    input: &Data,
    settings: &TestSettings,
) -> Result<Result<Data, String>> {
    let mut first_reason = None;
    for tidy in whitespace::tidied(&input.bytes()?) {
        let tidy = Data::Memory(tidy.into());
        match cached_why_invalid(programs, &tidy, tidy.digest()?, settings)? {
            Some(reason) => first_reason.get_or_insert(reason),
            None => return Ok(Ok(tidy)),
        };
    }
    Ok(Err(first_reason.unwrap_or_default()))
}

fn generated(programs: &ProblemPrograms, recipe: &Recipe, seed: u32) -> Result<Entry> {
    let arguments = recipe.arguments(seed, recipe.size);
    let key = Key::new("inputs")
        .texts(&arguments)
        .texts(recipe.output_file.iter().chain(&recipe.optional_files));
    let key = match &recipe.generator {
        None => key.texts(programs.problem.format.iter().map(|format| &format.text)),
        Some(generator) => {
            let paths = arguments.iter().map(|word| programs.problem.folder.join(word));
            let key = programs.with_program(key, generator)?;
            toolchain::add_contents(key, &Vec::from_iter(paths.filter(|path| path.is_file())))?
        }
    };
    cached(programs, &key, |file, draft| {
        let answer = programs.generate(recipe, seed, recipe.size, file)?;
        answer.map_or(Ok(()), |answer| answer.copy_to(&draft.join(ANSWER)))
    })
}

/// Like [`ProblemPrograms::why_invalid`], but the cache remembers which inputs are valid.
fn cached_why_invalid(
    programs: &ProblemPrograms,
    input: &Data,
    digest: blake3::Hash,
    settings: &TestSettings,
) -> Result<Option<String>> {
    let format_text = programs.problem.format.iter().map(|format| &format.text);
    let mut key = Key::new("valid").with(digest).texts(format_text);
    for validator in &programs.problem.validators {
        key = programs.with_program(key, validator)?.texts(settings.validator_args(validator));
    }
    let key = add_settings(
        key.texts(settings.validator_call.iter().map(|call| format!("{call:?}"))),
        settings,
    )?;
    if programs.engine.cache.note::<()>(&key).is_some() {
        return Ok(None);
    }
    let reason = programs.why_invalid(input, settings)?;
    if reason.is_none() {
        programs.engine.cache.set_note(&key, &());
    }
    Ok(reason)
}

pub fn reference_answer(
    programs: &ProblemPrograms,
    input: &Data,
    digest: blake3::Hash,
    settings: &Arc<TestSettings>,
) -> Result<Data> {
    let named = [&programs.problem.files.input, &programs.problem.files.output]
        .map(|name| name.as_deref().unwrap_or_default());
    let key = add_settings(Key::new("answers").with(digest).texts(named), settings)?;
    let mut key = programs.with_program(key, &programs.reference(settings)?.source)?;
    if let Some(interactor) = &programs.problem.interactor {
        key = programs.with_program(key, &interactor.source)?.texts(&settings.checker_args);
    }
    let entry = cached(programs, &key, |file, _| {
        reference::solve(programs, input, settings, programs.problem.limits.helper_time, file)
    })?;
    Ok(content_of(&entry)?.0)
}

fn cached(
    programs: &ProblemPrograms,
    key: &Key,
    make: impl FnOnce(&File, &Path) -> Result<()>,
) -> Result<Entry> {
    let cache = &programs.engine.cache;
    cache.entry_or(key, |draft| {
        make(&File::create(draft.join(CONTENT)).with_context(|| cache.cannot_write())?, draft)
    })
}

fn content_of(entry: &Entry) -> Result<(Data, blake3::Hash)> {
    let digest = entry.digest_of(CONTENT).context("the cache is damaged; run `judge clean`")?;
    Ok((Data::Written(entry.folder.join(CONTENT)), digest))
}

/// Adds to `key` the arguments and the files that a test gives to a program besides its input.
pub fn add_settings(key: Key, settings: &TestSettings) -> Result<Key> {
    let key = key.texts(&settings.args);
    settings.files.iter().try_fold(key, |key, folder| toolchain::add_folder(key, folder))
}

/// A clone made without Git LFS has a few lines of text in place of each large file.
fn refuse_lfs_pointer(path: &Path) -> Result<()> {
    let is_pointer = fs::metadata(path).is_ok_and(|found| (120..150).contains(&found.len()))
        && fs::read(path).is_ok_and(|content| content.starts_with(b"version https://git-lfs."));
    if is_pointer {
        bail!("{} is a Git LFS pointer, not the test; run `git lfs pull`", files::shown(path));
    }
    Ok(())
}

fn origin_of(test: &Test) -> String {
    match &test.input {
        Origin::File(path) => files::shown(path),
        Origin::Generated { recipe, seed } => {
            format!("{} (from {})", test.name, recipe.describe(*seed, recipe.size))
        }
    }
}
