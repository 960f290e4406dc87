//! Decides whether an output is right: by comparison, by checker programs, or by an interactor.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, bail};

use super::helper::{self, HelperRun};
use crate::base::data::Data;
use crate::base::text;
use crate::check::{CheckResult, Mismatch, Protocol, testlib_points};
use crate::engine::work_folder::left_file;
use crate::engine::{HelperFault, PreparedTest, ProblemPrograms};
use crate::problem::{Checker, HelperRole};
use crate::sandbox::{self, Job, Lease, Outcome, Speaker};

/// A ruling on an output, with the reason.
pub struct Checked {
    pub ruling: CheckResult,
    pub reason: Mismatch,
}

impl Checked {
    pub fn new(ruling: CheckResult, message: String) -> Self {
        Self { ruling, reason: Mismatch { message, diff: Vec::new() } }
    }
}

/// The result of a dialogue between a solution and the interactor.
pub struct Interaction {
    /// The outcome of the solution's run.
    pub outcome: Outcome,
    pub transcript: Vec<(Speaker, Vec<u8>)>,
    /// The interactor's ruling, or its [`HelperFault`].
    pub checked: Result<Checked>,
    /// Whether `checked` decides the verdict, however the solution's run ended.
    pub is_final: bool,
}

/// Checks one attempt at one test. The session and its feedback folder last through all the passes.
pub struct CheckSession<'h, 'a> {
    programs: &'h ProblemPrograms<'a>,
    test: &'h PreparedTest,
    /// The input of this pass.
    pub input: Data,
    /// `None` unless a checker program or an interactor has to run.
    lease: Option<Lease<'a>>,
}

/// Checks one output. If a checker program fails, the error is a [`HelperFault`].
pub fn check_output(
    programs: &ProblemPrograms,
    test: &PreparedTest,
    output: &Data,
) -> Result<Checked> {
    CheckSession::new(programs, test)?.check(output)
}

/// Reads the result of a checker or a manager in the protocol of CMS.
pub fn ruling_by_share(run: &HelperRun, role: HelperRole, stdout: &Data) -> Result<Checked> {
    let (code, printed) = (run.deliberate_exit_code(), helper::start_of(stdout)?);
    let Some(ruling) = Protocol::Cms.ruling(code, &String::from_utf8_lossy(&printed), None) else {
        bail!(run.fault(
            role,
            "",
            &code.map_or(String::new(), |_| format!("; {}", Protocol::Cms.exit_codes()))
        ));
    };
    let stock = [
        ("translate:success", "the output is right"),
        ("translate:partial", "the output is partly right"),
        ("translate:wrong", "the output is wrong"),
    ];
    let message = stock
        .iter()
        .fold(run.message(&Data::empty())?, |message, (mark, text)| message.replace(mark, text));
    Ok(Checked::new(ruling, message))
}

impl<'h, 'a> CheckSession<'h, 'a> {
    pub fn new(programs: &'h ProblemPrograms<'a>, test: &'h PreparedTest) -> Result<Self> {
        let first_program = match (&programs.problem.interactor, &programs.problem.checker) {
            (Some(interactor), _) => Some(&interactor.source),
            (None, Checker::Program { sources, .. }) => sources.first(),
            (None, Checker::Comparison(_)) => None,
        };
        let mut session = Self { programs, test, input: test.input.clone(), lease: None };
        if let Some(source) = first_program {
            session.lease = Some(programs.lease(source)?.1);
            fs::create_dir(session.path_of("feedback"))?;
            test.input.copy_to(&session.path_of("input"))?;
            test.answer.clone().unwrap_or_else(Data::empty).copy_to(&session.path_of("answer"))?;
        }
        Ok(session)
    }

