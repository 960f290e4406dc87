//! What `judge stress` shows, as text and as JSON.

use std::fmt::Write;
use std::path::Path;

use serde::Serialize;

use super::style::{self, paint};
use super::{failure, json};
use crate::base::units::{show_size, show_time};
use crate::base::verdict::Verdict;
use crate::base::{files, text};
use crate::problem::{Problem, StressName};
use crate::workflow::stress::{Failure, Finding, Tally};

/// The longest input that is included in the JSON report.
const LONGEST_QUOTED: usize = 64 << 10;

/// The result of `judge stress`, with what is needed to print it.
pub struct StressReport<'a> {
    pub problem: &'a Problem,
    pub source: &'a Path,
    pub finding: &'a Finding,
    pub saved: Option<&'a Path>,
    /// The compiler's warnings that may explain a failure.
    pub warnings: Vec<String>,
    /// The command that finds the failure again, or that continues the search if none was found.
    pub command: String,
}

impl StressReport<'_> {
    pub fn text(&self) -> String {
        let source = paint(style::STRONG, text::escape(files::shown(self.source)));
        let (tally, elapsed) = (&self.finding.tally, self.finding.elapsed);
        let rate = tally.iterations as f64 / elapsed.as_secs_f64().max(1e-6);
        let inputs = text::count(tally.iterations as usize, "input");
        let effort = format!("{inputs} in {} ({rate:.0}/s)", show_time(elapsed));
        let mut text = match &self.finding.failure {
            None => format!("{source}: {} after {effort}\n", paint(style::GOOD, "no failure")),
            Some(Failure { smallest, seed, .. }) => {
                let verdict = paint(style::of(smallest.result.verdict), smallest.result.verdict);
                format!("{source}: {verdict} on seed {seed}, after {effort}\n")
            }
        };
        text.extend(
            self.caveats().lines().map(|line| format!("  {}\n", paint(style::FAINT, line))),
        );
        match &self.finding.failure {
            Some(failure) => text + &self.failure(failure),
            None => text + &failure::section("to try more", &text::escape(&self.command)),
        }
    }

    fn caveats(&self) -> String {
        let tally = &self.finding.tally;
        let mut caveats = String::new();
        if self.problem.reference.is_none() && !self.problem.has_dialogue() {
            caveats += "There is no reference, so outputs were not checked.\n";
        }
        if self.finding.failure.is_none() {
            caveats += &coverage(tally);
        }
        caveats += &skips(tally);
        if let Some(failure) = &self.finding.failure {
            let [before, after] = [failure.first_length, failure.smallest.input.len()]
                .map(|length| show_size(length as u64));
            if before != after {
                let _ = writeln!(caveats, "Shrunk from {before} to {after}.");
            }
            if failure.smallest.is_unanswered {
                caveats +=
                    "The input is too hard for the reference, but this failure needs no answer.\n";
            }
            if !failure.is_final {
                caveats += "Shrinking was cut short; --shrink-time sets how long it may take.\n";
            } else if self.problem.format.is_none() && self.problem.validators.is_empty() {
                caveats += "A --format or a validator would let it shrink further.\n";
            }
        }
        caveats
    }

    fn failure(&self, failure: &Failure) -> String {
        let result = &failure.smallest.result;
        let mut text = failure::indent(&text::escape_lines(&result.message), 2);
        if let Some(details) = &result.details {
            text += &failure::preview("input", &details.input, 20);
            if let Some(answer) = &details.answer {
                text += &failure::preview("expected", answer, 8);
            }
            if let Some(output) = &details.output
                && (output.size > 0 || result.verdict == Verdict::WrongAnswer)
            {
                text += &failure::preview("received", output, 8);
            }
        }
        text += &failure::messages(result);
        text += &failure::warnings(&self.warnings);
        if self.problem.may_make_invalid_inputs() {
            let doubt = match failure.fits_tightest {
                true => {
                    "It keeps every rule that the tests show, but it may still break a constraint."
                }
                false => "It is unlike the tests in some way, so it may break a constraint.",
            };
            let lines = format!("The format of this input was inferred. {doubt}");
            text += &failure::section("check the input", &lines);
        }
        if let Some(path) = self.saved {
            let mut lines = text::escape(files::shown(path));
            if StressName::says_inferred(&files::name_of(path)) {
                let files = [path.into(), path.with_extension("ans")];
                let files =
                    files.iter().filter(|file| file.exists()).map(|file| files::as_word(file));
                let command = text::shell_line(["rm".into()].into_iter().chain(files));
                lines += &format!("\nIf it is not valid: {}", text::escape(command));
            }
            text += &failure::section("saved as", &lines);
        }
        text + &failure::section("replay", &text::escape(&self.command))
    }

    pub fn json(&self) -> impl Serialize {
        let tally = &self.finding.tally;
        let input_file = self.saved.map(|path| saved_path(self.problem, path));
        let failure = self.finding.failure.as_ref().map(|Failure { seed, smallest, .. }| {
            let result = &smallest.result;
            JsonFailure {
                verdict: result.verdict,
                seed: Some(*seed),
                input_file,
                input: quoted_input(&smallest.input),
                message: &result.message,
                sanitizer: result.details.as_ref().and_then(|details| details.diagnosis.as_deref()),
            }
        });
        let inferred = self.problem.format.as_ref().filter(|format| format.is_inferred());
        JsonReport {
            version: json::VERSION,
            iterations: tally.iterations,
            skipped: tally.skipped(),
            largest_size: Some(tally.largest_tried).filter(|&size| size > 0),
            inferred: inferred.is_some(),
            format: inferred.map(|format| &*format.text),
            failure,
        }
    }
}

