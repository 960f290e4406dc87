//! What `judge run` shows: a line per solution as it finishes, then each unexpected failure.

use std::fmt::Write;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::style::{self, paint};
use super::{Console, failure, wording};
use crate::base::units::{show_size, show_time};
use crate::base::verdict::Verdict;
use crate::base::{files, text};
use crate::problem::StressName;
use crate::problem::{Expectation, Problem, ScoreRule};
use crate::results::{Event, Listener, ResultRow, SolutionResult, TestResult, first_errors};

/// Gives the command that runs a solution on one test.
pub type Rerun<'a> = &'a dyn Fn(&Path, &str) -> String;

/// How much the terminal prints while solutions are judged.
#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    /// Progress and warnings alone.
    Nothing,
    Solutions,
    Tests,
}

/// Prints events and results for the user as they arrive.
pub struct Terminal {
    pub console: Console,
    detail: Detail,
    name_width: AtomicUsize,
}

impl Listener for Terminal {
    fn on_event(&self, event: Event) {
        match event {
            Event::Stage { doing, steps } => self.console.begin(doing, steps),
            Event::Step => self.console.step(),
            Event::Warning(warning) => self.console.warn(warning),
            Event::LastFailure(test, verdict) => {
                let (test, verdict) = (text::escape(test), paint(style::of(verdict), verdict));
                self.console.print(&format!("{test}, which failed last time: {verdict}\n"));
            }
            Event::Judging(problem, solutions) => {
                let widths = solutions
                    .iter()
                    .map(|solution| style::width(&text::escape(files::name_of(&solution.source))));
                self.name_width.store(widths.max().unwrap_or(0).min(40), Ordering::Relaxed);
                self.console.print(&heading(problem));
            }
            Event::Judged(_) if self.detail == Detail::Nothing => {}
            Event::Judged(result) => {
                let mut lines = solution_line(result, self.name_width.load(Ordering::Relaxed));
                if self.detail == Detail::Tests {
                    lines += &test_lines(result);
                }
                self.console.print(&lines);
            }
        }
    }
}

impl Terminal {
    pub fn new(console: Console, detail: Detail) -> Self {
        Self { console, detail, name_width: AtomicUsize::new(0) }
    }

    /// Prints whether a solution's score reaches `--min-score`.
    pub fn pass_mark(&self, row: &ResultRow, least: f64, passes: bool) {
        let (style, stands) =
            if passes { (style::GOOD, "reaches") } else { (style::BAD, "is below") };
        let (author, score) = (wording::author(row), wording::score(row));
        let line = format!("{author}: {score} {stands} the minimum score of {least}.");
        self.console.print(&format!("{}\n", paint(style, line)));
    }

    /// Explains each unexpected result. With `may_debug`, a crash comes with a command to debug it.
    pub fn conclude(&self, results: &[SolutionResult], rerun: Rerun, may_debug: bool) {
        self.console.end_progress();
        let unexpected: Vec<_> = results.iter().filter(|result| !result.is_as_expected()).collect();
        let explain = |result: &&SolutionResult| match &result.compile_error {
            Some(message) => compile_error(&result.source, message, self.detail == Detail::Tests),
            None if may_debug => {
                explanation(result, rerun) + &debug_command(result, rerun).unwrap_or_default()
            }
            None => explanation(result, rerun),
        };
        let mut text: String =
            unexpected.iter().map(|result| format!("\n{}", explain(result))).collect();
        let all = text::count(results.len(), "solution");
        if results.iter().any(SolutionResult::has_judge_error) {
            let line = "The problem is at fault, so these verdicts cannot be trusted.";
            let _ = writeln!(text, "\n{}", paint(style::BAD, line));
        } else if results.len() != 1 && unexpected.is_empty() {
            let line = format!("All {all} got the verdict expected.");
            let _ = writeln!(text, "{}", paint(style::GOOD, line));
        } else if results.len() != 1 {
            let line = format!("{} of {all} did not get the verdict expected.", unexpected.len());
            let _ = writeln!(text, "\n{}", paint(style::BAD, line));
        }
        self.console.print(&text);
    }
}

