//! Converts a problem to and from the form that is sent to workers.
//!
//! Paths stay absolute, and the worker puts its own folder in front of them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::base::files;
use crate::problem::{
    Answer, Checker, Group, Interactor, Limits, NamedFiles, Origin, Problem, ScoreTree, Test,
    TestSettings,
};
use crate::toolchain::{BuildSettings, ProgramFiles};

/// The parts of a problem that decide a verdict.
#[derive(Serialize, Deserialize)]
pub struct PackedProblem {
    name: String,
    folder: PathBuf,
    limits: Limits,
    checker: Checker,
    interactor: Option<Interactor>,
    grader: Option<PathBuf>,
    passes: u32,
    files: NamedFiles,
    groups: Vec<Group>,
    score_tree: Option<ScoreTree>,
    is_package: bool,
    is_for_students: bool,
    setups: Vec<(PathBuf, BuildSettings)>,
    default_setup: BuildSettings,
    /// Each test's name, group and settings.
    tests: Vec<(String, Option<usize>, TestSettings)>,
}

impl PackedProblem {
    /// Packs `problem`, and lists the files and folders that must be sent with it.
    pub fn of(
        problem: &Problem,
        files_of: impl Fn(&Path) -> Result<ProgramFiles>,
    ) -> Result<(Self, Vec<PathBuf>)> {
        // Every field is named here, so a new field does not compile until someone has decided
        // whether a worker needs it.
        #[rustfmt::skip]
        let Problem {
            name, folder, limits, checker, interactor, passes, files, tests, groups, score_tree, rules,
            is_for_students, grader, title: _, statement: _, secrets: _, format: _, draws_from_format: _,
            reference: _, validators: _, solutions: _, notices: _, warnings: _,
        } = problem;
        let packed_test =
            |test: &Test| (test.name.clone(), test.group, TestSettings::clone(&test.settings));
        let mut packed = Self {
            name: name.clone(),
            folder: folder.clone(),
            limits: limits.clone(),
            checker: checker.clone(),
            interactor: interactor.clone(),
            grader: grader.clone(),
            passes: *passes,
            files: files.clone(),
            groups: groups.clone(),
            score_tree: score_tree.clone(),
            is_package: rules.is_package,
            is_for_students: *is_for_students,
            setups: Vec::new(),
            default_setup: rules.default_setup.clone(),
            tests: tests.iter().map(packed_test).collect(),
        };
        let mut to_send =
            Vec::from_iter(problem.tests.iter().filter_map(|test| test.settings.files.clone()));
        to_send.extend(packed.default_setup.overlays.iter().map(|(_, folder)| folder.clone()));
        let setup = &packed.default_setup;
        to_send
            .extend(setup.provided.iter().chain(setup.data.iter().map(|file| &file.path)).cloned());
        for source in
            programs(&mut packed.checker, &mut packed.interactor).chain(&mut packed.grader)
        {
            let files_to_run = files_of(source)?;
            source.clone_from(&files_to_run.source);
            packed.setups.push((files_to_run.source, files_to_run.setup));
            to_send.extend(files_to_run.files);
        }
        Ok((packed, to_send))
    }

    /// `files` gives the input and any answer of the test with that index.
    pub fn into_problem(
        mut self,
        root: &Path,
        files: impl Fn(usize) -> (PathBuf, Option<PathBuf>),
    ) -> Problem {
        let (setups, BuildSettings { overlays, provided, data, .. }) =
            (&mut self.setups, &mut self.default_setup);
        let built = setups
            .iter_mut()
            .flat_map(|(source, setup)| [source].into_iter().chain(&mut setup.prebuilt));
        let paths = programs(&mut self.checker, &mut self.interactor)
            .chain(&mut self.grader)
            .chain(built)
            .chain(provided)
            .chain(data.iter_mut().map(|file| &mut file.path))
            .chain(overlays.iter_mut().map(|(_, folder)| folder))
            .chain(self.tests.iter_mut().flat_map(|(.., settings)| &mut settings.files))
            .chain([&mut self.folder]);
        paths.for_each(|path| *path = files::place_under(root, path));
        let tests = self.tests.into_iter().enumerate().map(|(index, (name, group, settings))| {
            let (input, answer) = files(index);
            Test {
                group,
                settings: Arc::new(settings),
                ..Test::new(name, Origin::File(input), answer.map_or(Answer::Any, Answer::File))
            }
        });
        let mut problem = Problem {
            name: self.name,
            limits: self.limits,
            checker: self.checker,
            interactor: self.interactor,
            grader: self.grader,
            passes: self.passes,
            files: self.files,
            groups: self.groups,
            score_tree: self.score_tree,
            is_for_students: self.is_for_students,
            tests: tests.collect(),
            ..Problem::blank(&self.folder)
        };
        problem.rules.is_package = self.is_package;
        problem.rules.setups = self.setups.into_iter().collect();
        problem.rules.default_setup = self.default_setup;
        problem
    }
}

fn programs<'a>(
    checker: &'a mut Checker,
    interactor: &'a mut Option<Interactor>,
) -> impl Iterator<Item = &'a mut PathBuf> {
    let checkers = match checker {
        Checker::Program { sources, .. } => &mut sources[..],
        Checker::Comparison(_) => &mut [],
    };
    checkers.iter_mut().chain(interactor.iter_mut().map(|interactor| &mut interactor.source))
}
