//! `judge harden`: finds wrong solutions that the tests accept, and the tests that catch them.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};

use super::exit::Exit;
use super::flags::checker::CheckerFlags;
use super::flags::common::{BuildFlags, CommonFlags};
use super::flags::inputs::{InputFlags, StatementFlag};
use super::flags::reports::ReportFlags;
use crate::base::cancel::Cancel;
use crate::base::text;
use crate::base::units::Time;
use crate::engine::{self, BuildTask, BuiltTask};
use crate::formats::contest::TestPlace;
use crate::problem::{Group, Problem, StressName};
use crate::report::harden::{self as report, HardenReport};
use crate::report::terminal::{self, Detail};
use crate::workflow::harden::{self, InputSource};
use crate::workflow::load::Overrides;
use crate::workflow::subject::Words;
use crate::workflow::{select, stress};

/// Find wrong solutions that pass a problem's tests, and the tests that catch them
#[derive(clap::Args)]
#[command(
    override_usage = "judge harden [OPTIONS] [PROBLEM] [SOLUTION]...",
    after_help = "Examples:\n  judge harden sum                    mutate every accepted solution\n  judge harden sum sol.cpp --save     and add the missing tests"
)]
pub struct Harden {
    /// A problem's folder or name [default: .], then the solutions to mutate [default: the accepted ones]
    #[arg(value_name = "PROBLEM> <SOLUTION")]
    words: Vec<PathBuf>,
    /// Add the inputs that catch the survivors to the problem's tests
    #[arg(long)]
    save: bool,
    /// Save the inputs in this folder instead [default for a package: the current folder]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The group to save the tests in [default: the one with the largest tests]
    #[arg(long, value_name = "NAME", requires = "save", conflicts_with = "out")]
    group: Option<String>,
    /// How long to search for inputs, such as 30s [default: 10s for each solution]
    #[arg(long, value_name = "TIME")]
    duration: Option<Time>,
    /// Only print the mutants, without trying them
    #[arg(long, conflicts_with_all = ["save", "out", "duration", "json"])]
    list: bool,
    #[command(flatten)]
    inputs: InputFlags,
    #[command(flatten)]
    statement: StatementFlag,
    #[command(flatten)]
    checker: CheckerFlags,
    #[command(flatten)]
    build: BuildFlags,
    #[command(flatten)]
    common: CommonFlags,
}

impl Harden {
    pub(super) fn execute(self, cancel: &Arc<Cancel>) -> Result<Exit> {
        self.common.check_reports(&ReportFlags::default())?;
        let terminal = self.common.terminal(Detail::Nothing, &ReportFlags::default());
        let engine = self.common.engine(&terminal, cancel)?;
        let subject = Words::split(&self.words, engine.languages()).one_subject(&engine)?;
        let overrides = Overrides { checker: self.checker.overrides()?, ..self.common.overrides() };
        let mut problem = self.inputs.problem(&subject, &engine, &overrides)?;
        problem.warnings.drain(..).for_each(|warning| terminal.console.warn(&warning));
        select::keep_tests(&mut problem, &[])?;
        let are_named = !subject.named.is_empty();
        let solutions = match are_named {
            true => select::solutions(&problem, &subject.named)?,
            false => harden::accepted_solutions(&problem)?,
        };
        let is_saving = self.save || self.out.is_some();
        let folder = stress::folder_apart(&problem, self.out.as_deref())
            .or_else(|error| if is_saving { Err(error) } else { Ok(None) })?;
        let named_group = self.named_group(&problem)?;

        let first = solutions[0].source.clone();
        let BuiltTask { programs, solutions } =
            engine::build_one(&engine, self.build.task(&engine, &problem, solutions)?)?;
        let targets = harden::targets(&engine, &solutions, are_named)?;
        if self.list {
            terminal.console.end_progress();
            terminal.console.print(&report::listing(&targets));
            return Ok(Exit::AsExpected);
        }
        terminal.console.print(&terminal::heading(&problem));
        let tests = engine::prepare_one(programs)?;
        let originals = harden::accepted(&tests, &targets, are_named)?;

        // The search has a problem of its own, because its format and generators replace the tests.
        let overrides = Overrides { time_limit: Some(problem.limits.time), ..overrides };
        let mut searched = self.inputs.problem(&subject, &engine, &overrides)?;
        searched.warnings.clear();
        searched.reference.get_or_insert_with(|| originals[0].target.source.clone());
        self.inputs.choose_inputs(&subject, &mut searched, None)?;
        searched.warnings.iter().for_each(|warning| terminal.console.warn(warning));
        let guess = self.statement.infer_if_needed(
            &subject,
            &mut searched,
            &problem.tests,
            &terminal.console,
        )?;
        let helpers = engine::build_one(
            &engine,
            BuildTask { with_reference: true, ..BuildTask::for_tests(&searched) },
        )?;
        let source =
            InputSource::new(&helpers.programs, guess.as_ref(), self.duration.map(|time| time.0));
        let hardening = harden::harden(&tests, &originals, &source)?;
        terminal.console.end_progress();

        let group = named_group.or_else(|| harden::loosest_group(&tests)).map(|group| &*group.name);
        let folder = folder.or_else(|| group.map(|name| problem.folder.join("tests").join(name)));
        let place = TestPlace {
            problem: &problem,
            tests: &problem.tests,
            found: &subject.found,
            source: Some(&first),
        };
        let name =
            StressName { is_inferred: searched.may_make_invalid_inputs(), is_unchecked: false };
        let (mut saved, mut failure) = (Vec::new(), Ok(()));
        for gap in hardening.gaps.iter().filter(|_| is_saving) {
            match stress::save(
                &place,
                folder.as_deref(),
                name,
                (&gap.input, gap.answer.as_ref()),
                engine.languages(),
            ) {
                Ok(path) => saved.push(path),
                Err(error) => {
                    failure = Err(error.context("the tests were not all saved"));
                    break;
                }
            }
        }
        let report =
            HardenReport { problem: &searched, hardening: &hardening, saved: &saved, group };
        terminal.console.print(&report.text()?);
        self.common.write_json(&report.json())?;
        failure.map(
            |()| if hardening.gaps.is_empty() { Exit::AsExpected } else { Exit::NotAsExpected },
        )
    }

    fn named_group<'a>(&self, problem: &'a Problem) -> Result<Option<&'a Group>> {
        let Some(name) = &self.group else { return Ok(None) };
        ensure!(
            !problem.is_read_only(),
            "a package is never written into, so it takes no --group; use --out"
        );
        let groups = || problem.groups.iter().filter(|group| group.name != "samples");
        let hint = text::did_you_mean(name, groups().map(|group| &*group.name));
        let found = groups().find(|group| group.name == *name);
        found.map(Some).with_context(|| {
            format!(
                "--group: {} has no group `{name}` that tests can be added to{hint}",
                problem.name
            )
        })
    }
}