pub fn heading(problem: &Problem) -> String {
    let (time, memory) = (show_time(problem.limits.time), show_size(problem.limits.memory));
    let name = paint(style::STRONG, text::escape(&problem.name));
    let origin = if problem.limits.derivation.is_some() { " (derived)" } else { "" };
    format!("{name}: {}, {time}{origin}, {memory}\n", text::count(problem.tests.len(), "test"))
}

pub fn waiting() -> String {
    format!("{}\n", paint(style::FAINT, "Waiting for a change; Ctrl-C ends."))
}

pub fn changed(path: &Path, had_finished: bool) -> String {
    let aside = if had_finished { "" } else { ", so that run is cancelled" };
    let line = format!("── {} changed{aside}", text::escape(files::shown(path)));
    format!("\n{}\n", paint(style::STRONG, line))
}

pub fn cpu_time(result: &TestResult) -> String {
    format!("{}{}", if result.was_stopped { ">" } else { "" }, show_time(result.cpu))
}

pub fn expected_verdicts(result: &SolutionResult) -> String {
    let Expectation { verdicts, rules, score, .. } = &result.expect;
    // A package's verdict covers several of ours, so the implied ones are not listed.
    let is_implied = |verdict: &Verdict| match verdict {
        Verdict::MemoryLimit => verdicts.contains(&Verdict::RuntimeError),
        _ => *verdict == Verdict::OutputLimit,
    };
    match verdicts.iter().filter(|verdict| verdict.is_failure()).count() {
        _ if matches!(score, Some(ScoreRule::Partial)) => "partial".into(),
        5.. if verdicts.contains(&Verdict::Accepted) => "any".into(),
        5.. => "any failure".into(),
        _ => Verdict::any_of(&Vec::from_iter(
            verdicts.iter().copied().filter(|verdict| rules.is_empty() || !is_implied(verdict)),
        )),
    }
}

/// The expected verdicts, and the groups that the solution must still pass.
pub fn expectation(result: &SolutionResult) -> String {
    let groups: Vec<_> =
        result.expect.passes.iter().map(|&group| &*result.problem.groups[group].name).collect();
    match groups.is_empty() {
        true => expected_verdicts(result),
        false => format!("{} outside {}", expected_verdicts(result), groups.join(" and ")),
    }
}

pub fn score(result: &SolutionResult) -> String {
    wording::out_of(result.score, result.max_score, result.is_cut_short)
}

fn solution_line(result: &SolutionResult, name_width: usize) -> String {
    let verdict = paint(style::of(result.verdict), format!("{:3}", result.verdict));
    let name = style::pad(&text::escape(files::name_of(&result.source)), name_width);
    let mut line = format!("  {verdict} {name} {:>8}", score(result));
    if let Some(slowest) = result.slowest() {
        let memory = result.results.iter().map(|test| test.memory).max().unwrap_or(0);
        let (time, limit) = (cpu_time(slowest), show_time(result.time_limit));
        let _ = write!(line, " {time:>8} / {limit} {:>9}", show_size(memory));
    }
    let failed = result.results.iter().filter(|test| test.verdict.is_failure()).count();
    let _ = match (result.is_as_expected(), result.expect.allows_failure()) {
        (true, true) => write!(line, "  {}", paint(style::FAINT, "expected")),
        (false, _) if result.expect.verdicts.contains(&result.verdict) => {
            write!(line, "  {}", paint(style::BAD, "unexpected"))
        }
        (false, true) => {
            write!(line, "  {}", paint(style::BAD, format!("not {}", expected_verdicts(result))))
        }
        (false, false) if failed > 0 => write!(line, "  {failed} failed"),
        _ => Ok(()),
    };
    let unchecked = result.results.iter().filter(|test| test.unchecked_output.is_some()).count();
    if unchecked > 0 {
        let _ = write!(line, "  {}", paint(style::CAUTION, format!("{unchecked} unchecked")));
    }
    line + "\n"
}