/// A path that works both from the current folder and from the problem's folder.
pub fn saved_path(problem: &Problem, path: &Path) -> String {
    let is_here = problem.is_read_only() || files::shown(&problem.folder) == ".";
    if is_here { files::shown(path) } else { path.display().to_string() }
}

/// An input for a JSON report, unless it is too long or is not text.
pub fn quoted_input(input: &[u8]) -> Option<&str> {
    str::from_utf8(input).ok().filter(|input| input.len() <= LONGEST_QUOTED)
}

pub fn compile_error_json(message: &str) -> impl Serialize {
    let failure = JsonFailure {
        verdict: Verdict::CompileError,
        seed: None,
        input_file: None,
        input: None,
        message,
        sanitizer: None,
    };
    JsonReport { version: json::VERSION, failure: Some(failure), ..JsonReport::default() }
}

/// How large the inputs of a search without a failure were.
fn coverage(tally: &Tally) -> String {
    let (tried, alone) = (tally.largest_tried, tally.largest_alone);
    let mut text = match tried {
        _ if alone > tried => format!(
            "The largest size compared was {tried}. Up to size {alone}, the solution ran without the reference.\n"
        ),
        2.. => format!("The largest size tried was {tried}.\n"),
        _ => String::new(),
    };
    if tally.stayed_small() {
        let _ = writeln!(
            text,
            "Only small inputs were tried, because no valid one near size {} was found.",
            tally.largest_missed
        );
    }
    if tally.stayed_small() || tally.refused + tally.rejected > tally.tried {
        text += "The inputs may be too alike. Put the missing rule in the format, with `tree`, `graph`, `sorted` or `distinct` if one fits, or use --gen.\n";
    }
    text
}

fn skips(tally: &Tally) -> String {
    let reasons = [
        (tally.too_hard, "not compared, because the reference would be too slow"),
        (tally.refused, "refused by the validator, and left out"),
        (tally.rejected, "left out as invalid, because the reference failed"),
    ];
    let given = reasons.iter().filter(|(count, _)| *count > 0);
    given.map(|(count, reason)| format!("{} {reason}.\n", were(*count))).collect()
}

fn were(inputs: u64) -> String {
    let verb = if inputs == 1 { "was" } else { "were" };
    format!("{} {verb}", text::count(inputs as usize, "input"))
}

#[derive(Default, Serialize)]
struct JsonReport<'a> {
    version: u32,
    iterations: u64,
    skipped: u64,
    largest_size: Option<u64>,
    inferred: bool,
    format: Option<&'a str>,
    failure: Option<JsonFailure<'a>>,
}

#[derive(Serialize)]
struct JsonFailure<'a> {
    verdict: Verdict,
    seed: Option<u32>,
    input_file: Option<String>,
    input: Option<&'a str>,
    message: &'a str,
    sanitizer: Option<&'a str>,
}