    pub fn check(&mut self, output: &Data) -> Result<Checked> {
        let (sources, protocol) = match (&self.programs.problem.checker, &self.test.answer) {
            (Checker::Program { sources, protocol }, answer)
                if answer.is_some() || self.programs.problem.has_dialogue() =>
            {
                (sources, *protocol)
            }
            (Checker::Comparison(comparison), Some(answer)) => {
                let comparison = self.test.settings.comparison.as_ref().unwrap_or(comparison);
                let mut mismatch = comparison.mismatch(output, answer)?;
                for other in &self.test.settings.other_answers {
                    if comparison.mismatch(output, &Data::Saved(other.clone()))?.is_none() {
                        mismatch = None;
                    }
                }
                let ruling =
                    if mismatch.is_some() { CheckResult::Wrong } else { CheckResult::Right };
                return Ok(Checked { ruling, reason: mismatch.unwrap_or_default() });
            }
            _ => return Ok(Checked::new(CheckResult::Right, String::new())),
        };
        let stdin = if protocol == Protocol::Icpc { output } else { &Data::empty() };
        if protocol != Protocol::Icpc {
            self.replace("output", output)?;
        }
        let mut checked = Checked::new(CheckResult::Right, String::new());
        for source in sources {
            let (helper, arguments) = (self.programs.helper(source)?, self.arguments(protocol));
            let lease = self.lease.as_mut().context("the checker has no launcher")?;
            let stdout = Arc::new(sandbox::memory_file()?);
            let run = helper.run(lease, &helper.message_job(lease, &arguments)?, stdin, &stdout)?;
            let full_points = match self.test.settings.full_points {
                Some(0.0) if run.outcome.exit_code() == Some(7) => self.points_for_answer(&run)?,
                stated => stated,
            };
            let stdout = Data::Unnamed(stdout);
            checked = self.ruling_of(&run, HelperRole::Checker, protocol, &stdout, full_points)?;
            if !checked.ruling.accepts() {
                break;
            }
        }
        Ok(checked)
    }

    /// Finds a test's full points when the package does not state them. They are the points that
    /// the checker gives to the answer itself, or the points from `run` if those are higher.
    fn points_for_answer(&mut self, run: &HelperRun) -> Result<Option<f64>> {
        let mut arguments = self.arguments(Protocol::Testlib);
        arguments[1] = self.path_of("answer").into();
        let lease = self.lease.as_mut().context("the checker has no launcher")?;
        let job = run.helper.message_job(lease, &arguments)?;
        let on_answer = run.helper.run(lease, &job, &Data::empty(), &sandbox::memory_file()?)?;
        let points = |run: &HelperRun| testlib_points(&run.whole_stderr());
        Ok(points(&on_answer).zip(points(run)).map(|(answer, output)| answer.max(output)))
    }

    pub fn run_interactive(
        &mut self,
        solution: &mut Lease<'a>,
        job: &Job,
        idle_limit: Duration,
    ) -> Result<Interaction> {
        let problem = self.programs.problem;
        let interactor = problem.interactor.as_ref().context("the problem has no interactor")?;
        let protocol = interactor.protocol;
        let helper = self.programs.helper(&interactor.source)?;
        let arguments = self.arguments(protocol);
        let lease = self.lease.as_mut().context("the checker has no launcher")?;
        let (mut interactor_job, mut job) = (helper.job(lease, &arguments)?, job.clone());
        // The dialogue stops idle programs by itself, so the wall limits are only a last resort.
        job.limits.wall = (job.limits.cpu + interactor_job.limits.cpu + idle_limit) * 3;
        interactor_job.limits.wall = job.limits.wall * 2;
        let may_accept = |outcome: &Outcome| match protocol {
            Protocol::Icpc => outcome.exit_code() == Some(42),
            _ => !matches!(outcome.exit_code(), None | Some(1..=4 | 8)),
        };
        let dialogue = sandbox::run_interactive(
            (solution, &job),
            (lease, &interactor_job),
            idle_limit,
            &may_accept,
        )?;
        let is_final = !dialogue.solution_left_first && !may_accept(&dialogue.interactor);
        let limits = sandbox::Limits { wall: idle_limit, ..interactor_job.limits };
        let run = HelperRun { helper, outcome: dialogue.interactor, limits };
        let full_points = self.test.settings.full_points;
        let mut checked =
            self.ruling_of(&run, HelperRole::Interactor, protocol, &Data::empty(), full_points);
        // Many interactors crash when their input ends early. The solution is to blame for that.
        if dialogue.interactor_saw_end
            && run.outcome.exceeded.is_none()
            && run.deliberate_exit_code().is_none()
        {
            let said = run.message(&Data::empty())?;
            let last_line = said.lines().last().unwrap_or_default();
            let message = format!("the solution ended before the dialogue did\n{last_line}");
            checked = Ok(Checked::new(CheckResult::Wrong, message.trim_end().into()));
        }
        let (outcome, transcript) = (dialogue.solution, dialogue.transcript);
        Ok(Interaction { outcome, transcript, checked, is_final })
    }

    /// The output file that a testlib interactor wrote for the checker.
    pub fn record(&self) -> Result<Data> {
        Ok(left_file(&self.path_of("output"))?.unwrap_or_else(Data::empty))
    }

