//! Looks for inputs on which the mutants that pass every test are wrong.
//!
//! The inputs are those of stress testing. Each is made, validated and answered once for all mutants.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::time::{Duration, Instant};

use anyhow::Result;
use parking_lot::Mutex;

use super::build::Runner;
use super::evidence::{Case, Evidence, Judgement, is_clearly_wrong};
use super::original::{Original, each_test};
use crate::base::cancel::Interrupted;
use crate::base::data::Data;
use crate::base::files;
use crate::base::verdict::Verdict;
use crate::engine::{HelperFault, ProblemPrograms};
use crate::problem::{InputFormat, Recipe};
use crate::results::Event;
use crate::workflow::infer::Guess;
use crate::workflow::stress::{Draw, InputResult, InputTester, Inputs, SizeCap};

/// Inputs above this size or length wait until the small ones have had their time.
const LARGE_SIZE: u64 = 2000;
const LARGE_BYTES: usize = 64 << 10;
const MOST_WAITING: usize = 40;
/// A mutant is left undecided once it has passed a limit, or failed in vain, this many times.
const MOST_STRIKES: u32 = 3;

/// Where the inputs of the search come from.
pub struct InputSource<'a> {
    /// The programs of the problem, loaded as for stress testing.
    pub programs: &'a ProblemPrograms<'a>,
    /// If the format is inferred, the guesses at it that take turns.
    guesses: Vec<&'a InputFormat>,
    /// The time for all solutions together.
    pub duration: Option<Duration>,
}

impl<'a> InputSource<'a> {
    pub fn new(
        programs: &'a ProblemPrograms<'a>,
        guess: Option<&'a Guess>,
        duration: Option<Duration>,
    ) -> Self {
        let problem = programs.problem;
        let mut guesses = Vec::from_iter(guess.map(|guess| &guess.tightest));
        // With neither a validator nor a statement, only inputs like the tests are likely to be valid.
        let may_go_further =
            guess.is_some_and(|guess| guess.basis.uses_statement || !problem.validators.is_empty());
        guesses.extend(problem.format.iter().filter(|_| may_go_further));
        Self { programs, guesses, duration }
    }
}

/// A mutant that no test has killed.
struct Suspect<'a> {
    runner: Runner<'a>,
    /// Set while a failure is being confirmed, and for good once the mutant is settled.
    is_taken: AtomicBool,
    strikes: AtomicU32,
}

/// What a search did, besides finding survivors.
#[derive(Default)]
pub struct Effort {
    pub valid_inputs: u64,
    /// The mutants that turned out to fail a test.
    pub killed: usize,
}

#[derive(Default)]
struct State<'a> {
    next_seed: u32,
    effort: Effort,
    size_cap: SizeCap,
    large_draws: VecDeque<Draw<'a>>,
    /// How many of the inputs that caught other mutants have been tried.
    known_cases: usize,
    /// The first reason why an input was not used.
    refusal: Option<String>,
    error: Option<anyhow::Error>,
}

/// How one thread has used its time. Confirming and shrinking are left out.
struct Clock {
    started: Instant,
    allowed: Duration,
    left_out: Duration,
    on_large: Duration,
}

impl Clock {
    fn spent(&self) -> Duration {
        self.started.elapsed().saturating_sub(self.left_out)
    }

    fn is_up(&self) -> bool {
        self.spent() >= self.allowed
    }

    /// Large inputs get half of the time, and none of the first third.
    fn allows_large(&self) -> bool {
        self.spent() * 3 > self.allowed && self.on_large * 2 < self.spent()
    }
}

pub struct Search<'s, 'a> {
    original: &'a Original<'a>,
    suspects: Vec<Suspect<'a>>,
    inputs: Vec<Inputs<'a>>,
    tester: InputTester<'a>,
    evidence: &'s Evidence<'a>,
    /// The length of each test's input.
    test_sizes: Vec<u64>,
    state: Mutex<State<'a>>,
}

impl<'s, 'a> Search<'s, 'a> {
    pub fn new(
        original: &'a Original<'a>,
        passing: Vec<Runner<'a>>,
        source: &'a InputSource<'a>,
        evidence: &'s Evidence<'a>,
    ) -> Self {
        let usual = Inputs::new(source.programs, None);
        let guessed = Vec::from_iter(source.guesses.iter().map(|format| usual.with_format(format)));
        let suspect = |runner| Suspect { runner, is_taken: false.into(), strikes: 0.into() };
        Self {
            original,
            suspects: passing.into_iter().map(suspect).collect(),
            inputs: if guessed.is_empty() { vec![usual] } else { guessed },
            tester: InputTester::new(source.programs, original.target.runnable),
            evidence,
            test_sizes: each_test(evidence.tests)
                .map(|test| test.input.size().unwrap_or(0))
                .collect(),
            state: Mutex::default(),
        }
    }

    /// Ctrl-C is not an error.
    pub fn run(self, allowed: Duration) -> Result<Effort> {
        let engine = self.tester.programs.engine;
        engine.emit(Event::Stage { doing: "trying inputs", steps: None });
        engine.on_every_worker(|| {
            let (left_out, on_large) = Default::default();
            let mut clock = Clock { started: Instant::now(), allowed, left_out, on_large };
            while !clock.is_up()
                && self.open().next().is_some()
                && self.state.lock().error.is_none()
            {
                if let Err(error) = engine.check_cancel().and_then(|()| self.step(&mut clock)) {
                    self.state.lock().error.get_or_insert(error);
                }
                engine.emit(Event::Step);
            }
        });
        let state = self.state.into_inner();
        if let (0, Some(refusal)) = (state.effort.valid_inputs, state.refusal) {
            let name = files::shown(&self.original.target.source);
            engine.warn(&format!("no input could be tried on the mutants of {name}; give --format or --gen. The first was left out, because {refusal}"));
        }
        state.error.filter(|error| !error.is::<Interrupted>()).map_or(Ok(state.effort), Err)
    }