fn test_lines(result: &SolutionResult) -> String {
    let name_width =
        result.problem.tests.iter().map(|test| style::width(&test.name)).max().unwrap_or(0).min(48);
    let lines = result.tests().map(|(test, own)| {
        let verdict = paint(style::of(own.verdict), format!("{:7}", own.verdict));
        let mut line =
            format!("      {verdict} {}", style::pad(&text::escape(&test.name), name_width));
        if own.has_usage {
            let unchecked = own.unchecked_output.as_ref().map(|_| "unchecked");
            let message =
                text::cut(own.message.lines().next().or(unchecked).unwrap_or_default(), 100);
            let _ = write!(line, " {:>8} {:>9}  {message}", cpu_time(own), show_size(own.memory));
        }
        line.trim_end().to_owned() + "\n"
    });
    lines.collect()
}

pub fn compile_error(source: &Path, message: &str, is_whole: bool) -> String {
    let source = paint(style::STRONG, text::escape(files::shown(source)));
    let verdict = paint(style::of(Verdict::CompileError), Verdict::CompileError);
    let shown = if is_whole { message.into() } else { first_errors(message) };
    let note = if shown == message {
        String::new()
    } else {
        paint(style::FAINT, " `judge run -v` shows the rest")
    };
    format!("{source}: {verdict}\n{}", failure::indent(&(shown + &note), 2))
}

/// Why a solution's result is not the one expected.
pub fn explanation(result: &SolutionResult, rerun: Rerun) -> String {
    if let Some(message) = &result.compile_error {
        return compile_error(&result.source, message, false);
    }
    let source = paint(style::STRONG, text::escape(files::shown(&result.source)));
    let Some(index) = result.main_failure() else {
        let demand = result
            .unmet_expectation()
            .unwrap_or(format!("{} was expected", expected_verdicts(result)));
        return format!("{source}: passes every test, but {}\n", text::escape(demand));
    };
    let (test, own) = (&result.problem.tests[index], &result.results[index]);
    let verdict = paint(style::of(own.verdict), own.verdict);
    let mut text = format!("{source}: {verdict} on {}", text::escape(&test.name));
    if result.expect.must_pass(test) {
        text += ", which it is expected to pass";
    } else if let Some(demand) = result.unmet_expectation() {
        let _ = write!(text, ", but {}", text::escape(demand));
    } else if result.expect.verdicts.contains(&own.verdict) {
        text += ", where that is not permitted";
    } else if result.expect.allows_failure() {
        let _ = write!(text, ", but {} was expected", expected_verdicts(result));
    }
    text += "\n";
    if own.details.is_none() && own.verdict == Verdict::JudgeError {
        return text + "  The checker failed on this hidden test; --show-hidden shows why.\n";
    }
    if own.details.is_none() {
        return text + "  The test is hidden.\n" + &failure::warnings(&result.warnings);
    }
    text += &failure::indent(&text::escape_lines(&own.message), 2);
    text += &failure::details(own);
    if StressName::says_inferred(&test.name) {
        text += "  This test was made from an inferred format. If it breaks a constraint, delete its files.\n";
    }
    text += &failure::warnings(&result.warnings);
    text + &failure::section("rerun", &text::escape(rerun(&result.source, &test.name)))
}

/// The command that opens the main failure in a debugger, if that failure is a crash.
fn debug_command(result: &SolutionResult, rerun: Rerun) -> Option<String> {
    let (test, own) = result.tests().nth(result.main_failure()?)?;
    let is_crash = own.verdict == Verdict::RuntimeError && own.details.is_some();
    let debugger =
        result.debugger.as_ref().filter(|_| is_crash && !result.problem.has_dialogue())?;
    let command = text::escape(rerun(&result.source, &test.name)) + " --debug";
    Some(failure::section(&format!("open in {}", text::escape(debugger)), &command))
}
