//! Rules on one test: by comparison, by checker programs, or in dialogue with an interactor.
//!
//! A hearing lasts through all the passes of a test, and so does its feedback folder.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

use super::helper::{self, HelperRun};
use crate::base::data::Data;
use crate::base::text;
use crate::check::{Mismatch, Protocol, Ruling, testlib_points};
use crate::engine::work_folder::left_file;
use crate::engine::{HelperFault, PreparedTest, ProblemPrograms};
use crate::problem::{Checker, HelperRole};
use crate::sandbox::{self, Job, Lease, Outcome, Speaker};

/// A ruling on an output, with the reason.
pub struct Checked {
    pub ruling: Ruling,
    pub reason: Mismatch,
}

impl Checked {
    pub fn new(ruling: Ruling, message: String) -> Self {
        Self { ruling, reason: Mismatch { message, diff: Vec::new() } }
    }
}

/// How a dialogue went.
pub struct Interaction {
    /// The solution's.
    pub outcome: Outcome,
    pub transcript: Vec<(Speaker, Vec<u8>)>,
    /// The interactor's ruling, or its [`HelperFault`].
    pub checked: Result<Checked>,
    /// Whether `checked` stands whatever became of the solution.
    pub is_final: bool,
}

pub struct CheckSession<'h, 'a> {
    programs: &'h ProblemPrograms<'a>,
    case: &'h PreparedTest,
    /// The input of this pass.
    pub input: Data,
    /// Taken only if a program has to run.
    lease: Option<Lease<'a>>,
}

/// A checker program that fails gives a [`HelperFault`].
pub fn check_output(
    programs: &ProblemPrograms,
    case: &PreparedTest,
    output: &Data,
) -> Result<Checked> {
    CheckSession::new(programs, case)?.check(output)
}

impl<'h, 'a> CheckSession<'h, 'a> {
    pub fn new(programs: &'h ProblemPrograms<'a>, case: &'h PreparedTest) -> Result<Self> {
        let first_program = match (&programs.problem.interactor, &programs.problem.checker) {
            (Some(interactor), _) => Some(&interactor.source),
            (None, Checker::Program { sources, .. }) => sources.first(),
            (None, Checker::Comparison(_)) => None,
        };
        let session = Self {
            programs,
            case,
            input: case.input.clone(),
            lease: first_program
                .map(|source| programs.lease(source))
                .transpose()?
                .map(|(_, lease)| lease),
        };
        if session.lease.is_some() {
            fs::create_dir(session.place("feedback"))?;
            case.input.copy_to(&session.place("input"))?;
            case.answer.clone().unwrap_or_else(Data::empty).copy_to(&session.place("answer"))?;
        }
        Ok(session)
    }

    pub fn check(&mut self, output: &Data) -> Result<Checked> {
        let (sources, protocol) = match (&self.programs.problem.checker, &self.case.answer) {
            (Checker::Program { sources, protocol }, answer)
                if answer.is_some() || self.programs.problem.has_dialogue() =>
            {
                (sources, *protocol)
            }
            (Checker::Comparison(comparison), Some(answer)) => {
                let mismatch = self
                    .case
                    .settings
                    .comparison
                    .as_ref()
                    .unwrap_or(comparison)
                    .mismatch(output, answer)?;
                return Ok(Checked {
                    ruling: if mismatch.is_some() { Ruling::Wrong } else { Ruling::Right },
                    reason: mismatch.unwrap_or_default(),
                });
            }
            _ => return Ok(Checked::new(Ruling::Right, String::new())),
        };
        let stdin = if protocol == Protocol::Icpc { output } else { &Data::empty() };
        if protocol != Protocol::Icpc {
            self.replace("output", output)?;
        }
        let mut checked = Checked::new(Ruling::Right, String::new());
        for source in sources {
            let (helper, arguments) = (self.programs.helper(source)?, self.arguments(protocol));
            let lease = self.lease.as_mut().context("the checker has no launcher")?;
            let stdout = Arc::new(sandbox::memory_file()?);
            let call = helper.run(lease, &helper.terse_job(lease, &arguments)?, stdin, &stdout)?;
            let full_points = match self.case.settings.full_points {
                Some(0.0) if call.outcome.exit_code() == Some(7) => {
                    self.points_for_answer(&call)?
                }
                stated => stated,
            };
            let stdout = Data::Unnamed(stdout);
            checked = self.ruling_of(&call, HelperRole::Checker, protocol, &stdout, full_points)?;
            if !checked.ruling.accepts() {
                break;
            }
        }
        Ok(checked)
    }

