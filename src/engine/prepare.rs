//! Turns planned tests into an input and an answer, through the cache.

use std::fs::{self, File};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Context, Result, ensure};

use super::jury::Jury;
use super::{Engine, tidy};
use crate::base::data::Data;
use crate::base::files;
use crate::cache::Key;
use crate::problem::{Answer, Origin, Recipe, Terms, Test};
use crate::toolchain;

const CONTENT: &str = "data";

#[derive(Clone)]
pub struct Case {
    pub input: Data,
    /// `None` if any output is right.
    pub answer: Option<Data>,
    pub terms: Arc<Terms>,
}

/// What becomes of a fixed test that only its trailing whitespace makes invalid.
#[derive(Clone, Copy, PartialEq)]
pub enum Spacing {
    Strict,
    Forgiven,
}

#[derive(Debug, thiserror::Error)]
#[error("{test} is not a valid test: {objection}")]
pub struct InvalidTest {
    test: String,
    objection: String,
}

impl Engine<'_> {
    /// For each problem, one result per test. After a failure that is more than an invalid
    /// test, the rest are left out: a generator that hangs would hang for each.
    pub fn prepare(&self, juries: &[&Jury], spacing: Spacing) -> Result<Vec<Vec<Result<Case>>>> {
        let first_fault: Vec<_> = juries.iter().map(|_| AtomicUsize::new(usize::MAX)).collect();
        let tests = |(problem, jury): (usize, &&Jury)| {
            (0..jury.problem.tests.len()).map(move |test| (problem, test))
        };
        let queue: Vec<_> = juries.iter().enumerate().flat_map(tests).collect();
        let cases = self.in_order("preparing tests", &queue, |&(problem, test)| {
            if test > first_fault[problem].load(Ordering::Relaxed) {
                return Ok(None);
            }
            let case = juries[problem].case(&juries[problem].problem.tests[test], spacing);
            if case.as_ref().is_err_and(|error| !error.is::<InvalidTest>()) {
                first_fault[problem].fetch_min(test, Ordering::Relaxed);
            }
            Ok(Some(case))
        })?;
        let mut cases = cases.into_iter();
        Ok(juries
            .iter()
            .map(|jury| cases.by_ref().take(jury.problem.tests.len()).flatten().collect())
            .collect())
    }
}