    fn open(&self) -> impl Iterator<Item = &Suspect<'a>> {
        self.suspects.iter().filter(|own| {
            !own.is_taken.load(Ordering::Relaxed)
                && own.strikes.load(Ordering::Relaxed) < MOST_STRIKES
        })
    }

    fn step(&self, clock: &mut Clock) -> Result<()> {
        let mut state = self.state.lock();
        if let Some(case) = self.evidence.case(state.known_cases) {
            state.known_cases += 1;
            drop(state);
            return self.try_case(&case, clock);
        }
        let waiting = if clock.allows_large() { state.large_draws.pop_front() } else { None };
        let draw = waiting.unwrap_or_else(|| {
            let turn = state.next_seed as usize;
            state.next_seed = (state.next_seed + 1) & Recipe::LARGEST_SEED;
            self.inputs[turn % self.inputs.len()].draw((turn / self.inputs.len()) as u32)
        });
        if state.size_cap.skips(u64::MAX, draw.effective_size()) {
            return Ok(());
        }
        drop(state);
        let before = clock.spent();
        let must_wait = |is_large: bool| {
            let waits = is_large && waiting.is_none();
            let large_draws = &mut self.state.lock().large_draws;
            large_draws.extend((waits && large_draws.len() < MOST_WAITING).then_some(draw));
            waits
        };
        if must_wait(draw.effective_size() > Some(LARGE_SIZE)) {
            return Ok(());
        }
        let case = match draw.make(self.tester.quick_programs()) {
            Ok(made) if must_wait(made.bytes.len() > LARGE_BYTES) => return Ok(()),
            Ok(made) => self.answered(draw, made.bytes.into()),
            Err(error) if draw.is_from_format() => Ok(Err(format!("{error:#}"))),
            Err(error) => Err(error),
        };
        match case
            .or_else(|error| error.downcast::<HelperFault>().map(|fault| Err(fault.to_string())))?
        {
            Ok(case) => {
                self.state.lock().effort.valid_inputs += 1;
                self.try_case(&case, clock)?;
            }
            Err(reason) => drop(self.state.lock().refusal.get_or_insert(reason)),
        }
        if waiting.is_some() {
            clock.on_large += clock.spent().saturating_sub(before);
        }
        Ok(())
    }

    /// The input with its answer, or else the reason why it cannot be used.
    fn answered(&self, draw: Draw<'a>, input: Arc<[u8]>) -> Result<Result<Case<'a>, String>> {
        let (tester, data) = (&self.tester, Data::Memory(Arc::clone(&input)));
        if let Some(reason) = tester.quick_programs().why_invalid(&data, tester.settings())? {
            return Ok(Err(reason));
        }
        Ok(match tester.answer(tester.quick_programs(), &data, tester.reference_time())? {
            Ok(answer) => Ok(Case { draw, test: tester.prepared_test(&input, answer), input }),
            Err(InputResult::Rejected(fault)) => Err(fault),
            Err(_) => {
                self.state.lock().size_cap.note_too_hard(0, draw.effective_size());
                Err("the reference ran out of time or memory".into())
            }
        })
    }

    fn try_case(&self, case: &Case<'a>, clock: &mut Clock) -> Result<()> {
        for suspect in self.open() {
            let limit = self.time_limit(&suspect.runner, case.input.len());
            let verdict =
                suspect.runner.verdict(self.tester.quick_programs(), &case.test, limit, true)?;
            if is_clearly_wrong(verdict) {
                let started = Instant::now();
                if self.confirm(suspect, case, limit)? == Some(Judgement::BadInput) {
                    break;
                }
                clock.left_out += started.elapsed();
            } else if verdict != Verdict::Accepted {
                suspect.strikes.fetch_add(1, Ordering::Relaxed);
            }
            if clock.is_up() {
                break;
            }
        }
        Ok(())
    }

    /// `None` if another thread has the mutant.
    fn confirm(
        &self,
        suspect: &Suspect,
        case: &Case<'a>,
        limit: Duration,
    ) -> Result<Option<Judgement>> {
        if suspect.is_taken.swap(true, Ordering::Relaxed) {
            return Ok(None);
        }
        let judgement = self.evidence.confirm(
            &self.tester,
            self.original,
            suspect.runner.index,
            case,
            limit,
        )?;
        suspect.strikes.fetch_add((judgement == Judgement::Unconfirmed).into(), Ordering::Relaxed);
        suspect
            .is_taken
            .store(matches!(judgement, Judgement::Survivor | Judgement::Killed), Ordering::Relaxed);
        self.state.lock().effort.killed += usize::from(judgement == Judgement::Killed);
        Ok(Some(judgement))
    }

    /// The original is expected to be as slow as on the slowest test that is not much longer.
    fn time_limit(&self, runner: &Runner, length: usize) -> Duration {
        let shortest = self.test_sizes.iter().copied().min().unwrap_or(0);
        let longest = (4 * length as u64).max(1000).max(shortest);
        let alike =
            runner.build.times.iter().zip(&self.test_sizes).filter(|(_, size)| **size <= longest);
        let usual = alike.map(|(time, _)| *time).max().unwrap_or_default();
        // The tests may all be much shorter than this input.
        runner.patience(usual + Duration::from_nanos(200 * length as u64))
    }
}