    /// What a checker's points are out of, where the package does not say: those that it gives
    /// to the answer itself, or to the output of `call` if that is better.
    fn points_for_answer(&mut self, call: &HelperRun) -> Result<Option<f64>> {
        let mut arguments = self.arguments(Protocol::Testlib);
        arguments[1] = self.place("answer").into();
        let lease = self.lease.as_mut().context("the checker has no launcher")?;
        let job = call.helper.terse_job(lease, &arguments)?;
        let on_answer = call.helper.run(lease, &job, &Data::empty(), &sandbox::memory_file()?)?;
        let points = |call: &HelperRun| testlib_points(&call.whole_stderr());
        Ok(points(&on_answer).zip(points(call)).map(|(programs, own)| programs.max(own)))
    }

    pub fn converse(
        &mut self,
        solution: &mut Lease<'a>,
        job: &Job,
        idle_limit: Duration,
    ) -> Result<Interaction> {
        let interactor =
            self.programs.problem.interactor.as_ref().context("the problem has no interactor")?;
        let (helper, arguments) =
            (self.programs.helper(&interactor.source)?, self.arguments(interactor.protocol));
        let lease = self.lease.as_mut().context("the checker has no launcher")?;
        let (mut own, mut job) = (helper.job(lease, &arguments)?, job.clone());
        // The dialogue itself ends idleness, so the clock is only a last resort.
        job.limits.wall = (job.limits.cpu + own.limits.cpu + idle_limit) * 3;
        own.limits.wall = job.limits.wall * 2;
        let may_accept = |outcome: &Outcome| match interactor.protocol {
            Protocol::Icpc => outcome.exit_code() == Some(42),
            _ => !matches!(outcome.exit_code(), None | Some(1..=4 | 8)),
        };
        let dialogue = sandbox::converse((solution, &job), (lease, &own), idle_limit, &may_accept)?;
        let is_final = !dialogue.solution_left_first && !may_accept(&dialogue.interactor);
        let call = HelperRun {
            helper,
            outcome: dialogue.interactor,
            limits: sandbox::Limits { wall: idle_limit, ..own.limits },
        };
        let full_points = self.case.settings.full_points;
        let mut checked = self.ruling_of(
            &call,
            HelperRole::Interactor,
            interactor.protocol,
            &Data::empty(),
            full_points,
        );
        // Few interactors are ready for the end of their input.
        if dialogue.interactor_saw_end
            && call.outcome.exceeded.is_none()
            && call.deliberate_exit_code().is_none()
        {
            let said = call.said(&Data::empty())?;
            let message = format!(
                "the solution ended before the dialogue did\n{}",
                said.lines().last().unwrap_or_default()
            );
            checked = Ok(Checked::new(Ruling::Wrong, message.trim_end().into()));
        }
        Ok(Interaction {
            outcome: dialogue.solution,
            transcript: dialogue.transcript,
            checked,
            is_final,
        })
    }

    /// What a testlib interactor wrote down for the checker.
    pub fn record(&self) -> Result<Data> {
        Ok(left_file(&self.place("output"))?.unwrap_or_else(Data::empty))
    }

