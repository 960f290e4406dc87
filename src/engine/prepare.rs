//! Turns planned tests into an input and an answer, through the cache.

use std::fs::File;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Context, Result};

use super::Engine;
use super::jury::Jury;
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

#[derive(Debug, thiserror::Error)]
#[error("{test} is not a valid test: {objection}")]
pub struct InvalidTest {
    test: String,
    objection: String,
}

impl Engine<'_> {
    /// For each problem, one result per test. After a failure that is more than an invalid
    /// test, the rest are left out: a generator that hangs would hang for each.
    pub fn prepare(&self, juries: &[&Jury]) -> Result<Vec<Vec<Result<Case>>>> {
        let first_fault: Vec<_> = juries.iter().map(|_| AtomicUsize::new(usize::MAX)).collect();
        let tests = |(problem, jury): (usize, &&Jury)| {
            (0..jury.problem.tests.len()).map(move |test| (problem, test))
        };
        let queue: Vec<_> = juries.iter().enumerate().flat_map(tests).collect();
        let cases = self.in_order("preparing tests", &queue, |&(problem, test)| {
            if test > first_fault[problem].load(Ordering::Relaxed) {
                return Ok(None);
            }
            let case = juries[problem].case(&juries[problem].problem.tests[test]);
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
        self.engine.prepare(&[self])?.into_iter().flatten().map(|case| case.map(Some)).collect()
    }

    fn case(&self, test: &Test) -> Result<Case> {
        let (input, mut digest) = match &test.input {
            Origin::File(path) => (Data::Saved(path.clone()), None),
            Origin::Generated { recipe, seed } => {
                let made = self.generated(recipe, *seed);
                let (input, digest) = made.with_context(|| format!("cannot make {}", test.name))?;
                (input, Some(digest))
            }
        };
        // Most fixed tests need no digest, and working it out means reading them once more.
        let mut digest =
            || digest.map_or_else(|| input.digest().map(|found| *digest.insert(found)), Ok);
        if !self.problem.validators.is_empty() || self.problem.format.is_some() {
            self.validate(test, &input, digest()?)?;
        }
        let answer = match &test.answer {
            Answer::File(path) => Some(Data::Saved(path.clone())),
            Answer::Reference => Some(
                self.reference_answer(&input, digest()?, &test.terms)
                    .with_context(|| format!("cannot answer {}", test.name))?,
            ),
            Answer::Any => None,
        };
        Ok(Case { input, answer, terms: Arc::clone(&test.terms) })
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
                toolchain::add_contents(
                    key.with(self.helper(generator)?.program.digest),
                    &Vec::from_iter(named),
                )?
            }
        };
        self.cached(&key, |file| self.generate(recipe, seed, recipe.size, file))
    }

    fn validate(&self, test: &Test, input: &Data, digest: blake3::Hash) -> Result<()> {
        let mut key = Key::new("valid")
            .with(digest)
            .texts(self.problem.format.iter().map(|format| &format.text));
        for validator in &self.problem.validators {
            key = key
                .with(self.helper(validator)?.program.digest)
                .texts(test.terms.validator_args(validator));
        }
        if self.engine.cache.note::<()>(&key).is_none() {
            let objection = self
                .objection(input, &test.terms)
                .with_context(|| format!("cannot validate {}", test.name))?;
            if let Some(objection) = objection {
                return Err(InvalidTest { test: origin_of(test), objection }.into());
            }
            self.engine.cache.set_note(&key, &());
        }
        Ok(())
    }

    pub fn reference_answer(
        &self,
        input: &Data,
        digest: blake3::Hash,
        terms: &Arc<Terms>,
    ) -> Result<Data> {
        let named = [&self.problem.files.input, &self.problem.files.output]
            .map(|name| name.as_deref().unwrap_or_default());
        let mut key = Key::new("answers")
            .with(self.reference()?.program.digest)
            .with(digest)
            .texts(named)
            .texts(&terms.args);
        if let Some(interactor) = &self.problem.interactor {
            key = key.with(self.helper(&interactor.source)?.program.digest);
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

fn origin_of(test: &Test) -> String {
    match &test.input {
        Origin::File(path) => files::shown(path),
        Origin::Generated { recipe, seed } => {
            format!("{} (from {})", test.name, recipe.describe(*seed, recipe.size))
        }
    }
}
