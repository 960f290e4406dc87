//! One solution on one test, through every pass, repeated alone if others may have made it fail.

use std::sync::Arc;

use anyhow::{Result, ensure};

use super::contestant::{self, Contestant};
use super::evidence::{Evidence, Streams};
use super::hearing::{Checked, Hearing};
use super::helper::HelperFault;
use super::jury::Jury;
use super::prepare::Case;
use super::results::TestResult;
use super::workplace;
use crate::base::data::Data;
use crate::base::text;
use crate::base::verdict::Verdict;
use crate::check::{Mismatch, Ruling};
use crate::sandbox::{self, Ending, Limit, Outcome, Speaker};

/// What one pass came to.
pub struct Played {
    pub outcome: Outcome,
    pub input: Data,
    pub output: Option<Data>,
    pub transcript: Vec<(Speaker, Vec<u8>)>,
    verdict: Verdict,
    ruling: Ruling,
    pub reason: Mismatch,
}

impl<'a> Contestant<'a> {
    pub fn trial(&self, jury: &Jury<'a>, case: &Case) -> Result<TestResult> {
        self.trial_keeping(jury, case, false)
    }

    /// With `keeps_streams`, the result holds the whole input, output and answer.
    pub(super) fn trial_keeping(
        &self,
        jury: &Jury<'a>,
        case: &Case,
        keeps_streams: bool,
    ) -> Result<TestResult> {
        let mut played = self.play_fairly(jury, case)?;
        let mut evidence = None;
        if played.verdict.is_failure() {
            played = self.explained(played)?;
            let diagnosis = self.sanitizer_finding(&played.outcome);
            evidence =
                Some(Evidence::gather(&self.program, &played, case.answer.as_ref(), diagnosis)?);
        }
        let streams =
            keeps_streams.then(|| Streams::of(&self.program, &played, case.answer.clone()).into());
        let Outcome { cpu, wall, memory, exceeded, .. } = played.outcome;
        Ok(TestResult {
            verdict: played.verdict,
            credit: played.ruling.credit(),
            points: if let Ruling::Scored(points) = played.ruling { Some(points) } else { None },
            cpu,
            wall,
            memory,
            has_usage: true,
            was_stopped: exceeded == Some(Limit::Cpu),
            evidence: evidence.map(Box::new),
            streams,
            message: played.reason.message,
        })
    }

    /// A failed run with its cause. It is an error if the solution is not to blame.
    fn explained(&self, mut played: Played) -> Result<Played> {
        self.rule_out_other_causes(played.verdict, &played.outcome)?;
        if played.verdict == Verdict::RuntimeError {
            contestant::check_runtime(self.engine, &self.program.language, &self.problem.secrets)?;
        }
        if played.verdict == Verdict::WrongAnswer
            && self.program.lost_a_thread(&played.outcome)
            && self.program.ran_out_of_memory(&played.outcome)
        {
            return Ok(played.failed(self.out_of_memory()));
        }
        let hints = self.hints(played.verdict, &played.outcome);
        let lines = [played.reason.message].into_iter().chain(hints);
        played.reason.message = Vec::from_iter(lines.filter(|line| !line.is_empty())).join("\n");
        Ok(played)
    }

    pub(super) fn play_fairly(&self, jury: &Jury<'a>, case: &Case) -> Result<Played> {
        let (played, had_company) = self.engine.gate.shared(|| self.play(jury, case));
        let played = played?;
        if !self.is_in_doubt(&played) || !(had_company || self.engine.cache.has_chore()) {
            return Ok(played);
        }
        self.engine.await_quiet();
        self.engine.gate.alone(|| {
            if !self.is_in_doubt(&played) {
                return Ok(played);
            }
            let again = self.play(jury, case)?;
            if again.verdict == Verdict::TimeLimit && again.outcome.exceeded.is_some() {
                self.expect_time_outs();
            }
            Ok(again)
        })
    }

    fn is_in_doubt(&self, played: &Played) -> bool {
        match (played.verdict, played.outcome.exceeded) {
            (Verdict::TimeLimit, None) => true,
            // Shared caches and cores can slow a program by more than the overrun.
            (Verdict::TimeLimit, Some(_)) => !self.is_known_to_time_out(),
            // The kernel kills like this when the machine itself runs out of memory.
            (Verdict::RuntimeError, None) => played.outcome.ending == Ending::KILLED,
            _ => false,
        }
    }

