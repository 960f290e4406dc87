//! Times solutions one at a time on inputs of doubling size, and finds how each time grows.

mod fit;
mod sizes;

use std::time::Duration;

use anyhow::{Result, bail};

pub use fit::Point;
pub use sizes::plan;

use self::fit::Fit;
use crate::base::verdict::Verdict;
use crate::engine::{self, Engine, PreparedTest, ProblemPrograms, RunnableSolution};
use crate::results::{Event, TestResult};

/// A run longer than this is repeated fewer times, because long runs vary less and cost more.
const LONG_RUN: Duration = Duration::from_millis(100);
const REPEATS_IF_SHORT: u32 = 7;
const REPEATS_IF_LONG: u32 = 4;

/// A solution or an outside program to time.
pub struct Runner<'r, 'a> {
    pub name: String,
    /// The solution's path, or the outside program's name.
    pub source: String,
    /// The compiler's message, if it does not compile.
    pub runnable: Result<&'r RunnableSolution<'a>, &'r String>,
}

/// The times of one program at each size.
#[derive(Default)]
pub struct Curve {
    pub name: String,
    pub source: String,
    pub points: Vec<Point>,
    pub fit: Fit,
    pub compile_error: Option<String>,
    /// The size at which the program failed, and the failed run. Larger sizes are not timed.
    pub failure: Option<(u64, TestResult)>,
}

/// The result of `judge bench`.
pub struct BenchResult {
    pub sizes: Vec<u64>,
    pub curves: Vec<Curve>,
}

pub fn bench<'a>(
    engine: &Engine,
    programs: &ProblemPrograms<'a>,
    runners: &[Runner<'_, 'a>],
    repeats: Option<u32>,
) -> Result<BenchResult> {
    let inputs = sizes::prepare(engine, programs)?;
    let mut curves = Vec::from_iter(runners.iter().map(|runner| Curve {
        name: runner.name.clone(),
        source: runner.source.clone(),
        compile_error: runner.runnable.err().cloned(),
        ..Curve::default()
    }));
    engine.await_background_work();
    let rounds = repeats.unwrap_or(REPEATS_IF_SHORT);
    engine.emit(Event::Stage { doing: "timing", steps: Some(inputs.len() * rounds as usize) });
    // Each round goes through every size. Otherwise, a period in which the machine is slow would
    // affect only some sizes, and bend the curves.
    for round in 0..rounds {
        for (size, test) in &inputs {
            for (runner, curve) in runners.iter().zip(&mut curves) {
                let is_long = curve.at(*size).is_some_and(|point| point.cpu > LONG_RUN);
                let has_enough = repeats.is_none() && is_long && round >= REPEATS_IF_LONG;
                let is_dropped = curve.failure.as_ref().is_some_and(|(at, _)| at <= size);
                if let (Ok(runnable), false) = (runner.runnable, is_dropped || has_enough) {
                    curve.measure(runnable, programs, *size, test)?;
                }
            }
            engine.emit(Event::Step);
        }
    }
    curves.iter_mut().for_each(|curve| curve.fit = Fit::of(&curve.points));
    Ok(BenchResult { sizes: inputs.iter().map(|(size, _)| *size).collect(), curves })
}

impl Curve {
    fn measure<'a>(
        &mut self,
        runnable: &RunnableSolution<'a>,
        programs: &ProblemPrograms<'a>,
        size: u64,
        test: &PreparedTest,
    ) -> Result<()> {
        let result = engine::run_test(runnable, programs, test)?;
        let point = Point { size, cpu: result.cpu, memory: result.memory };
        match (result.verdict, self.points.iter_mut().find(|earlier| earlier.size == size)) {
            (Verdict::Accepted, None) => self.points.push(point),
            (Verdict::Accepted, Some(earlier)) if point.cpu < earlier.cpu => *earlier = point,
            (Verdict::Accepted | Verdict::TimeLimit, Some(_)) => {}
            (Verdict::JudgeError, _) => bail!("at size {size}: {}", result.message),
            _ => {
                self.points.retain(|point| point.size < size);
                self.failure = Some((size, result));
            }
        }
        Ok(())
    }

    pub fn at(&self, size: u64) -> Option<&Point> {
        self.points.iter().find(|point| point.size == size)
    }

    pub fn verdict(&self) -> Verdict {
        match (&self.compile_error, &self.failure) {
            (Some(_), _) => Verdict::CompileError,
            (_, Some((_, result))) => result.verdict,
            _ => Verdict::Accepted,
        }
    }

    /// Whether the program failed other than by TLE or MLE. Those two are normal in a benchmark.
    pub fn is_faulty(&self) -> bool {
        !matches!(self.verdict(), Verdict::Accepted | Verdict::TimeLimit | Verdict::MemoryLimit)
    }
}

impl BenchResult {
    pub fn full_size(&self) -> u64 {
        self.sizes.last().copied().unwrap_or(1)
    }

    /// Predicts the time at the full size, for a solution that got TLE or MLE.
    pub fn projection(&self, curve: &Curve) -> Option<Duration> {
        let (_, last_run) = curve.failure.as_ref().filter(|_| !curve.is_faulty())?;
        Some(curve.fit.time_at(self.full_size())?.max(last_run.cpu))
    }

    /// `time` as a multiple of the fastest at `size`, among the solutions that were never wrong.
    pub fn ratio(&self, size: u64, time: Duration) -> Option<f64> {
        let sound = self.curves.iter().filter(|curve| !curve.is_faulty());
        let fastest = sound.filter_map(|curve| curve.at(size)).map(|point| point.cpu).min()?;
        Some(time.div_duration_f64(fastest)).filter(|ratio| ratio.is_finite())
    }
}
