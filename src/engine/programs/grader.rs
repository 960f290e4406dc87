//! Runs a package's grader, which turns the results of a group's parts into the group's score.

use std::sync::Arc;

use anyhow::{Context, Result, bail};

use super::{ProblemPrograms, helper};
use crate::base::data::Data;
use crate::base::text;
use crate::base::verdict::Verdict;
use crate::problem::HelperRole;
use crate::results::score::PartScore;
use crate::sandbox;

/// The verdicts that a grader knows.
const CODES: [(&str, Verdict); 4] = [
    ("AC", Verdict::Accepted),
    ("WA", Verdict::WrongAnswer),
    ("TLE", Verdict::TimeLimit),
    ("RTE", Verdict::RuntimeError),
];

pub fn grade(
    programs: &ProblemPrograms,
    arguments: &[String],
    parts: &[PartScore],
) -> Result<PartScore> {
    let line = |part: &PartScore| {
        let usual = if part.verdict == Verdict::Skipped { "WA" } else { "RTE" };
        let code =
            CODES.iter().find(|(_, own)| *own == part.verdict).map_or(usual, |(code, _)| code);
        format!("{code} {}\n", part.points)
    };
    let stdin = Data::from(String::from_iter(parts.iter().map(line)).as_bytes());
    let (helper, mut lease) =
        programs.lease(programs.problem.grader.as_ref().context("there is no grader")?)?;
    let (job, stdout) = (helper.message_job(&lease, arguments)?, Arc::new(sandbox::memory_file()?));
    let run = programs.run_helper(helper, &mut lease, &job, &stdin, &stdout)?;
    if !run.succeeded() {
        bail!(run.fault(HelperRole::Grader, "", ""));
    }
    let printed = String::from_utf8_lossy(&helper::start_of(&Data::Unnamed(stdout))?).into_owned();
    if let [code, points] = Vec::from_iter(printed.split_whitespace())[..]
        && let Some(&(_, verdict)) = CODES.iter().find(|(own, _)| *own == code)
        && let Some(points) = points.parse().ok().filter(|points: &f64| points.is_finite())
    {
        return Ok(PartScore { verdict, points });
    }
    let hint = format!(
        ", but printed `{}` and not a line such as `AC 25`",
        text::cut(&text::escape(printed.trim()), 60)
    );
    bail!(run.fault(HelperRole::Grader, "", &hint))
}