    fn play(&self, jury: &Jury<'a>, case: &Case) -> Result<Played> {
        let mut hearing = Hearing::new(jury, case)?;
        let mut played = self.pass(&mut hearing, case)?;
        for passes_done in 1.. {
            if !matches!(played.verdict, Verdict::Accepted | Verdict::WrongAnswer) {
                break;
            }
            match hearing.next_pass(played.ruling, passes_done) {
                Ok(false) => break,
                Ok(true) => {}
                Err(error) => return played.ruled(Err(error)),
            }
            // The limits hold for each pass, so the hardest one counts.
            let Outcome { cpu, wall, memory, .. } = played.outcome;
            played = self.pass(&mut hearing, case)?;
            let last = &mut played.outcome;
            (last.cpu, last.wall, last.memory) =
                (last.cpu.max(cpu), last.wall.max(wall), last.memory.max(memory));
            if played.verdict.is_failure() {
                played.reason.message =
                    format!("in pass {}: {}", passes_done + 1, played.reason.message);
            }
        }
        Ok(played)
    }

    fn pass(&self, hearing: &mut Hearing<'_, 'a>, case: &Case) -> Result<Played> {
        let (named, input) = (&self.problem.files, hearing.input.clone());
        let mut lease = self.engine.sandbox.lease(self.profile)?;
        let mut job = self.job(&case.terms.args, lease.scratch())?;
        job.limits.files += workplace::furnish(named, &input, &case.terms, lease.scratch())?;
        if self.problem.interactor.is_some() {
            let talk = hearing.converse(&mut lease, &job, job.limits.wall)?;
            let played =
                Played { transcript: talk.transcript, ..Played::new(talk.outcome, input, None) };
            return match (self.failure(&played.outcome), talk.checked) {
                // A rejection that came first outranks whatever became of the solution.
                (Some(failure), _) if !talk.is_final => Ok(played.failed(failure)),
                (_, Ok(checked))
                    if checked.ruling.accepts() && self.problem.has_checker_program() =>
                {
                    let record = hearing.record()?;
                    played.ruled(hearing.check(&record))
                }
                (_, checked) => played.ruled(checked),
            };
        }
        let stdout = sandbox::output_file(job.limits.output, &self.engine.cache.drafts())?;
        let stdin = if named.input.is_some() { &Data::empty() } else { &input };
        let outcome = lease.run(&job, stdin, &stdout)?;
        let mut output = Some(Data::Unnamed(Arc::new(stdout)));
        if named.output.is_some() {
            // A program need not notice that it could not write.
            ensure!(
                !sandbox::is_full(lease.scratch()),
                "there is no space left for files in {}; free some, or set TMPDIR",
                std::env::temp_dir().display()
            );
            output = workplace::left_output(named, lease.scratch())?;
        }
        let played = Played::new(outcome, input, output.clone());
        match (self.failure(&played.outcome), output) {
            (Some(failure), _) => Ok(played.failed(failure)),
            (None, Some(output)) => played.ruled(hearing.check(&output)),
            (None, None) => {
                let name = text::escape(named.output.as_deref().unwrap_or_default());
                Ok(played.failed((
                    Verdict::WrongAnswer,
                    format!("no output: the file `{name}` was not written"),
                )))
            }
        }
    }
}

impl Played {
    fn new(outcome: Outcome, input: Data, output: Option<Data>) -> Self {
        Self {
            outcome,
            input,
            output,
            transcript: Vec::new(),
            verdict: Verdict::JudgeError,
            ruling: Ruling::Wrong,
            reason: Mismatch::default(),
        }
    }

    fn failed(self, (verdict, message): (Verdict, String)) -> Self {
        Self {
            verdict,
            ruling: Ruling::Wrong,
            reason: Mismatch { message, diff: Vec::new() },
            ..self
        }
    }

    /// A fault of the problem's program is a JE. Any other error stays one.
    fn ruled(self, checked: Result<Checked>) -> Result<Self> {
        Ok(match checked {
            Ok(Checked { ruling, reason }) => Self {
                verdict: if ruling.accepts() { Verdict::Accepted } else { Verdict::WrongAnswer },
                ruling,
                reason,
                ..self
            },
            Err(error) => {
                self.failed((Verdict::JudgeError, error.downcast::<HelperFault>()?.to_string()))
            }
        })
    }
}
