//! Works out from the words of a command which problem each solution is judged on.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::load::{self, Overrides};
use crate::base::{files, text};
use crate::engine::Engine;
use crate::formats::contest::{self, Found};
use crate::formats::{self, LoadOptions};
use crate::problem::Problem;
use crate::toolchain::Languages;

/// The words `[problem] [solution...]`, as they were typed.
#[derive(Clone, Copy)]
pub struct Words<'a> {
    pub problem: Option<&'a Path>,
    pub solutions: &'a [PathBuf],
}

/// One problem, and the solutions that were named for it.
pub struct Subject {
    pub found: Found,
    pub named: Vec<PathBuf>,
}

impl<'a> Words<'a> {
    pub fn split(words: &'a [PathBuf], languages: &Languages) -> Self {
        let is_solution = |word: &Path| {
            !word.is_dir()
                && (languages.of(word).is_some()
                    || word.is_file() && !formats::is_package_file(word))
        };
        match words {
            [first, rest @ ..] if !is_solution(first) => {
                Self { problem: Some(first), solutions: rest }
            }
            _ => Self { problem: None, solutions: words },
        }
    }

    /// The named problem, or else the current folder.
    pub fn place(self) -> Result<PathBuf> {
        files::canonical(&formats::locate(self.problem.unwrap_or(".".as_ref()))?)
    }

    /// The one problem for untrusted solutions. Where they lie and what they are called changes
    /// nothing, or their authors could choose the tests.
    pub fn fixed_subject(self) -> Result<Subject> {
        Ok(Subject { found: Found::at(self.place()?), named: self.solutions.into() })
    }

    /// The problems of the user's own solutions, in the order of the words.
    pub fn subjects(self, engine: &Engine) -> Result<Vec<Subject>> {
        let (place, languages) = (self.place()?, engine.languages());
        let mut solutions = self.solutions.to_vec();
        let is_open = || !formats::is_declared(&place);
        if solutions.is_empty()
            && is_open()
            && let Some([with_tests, without]) =
                contest::solutions_with_own_tests(&place, languages)?
        {
            if !without.is_empty() {
                let names =
                    text::first_few(without.len(), without.iter().map(|path| files::shown(path)));
                engine.warn(&format!("not judged, because no tests are named after them: {names}"));
            }
            solutions = with_tests;
        }
        let mut subjects: Vec<Subject> = Vec::new();
        for typed in &solutions {
            let found = match (typed.is_file(), self.problem) {
                (true, None) => {
                    contest::find(&files::absolute(typed)?, languages, formats::is_declared)?
                }
                (true, Some(_)) if is_open() => {
                    contest::find_in(&place, &files::absolute(typed)?, languages)?
                }
                _ => Found::at(place.clone()),
            };
            match subjects.iter_mut().find(|subject| subject.found == found) {
                Some(subject) => subject.named.push(typed.clone()),
                None => subjects.push(Subject { found, named: vec![typed.clone()] }),
            }
        }
        if subjects.is_empty() {
            subjects.push(Subject { found: Found::at(place), named: Vec::new() });
        }
        Ok(subjects)
    }

    /// Like [`Self::subjects`], for a command that works on one problem.
    pub fn one_subject(self, engine: &Engine) -> Result<Subject> {
        let mut subjects = self.subjects(engine)?;
        if let [first, second, ..] = &subjects[..] {
            let [first, second] = [first, second].map(|subject| files::shown(&subject.named[0]));
            bail!(
                "{first} and {second} have different tests; name the solutions of one problem, or name its folder first"
            );
        }
        Ok(subjects.remove(0))
    }
}

impl Subject {
    /// Loads the problem for people who try their own solutions on it.
    pub fn load(
        &self,
        engine: &Engine,
        options: LoadOptions,
        overrides: &Overrides,
    ) -> Result<Problem> {
        let options = LoadOptions {
            is_own_work: true,
            own: self.found.own.clone(),
            skips_solutions: !self.named.is_empty()
                && self.named.iter().all(|typed| typed.is_file()),
            ..options
        };
        let mut problem = load::load(engine, &self.found.place, options, overrides)?;
        if self.found.is_borrowed {
            let name = files::shown(&self.named[0]);
            problem.warnings.push(format!(
                "{name} has no tests beside it, so it gets those of the current folder"
            ));
        }
        Ok(problem)
    }

    /// Whether the folder holds other problems too.
    pub fn is_shared(&self) -> bool {
        self.found.own.as_ref().is_some_and(|own| own.shared_as.is_some())
    }

    /// The first solution that was named by its path.
    pub fn source(&self) -> Option<PathBuf> {
        files::absolute(self.named.iter().find(|typed| typed.is_file())?).ok()
    }

    /// Fails with what came close, if a solution has no tests and no file describes its problem.
    pub fn require_tests(&self, problem: &Problem, languages: &Languages) -> Result<()> {
        match self.source().filter(|_| problem.tests.is_empty() && self.found.own.is_some()) {
            Some(source) => bail!(contest::why_no_tests(&source, languages)),
            None => Ok(()),
        }
    }
}