    /// Moves on to the next pass, if the ruling on this one asked for it.
    pub fn next_pass(&mut self, ruling: Ruling, passes_done: u32) -> Result<bool> {
        let most = self.programs.problem.passes;
        let request = self.place("feedback/nextpass.in");
        let Some(input) = (most > 1).then(|| left_file(&request)).transpose()?.flatten() else {
            return Ok(false);
        };
        ensure!(
            ruling.accepts(),
            HelperFault::new(
                "the checker asked for another pass, but did not accept this one".into()
            )
        );
        ensure!(
            passes_done < most,
            HelperFault::new(format!(
                "the checker asked for more than the {most} passes that are allowed"
            ))
        );
        fs::remove_file(request)?;
        self.replace("input", &input)?;
        self.input = input;
        Ok(true)
    }

    fn place(&self, name: &str) -> PathBuf {
        self.lease.as_ref().map_or(Path::new(""), Lease::scratch).join(name)
    }

    fn replace(&self, name: &str, content: &Data) -> Result<()> {
        let _ = fs::remove_file(self.place(name));
        content.copy_to(&self.place(name))
    }

    fn arguments(&self, protocol: Protocol) -> Vec<OsString> {
        let names = if protocol == Protocol::Icpc {
            ["input", "answer", "feedback/"]
        } else {
            ["input", "output", "answer"]
        };
        names
            .into_iter()
            .map(|name| self.place(name).into())
            .chain(self.case.settings.checker_args.iter().map(Into::into))
            .collect()
    }

    fn feedback(&self, name: &str) -> Result<Option<Vec<u8>>> {
        left_file(&self.place("feedback").join(name))?.as_ref().map(helper::start_of).transpose()
    }

    fn ruling_of(
        &self,
        call: &HelperRun,
        role: HelperRole,
        protocol: Protocol,
        stdout: &Data,
        full_points: Option<f64>,
    ) -> Result<Checked> {
        let notes = [self.feedback("teammessage.txt")?, self.feedback("judgemessage.txt")?];
        let notes: Vec<_> = notes
            .iter()
            .flatten()
            .map(|note| note.trim_ascii())
            .filter(|note| !note.is_empty())
            .collect();
        let message = if notes.is_empty() {
            call.said(stdout)?
        } else {
            text::first_lines(&notes.join(&b'\n'), 10)
        };
        let code = call.deliberate_exit_code();
        let said = format!("{}\n{message}", call.whole_stderr());
        match protocol.ruling(code, &said, full_points).filter(|_| call.outcome.exceeded.is_none())
        {
            Some(Ruling::Right) if protocol == Protocol::Icpc => {
                Ok(Checked::new(self.award()?, message))
            }
            Some(ruling) => Ok(Checked::new(ruling, message)),
            None => bail!(call.fault(
                role,
                "",
                &code.map_or(String::new(), |_| format!("; {}", protocol.exit_codes()))
            )),
        }
    }

    fn award(&self) -> Result<Ruling> {
        let number = |name: &str, range: std::ops::RangeInclusive<f64>| -> Result<Option<f64>> {
            let Some(content) = self.feedback(name)? else { return Ok(None) };
            let number = String::from_utf8_lossy(&content)
                .trim()
                .parse()
                .ok()
                .filter(|number| range.contains(number));
            let fault = || {
                HelperFault::new(format!(
                    "the checker wrote `{}` to {name}, which is no score for this test",
                    text::cut(&text::escape(&content), 40)
                ))
            };
            Ok(Some(number.ok_or_else(fault)?))
        };
        let allowed =
            self.case.settings.full_points.map_or(-1e15..=1e15, |most| 0.0..=most * (1.0 + 1e-9));
        match (number("score.txt", allowed)?, number("score_multiplier.txt", 0.0..=1.0)?) {
            (Some(_), Some(_)) => bail!(HelperFault::new(
                "the checker wrote both score.txt and score_multiplier.txt".into()
            )),
            (Some(points), None) => Ok(Ruling::Scored(points)),
            (None, share) => Ok(share.map_or(Ruling::Right, Ruling::Scaled)),
        }
    }
}
