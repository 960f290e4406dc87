//! The input that a user gives with `--input`, in place of the problem's tests.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use tempfile::NamedTempFile;

use crate::base::data::Data;
use crate::base::files;
use crate::engine::{self, Engine, PreparedTest, ProblemPrograms};
use crate::problem::{Answer, Origin, Problem};

/// The file that `--input` names.
pub struct OwnInput {
    name: String,
    path: PathBuf,
    /// A copy of an input that is not a plain file, because a pipe can be read only once.
    _copy: Option<NamedTempFile>,
}

impl OwnInput {
    /// `flag` is the flag that named the file.
    pub fn take(flag: &str, typed: &Path) -> Result<Self> {
        let is_stdin = typed == Path::new("-");
        let name = if is_stdin { "stdin".into() } else { typed.display().to_string() };
        if !is_stdin && typed.is_file() {
            return Ok(Self { name, path: files::absolute(typed)?, _copy: None });
        }
        let copy = || -> io::Result<_> {
            let mut copy = NamedTempFile::new()?;
            match is_stdin {
                true => io::copy(&mut io::stdin(), &mut copy)?,
                false => io::copy(&mut File::open(typed)?, &mut copy)?,
            };
            Ok(copy)
        };
        let copy = copy().with_context(|| format!("{flag}: cannot read {name}"))?;
        Ok(Self { name, path: copy.path().into(), _copy: Some(copy) })
    }

    /// The content, as UTF-8 with LF line ends.
    pub fn content(&self) -> Result<Arc<[u8]>> {
        Data::Saved(self.path.clone()).bytes()
    }

    pub fn replace_tests(&self, problem: &mut Problem) {
        problem.tests =
            vec![problem.extra_test(self.name.clone(), Origin::File(self.path.clone()))];
        problem.score_tree = None;
    }

    /// Prepares the input as a test. An invalid input is still run, but gets no answer.
    pub fn prepare(&self, engine: &Engine, programs: &ProblemPrograms) -> Result<PreparedTest> {
        let (test, mut input) = (&programs.problem.tests[0], Data::Saved(self.path.clone()));
        let mut reason = programs.why_invalid(&input, &test.settings)?;
        if reason.is_some() {
            reason =
                engine::tidied(programs, &input, &test.settings)?.map(|tidy| input = tidy).err();
        }
        let mut answer = None;
        if let Some(reason) = reason {
            engine.warn(&format!(
                "the output is not checked, since the input is not valid: {reason}"
            ));
        } else if test.answer == Answer::Reference {
            answer =
                Some(engine::reference_answer(programs, &input, input.digest()?, &test.settings)?);
        } else if !programs.problem.has_dialogue() {
            engine.warn("the output is not checked, since there is no reference");
        }
        Ok(PreparedTest { input, answer, settings: Arc::clone(&test.settings) })
    }
}
