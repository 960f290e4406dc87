//! A problem as it travels to another machine: only what decides a verdict, with its tests made.
//!
//! Paths keep their whole length, and the other machine puts its own folder before them.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::{
    Answer, Checker, Group, Interactor, Limits, NamedFiles, Origin, Problem, Scheme, Terms, Test,
};
use crate::toolchain::{Setup, Shipment};

#[derive(Serialize, Deserialize)]
pub struct Portable {
    name: String,
    folder: PathBuf,
    limits: Limits,
    checker: Checker,
    interactor: Option<Interactor>,
    passes: u32,
    files: NamedFiles,
    groups: Vec<Group>,
    scheme: Option<Scheme>,
    is_package: bool,
    is_for_students: bool,
    setups: Vec<(PathBuf, Setup)>,
    usual_setup: Setup,
    /// Each one's name, group and terms.
    tests: Vec<(String, Option<usize>, Terms)>,
}

impl Portable {
    /// Also gives the files and folders that have to travel with it.
    pub fn of(
        problem: &Problem,
        ship: impl Fn(&Path) -> Result<Shipment>,
    ) -> Result<(Self, Vec<PathBuf>)> {
        let mut portable = Self {
            name: problem.name.clone(),
            folder: problem.folder.clone(),
            limits: problem.limits.clone(),
            checker: problem.checker.clone(),
            interactor: problem.interactor.clone(),
            passes: problem.passes,
            files: problem.files.clone(),
            groups: problem.groups.clone(),
            scheme: problem.scheme.clone(),
            is_package: problem.customs.is_package,
            is_for_students: problem.is_for_students,
            setups: Vec::new(),
            usual_setup: problem.customs.usual_setup.clone(),
            tests: problem
                .tests
                .iter()
                .map(|test| (test.name.clone(), test.group, Terms::clone(&test.terms)))
                .collect(),
        };
        let mut luggage =
            Vec::from_iter(problem.tests.iter().filter_map(|test| test.terms.files.clone()));
        luggage.extend(portable.usual_setup.overlays.iter().map(|(_, folder)| folder.clone()));
        for source in programs(&mut portable.checker, &mut portable.interactor) {
            let shipment = ship(source)?;
            source.clone_from(&shipment.source);
            portable.setups.push((shipment.source, shipment.setup));
            luggage.extend(shipment.files);
        }
        Ok((portable, luggage))
    }

    /// `files` gives the input and any answer of the test with that index.
    pub fn into_problem(
        mut self,
        root: &Path,
        files: impl Fn(usize) -> (PathBuf, Option<PathBuf>),
    ) -> Problem {
        let (setups, overlays) = (&mut self.setups, &mut self.usual_setup.overlays);
        let paths = programs(&mut self.checker, &mut self.interactor)
            .chain(
                setups
                    .iter_mut()
                    .flat_map(|(source, setup)| [source].into_iter().chain(&mut setup.prebuilt)),
            )
            .chain(overlays.iter_mut().map(|(_, folder)| folder))
            .chain(self.tests.iter_mut().flat_map(|(.., terms)| &mut terms.files))
            .chain([&mut self.folder]);
        paths.for_each(|path| *path = Self::place(root, path));
        let tests = self.tests.into_iter().enumerate().map(|(index, (name, group, terms))| {
            let (input, answer) = files(index);
            Test {
                group,
                terms: Arc::new(terms),
                ..Test::new(name, Origin::File(input), answer.map_or(Answer::Any, Answer::File))
            }
        });
        let mut problem = Problem {
            name: self.name,
            limits: self.limits,
            checker: self.checker,
            interactor: self.interactor,
            passes: self.passes,
            files: self.files,
            groups: self.groups,
            scheme: self.scheme,
            is_for_students: self.is_for_students,
            tests: tests.collect(),
            ..Problem::blank(&self.folder)
        };
        problem.customs.is_package = self.is_package;
        problem.customs.setups = self.setups.into_iter().collect();
        problem.customs.usual_setup = self.usual_setup;
        problem
    }

    /// Where `path` lies under `root`, which it cannot leave.
    pub fn place(root: &Path, path: &Path) -> PathBuf {
        root.components()
            .chain(path.components().filter(|part| matches!(part, Component::Normal(_))))
            .collect()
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