impl Jury<'_> {
    /// Every test, in the form that a match takes.
    pub fn all_cases(&self) -> Result<Vec<Option<Case>>> {
        self.engine
            .prepare(&[self], Spacing::Forgiven)?
            .into_iter()
            .flatten()
            .map(|case| case.map(Some))
            .collect()
    }

    fn case(&self, test: &Test, spacing: Spacing) -> Result<Case> {
        test.files().try_for_each(refuse_lfs_pointer)?;
        let (mut input, mut digest) = match &test.input {
            Origin::File(path) => (self.problem.input_at(path), None),
            Origin::Generated { recipe, seed } => {
                let made = self.generated(recipe, *seed);
                let (input, digest) = made.with_context(|| format!("cannot make {}", test.name))?;
                (input, Some(digest))
            }
        };
        // Most fixed tests need no digest, and working it out means reading them once more.
        let mut was_tidied = false;
        if !self.problem.validators.is_empty() || self.problem.format.is_some() {
            let own = *digest.insert(digest.map_or_else(|| input.digest(), Ok)?);
            let cannot = || format!("cannot validate {}", test.name);
            if let Some(objection) =
                self.known_objection(&input, own, &test.terms).with_context(cannot)?
            {
                let tidied = match &test.input {
                    Origin::File(path) if spacing == Spacing::Forgiven => {
                        self.tidied(path, &test.terms).with_context(cannot)?
                    }
                    _ => Err(objection),
                };
                input =
                    tidied.map_err(|objection| InvalidTest { test: origin_of(test), objection })?;
                (digest, was_tidied) = (None, true);
            }
        }
        let answer = match &test.answer {
            Answer::File(path) if was_tidied => Some(Data::Saved(path.clone())),
            Answer::File(path) => Some(self.problem.answer_at(path, &test.terms)),
            Answer::Reference => Some(
                self.reference_answer(
                    &input,
                    digest.map_or_else(|| input.digest(), Ok)?,
                    &test.terms,
                )
                .with_context(|| format!("cannot answer {}", test.name))?,
            ),
            Answer::Any => None,
        };
        Ok(Case { input, answer, terms: Arc::clone(&test.terms) })
    }

    /// The input at `path` without its stray whitespace, or why even that is not valid.
    pub fn tidied(&self, path: &Path, terms: &Terms) -> Result<Result<Data, String>> {
        let mut first_objection = None;
        for tidy in tidy::tidied(&Data::Saved(path.into()).bytes()?) {
            let tidy = Data::Memory(tidy.into());
            match self.known_objection(&tidy, tidy.digest()?, terms)? {
                Some(objection) => first_objection.get_or_insert(objection),
                None => return Ok(Ok(tidy)),
            };
        }
        Ok(Err(first_objection.unwrap_or_default()))
    }

    fn generated(&self, recipe: &Recipe, seed: u32) -> Result<(Data, blake3::Hash)> {
        let arguments = recipe.arguments(seed, recipe.size);
        let key = Key::new("inputs").texts(&arguments).texts(&recipe.output_file);
        let key = match &recipe.generator {
            None => key.texts(self.problem.format.iter().map(|format| &format.text)),
            Some(generator) => {
                let named = arguments
                    .iter()
                    .map(|word| self.problem.folder.join(word))
                    .filter(|path| path.is_file());
                toolchain::add_contents(self.with_program(key, generator)?, &Vec::from_iter(named))?
            }
        };
        self.cached(&key, |file| self.generate(recipe, seed, recipe.size, file))
    }

    /// Like [`Self::objection`], but it remembers the inputs that are valid.
    fn known_objection(
        &self,
        input: &Data,
        digest: blake3::Hash,
        terms: &Terms,
    ) -> Result<Option<String>> {
        let mut key = Key::new("valid")
            .with(digest)
            .texts(self.problem.format.iter().map(|format| &format.text));
        for validator in &self.problem.validators {
            key = self.with_program(key, validator)?.texts(terms.validator_args(validator));
        }
        let key = add_terms(key, terms)?;
        if self.engine.cache.note::<()>(&key).is_some() {
            return Ok(None);
        }
        let objection = self.objection(input, terms)?;
        if objection.is_none() {
            self.engine.cache.set_note(&key, &());
        }
        Ok(objection)
    }

    /// Adds one of the problem's programs, and the files that it might read.
    pub(super) fn with_program(&self, key: Key, source: &Path) -> Result<Key> {
        Ok(key
            .with(self.helper(source)?.program.digest)
            .with(self.engine.data_digest(self.problem)?))
    }

    pub fn reference_answer(
        &self,
        input: &Data,
        digest: blake3::Hash,
        terms: &Arc<Terms>,
    ) -> Result<Data> {
        let named = [&self.problem.files.input, &self.problem.files.output]
            .map(|name| name.as_deref().unwrap_or_default());
        let key = add_terms(Key::new("answers").with(digest).texts(named), terms)?;
        let mut key = self.with_program(key, &self.reference()?.source)?;
        if let Some(interactor) = &self.problem.interactor {
            key = self.with_program(key, &interactor.source)?.texts(&terms.checker_args);
        }
        let (answer, _) = self
            .cached(&key, |file| self.solve(input, terms, self.problem.limits.helper_time, file))?;
        Ok(answer)
    }

    fn cached(
        &self,
        key: &Key,
        make: impl FnOnce(&File) -> Result<()>,
    ) -> Result<(Data, blake3::Hash)> {
        let cache = &self.engine.cache;
        let entry = cache.entry_or(key, |draft| {
            make(&File::create(draft.join(CONTENT)).with_context(|| cache.cannot_write())?)
        })?;
        let digest = entry.digest_of(CONTENT).context("the cache is damaged; run `judge clean`")?;
        Ok((Data::Written(entry.folder.join(CONTENT)), digest))
    }
}

/// Adds what a test gives to a program besides its input.
pub(super) fn add_terms(key: Key, terms: &Terms) -> Result<Key> {
    terms
        .files
        .iter()
        .try_fold(key.texts(&terms.args), |key, folder| toolchain::add_folder(key, folder))
}

/// A clone made without Git LFS has a few lines of text in place of each large file.
fn refuse_lfs_pointer(path: &Path) -> Result<()> {
    let is_pointer = fs::metadata(path).is_ok_and(|found| (120..150).contains(&found.len()))
        && fs::read(path).is_ok_and(|content| content.starts_with(b"version https://git-lfs."));
    ensure!(
        !is_pointer,
        "{} is a Git LFS pointer, not the test; run `git lfs pull`",
        files::shown(path)
    );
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
