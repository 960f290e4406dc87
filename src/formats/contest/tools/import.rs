//! Adds what other tools' files say to a problem.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail};

use super::suite::{Case, Need, Stated, Suite};
use super::{Reader, settings};
use crate::base::files;
use crate::cache::Key;
use crate::formats::discover::names;
use crate::formats::package;
use crate::problem::{Answer, Checker, Origin, Problem, Test, TestSettings};

/// The content of the other tools' files for one problem.
#[derive(Default)]
pub struct Imported {
    suites: Vec<(PathBuf, Suite)>,
    header: Stated,
}

impl Imported {
    /// Reads the files of tests in `suites`, and the files of settings in `folder`, if one is given.
    pub fn read(
        suites: &[(PathBuf, Reader)],
        folder: Option<&Path>,
        header: Stated,
    ) -> Result<Self> {
        let mut all: Vec<(PathBuf, Suite)> = Vec::new();
        for (index, (path, reader)) in suites.iter().enumerate() {
            let shown = files::shown(path);
            let has_rival =
                *reader == Reader::Cph && suites[..index].iter().any(|(_, other)| other == reader);
            if let Some((_, newest)) = all.last_mut().filter(|_| has_rival) {
                newest.warnings.push(format!(
                    "not judged: {shown}, because cph has a newer file for this solution"
                ));
                continue;
            }
            let suite = reader.read(path).with_context(|| {
                format!("the tests in {shown} cannot be read; repair the file, or delete it")
            })?;
            all.push((path.clone(), suite));
        }
        all.extend(folder.into_iter().flat_map(settings::read));
        Ok(Self { suites: all, header })
    }

    pub fn has_tests(&self) -> bool {
        self.suites.iter().any(|(_, suite)| !suite.cases.is_empty())
    }

    /// Fails if the problem needs an interactor or a checker, and the user has given none.
    pub fn require(&self, has_interactor: bool, has_checker: bool) -> Result<()> {
        for (path, suite) in &self.suites {
            let path = files::shown(path);
            match suite.needs {
                Some(Need::Interactor) if !has_interactor => bail!(
                    "{path} says that the problem is interactive, so its samples cannot be judged alone; name an interactor with --interactor FILE"
                ),
                Some(Need::Checker) if !has_checker && !has_interactor => bail!(
                    "{path} says that the problem needs a checker; name one with --checker FILE, or compare with the answers anyway with --compare tokens"
                ),
                _ => {}
            }
        }
        Ok(())
    }

    /// Puts the imported tests before the problem's own. A test with no answer gets `unanswered`.
    pub fn add_to(self, problem: &mut Problem, unanswered: &Answer) -> Result<()> {
        let (mut stated, mut tests) = (Stated::default(), Vec::new());
        for (path, suite) in self.suites {
            stated = stated.or(suite.stated);
            problem.warnings.extend(suite.warnings);
            if !suite.cases.is_empty() {
                let folder = extract(&suite.cases)?;
                let name = if path.extension().is_some_and(|own| own == "prob") {
                    "cph".into()
                } else {
                    files::name_of(&path)
                };
                tests.extend(suite.cases.iter().enumerate().map(|(index, case)| {
                    test_of(case, &name, &folder.join(index.to_string()), unanswered)
                }));
                problem.rules.extracted.push(folder);
            }
            for (input, answer) in suite.files {
                if !problem.tests.iter().any(|test| test.files().next() == Some(&input)) {
                    let relative =
                        input.strip_prefix(&problem.folder).unwrap_or(&input).to_string_lossy();
                    let (name, answer) = (
                        names::test_name(&relative).into(),
                        answer.map_or(unanswered.clone(), Answer::File),
                    );
                    problem.tests.push(Test::new(name, Origin::File(input), answer));
                }
            }
            problem.rules.not_data.insert(path.clone());
            problem.rules.tool_files.push(path);
        }
        problem.tests.splice(..0, tests);
        let stated = stated.or(self.header);
        problem.limits.time = stated.time.unwrap_or(problem.limits.time);
        problem.limits.helper_time = problem.limits.helper_time.max(problem.limits.time * 10);
        problem.limits.memory = stated.memory.unwrap_or(problem.limits.memory);
        if let Some(comparison) = stated.comparison {
            problem.checker = Checker::Comparison(comparison);
        }
        problem.files.input = problem.files.input.take().or(stated.input_file);
        problem.files.output = problem.files.output.take().or(stated.output_file);
        Ok(())
    }
}

/// Writes the cases into the cache, as `0.in`, `0.ans0` and so on. Returns their folder.
fn extract(cases: &[Case]) -> Result<PathBuf> {
    let with_case = |key: Key, case: &Case| {
        case.answers.iter().fold(key.bytes(&case.input), Key::bytes).texts([""; 0])
    };
    package::cached_folder(&cases.iter().fold(Key::new("suites"), with_case), |draft| {
        for (index, case) in cases.iter().enumerate() {
            // Editors drop the last line break, and a real judge's input has one.
            let end: &[u8] = if case.input.ends_with(b"\n") { b"" } else { b"\n" };
            fs::write(draft.join(format!("{index}.in")), [&case.input, end].concat())?;
            for (number, answer) in case.answers.iter().enumerate() {
                fs::write(draft.join(format!("{index}.ans{number}")), answer)?;
            }
        }
        Ok(())
    })
}

fn test_of(case: &Case, suite: &str, stem: &Path, unanswered: &Answer) -> Test {
    let mut answers =
        (0..case.answers.len()).map(|number| stem.with_extension(format!("ans{number}")));
    let answer = answers.next().map_or(unanswered.clone(), Answer::File);
    let settings = TestSettings {
        comparison: case.comparison,
        other_answers: answers.collect(),
        ..TestSettings::default()
    };
    let test = Test::new(
        format!("{suite}/{}", case.name),
        Origin::File(stem.with_extension("in")),
        answer,
    );
    Test { settings: Arc::new(settings), is_sample: true, ..test }
}
