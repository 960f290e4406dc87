//! Runs each mutant on the problem's tests until one kills it, the likeliest killer first.

use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use parking_lot::Mutex;

use super::build::{self, Runner};
use super::original::{Original, each_test};
use crate::base::cancel::Interrupted;
use crate::base::verdict::Verdict;
use crate::base::{files, text};
use crate::engine::PreparedProblem;

/// What starting a program costs, in seconds.
const START: f64 = 0.002;
/// A mutant that has passed tests for this long goes on to the search. It gets the other tests only
/// if the search finds it wrong, which is rare.
const LONGEST_TESTING: Duration = Duration::from_millis(1500);

/// What the tests make of one mutant.
pub enum Outcome<'a> {
    /// Ctrl-C came first.
    Untried,
    /// It does not compile, or it compiles to the same program as the original or another mutant.
    Dropped,
    Killed,
    Passes(Runner<'a>),
}

/// What the tests have done to the mutants so far.
struct Record {
    /// For each test, how many mutants it was run on, and how many of those it killed.
    scores: Vec<(u32, u32)>,
    /// The test that last killed a mutant of each line.
    killers: HashMap<usize, usize>,
}

impl Record {
    /// The tests that kill the most mutants for their time come first.
    fn order(&self, line: usize, runner: &Runner) -> Vec<usize> {
        let worth = |test: usize| {
            let (runs, kills) = self.scores[test];
            let is_known = self.killers.get(&line) == Some(&test);
            let chance = if is_known { 1.0 } else { f64::from(kills + 1) / f64::from(runs + 4) };
            chance / (START + runner.build.times[test].as_secs_f64())
        };
        let mut order = Vec::from_iter(0..self.scores.len());
        order.sort_by(|&one, &other| worth(other).total_cmp(&worth(one)));
        order
    }
}

/// One outcome for each mutant. Ctrl-C during the runs is not an error.
pub fn test_mutants<'a>(
    tests: &PreparedProblem<'a>,
    original: &Original<'a>,
) -> Result<Vec<Outcome<'a>>> {
    let (engine, target) = (tests.programs.engine, original.target);
    let together = build::together(tests, target)?;
    let outcomes = Vec::from_iter(target.mutants.iter().map(|_| Mutex::new(Outcome::Untried)));
    together.broken.iter().for_each(|&index| *outcomes[index].lock() = Outcome::Dropped);
    let mut queue = Vec::from_iter(
        together.runners.into_iter().map(|runner| (runner.index, Mutex::new(Some(runner)))),
    );
    let settled =
        HashSet::<_>::from_iter(queue.iter().map(|(index, _)| *index).chain(together.broken));
    let alone = Vec::from_iter((0..outcomes.len()).filter(|index| !settled.contains(index)));
    let programs = Mutex::new(HashSet::new());
    if !alone.is_empty() {
        let unchanged = build::build_text(target, target.file.text.clone())?.map_err(|message| {
            let said = text::first_lines(message.as_bytes(), 10);
            anyhow!("a copy of {} does not compile, so it cannot be mutated; name other solutions\n{said}", files::shown(&target.source))
        })?;
        programs.lock().insert(unchanged.program.digest);
    }
    queue.extend(alone.into_iter().map(|index| (index, Mutex::new(None))));

    let all = Vec::from_iter(each_test(tests));
    let record = Mutex::new(Record { scores: vec![(0, 0); all.len()], killers: HashMap::new() });
    let run_tests = |runner: Runner<'a>| {
        let line = target.mutants[runner.index].line;
        let order = record.lock().order(line, &runner);
        let started = Instant::now();
        for (place, test) in
            order.into_iter().take_while(|_| started.elapsed() < LONGEST_TESTING).enumerate()
        {
            let limit = runner.patience(runner.build.times[test]);
            let kills =
                runner.verdict(&tests.programs, all[test], limit, place > 0)? != Verdict::Accepted;
            let mut record = record.lock();
            let (runs, killed) = record.scores[test];
            record.scores[test] = (runs + 1, killed + u32::from(kills));
            if kills {
                record.killers.insert(line, test);
                return Ok(Outcome::Killed);
            }
        }
        anyhow::Ok(Outcome::Passes(runner))
    };
    let finished = engine.in_order("testing mutants", &queue, |(index, runner)| {
        let runner = match runner.lock().take() {
            None => build::build_mutant(target, *index)?
                .filter(|built| programs.lock().insert(built.program.digest))
                .map(|built| Runner::alone(original, *index, built)),
            switched => switched,
        };
        *outcomes[*index].lock() = runner.map_or(Ok(Outcome::Dropped), run_tests)?;
        Ok(())
    });
    match finished {
        Err(error) if !error.is::<Interrupted>() => Err(error),
        _ => Ok(outcomes.into_iter().map(Mutex::into_inner).collect()),
    }
}