    /// Prepares the next pass if the checker asked for one, and returns whether it did.
    pub fn next_pass(&mut self, ruling: CheckResult, passes_done: u32) -> Result<bool> {
        let most = self.programs.problem.passes;
        let request = self.path_of("feedback/nextpass.in");
        let Some(input) = (most > 1).then(|| left_file(&request)).transpose()?.flatten() else {
            return Ok(false);
        };
        if !ruling.accepts() {
            let message = "the checker asked for another pass, but did not accept this one";
            bail!(HelperFault::new(message.into()));
        }
        if passes_done >= most {
            let message =
                format!("the checker asked for more than the {most} passes that are allowed");
            bail!(HelperFault::new(message));
        }
        fs::remove_file(request)?;
        self.replace("input", &input)?;
        self.input = input;
        Ok(true)
    }

    fn path_of(&self, name: &str) -> PathBuf {
        self.lease.as_ref().map_or(Path::new(""), Lease::scratch).join(name)
    }

    fn replace(&self, name: &str, content: &Data) -> Result<()> {
        let _ = fs::remove_file(self.path_of(name));
        content.copy_to(&self.path_of(name))
    }

    fn arguments(&self, protocol: Protocol) -> Vec<OsString> {
        let names = match protocol {
            Protocol::Icpc => ["input", "answer", "feedback/"],
            Protocol::Cms => ["input", "answer", "output"],
            _ => ["input", "output", "answer"],
        };
        let paths = names.into_iter().map(|name| self.path_of(name).into());
        paths.chain(self.test.settings.checker_args.iter().map(Into::into)).collect()
    }

    fn feedback(&self, name: &str) -> Result<Option<Vec<u8>>> {
        left_file(&self.path_of("feedback").join(name))?.as_ref().map(helper::start_of).transpose()
    }

    fn ruling_of(
        &self,
        run: &HelperRun,
        role: HelperRole,
        protocol: Protocol,
        stdout: &Data,
        full_points: Option<f64>,
    ) -> Result<Checked> {
        if protocol == Protocol::Cms {
            return ruling_by_share(run, role, stdout);
        }
        let notes = [self.feedback("teammessage.txt")?, self.feedback("judgemessage.txt")?];
        let notes = notes.iter().flatten().map(|note| note.trim_ascii());
        let notes: Vec<_> = notes.filter(|note| !note.is_empty()).collect();
        let message = if notes.is_empty() {
            run.message(stdout)?
        } else {
            text::first_lines(&notes.join(&b'\n'), 10)
        };
        let code = run.deliberate_exit_code();
        let said = format!("{}\n{message}", run.whole_stderr());
        let ruling = protocol.ruling(code, &said, full_points);
        let Some(mut ruling) = ruling.filter(|_| run.outcome.exceeded.is_none()) else {
            let hint = code.map_or(String::new(), |_| format!("; {}", protocol.exit_codes()));
            bail!(run.fault(role, "", &hint));
        };
        if ruling == CheckResult::Right && protocol == Protocol::Icpc {
            ruling = self.icpc_score()?;
        }
        Ok(Checked::new(ruling, message))
    }

    /// The ruling for an output that an ICPC checker accepted, with any score that the checker
    /// wrote.
    fn icpc_score(&self) -> Result<CheckResult> {
        let number = |name: &str, range: std::ops::RangeInclusive<f64>| -> Result<Option<f64>> {
            let Some(content) = self.feedback(name)? else { return Ok(None) };
            if let Ok(number) = String::from_utf8_lossy(&content).trim().parse()
                && range.contains(&number)
            {
                return Ok(Some(number));
            }
            let text = text::cut(&text::escape(&content), 40);
            let message = format!(
                "the checker wrote `{text}` to {name}, which is not a valid score for this test"
            );
            bail!(HelperFault::new(message))
        };
        let allowed =
            self.test.settings.full_points.map_or(-1e15..=1e15, |most| 0.0..=most * (1.0 + 1e-9));
        match (number("score.txt", allowed)?, number("score_multiplier.txt", 0.0..=1.0)?) {
            (Some(_), Some(_)) => bail!(HelperFault::new(
                "the checker wrote both score.txt and score_multiplier.txt".into()
            )),
            (Some(points), None) => Ok(CheckResult::Scored(points)),
            (None, share) => Ok(share.map_or(CheckResult::Right, CheckResult::Scaled)),
        }
    }
}
