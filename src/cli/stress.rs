//! `judge stress`: finds an input on which a solution fails.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, bail};
use clap::value_parser;

use super::exit::Exit;
use super::flags::checker::CheckerFlags;
use super::flags::common::{BuildFlags, CommonFlags};
use super::flags::inputs::{InputFlags, StatementFlag};
use super::flags::reports::ReportFlags;
use crate::base::cancel::Cancel;
use crate::base::units::Time;
use crate::engine::{self, BuildTask};
use crate::formats::contest::TestPlace;
use crate::problem::{Recipe, StressName};
use crate::report::stress::StressReport;
use crate::report::terminal::{self, Detail};
use crate::workflow::load::Overrides;
use crate::workflow::select;
use crate::workflow::stress::{self, Budget, Failing, StressOptions};
use crate::workflow::subject::Words;

/// Find an input on which a solution fails, and shrink it
#[derive(clap::Args)]
#[command(
    override_usage = "judge stress [OPTIONS] [PROBLEM] <SOLUTION>",
    after_help = "Examples:\n  judge stress sol.cpp --reference brute.py\n  judge stress sol.cpp --reference brute.py --format 'n:int(1, 1e5); a:int(1, 1e9)[n]'\n  judge stress long-arithmetic unpadded-limbs.rs --no-save"
)]
pub struct Stress {
    /// A problem's folder or name [default: .], then a solution
    #[arg(value_name = "PROBLEM> <SOLUTION", required = true)]
    words: Vec<PathBuf>,
    #[command(flatten)]
    inputs: InputFlags,
    #[command(flatten)]
    statement: StatementFlag,
    /// Stop after this many inputs [default: 10s and at least 2000 inputs, within 60s]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    iterations: Option<u64>,
    /// Stop after this long, such as 30s
    #[arg(long, value_name = "TIME")]
    duration: Option<Time>,
    /// The first input's seed
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = value_parser!(u32).range(..=i64::from(Recipe::LARGEST_SEED)))]
    seed: u32,
    /// The largest size to ask for [default: the problem's bounds, or 100 with --gen]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    size: Option<u64>,
    /// The time allowed for shrinking
    #[arg(long, value_name = "TIME", default_value = "30s")]
    shrink_time: Time,
    /// Do not add the failing input to the problem's tests
    #[arg(long)]
    no_save: bool,
    #[command(flatten)]
    checker: CheckerFlags,
    #[command(flatten)]
    build: BuildFlags,
    #[command(flatten)]
    common: CommonFlags,
}

impl Stress {
    pub(super) fn execute(self, cancel: &Arc<Cancel>) -> Result<Exit> {
        self.common.check_reports(&ReportFlags::default())?;
        let terminal = self.common.terminal(Detail::Nothing, &ReportFlags::default());
        let engine = self.common.engine(&terminal, cancel)?;
        let words = Words::split(&self.words, engine.languages());
        let [named] = words.solutions else {
            bail!(
                "name one solution, as in `judge stress sol.cpp` or `judge stress <problem> sol.cpp`"
            );
        };
        let mut subject = words.one_subject(&engine)?;
        // The tests are not run, so it does not matter whose they are.
        subject.found.is_borrowed = false;
        let overrides = Overrides { checker: self.checker.overrides()?, ..self.common.overrides() };
        let mut problem = self.inputs.problem(&subject, &engine, &overrides)?;
        let known_tests = problem.tests.clone();
        self.inputs.choose_inputs(&subject, &mut problem, self.size)?;
        problem.warnings.iter().for_each(|warning| terminal.console.warn(warning));
        let solution = select::named_solution(&problem, named)?;
        let guess = self.statement.infer_if_needed(
            &subject,
            &mut problem,
            &known_tests,
            &terminal.console,
        )?;
        let source = solution.source.clone();
        let task = self.build.task(&engine, &problem, vec![solution])?;
        let built = engine::build_one(&engine, BuildTask { with_reference: true, ..task })?;
        let runnable = match &built.solutions[0].runnable {
            Ok(runnable) => runnable,
            Err(message) => {
                terminal.console.print(&terminal::compile_error(&source, message, false));
                self.common.write_json(&crate::report::stress::compile_error_json(message))?;
                return Ok(Exit::NotAsExpected);
            }
        };

        let budget =
            Budget { iterations: self.iterations, duration: self.duration.map(|time| time.0) };
        let options = StressOptions {
            first_seed: self.seed,
            budget,
            largest_size: self.size,
            shrink_time: self.shrink_time.0,
            tightest: guess.map(|guess| guess.tightest),
        };
        let finding = stress::stress(&engine, &built.programs, runnable, &options)?;
        terminal.console.end_progress();
        let to_save = finding.failure.as_ref().filter(|_| !self.no_save);
        let saved = to_save.and_then(|failure| {
            let warn = |error: &anyhow::Error| {
                terminal.console.warn(&format!("the input was not saved: {error:#}"))
            };
            let place = TestPlace {
                problem: &problem,
                tests: &known_tests,
                found: &subject.found,
                source: Some(&source),
            };
            let Failing { input, answer, is_unanswered, .. } = &failure.smallest;
            let name = StressName {
                is_inferred: problem.may_make_invalid_inputs(),
                is_unchecked: *is_unanswered,
            };
            let saved = stress::folder_apart(&problem, None).and_then(|folder| {
                stress::save(
                    &place,
                    folder.as_deref(),
                    name,
                    (input, answer.as_ref()),
                    engine.languages(),
                )
            });
            saved.inspect_err(warn).ok()
        });
        let next_seed =
            self.seed.wrapping_add(finding.tally.iterations as u32) & Recipe::LARGEST_SEED;
        let seed = finding.failure.as_ref().map_or(next_seed, |failure| failure.seed);
        let command = self.command(words.problem, &source, seed);
        let report = StressReport {
            problem: &problem,
            source: &source,
            finding: &finding,
            saved: saved.as_deref(),
            warnings: runnable.program.telling_warnings(),
            command,
        };
        terminal.console.print(&report.text());
        self.common.write_json(&report.json())?;
        Ok(if finding.failure.is_some() { Exit::NotAsExpected } else { Exit::AsExpected })
    }

    fn command(&self, problem: Option<&Path>, source: &Path, seed: u32) -> String {
        let own = [
            self.statement.flag_to_repeat(),
            ("--size", self.size.map(|size| size.to_string())),
            ("--seed", Some(seed.to_string())),
        ];
        let given = self.inputs.flags_to_repeat().into_iter().chain(own);
        let mut flags =
            Vec::from_iter(given.filter_map(|(flag, value)| Some([flag.into(), value?])).flatten());
        flags.extend([self.checker.flags_to_repeat(), self.build.flags_to_repeat()].concat());
        flags.extend(self.no_save.then(|| "--no-save".into()));
        self.common.command("stress", problem, source, flags)
    }
}
