//! Builds everything that some tasks need, in one parallel batch.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, bail};

use super::contestant::Contestant;
use super::jury::Jury;
use super::{Engine, Event};
use crate::base::{files, text};
use crate::problem::{Answer, Problem, Solution};
use crate::toolchain::{Built, Language, Request, Role};

pub struct Task<'a> {
    pub problem: &'a Problem,
    pub solutions: Vec<Solution>,
    /// Whether the reference is needed even if every test has its answer.
    pub with_reference: bool,
    /// The solutions' language, if their extensions are not to decide.
    pub language: Option<Arc<Language>>,
    pub sanitize: bool,
}

/// A problem's own programs and its solutions, ready to run.
pub struct Cast<'a> {
    pub jury: Jury<'a>,
    pub entrants: Vec<Entrant<'a>>,
}

pub struct Entrant<'a> {
    pub solution: Solution,
    /// The compiler's message, if it does not compile.
    pub contestant: Result<Contestant<'a>, String>,
}

impl<'a> Task<'a> {
    /// With no solutions: it builds only what makes and checks the tests.
    pub fn for_tests(problem: &'a Problem) -> Self {
        Self {
            problem,
            solutions: Vec::new(),
            with_reference: false,
            language: None,
            sanitize: false,
        }
    }

    fn helpers(&self) -> Vec<(&'static str, &PathBuf)> {
        let problem = self.problem;
        let lacks_answers = problem.tests.iter().any(|test| test.answer == Answer::Reference);
        let reference = problem.reference.iter().filter(|_| self.with_reference || lacks_answers);
        problem.helpers().into_iter().chain(reference.map(|source| ("reference", source))).collect()
    }
}

impl Engine<'_> {
    /// A problem's program that does not compile fails its task; a solution that does not is CE.
    pub fn cast<'a>(&'a self, tasks: &[Task<'a>]) -> Result<Vec<Result<Cast<'a>>>> {
        let per_task: Vec<_> = tasks.iter().map(|task| self.requests(task)).collect();
        let requests: Vec<_> = per_task.iter().flatten().flatten().cloned().collect();
        self.tell(Event::Stage { doing: "building", steps: Some(requests.len()) });
        let built =
            self.pool.install(|| self.toolchain.build_all(&requests, &|| self.tell(Event::Step)));
        self.cancel.check()?;
        let mut built = built.into_iter();
        let casts = tasks.iter().zip(per_task).map(|(task, requests)| {
            self.cast_one(task, requests?.into_iter().zip(built.by_ref()).collect())
        });
        Ok(casts.collect())
    }

    /// The helpers' first, then the solutions'.
    fn requests(&self, task: &Task) -> Result<Vec<Request>> {
        let problem = task.problem;
        let mut requests = Vec::new();
        for (_, source) in task.helpers() {
            let role = Role::Helper {
                folder: problem.folder.clone(),
                works_there: !problem.customs.is_package,
            };
            requests.push(self.toolchain.request(source, problem.setup(source), None, role)?);
        }
        for Solution { source, .. } in &task.solutions {
            let role = Role::Solution {
                forbidden: problem.reference.iter().flat_map(|path| path.canonicalize()).collect(),
            };
            let role = self.fence(task, source).map_or(role, Role::Untrusted);
            let request = self.toolchain.request(
                source,
                problem.setup(source),
                task.language.as_ref(),
                role,
            )?;
            requests.push(Request {
                sanitize: task.sanitize && !request.language.sanitize.is_empty(),
                ..request
            });
        }
        Ok(requests)
    }

    fn cast_one<'a>(
        &'a self,
        task: &Task<'a>,
        built: Vec<(Request, Result<Built>)>,
    ) -> Result<Cast<'a>> {
        let mut built = built.into_iter();
        let mut programs = Vec::new();
        for ((role, source), (_, built)) in task.helpers().into_iter().zip(built.by_ref()) {
            match built? {
                Built::Ready(program) => programs.push((source.clone(), program)),
                Built::Rejected(message) => {
                    bail!(
                        "the {role} {} does not compile:\n{}",
                        files::shown(source),
                        text::first_lines(message.as_bytes(), 30)
                    )
                }
            }
        }
        let mut entrants = Vec::new();
        for (solution, (request, built)) in task.solutions.iter().zip(built) {
            if task.sanitize && !request.sanitize {
                let (source, language) = (files::shown(&solution.source), &request.language.title);
                self.warn(&format!(
                    "--sanitize has no checks for {language}, so {source} runs without"
                ));
            }
            let contestant = match self.without_missing_sanitizers(&request, built?)? {
                Built::Ready(program) => {
                    if let Some(note) = program.fallback_note() {
                        self.warn(&format!("{} {note}", files::shown(&solution.source)));
                    }
                    Ok(Contestant::new(self, task.problem, request, program))
                }
                Built::Rejected(message) => Err(text::first_lines(message.as_bytes(), 40)),
            };
            entrants.push(Entrant { solution: solution.clone(), contestant });
        }
        Ok(Cast { jury: Jury::new(self, task.problem, programs), entrants })
    }

    /// That the sanitizers' libraries are missing is no fault of the solution.
    fn without_missing_sanitizers(&self, request: &Request, built: Built) -> Result<Built> {
        if !request.sanitize || matches!(built, Built::Ready(_)) {
            return Ok(built);
        }
        let plain = self.toolchain.build(&Request { sanitize: false, ..request.clone() })?;
        if matches!(plain, Built::Ready(_)) {
            let source = files::shown(&request.source);
            self.warn(&format!("{source} does not build with sanitizers, so it runs without; are libasan and libubsan installed?"));
        }
        Ok(plain)
    }
}
