use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, bail};
use clap::value_parser;

use super::making::Making;
use super::options::{Building, Shared, path_word};
use super::reports::Reports;
use super::{Exit, select};
use crate::base::cancel::Cancel;
use crate::base::text;
use crate::base::units::Time;
use crate::engine::Task;
use crate::problem::Recipe;
use crate::report::stress::Story;
use crate::report::terminal::{self, Detail};
use crate::stress::{self, Budget, Settings};

/// Find an input on which a solution fails, and shrink it
#[derive(clap::Args)]
#[command(
    override_usage = "judge stress [OPTIONS] [PROBLEM] <SOLUTION>",
    after_help = "Examples:\n  judge stress sol.cpp --reference brute.py --format 'n:int(1, 1e5); a:int(1, 1e9)[n]'\n  judge stress long-arithmetic unpadded-limbs.rs --no-save"
)]
pub struct Stress {
    /// A problem's folder or name [default: .], then a solution
    #[arg(value_name = "PROBLEM> <SOLUTION", required = true)]
    words: Vec<PathBuf>,
    #[command(flatten)]
    making: Making,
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
    building: Building,
    #[command(flatten)]
    shared: Shared,
}

impl Stress {
    pub(super) fn execute(self, cancel: &Arc<Cancel>) -> Result<Exit> {
        self.shared.check_reports(&Reports::default())?;
        let terminal = self.shared.terminal(Detail::Nothing, &Reports::default());
        let engine = self.shared.engine(&terminal, cancel)?;
        let (typed, [named]) = select::problem_and_solutions(&self.words, engine.languages())
        else {
            bail!(
                "name one solution, as in `judge stress sol.cpp` or `judge stress <problem> sol.cpp`"
            );
        };
        let problem = self.making.problem(typed, &engine, &self.shared, self.size)?;
        problem.warnings.iter().for_each(|warning| terminal.console.warn(warning));
        let solution = select::named_solution(&problem, named)?;
        let source = solution.source.clone();
        let task =
            Task { with_reference: true, ..self.building.task(&engine, &problem, vec![solution])? };
        let cast = engine.cast(&[task])?.remove(0)?;
        let contestant = match &cast.entrants[0].contestant {
            Ok(contestant) => contestant,
            Err(message) => {
                terminal.console.print(&terminal::compile_error(&source, message));
                self.shared.write_json(&crate::report::stress::compile_error_json(message))?;
                return Ok(Exit::NotAsExpected);
            }
        };

        let budget =
            Budget { iterations: self.iterations, duration: self.duration.map(|time| time.0) };
        let settings = Settings {
            first_seed: self.seed,
            budget,
            largest_size: self.size,
            shrink_time: self.shrink_time.0,
        };
        let finding = stress::stress(&engine, &cast.jury, contestant, &settings)?;
        terminal.console.end_progress();
        let to_save = finding.failure.as_ref().filter(|_| !self.no_save);
        let saved = to_save.and_then(|failure| {
            let warn = |error: &anyhow::Error| {
                terminal.console.warn(&format!("the input was not saved: {error:#}"))
            };
            stress::save(&problem, &failure.smallest).inspect_err(warn).ok()
        });
        let next_seed =
            self.seed.wrapping_add(finding.tally.iterations as u32) & Recipe::LARGEST_SEED;
        let command = self.command(
            typed,
            &source,
            finding.failure.as_ref().map_or(next_seed, |failure| failure.seed),
        );
        let story = Story {
            problem: &problem,
            source: &source,
            finding: &finding,
            saved: saved.as_deref(),
            command,
        };
        terminal.console.print(&story.text());
        self.shared.write_json(&story.json())?;
        Ok(if finding.failure.is_some() { Exit::NotAsExpected } else { Exit::AsExpected })
    }

    fn command(&self, problem: &Path, source: &Path, seed: u32) -> String {
        let mut words = Vec::from(
            ["judge", "stress", &path_word(problem), &path_word(source)].map(String::from),
        );
        let flags = [
            ("--size", self.size.map(|size| size.to_string())),
            ("--seed", Some(seed.to_string())),
        ];
        words.extend(
            self.making
                .flags_to_repeat()
                .into_iter()
                .chain(flags)
                .filter_map(|(flag, value)| Some([flag.into(), value?]))
                .flatten(),
        );
        words.extend([self.shared.flags_to_repeat(), self.building.flags_to_repeat()].concat());
        words.extend(self.no_save.then(|| "--no-save".into()));
        text::shell_line(words)
    }
}
